"""Every change of a job's state, each one atomic because it is a Lua script."""

from typing import Any

from store.connection import (
    DELIVERIES,
    DELIVERY,
    ENDINGS,
    EXPIRING,
    FORMAT,
    JOB,
    LANES,
    LEASES,
    METRICS,
    QUEUED,
    SEQUENCE,
    SOLVE_BUCKETS,
    TENANT,
    WAITING,
)

_QUEUES = ", ".join(f"'{QUEUED}{lane}'" for lane in LANES)
_EDGES = ", ".join(map(str, reversed(SOLVE_BUCKETS)))
_PRELUDE = f"""
local id = ARGV[1]
local job, leases = '{JOB}' .. id, '{LEASES}'
local clock = redis.call('TIME')
local now = clock[1] * 1000 + math.floor(clock[2] / 1000)
local state, holder, lane, tenant = unpack(redis.call('HMGET', job, 'state', 'claim', 'lane', 'tenant'))
if not state then
    for _, index in ipairs({{leases, '{WAITING}', '{EXPIRING}', {_QUEUES}}}) do
        redis.call('ZREM', index, id)
    end
    return nil
end
local queued, of_tenant = '{QUEUED}' .. lane, '{TENANT}' .. tenant

local function start_waiting()
    redis.call('ZADD', '{WAITING}', redis.call('HGET', job, 'created_at'), id)
    redis.call('SADD', of_tenant .. ':waiting', id)
end

local function stop_waiting()
    redis.call('ZREM', queued, id)
    redis.call('ZREM', '{WAITING}', id)
    redis.call('SREM', of_tenant .. ':waiting', id)
end

local function count(ending)
    local kind, status, started = unpack(redis.call('HMGET', job, 'kind', 'status', 'started_at'))
    redis.call('HINCRBY', '{METRICS}', 'ended:' .. kind .. ':' .. ending .. ':' .. (status or 'none'), 1)
    if kind == 'plan' then redis.call('ZADD', '{EXPIRING}', now, id) end
    if ending ~= 'succeeded' then return end
    local took, bucket = now - started, '+Inf'
    for _, edge in ipairs({{{_EDGES}}}) do
        if took <= edge then bucket = edge end
    end
    redis.call('HINCRBY', '{METRICS}', 'solve:' .. bucket, 1)
    redis.call('HINCRBY', '{METRICS}', 'solve:sum', took)
end

local function release()
    redis.call('HDEL', job, 'claim', 'progress', 'worker', 'bytes')
    redis.call('ZREM', leases, id)
    stop_waiting()
end

-- Returns an id, a lane and a time for each job that was waiting only for this one. A trial that is cancelled
-- while it waits `relays`: its followers go on waiting until it would have been ready.
local function wake_followers()
    local woken, ended = {{}}, redis.call('HEXISTS', job, 'relays') == 0 and {{job}} or {{}}
    while #ended > 0 do
        local followers = table.remove(ended) .. ':followers'
        for _, follower in ipairs(redis.call('SMEMBERS', followers)) do
            local key = '{JOB}' .. follower
            local its_state, its_lane, relays = unpack(redis.call('HMGET', key, 'state', 'lane', 'relays'))
            if (its_state == 'queued' or relays) and redis.call('HINCRBY', key, 'waits', -1) == 0 then
                if relays then
                    redis.call('HDEL', key, 'relays')
                    table.insert(ended, key)
                else
                    redis.call('ZADD', '{QUEUED}' .. its_lane, now, follower)
                    table.insert(woken, {{follower, its_lane, now}})
                end
            end
        end
        redis.call('DEL', followers)
    end
    -- Only a hint to those who wait, so a refusal must not spoil the rest.
    redis.pcall('PUBLISH', '{ENDINGS}', id)
    return woken
end

local function notify(ending)
    local hooks = redis.call('HVALS', of_tenant .. ':webhooks')
    if #hooks == 0 then return end
    local about = redis.call('HMGET', job, 'kind', 'name', 'error', 'study', 'plant', 'ended_at')
    local event = cjson.encode({{id = id, state = ending, kind = about[1], name = about[2], error = about[3],
                                study = about[4], plant = about[5], ended_at = about[6]}})
    for _, stored in ipairs(hooks) do
        local hook = cjson.decode(stored)
        if not hook.disabled_at and string.find(table.concat(hook.kinds, ' '), about[1], 1, true) then
            local delivery, log = id .. '_' .. hook.id, of_tenant .. ':webhooks:' .. hook.id
            redis.call('HSET', '{DELIVERY}' .. delivery, 'format', {FORMAT}, 'tenant', tenant,
                       'webhook', hook.id, 'event', event, 'state', 'pending', 'attempts', '[]')
            redis.call('ZADD', '{DELIVERIES}', now, delivery)
            redis.call('ZADD', log, redis.call('INCR', '{SEQUENCE}'), delivery)
            redis.call('ZREMRANGEBYRANK', log, 0, -1001)
        end
    end
end

local function finish(ending, ...)
    redis.call('HSET', job, 'state', ending, 'ended_at', now, ...)
    release()
    notify(ending)
    count(ending)
    return wake_followers()
end

-- A score of zero tells the reconciler to send a message at once.
local function requeue()
    redis.call('HSET', job, 'state', 'queued')
    release()
    redis.call('ZADD', queued, 0, id)
    start_waiting()
end
"""

_SCRIPTS = {
    # The other arguments are jobs that must end first.
    "enqueue": f"""
        local waits = 0
        for position = 2, #ARGV do
            local other = '{JOB}' .. ARGV[position]
            local its_state, relays = unpack(redis.call('HMGET', other, 'state', 'relays'))
            if its_state == 'queued' or its_state == 'running' or relays then
                waits = waits + redis.call('SADD', other .. ':followers', id)
            end
        end
        redis.call('HSET', job, 'waits', waits, 'created_at', now)
        redis.call('ZADD', of_tenant .. ':jobs', redis.call('INCR', '{SEQUENCE}'), id)
        start_waiting()
        if waits > 0 then return {{}} end
        redis.call('ZADD', queued, now, id)
        return {{{{id, lane, now}}}}
    """,
    # Claiming again with the same token succeeds, in case the first reply was lost.
    "claim": """
        if holder ~= ARGV[2] then
            if state ~= 'queued' then return nil end
            redis.call('HSET', job, 'state', 'running', 'claim', ARGV[2], 'started_at', now)
            redis.call('HINCRBY', job, 'attempts', 1)
            stop_waiting()
            redis.call('ZADD', leases, now + ARGV[3], id)
        end
        return redis.call('HMGET', job, 'format', 'kind', 'tenant', 'warm_start', 'request', 'input')
    """,
    "renew": """
        if holder ~= ARGV[2] then return nil end
        redis.call('ZADD', leases, now + ARGV[3], id)
        return {}
    """,
    "note": """
        if holder ~= ARGV[2] then return nil end
        return redis.call('HSET', job, unpack(ARGV, 3))
    """,
    # A share of a worker's memory, until the claim ends. Large jobs get theirs in the order of their claims.
    "reserve": f"""
        if holder ~= ARGV[2] then return nil end
        local worker, size, budget = ARGV[3], tonumber(ARGV[4]), tonumber(ARGV[5])
        local own = redis.call('HMGET', job, 'worker', 'started_at')
        if not own[1] then redis.call('HSET', job, 'worker', worker) end
        -- It holds nothing while it waits, or two jobs could wait for each other.
        redis.call('HDEL', job, 'bytes')
        for _, other in ipairs(redis.call('ZRANGE', leases, 0, -1)) do
            local its = redis.call('HMGET', '{JOB}' .. other, 'worker', 'bytes', 'started_at')
            if other ~= id and its[1] == worker then
                budget = budget - (its[2] or 0)
                local is_ahead = not its[2] and tonumber(its[3]) < tonumber(own[2])
                if size > budget or (is_ahead and lane == 'large') then return 0 end
            end
        end
        redis.call('HSET', job, 'bytes', ARGV[4])
        return 1
    """,
    "end": """
        if holder ~= ARGV[2] then return nil end
        return finish(unpack(ARGV, 3))
    """,
    "hand_back": """
        if not holder or string.sub(holder, 1, #ARGV[2]) ~= ARGV[2] then return nil end
        requeue()
        redis.call('HINCRBY', job, 'attempts', -1)
        return {}
    """,
    "recover": f"""
        local lease = redis.call('ZSCORE', leases, id)
        if not lease or tonumber(lease) > now then return nil end
        redis.call('HINCRBY', '{METRICS}', 'lost', 1)
        if tonumber(redis.call('HGET', job, 'attempts')) >= tonumber(ARGV[2]) then
            return finish('failed', 'error', ARGV[3])
        end
        requeue()
        return {{}}
    """,
    "cancel": """
        if state ~= 'queued' and state ~= 'running' then return nil end
        local kind, waits = unpack(redis.call('HMGET', job, 'kind', 'waits'))
        if kind == 'trial' and tonumber(waits or 0) > 0 then return finish('cancelled', 'relays', 1) end
        return finish('cancelled')
    """,
    "delete": f"""
        release()
        redis.call('DEL', job)
        redis.call('ZREM', '{EXPIRING}', id)
        redis.call('ZREM', of_tenant .. ':jobs', id)
        return wake_followers()
    """,
}


class Transitions:
    """A script gives nil if it changed nothing; most otherwise give the jobs that now need a message."""

    def __init__(self, redis: Any) -> None:
        self._scripts = {name: redis.register_script(_PRELUDE + body) for name, body in _SCRIPTS.items()}

    def run(self, name: str, job_id: str, *arguments: str | bytes | int) -> Any:
        return self._scripts[name](args=[job_id, *arguments])

    def stage(self, pipeline: Any, name: str, job_id: str, *arguments: str) -> None:
        """As a step of a transaction, where a script that Redis has forgotten could not be loaded again."""
        pipeline.eval(self._scripts[name].script, 0, job_id, *arguments)

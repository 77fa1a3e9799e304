"""Every change of a job's state, each one atomic because it is a Lua script."""

from typing import Any

from store.connection import ENDINGS, JOBS, LEASES, QUEUED, job_key

_PRELUDE = f"""
local job, queued, leases, jobs = KEYS[1], KEYS[2], KEYS[3], KEYS[4]
local id = ARGV[1]
local clock = redis.call('TIME')
local now = clock[1] * 1000 + math.floor(clock[2] / 1000)
local state, holder = unpack(redis.call('HMGET', job, 'state', 'claim'))

local function release()
    redis.call('HDEL', job, 'claim')
    redis.call('ZREM', leases, id)
    redis.call('ZREM', queued, id)
end

local function finish(ending, ...)
    redis.call('HSET', job, 'state', ending, 'ended_at', now, ...)
    release()
    redis.call('PUBLISH', '{ENDINGS}', id)
end

-- A score of zero tells the reconciler to send a message at once.
local function requeue()
    redis.call('HSET', job, 'state', 'queued')
    release()
    redis.call('ZADD', queued, 0, id)
end
"""

_SCRIPTS = {
    # Claiming again with the same token succeeds, in case the first reply was lost.
    "claim": """
        if holder ~= ARGV[2] then
            if state ~= 'queued' then return nil end
            redis.call('HSET', job, 'state', 'running', 'claim', ARGV[2], 'started_at', now)
            redis.call('HINCRBY', job, 'attempts', 1)
            redis.call('ZREM', queued, id)
            redis.call('ZADD', leases, now + ARGV[3], id)
        end
        return redis.call('HMGET', job, 'format', 'kind', 'input')
    """,
    "renew": """
        if holder ~= ARGV[2] then return 0 end
        redis.call('ZADD', leases, now + ARGV[3], id)
        return 1
    """,
    "end": """
        if holder ~= ARGV[2] then return 0 end
        finish(unpack(ARGV, 3))
        return 1
    """,
    "hand_back": """
        if not holder or string.sub(holder, 1, #ARGV[2]) ~= ARGV[2] then return 0 end
        requeue()
        redis.call('HINCRBY', job, 'attempts', -1)
        return 1
    """,
    "recover": """
        local lease = redis.call('ZSCORE', leases, id)
        if not lease or tonumber(lease) > now then return 0 end
        if state ~= 'running' then
            release()
        elseif tonumber(redis.call('HGET', job, 'attempts')) >= tonumber(ARGV[2]) then
            finish('failed', 'error', ARGV[3])
        else
            requeue()
        end
        return 1
    """,
    "cancel": """
        if state == 'queued' or state == 'running' then finish('cancelled') end
        return 1
    """,
    "delete": f"""
        if not state then return 0 end
        redis.call('DEL', job)
        release()
        redis.call('ZREM', jobs, id)
        redis.call('PUBLISH', '{ENDINGS}', id)
        return 1
    """,
}


class Transitions:
    def __init__(self, redis: Any) -> None:
        self._scripts = {name: redis.register_script(_PRELUDE + body) for name, body in _SCRIPTS.items()}

    def run(self, name: str, job_id: str, *arguments: str | bytes | int) -> Any:
        return self._scripts[name](keys=[job_key(job_id), QUEUED, LEASES, JOBS], args=[job_id, *arguments])

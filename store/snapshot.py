"""Reads the whole store as of one moment, in short steps, while others go on writing.

Redis names each key that changes (CLIENT TRACKING). Those are read again until, for one round, none has
changed: all that was read then holds together. The indexes that grow with the store would change in every
round, so they are never read whole; each record is read with its own places in them.
"""

import logging
import re
import time
from collections.abc import Callable, Collection, Iterator
from contextlib import closing
from dataclasses import dataclass
from typing import Any

from redis import ResponseError

from store.connection import (
    BROKER,
    DELIVERIES,
    DELIVERY,
    EXPIRING,
    JOB,
    LEASES,
    QUEUED,
    TENANT,
    WAITING,
    WrongState,
)

_KEYS_A_STEP = 200
_BYTES_A_STEP = 1024**2
_CHASE_SECONDS = 300
_LEFT_OUT = re.compile(
    f"(?s)({BROKER}|{QUEUED}).*|{LEASES}|{WAITING}|{EXPIRING}|{DELIVERIES}"
    f"|{TENANT}[^:]+:(jobs|waiting|studies)".encode()
)
# Without keys, it reads all. It stops early once it holds ARGV[1] bytes.
_READ = f"""
local function indexes_of(key)
    local id = string.match(key, '^{JOB}([^:]+)$')
    if id then
        local tenant, lane = unpack(redis.call('HMGET', key, 'tenant', 'lane'))
        local own = '{TENANT}' .. (tenant or '')
        return id, {{own .. ':jobs', '{EXPIRING}', '{WAITING}', '{LEASES}', '{QUEUED}' .. (lane or '')}}, own
    end
    local own, study = string.match(key, '^({TENANT}[^:]+):study:(.+)$')
    if study then return study, {{own .. ':studies'}} end
    id = string.match(key, '^{DELIVERY}(.+)$')
    return id, id and {{'{DELIVERIES}'}} or {{}}
end

local clock = redis.call('TIME')
local found, bytes, now = {{}}, 0, clock[1] * 1000 + math.floor(clock[2] / 1000)
for _, key in ipairs(#KEYS > 0 and KEYS or redis.call('KEYS', 'mcapp:*')) do
    local kind, value, places = redis.call('TYPE', key).ok, {{}}, {{}}
    if kind == 'hash' then
        value = redis.call('HGETALL', key)
        local id, indexes, own = indexes_of(key)
        for _, index in ipairs(indexes) do
            local score = redis.call('ZSCORE', index, id)
            if score then table.insert(places, {{index, 'zset', id, score}}) end
        end
        if own and redis.call('SISMEMBER', own .. ':waiting', id) == 1 then
            table.insert(places, {{own .. ':waiting', 'set', id}})
        end
    elseif kind == 'zset' then value = redis.call('ZRANGE', key, 0, -1, 'WITHSCORES')
    elseif kind == 'set' then value = redis.call('SMEMBERS', key)
    elseif kind == 'string' then value = {{redis.call('GET', key)}} end
    local ttl = redis.call('PTTL', key)
    table.insert(found, {{key, kind, ttl > 0 and now + ttl or 0, value, places}})
    for _, each in ipairs(value) do bytes = bytes + #each end
    if #KEYS > 0 and bytes > tonumber(ARGV[1]) then break end
end
return found
"""

log = logging.getLogger(__name__)


@dataclass(frozen=True)
class Reading:
    key: bytes
    kind: bytes
    expires: int  # zero if it never does
    value: list[bytes]  # empty if the key is gone
    places: list[list[bytes]]  # each an index, its kind, the member and any score


def readings(redis: Any, progress: Callable[[int, int], None]) -> Iterator[Reading]:
    """A key can come several times; its last reading counts."""
    with closing(_Changes(redis)) as changes:
        if not changes.follow():
            log.warning("Redis refuses CLIENT TRACKING, or its channel, so it pauses for the whole backup")
            yield from (each for each in _step(redis, []) if not _LEFT_OUT.fullmatch(each.key))
            return
        keys = {key for key in redis.scan_iter("mcapp:*", count=1000) if not _LEFT_OUT.fullmatch(key)}
        changed: set[bytes] = set()
        for done, found in _steps(redis, keys):
            changed |= changes.take()
            yield from found
            progress(done, len(keys))
        deadline = time.monotonic() + _CHASE_SECONDS
        while changed := changed | changes.take():
            keys, changed = changed, set()
            for _, found in _steps(redis, keys):
                # Asked before the readings are handed over, to leave little time for a further change.
                changed |= changes.take()
                yield from found
            if not changed:
                return
            if time.monotonic() > deadline:
                raise WrongState("The store changes faster than it can be read; try at a quieter time.")


def _steps(redis: Any, keys: Collection[bytes]) -> Iterator[tuple[int, list[Reading]]]:
    ordered, done = list(keys), 0
    while done < len(ordered):
        found = _step(redis, ordered[done : done + _KEYS_A_STEP])
        done += len(found)
        yield done, found


def _step(redis: Any, keys: list[bytes]) -> list[Reading]:
    return [Reading(*each) for each in redis.eval(_READ, len(keys), *keys, _BYTES_A_STEP)]


class _Changes:
    """On one bare connection, which must fail rather than connect again and miss some."""

    def __init__(self, redis: Any) -> None:
        self._connection = redis.connection_pool.get_connection()
        self._pool = redis.connection_pool

    def follow(self) -> bool:
        try:
            own_id = self._ask("CLIENT", "ID")
            self._ask("CLIENT", "TRACKING", "ON", "REDIRECT", own_id, "BCAST", "PREFIX", "mcapp:")
            self._ask("SUBSCRIBE", "__redis__:invalidate")
        except ResponseError:
            return False
        return True

    def take(self) -> set[bytes]:
        """All that changed before this call, since the last one."""
        keys, message = set(), self._ask("PING")
        while message[0] != b"pong":
            if message[2] is None:
                raise WrongState("Redis was emptied during the backup; run it again.")
            keys.update(message[2])
            message = self._connection.read_response()
        return {key for key in keys if not _LEFT_OUT.fullmatch(key)}

    def close(self) -> None:
        self._connection.disconnect()
        self._pool.release(self._connection)

    def _ask(self, *words: object) -> Any:
        self._connection.send_command(*words, check_health=False)
        return self._connection.read_response()

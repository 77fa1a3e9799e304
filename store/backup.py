"""Backups: gzipped JSON lines that any Redis or Valkey can take back, whatever its version.

One script reads everything at a single moment, except the large parts of jobs. Those never change once
written, so they are fetched afterwards without holding up the server.
"""

import base64
import gzip
import json
import zlib
from collections.abc import Callable, Iterator
from pathlib import Path
from typing import Any

from store.connection import FORMAT, JOB, METRICS, SEQUENCE, WrongState, check_format, now

_PARTS = ("input", "result", "memory", "solved", "notes")
_SNAPSHOT = f"""
local large, found = {{{", ".join(f"{part} = true" for part in _PARTS)}}}, {{}}
for _, key in ipairs(redis.call('KEYS', 'mcapp:*')) do
    local kind, value, later = redis.call('TYPE', key).ok, {{}}, {{}}
    if kind == 'hash' then
        local is_job = string.sub(key, 1, {len(JOB)}) == '{JOB}'
        for _, field in ipairs(redis.call('HKEYS', key)) do
            if is_job and large[field] then
                table.insert(later, field)
            else
                table.insert(value, field)
                table.insert(value, redis.call('HGET', key, field))
            end
        end
    elseif kind == 'zset' then value = redis.call('ZRANGE', key, 0, -1, 'WITHSCORES')
    elseif kind == 'set' then value = redis.call('SMEMBERS', key)
    else value = {{redis.call('GET', key)}} end
    table.insert(found, {{key, kind, redis.call('PTTL', key), value, later}})
end
return found
"""


class DamagedBackup(Exception):
    pass


def back_up(redis: Any, file: Any, progress: Callable[[int, int], None]) -> int:
    """The number of keys written. Raises WrongState if a study or plant was deleted meanwhile."""
    time, snapshot, written = now(redis), redis.eval(_SNAPSHOT, 0), 0
    with gzip.open(file, "wt", compresslevel=3) as lines:
        print(json.dumps({"mcapp backup": FORMAT, "at": time}), file=lines)
        # Records before the indexes that lead to them, for a store that is in use during a restore.
        for done, (key, kind, ttl, value, later) in enumerate(
            sorted(snapshot, key=lambda each: each[1] == b"zset")
        ):
            parts = redis.hmget(key, later) if later else []
            if None in parts:
                if b"study" in value[::2] or b"plant" in value[::2]:
                    raise WrongState("A study or plant was deleted during the backup; run it again.")
                continue
            value += [each for pair in zip(later, parts, strict=True) for each in pair]
            entry = [
                key.decode(),
                kind.decode(),
                time + ttl if ttl > 0 else None,
                [base64.b64encode(each).decode() for each in value],
            ]
            print(json.dumps(entry), file=lines)
            written += 1
            progress(done + 1, len(snapshot))
        print(json.dumps({"keys": written}), file=lines)
    return written


def restore(redis: Any, path: Path, *, replace: bool, progress: Callable[[int, int], None]) -> int:
    """The whole file is checked before anything is changed."""
    count = sum(1 for _ in _entries(path))
    present = list(redis.scan_iter("mcapp:*", count=1000))
    if not replace and set(present) - {SEQUENCE.encode(), METRICS.encode()}:
        raise WrongState(
            "The store is not empty. Restore into a new one, or add --replace to discard what it holds."
        )
    for start in range(0, len(present), 1000):
        redis.delete(*present[start : start + 1000])
    pipeline = redis.pipeline(transaction=False)
    for done, (key, kind, expires, value) in enumerate(_entries(path), 1):
        if kind == "zset":
            value[::2], value[1::2] = value[1::2], value[::2]
        pipeline.execute_command(
            {"hash": "HSET", "zset": "ZADD", "set": "SADD", "string": "SET"}[kind], key, *value
        )
        if expires:
            pipeline.pexpireat(key, expires)
        if done % 50 == 0 or done == count:
            pipeline.execute()
            progress(done, count)
    return count


def _entries(path: Path) -> Iterator[tuple[str, str, int | None, list[bytes]]]:
    count = 0
    try:
        with gzip.open(path, "rt") as lines:
            check_format(json.loads(next(lines))["mcapp backup"])
            for entry in map(json.loads, lines):
                if isinstance(entry, dict):
                    if entry == {"keys": count} and not lines.read():
                        return
                    break
                key, kind, expires, value = entry
                if not key.startswith("mcapp:") or kind not in ("hash", "zset", "set", "string") or not value:
                    break
                count += 1
                yield key, kind, expires, [base64.b64decode(each, validate=True) for each in value]
    except (
        gzip.BadGzipFile,
        EOFError,
        zlib.error,
        ValueError,
        KeyError,
        TypeError,
        AttributeError,
        StopIteration,
    ):
        pass
    raise DamagedBackup(f"{path} is not a whole mcapp backup: it breaks off after {count:,} records.")

"""Backups: gzipped JSON lines that any Redis or Valkey can take back, whatever its version."""

import base64
import gzip
import json
import tempfile
import zlib
from collections import defaultdict
from collections.abc import Callable, Iterable, Iterator
from pathlib import Path
from typing import IO, Any

from store.connection import BROKER, FORMAT, METRICS, SEQUENCE, WrongState, check_format, now
from store.snapshot import Reading, readings

# An index is written in pieces, so that no command of a restore grows with the store.
_WORDS_A_LINE = 2000


class DamagedBackup(Exception):
    pass


def back_up(redis: Any, file: Any, progress: Callable[[int, int], None], scratch: Path | None = None) -> int:
    """The number of records written. Meanwhile they are kept, uncompressed, in the folder `scratch`."""
    written = 0
    with tempfile.TemporaryFile(dir=scratch) as spool, gzip.open(file, "wb", compresslevel=3) as lines:
        lines.write(_json({"mcapp backup": FORMAT, "at": now(redis)}))
        for line in _last_readings(readings(redis, progress), spool):
            lines.write(line)
            written += 1
        lines.write(_json({"keys": written}))
    return written


def _last_readings(found: Iterable[Reading], spool: IO[bytes]) -> Iterator[bytes]:
    """Records before the indexes that lead to them, for a store that is in use during a restore."""
    last: dict[bytes, tuple[bool, int, list[list[bytes]]]] = {}
    for each in found:
        last.pop(each.key, None)
        if each.value:
            last[each.key] = (each.kind == b"zset", spool.tell(), each.places)
            spool.write(_line(each.key, each.kind, each.expires, each.value))
    indexes: defaultdict[tuple[bytes, bytes], list[bytes]] = defaultdict(list)
    for _, offset, places in sorted(last.values()):
        spool.seek(offset)
        yield spool.readline()
        for index, kind, *words in places:
            indexes[index, kind] += words
    for (index, kind), words in indexes.items():
        for start in range(0, len(words), _WORDS_A_LINE):
            yield _line(index, kind, 0, words[start : start + _WORDS_A_LINE])


def _line(key: bytes, kind: bytes, expires: int, value: list[bytes]) -> bytes:
    words = [base64.b64encode(each).decode() for each in value]
    return _json([key.decode(), kind.decode(), expires or None, words])


def _json(value: object) -> bytes:
    return json.dumps(value).encode() + b"\n"


def restore(redis: Any, path: Path, *, replace: bool, progress: Callable[[int, int], None]) -> int:
    """The whole file is checked before anything is changed."""
    count = sum(1 for _ in _entries(path))
    present = [key for key in redis.scan_iter("mcapp:*", count=1000) if not key.startswith(BROKER.encode())]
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

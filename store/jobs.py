"""Job records as clients see them: submit, read, list, cancel, delete. The record is the truth."""

import uuid
import zlib
from dataclasses import dataclass
from datetime import UTC, datetime
from typing import Any

from schemas.jobs import JobPage, JobSummary
from store.connection import FORMAT, JOBS, QUEUED, SEQUENCE, check_format, job_key, milliseconds
from store.idempotency import Request, once
from store.queue import Queue
from store.transitions import Transitions

_SUMMARY_FIELDS = ("format", "state", "name", "error", "attempts", "created_at", "started_at", "ended_at")


@dataclass(frozen=True)
class StoredJob:
    summary: JobSummary
    result: bytes | None  # JSON, passed on without being parsed


def pack(document: bytes) -> bytes:
    return zlib.compress(document, level=1)


def unpack(stored: bytes) -> bytes:
    return zlib.decompress(stored)


class Jobs:
    def __init__(self, redis: Any, queue: Queue, transitions: Transitions) -> None:
        self._redis, self._queue, self._transitions = redis, queue, transitions

    def submit(self, kind: str, document: bytes, name: str | None, request: Request | None = None) -> str:
        job_id = uuid.uuid4().hex
        now = milliseconds(self._redis.time())
        record = {"format": FORMAT, "kind": kind, "state": "queued", "attempts": 0, "created_at": now}
        record |= {"input": pack(document)} | ({"name": name} if name else {})
        position = self._redis.incr(SEQUENCE)

        def write(pipeline: Any) -> str:
            pipeline.multi()
            pipeline.hset(job_key(job_id), mapping=record)
            pipeline.zadd(JOBS, {job_id: position})
            pipeline.zadd(QUEUED, {job_id: now})
            return job_key(job_id)

        made = once(self._redis, request, write).removeprefix(job_key(""))
        if made == job_id:
            self._queue.nudge(job_id, now)
        return made

    def get(self, job_id: str) -> StoredJob | None:
        *fields, result = self._redis.hmget(job_key(job_id), [*_SUMMARY_FIELDS, "result"])
        summary = _summary(job_id, fields)
        return StoredJob(summary, result and unpack(result)) if summary else None

    def page(self, cursor: int | None, limit: int) -> JobPage:
        newest = f"({cursor}" if cursor else "+inf"
        found = self._redis.zrevrangebyscore(JOBS, newest, "-inf", start=0, num=limit + 1, withscores=True)
        ids = [job_id.decode() for job_id, _ in found[:limit]]
        pipeline = self._redis.pipeline(transaction=False)
        for job_id in ids:
            pipeline.hmget(job_key(job_id), _SUMMARY_FIELDS)
        summaries = map(_summary, ids, pipeline.execute())
        following = str(int(found[limit - 1][1])) if len(found) > limit else None
        return JobPage(items=[summary for summary in summaries if summary], next_cursor=following)

    def cancel(self, job_id: str) -> None:
        self._transitions.run("cancel", job_id)

    def delete(self, job_id: str) -> bool:
        return bool(self._transitions.run("delete", job_id))


def _summary(job_id: str, values: list[bytes | None]) -> JobSummary | None:
    if values[0] is None:
        return None
    check_format(values[0])
    fields: dict[str, Any] = {"id": job_id}
    for name, value in zip(_SUMMARY_FIELDS[1:], values[1:], strict=True):
        if value is not None and name.endswith("_at"):
            fields[name] = datetime.fromtimestamp(int(value) / 1000, UTC)
        else:
            fields[name] = None if value is None else value.decode()
    return JobSummary.model_validate(fields)

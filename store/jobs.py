"""One tenant's jobs: submit, read, list, cancel, delete. The record is the truth."""

import json
import uuid
import zlib
from collections.abc import Callable, Mapping, Sequence
from contextvars import ContextVar
from dataclasses import dataclass, field
from datetime import UTC, datetime
from typing import Any

from schemas.jobs import SOLVING, JobPage, JobSummary, ListedJob
from store import logs
from store.connection import (
    FORMAT,
    JOB,
    Lane,
    NotFound,
    TooManyWaiting,
    WrongState,
    check_format,
    page_of,
    tenant_key,
)
from store.freeing import even_if_full
from store.idempotency import Request, once
from store.queue import Queue
from store.transitions import Transitions

_SUMMARY = (
    "state",
    "kind",
    "name",
    "currency",
    "error",
    "file_warnings",
    "study",
    "plant",
    "attempts",
    "progress",
    "created_at",
    "started_at",
    "ended_at",
)
_NEAR_THE_CAP = 200

# The Redis key of what the request in hand has stored, with any detail after a #.
receipt: ContextVar[str | None] = ContextVar("receipt", default=None)


def new_id() -> str:
    return uuid.uuid4().hex


def pack(document: bytes) -> bytes:
    return zlib.compress(document, level=1)


def unpack(stored: bytes) -> bytes:
    return zlib.decompress(stored)


def moment(milliseconds: bytes | int) -> datetime:
    return datetime.fromtimestamp(int(milliseconds) / 1000, UTC)


@dataclass(frozen=True)
class NewJob:
    kind: str
    input: bytes
    lane: Lane
    fields: Mapping[str, str | None] = field(
        default_factory=dict
    )  # name, and the study or plant it is part of
    after: Sequence[str] = ()  # jobs that must end first
    id: str = field(default_factory=new_id)


@dataclass(frozen=True)
class StoredJob:
    summary: JobSummary
    parts: Mapping[str, bytes | None]  # JSON that was asked for by name, not parsed

    def parsed(self, part: str) -> Any:
        text = self.parts[part]
        return None if text is None else json.loads(text)

    def listed(self) -> ListedJob:
        """Needs the part `digest`."""
        digest = self.parsed("digest") or {}
        return ListedJob(**dict(self.summary), status=digest.get("status"), criteria=digest.get("criteria"))

    def scenario(self) -> dict[str, Any] | None:
        """Needs the parts `solved` and `input`. Only a plain job's scenario is known before it is solved."""
        found: dict[str, Any] | None = self.parsed("solved")
        return found or (self.parsed("input") if self.summary.kind == "plan" else None)


class Jobs:
    def __init__(
        self, redis: Any, queue: Queue, transitions: Transitions, tenant: str, most_waiting: int
    ) -> None:
        self._most_waiting = most_waiting
        self._redis, self._queue, self._transitions, self.tenant = redis, queue, transitions, tenant

    def submit(self, job: NewJob, request: Request | None = None) -> str:
        def write(pipeline: Any) -> str:
            self.admit(pipeline)
            pipeline.multi()
            self.stage(pipeline, job)
            return JOB + job.id

        return self.transact(request, write).removeprefix(JOB)

    def admit(self, pipeline: Any) -> None:
        """Within `transact`, before `multi()`: refuses a job if the tenant has too many waiting."""
        key = tenant_key(self.tenant, "waiting")
        # Watching makes the cap exact, at the price of retries, so it starts only near the cap.
        if self._redis.scard(key) >= self._most_waiting - _NEAR_THE_CAP:
            pipeline.watch(key)
            if pipeline.scard(key) >= self._most_waiting:
                raise TooManyWaiting(
                    f"{self._most_waiting:,} jobs are already waiting. Try again when some have ended."
                )

    def stage(self, pipeline: Any, job: NewJob) -> None:
        """Adds a job within `transact`, together with whatever it is part of."""
        record = {"format": FORMAT, "kind": job.kind, "state": "queued", "attempts": 0, "lane": job.lane}
        record |= {"tenant": self.tenant, "input": pack(job.input)}
        if request_id := logs.context.get().get("request_id"):
            record["request"] = request_id
        logs.note(job_id=job.id)
        pipeline.hset(
            JOB + job.id, mapping=record | {name: text for name, text in job.fields.items() if text}
        )
        self._transitions.stage(pipeline, "enqueue", job.id, *job.after)

    def stage_removal(self, pipeline: Any, job_id: str) -> None:
        self._transitions.stage(pipeline, "delete", job_id)

    def transact(self, request: Request | None, write: Callable[[Any], str], *watched: str) -> str:
        """See `once`. Messages go out after the transaction, for the jobs that it made ready."""
        made, replies = once(self._redis, self.tenant, request, write, *watched)
        receipt.set(made)
        self._nudge(replies)
        return made

    def free(self, write: Callable[[Any], object], *watched: str) -> None:
        """As `transact`, for what deletes: it works on a full server too."""
        self._nudge(even_if_full(self._redis, write, *watched))

    def _nudge(self, replies: list[Any]) -> None:
        for reply in replies:
            if isinstance(reply, list):
                self._queue.nudge_all(reply)

    def get(self, job_id: str, *parts: str) -> StoredJob:
        """Parts: input, result, digest, memory, solved. Another tenant's job is not found."""
        (job,) = self.get_many([job_id], *parts)
        if job is None:
            raise NotFound("There is no job with this id.")
        if "job_id" not in logs.context.get():
            logs.note(job_id=job_id)
        return job

    def get_many(self, ids: Sequence[str], *parts: str) -> list[StoredJob | None]:
        pipeline = self._redis.pipeline(transaction=False)
        for job_id in ids:
            # A colon would reach a key beside the record.
            pipeline.hmget(JOB + job_id.replace(":", ""), ["format", "tenant", *_SUMMARY, *parts])
        return [
            self._stored(job_id, values, parts)
            for job_id, values in zip(ids, pipeline.execute(), strict=True)
        ]

    def page(self, cursor: str | None, limit: int) -> JobPage:
        ids, following = page_of(self._redis, tenant_key(self.tenant, "jobs"), cursor, limit)
        items = [job.listed() for job in self.get_many(ids, "digest") if job]
        return JobPage(items=items, next_cursor=following)

    def rename(self, job_id: str, name: str) -> None:
        def write(pipeline: Any) -> str:
            self.get(job_id)
            pipeline.multi()
            pipeline.hset(JOB + job_id, "name", name)
            return JOB + job_id

        self.transact(None, write, JOB + job_id)

    def cancel(self, job_id: str) -> None:
        self.get(job_id)
        followers = self._transitions.run("cancel", job_id)
        if followers is not None:
            receipt.set(JOB + job_id)
        self._queue.nudge_all(followers)

    def delete(self, job_id: str) -> None:
        summary = self.get(job_id).summary
        if summary.study or summary.plant:
            owner = "study" if summary.study else "plant"
            raise WrongState(f"The job is part of a {owner}, and is deleted with it. It can be cancelled.")
        self._queue.nudge_all(self._transitions.run("delete", job_id))

    def _stored(self, job_id: str, values: list[Any], parts: Sequence[str]) -> StoredJob | None:
        version, tenant, *values = values
        if tenant != self.tenant.encode() or ":" in job_id:
            return None
        check_format(version)
        fields: dict[str, Any] = {"id": job_id}
        for name, value in zip(_SUMMARY, values, strict=False):
            fields[name] = (
                None if value is None else moment(value) if name.endswith("_at") else value.decode()
            )
        if fields["state"] == "running":
            fields["progress"] = json.loads(fields["progress"]) if fields["progress"] else SOLVING
        packed = zip(parts, values[len(_SUMMARY) :], strict=True)
        return StoredJob(
            JobSummary.model_validate(fields), {name: each and unpack(each) for name, each in packed}
        )

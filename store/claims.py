"""Job records as workers see them. A worker may write to a job only while the claim is still its own."""

import uuid
from collections.abc import Mapping
from dataclasses import dataclass
from itertools import chain
from typing import Any

from store.connection import JOB, LEASES
from store.jobs import pack
from store.queue import Queue
from store.transitions import Transitions


@dataclass(frozen=True)
class Claim:
    job_id: str
    token: str
    format: int
    kind: str
    tenant: str
    warm_start: str | None  # the job to start from
    request_id: str | None
    packed_input: bytes


class Claims:
    def __init__(self, redis: Any, queue: Queue, transitions: Transitions, lease_seconds: float) -> None:
        self._redis, self._queue, self._transitions = redis, queue, transitions
        self.lease_seconds = lease_seconds
        self._lease = int(1000 * lease_seconds)

    def claim(self, job_id: str, worker: str) -> Claim | None:
        """None if the job is not waiting: it was cancelled, or another message got here first."""
        token = f"{worker}/{uuid.uuid4().hex}"
        found = self._transitions.run("claim", job_id, token, self._lease)
        if found is None:
            return None
        version, *texts, packed = found
        kind, tenant, warm_start, request_id = (each and each.decode() for each in texts)
        return Claim(job_id, token, int(version), kind, tenant, warm_start, request_id, packed)

    def holds(self, claim: Claim) -> bool:
        return bool(self._redis.hget(JOB + claim.job_id, "claim") == claim.token.encode())

    def renew(self, claim: Claim) -> bool:
        return self._transitions.run("renew", claim.job_id, claim.token, self._lease) is not None

    def note(self, claim: Claim, **fields: str | int) -> None:
        """Fields that go when the claim does: progress, worker and bytes."""
        self._transitions.run("note", claim.job_id, claim.token, *chain.from_iterable(fields.items()))

    def reserve(self, claim: Claim, worker: str, size: int, budget: int) -> bool | None:
        """Whether the job now has `size` bytes of the worker's `budget`. None if the claim is gone."""
        granted = self._transitions.run("reserve", claim.job_id, claim.token, worker, size, budget)
        return None if granted is None else bool(granted)

    def succeed(self, claim: Claim, parts: Mapping[str, bytes], status: str = "none") -> bool:
        return self._end(
            claim,
            "succeeded",
            "status",
            status,
            *(each for name, text in parts.items() for each in (name, pack(text))),
        )

    def fail(self, claim: Claim, reason: str) -> bool:
        return self._end(claim, "failed", "error", reason)

    def _end(self, claim: Claim, *arguments: Any) -> bool:
        followers = self._transitions.run("end", claim.job_id, claim.token, *arguments)
        self._queue.nudge_all(followers)
        return followers is not None

    def held_by(self, worker: str) -> list[str]:
        ids = [each.decode() for each in self._redis.zrange(LEASES, 0, -1)]
        pipeline = self._redis.pipeline(transaction=False)
        for job_id in ids:
            pipeline.hget(JOB + job_id, "claim")
        tokens = zip(ids, pipeline.execute(), strict=True)
        return [job_id for job_id, token in tokens if token and token.decode().startswith(f"{worker}/")]

    def hand_back(self, worker: str) -> None:
        """Queues again all that this worker is running, without counting the attempt."""
        for job_id in self.held_by(worker):
            self._transitions.run("hand_back", job_id, f"{worker}/")

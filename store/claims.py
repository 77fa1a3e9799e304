"""Job records as workers see them. A worker may write to a job only while the claim is still its own."""

import uuid
from dataclasses import dataclass
from typing import Any

from store.connection import LEASES, job_key
from store.jobs import pack
from store.transitions import Transitions


@dataclass(frozen=True)
class Claim:
    job_id: str
    token: str
    format: int
    kind: str
    packed_input: bytes


class Claims:
    def __init__(self, redis: Any, transitions: Transitions, lease_seconds: float) -> None:
        self._redis, self._transitions = redis, transitions
        self.lease_seconds = lease_seconds
        self._lease = int(1000 * lease_seconds)

    def claim(self, job_id: str, worker: str) -> Claim | None:
        """None if the job is not waiting: it was cancelled, or another message got here first."""
        token = f"{worker}/{uuid.uuid4().hex}"
        found = self._transitions.run("claim", job_id, token, self._lease)
        return Claim(job_id, token, int(found[0]), found[1].decode(), found[2]) if found else None

    def holds(self, claim: Claim) -> bool:
        return bool(self._redis.hget(job_key(claim.job_id), "claim") == claim.token.encode())

    def renew(self, claim: Claim) -> bool:
        return bool(self._transitions.run("renew", claim.job_id, claim.token, self._lease))

    def succeed(self, claim: Claim, result: bytes) -> bool:
        return bool(
            self._transitions.run("end", claim.job_id, claim.token, "succeeded", "result", pack(result))
        )

    def fail(self, claim: Claim, reason: str) -> bool:
        return bool(self._transitions.run("end", claim.job_id, claim.token, "failed", "error", reason))

    def hand_back(self, worker: str) -> None:
        """Queues again all that this worker is running, without counting the attempt."""
        for job_id in self._redis.zrange(LEASES, 0, -1):
            self._transitions.run("hand_back", job_id.decode(), f"{worker}/")

"""Keeps a claim alive while its job runs, and stops the work when the claim is gone."""

import logging
import os
import threading
import time
from collections.abc import Iterator
from contextlib import contextmanager, suppress
from dataclasses import dataclass

from redis import RedisError

from store.claims import Claim, Claims
from worker.lp.clock import Clock

_POLL_SECONDS = 0.2
# A solver that is asked to stop gets this long before its process is ended.
_STOP_SECONDS = 0.7

log = logging.getLogger(__name__)


@dataclass
class Lease:
    """The work sets `clock` once it has read its own time limit."""

    claims: Claims
    claim: Claim
    clock: Clock

    def watch(self, done: threading.Event) -> None:
        renewed = time.monotonic()
        while not done.wait(_POLL_SECONDS):
            # While Redis is away the work goes on; the claim decides later whether its result counts.
            with suppress(RedisError):
                if self.clock.elapsed > 1.5 * self.clock.limit + 60:
                    self.claims.fail(
                        self.claim, "The solver ran far past options.time_limit and was stopped."
                    )
                if time.monotonic() - renewed > self.claims.lease_seconds / 5:
                    self.claims.renew(self.claim)
                    renewed = time.monotonic()
                if not self.claims.holds(self.claim):
                    self._stop(done)

    def _stop(self, done: threading.Event) -> None:
        self.clock.stop()
        if not done.wait(_STOP_SECONDS):
            log.warning("Job %s did not stop when asked; ending its process", self.claim.job_id)
            os._exit(1)


@contextmanager
def leased(claims: Claims, claim: Claim) -> Iterator[Lease]:
    lease, done = Lease(claims, claim, Clock(60)), threading.Event()
    threading.Thread(target=lease.watch, args=(done,), name="lease", daemon=True).start()
    try:
        yield lease
    finally:
        done.set()

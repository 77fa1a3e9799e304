"""Keeps a claim alive while its job runs, says how far it is, and stops the work when the claim is gone."""

import logging
import os
import threading
import time
from collections.abc import Iterator
from contextlib import contextmanager, suppress
from dataclasses import dataclass, replace

from redis import RedisError

from ledger.facts import CannotRun
from schemas.jobs import SOLVING, JobProgress
from schemas.reading import AnyProblem
from store.claims import Claim, Claims
from worker.lp.clock import Clock
from worker.running.budget import SMALL_BYTES, Budget, give_back, in_use, need_of

_POLL_SECONDS = 0.2
_REPORT_SECONDS = 1.0
# A solver that is asked to stop gets this long before its process is ended.
_STOP_SECONDS = 0.7

log = logging.getLogger(__name__)


@dataclass
class Lease:
    claims: Claims
    claim: Claim
    budget: Budget
    clock: Clock
    share: int = 0  # of the worker's memory, in bytes
    is_held_back: bool = False
    reported: JobProgress = SOLVING

    def clock_for(self, problem: AnyProblem) -> Clock:
        """Returns once the worker has memory for the problem. The wait is not taken from its time limit."""
        need, began = need_of(problem), time.perf_counter()
        if need.least > self.budget.for_jobs:
            raise CannotRun(self.budget.refusal("needs at least", need.least))
        if need.usual > max(self.share, SMALL_BYTES):
            self._wait_for(min(need.usual, self.budget.for_jobs))
        started = self.clock.started + time.perf_counter() - began
        self.clock, self.is_held_back = (
            replace(self.clock, limit=problem.options.time_limit, started=started),
            False,
        )
        return self.clock

    def _wait_for(self, size: int) -> None:
        while not (
            granted := self.claims.reserve(self.claim, self.budget.worker, size, self.budget.for_jobs)
        ):
            if granted is None:
                raise CannotRun("The job ended while it waited for memory.")
            self.is_held_back = True
            time.sleep(_POLL_SECONDS)
        self.share = size

    def watch(self, done: threading.Event) -> None:
        renewed = reported = time.monotonic()
        while not done.wait(_POLL_SECONDS):
            # While Redis is away the work goes on; the claim decides later whether its result counts.
            with suppress(RedisError):
                if not self.is_held_back and self.clock.elapsed > 1.5 * self.clock.limit + 60:
                    self.claims.fail(
                        self.claim, "The solver ran far past options.time_limit and was stopped."
                    )
                if time.monotonic() - renewed > self.claims.lease_seconds / 5:
                    self.claims.renew(self.claim)
                    renewed = time.monotonic()
                if not self.claims.holds(self.claim):
                    self._stop(done)
                if time.monotonic() - reported > _REPORT_SECONDS:
                    reported = time.monotonic()
                    self._mind_memory()
                    self._report()

    def _mind_memory(self) -> None:
        """The estimate can be too low. Better that this job fails, with a reason, than the worker dies."""
        if (size := in_use()) > self.budget.for_jobs + SMALL_BYTES:
            self.claims.fail(self.claim, self.budget.refusal("was stopped when it had taken", size))
        elif size > max(self.share, SMALL_BYTES) and not self.is_held_back:
            self.share = size
            self.claims.note(self.claim, worker=self.budget.worker, bytes=size)

    def _report(self) -> None:
        now = self.clock.progress
        progress = JobProgress(stage="waiting" if self.is_held_back else now.stage, gap=now.gap)
        if progress != self.reported:
            self.claims.note(self.claim, progress=progress.model_dump_json())
            self.reported = progress

    def _stop(self, done: threading.Event) -> None:
        self.clock.stop()
        if not done.wait(_STOP_SECONDS):
            log.warning("Job %s did not stop when asked; ending its process", self.claim.job_id)
            os._exit(1)


@contextmanager
def leased(claims: Claims, claim: Claim, budget: Budget) -> Iterator[Lease]:
    lease, done = Lease(claims, claim, budget, Clock(60)), threading.Event()
    threading.Thread(target=lease.watch, args=(done,), name="lease", daemon=True).start()
    try:
        yield lease
    finally:
        done.set()
        if lease.share:
            give_back()

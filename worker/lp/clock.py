"""The time that a job has, the way to stop it early, and the work that it has done."""

import time
from dataclasses import dataclass, field, replace

from worker.lp.mathopt import Interrupter


@dataclass
class Effort:
    iterations: int = 0
    nodes: int = 0


@dataclass(frozen=True)
class Clock:
    limit: float
    started: float = field(default_factory=time.perf_counter)
    interrupter: Interrupter = field(default_factory=Interrupter)
    effort: Effort = field(default_factory=Effort)

    @property
    def elapsed(self) -> float:
        return time.perf_counter() - self.started

    @property
    def remaining(self) -> float:
        return 0.0 if self.interrupter.interrupted else max(0.0, self.limit - self.elapsed)

    def stop(self) -> None:
        """Safe from any thread. A running solver returns as if its time were up."""
        self.interrupter.interrupt()

    def sparing(self, seconds: float) -> "Clock":
        """The same clock, running out this much sooner."""
        return replace(self, limit=self.limit - seconds)

    def within(self, seconds: float) -> "Clock":
        return replace(self, limit=min(self.limit, self.elapsed + seconds))

"""The time that a job has, the way to stop it early, and the work that it has done."""

import math
import time
from dataclasses import dataclass, field, replace
from typing import Literal

from worker.lp.mathopt import Interrupter

Stage = Literal["solving", "searching", "pricing", "explaining", "exploring"]


@dataclass
class Effort:
    iterations: int = 0
    nodes: int = 0


@dataclass
class Progress:
    """Another thread may read this at any time."""

    stage: Stage = "solving"
    gap: float | None = None  # of the best acceptable solution so far

    def searched(self, value: float | None, bound: float) -> None:
        """Later stages search too, but for other things."""
        if self.stage in ("solving", "searching"):
            self.stage = "searching"
            if value is not None and bound > -math.inf:
                self.gap = max(0.0, value - bound) / max(1.0, abs(value))


@dataclass(frozen=True)
class Clock:
    limit: float
    started: float = field(default_factory=time.perf_counter)
    interrupter: Interrupter = field(default_factory=Interrupter)
    effort: Effort = field(default_factory=Effort)
    progress: Progress = field(default_factory=Progress)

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

    def at_least(self, seconds: float) -> "Clock":
        return replace(self, limit=max(self.limit, self.elapsed + seconds))

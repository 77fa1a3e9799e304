"""What an optimization starts from, and what it ends with."""

from dataclasses import dataclass

import numpy as np

from worker.lp.mathopt import Basis, Ending
from worker.lp.program import Floats
from worker.lp.ties import Candidate


@dataclass(frozen=True)
class Start:
    """What is known from an earlier solve. It changes the time taken, never the optimum."""

    basis: Basis
    values: Floats | None = None  # whose choices and whole numbers are worth trying first
    primal: bool = False  # the objective has changed rather than the bounds

    def cut_to(self, size: int) -> "Start":
        """The earlier solve may have had tangents after the program's own quantities."""
        return Start(self.basis[:size], None if self.values is None else self.values[:size], self.primal)


@dataclass(frozen=True)
class Outcome:
    """`ending` is OPTIMAL when `best` is proven; otherwise `best` may still hold a solution."""

    ending: Ending
    best: Candidate | None = None
    bound: float = -np.inf
    understated: float = 0.0  # what tangents in place of curves take off the first objective

    @property
    def value(self) -> float:
        return self.best.first.value + self.understated if self.best else np.inf

    @property
    def gap(self) -> float:
        if self.best is None:
            return np.inf
        value, distance = self.value, self.value - self.bound
        return distance / max(1.0, abs(value)) if distance > self.best.first.objective.margin(value) else 0.0

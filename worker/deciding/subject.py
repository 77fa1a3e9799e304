"""What the decision method needs of a problem, whether it is a factory or any linear program."""

from abc import ABC, abstractmethod
from collections.abc import Mapping
from dataclasses import dataclass
from typing import Any

import numpy as np

from schemas.wording import number
from worker.lp.clock import Clock
from worker.lp.levers import Levers
from worker.lp.optimize import Outcome, optimize
from worker.lp.program import Floats, Ids, Mask, Program
from worker.lp.simplex import Objective, Simplex
from worker.lp.ties import Candidate


@dataclass(frozen=True)
class LeverWords:
    path: str
    label: str  # "hiring limit, 2027-03"
    one_step: str  # "One more hire allowed in 2027-03"
    steps: str  # "more hires"
    unit: str = ""  # "workers"
    dated: bool = False
    # The user's value is `offset + sign * level`: a cut in demand is a lever that starts at zero.
    offset: float = 0.0
    sign: float = 1.0

    @property
    def name(self) -> str:
        """The label as it reads within a sentence."""
        what, _, when = self.label.rpartition(", ")
        return f"{what} in {when}" if self.dated else self.label

    def amount(self, level: float) -> str:
        return f"{number(level)} {self.unit}".rstrip()

    def value(self, level: float) -> float:
        return self.offset + self.sign * level


class FailedReplay(Exception):
    """A solution does not hold when checked against the problem itself."""


class Subject(ABC):
    program: Program
    minimize: str
    goals: Mapping[str, float]
    # A criterion that is bounded below and tells most solutions apart, if there is one.
    steadier: str | None = None

    @property
    @abstractmethod
    def levers(self) -> Levers: ...

    @abstractmethod
    def words(self, lever: int) -> LeverWords: ...

    @abstractmethod
    def amount_of(self, criterion: str, amount: str) -> str:
        """Such as: 257 in overtime cost."""

    @abstractmethod
    def tie_breaks(self) -> list[str]: ...

    @abstractmethod
    def with_goals(self, goals: Mapping[str, float]) -> "Subject": ...

    @abstractmethod
    def criteria(self, values: Floats) -> dict[str, float]:
        """Worked out from the problem itself, after a replay. Raises FailedReplay."""

    @abstractmethod
    def report(self, best: Candidate) -> dict[str, Any]:
        """The fields of a result that describe a solution, `criteria` among them. Raises FailedReplay."""

    def in_force(self) -> Mask:
        """The levers whose bound is the program's own, and not overridden by a tighter one."""
        levers, bounds = self.levers, self.program.bounds
        return np.asarray(
            np.where(levers.direction < 0, bounds.lower[levers.ids], bounds.upper[levers.ids]) == levers.level
        )

    def lever_duals(self, duals: Floats) -> dict[str, float]:
        which = (self.levers.pressed_by(duals) & self.in_force()).nonzero()[0].tolist()
        values = duals[self.levers.ids[which]].tolist()
        return {
            self.words(lever).path: float(f"{value:.14g}") for lever, value in zip(which, values, strict=True)
        }

    def with_demand_as_levers(self) -> "Subject | None":
        return None

    def simplex(self) -> Simplex:
        return Simplex(self.program)

    def ruled_out(self) -> Ids:
        return np.empty(0, np.intp)

    def objectives(
        self, *first: str | Mapping[Any, float], program: Program | None = None
    ) -> list[Objective]:
        """The given ones, or else the minimized criterion, and then the tie-breaks."""
        leading = list(first or [self.minimize])
        wanted = leading + [name for name in self.tie_breaks() if name not in leading]
        settled = self.tie_breaks() if self.steadier else []
        return [
            Objective.of(program or self.program, each, None if each in settled else self.steadier)
            for each in wanted
        ]

    def best(self, clock: Clock, *first: str | Mapping[Any, float]) -> Outcome:
        return optimize(self.simplex(), self.objectives(*first), clock, ruled_out=self.ruled_out)

"""What the decision method needs of a problem, whether it is a factory or any linear program."""

from abc import ABC, abstractmethod
from collections.abc import Callable, Mapping
from dataclasses import dataclass
from typing import Any

import numpy as np

from schemas.result import Shortfall
from schemas.wording import number
from worker.lp.clock import Clock
from worker.lp.levers import Levers
from worker.lp.mathopt import Basis
from worker.lp.objective import Objective
from worker.lp.optimize import optimize
from worker.lp.outcome import Outcome
from worker.lp.program import Floats, Ids, Mask, Program
from worker.lp.simplex import Simplex
from worker.lp.ties import Candidate


@dataclass(frozen=True)
class Gauge:
    """How a user's figure sets a bound of the program, where the two differ: periods of cover set units."""

    value: float
    value_at: Callable[
        [float], float | None
    ]  # the nearest figure that gives this bound; None: no figure at all
    slope: float  # of the bound against the figure, as loosening begins
    steady_for: float = np.inf  # how far the bound moves at that slope

    @classmethod
    def plain(cls, level: float) -> "Gauge":
        return cls(level, float, 1)

    @classmethod
    def reversed(cls, value: float, offset: float = 0) -> "Gauge":
        """For a bound of `offset` minus the figure."""
        return cls(value, lambda level: offset - level + 0.0, -1)


@dataclass(frozen=True)
class LeverWords:
    path: str
    label: str  # "hiring limit, 2027-03"
    one_step: str  # "One more hire allowed in 2027-03"
    steps: str  # "more hires"
    gauge: Gauge
    unit: str = ""  # "workers"
    dated: bool = False
    step: float = 1  # how far the figure moves in `one_step`

    @property
    def name(self) -> str:
        """The label as it reads within a sentence."""
        what, _, when = self.label.rpartition(", ")
        return f"{what} in {when}" if self.dated else self.label

    def amount(self, level: float) -> str:
        return f"{number(level)} {self.unit}".rstrip()


class FailedReplay(Exception):
    """A solution does not hold when checked against the problem itself."""


class Subject(ABC):
    """The program minimizes, so it has a criterion of which more is better with its sign turned."""

    program: Program
    criterion: str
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

    def sign(self, criterion: str) -> int:
        return 1

    def overall(self) -> str | None:
        """The criterion that counts everything, if there is one."""
        return None

    def priceable(self) -> Mask:
        """The levers whose bound moves as soon as the user's figure does."""
        return np.ones(len(self.levers), np.bool_)

    def shortfall(self, basis: Basis | None, clock: Clock) -> list[Shortfall] | None:
        return None

    def why_infeasible(self) -> str:
        return "No plan keeps all of the limits, goals and rules."

    def why_unbounded(self) -> str:
        return "The criterion can fall without end; a bound is missing."

    def in_force(self) -> Mask:
        """The levers whose bound is the program's own, and not overridden by a tighter one."""
        levers, bounds = self.levers, self.program.bounds
        return np.asarray(
            np.where(levers.direction < 0, bounds.lower[levers.ids], bounds.upper[levers.ids]) == levers.level
        )

    def lever_duals(self, duals: Floats) -> dict[str, float]:
        which = (self.levers.pressed_by(duals) & self.in_force() & self.priceable()).nonzero()[0].tolist()
        values = (self.sign(self.criterion) * duals[self.levers.ids[which]]).tolist()
        return {
            words.path: float(f"{value * words.gauge.slope:.14g}")
            for words, value in zip(map(self.words, which), values, strict=True)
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
        """The given ones, or else the criterion, and then the tie-breaks."""
        leading = list(first or [self.criterion])
        wanted = leading + [name for name in self.tie_breaks() if name not in leading]
        settled = [*self.tie_breaks(), self.steadier] if self.steadier else []
        return [
            Objective.of(program or self.program, each, None if each in settled else self.steadier)
            for each in wanted
        ]

    def best(self, clock: Clock, *first: str | Mapping[Any, float]) -> Outcome:
        return optimize(self.simplex(), self.objectives(*first), clock, ruled_out=self.ruled_out)

"""Any linear problem with several criteria, as a subject of the decision method."""

from collections.abc import Mapping
from typing import Any

import numpy as np

from schemas.errors import pointer
from schemas.linear import LinearProblem
from schemas.result import Duals
from worker.deciding.subject import FailedReplay, Gauge, LeverWords, Subject
from worker.lp.builder import Builder
from worker.lp.digits import without_noise
from worker.lp.levers import GOAL, LIMIT, Levers
from worker.lp.mathopt import AT_LOWER, BASIC
from worker.lp.outcome import Start
from worker.lp.program import TYPICAL, Floats, Ids
from worker.lp.ties import Candidate

_SIDES = {"min": (-1, "minimum", "taken off", "less"), "max": (1, "maximum", "added to", "more")}


class LinearSubject(Subject):
    def __init__(self, problem: LinearProblem) -> None:
        self.problem, self.criterion, self.goals = problem, problem.minimize, problem.goals
        self._position = {name: index for index, name in enumerate(problem.variables)}
        builder, ranges = Builder(), problem.variables.values()
        lower = np.array([-np.inf if each.min is None else each.min for each in ranges])
        upper = np.array([np.inf if each.max is None else each.max for each in ranges])
        whole = np.array([each.whole for each in ranges])
        columns = builder.columns(
            lower.shape, np.where(whole, TYPICAL / 2, self._typical_values()), lower, upper
        )
        builder.whole(columns[whole])
        for name, terms in problem.criteria.items():
            builder.cost(name, *self._arrays(terms))
        # Each lever: its section, its name, its side and its quantity.
        self._places = [
            ("goals", name, "max", int(builder.goal(name, level)[0])) for name, level in self.goals.items()
        ]
        for name, constraint in problem.constraints.items():
            for side, bound in (("min", "lower"), ("max", "upper")):
                if (level := getattr(constraint, side)) is not None:
                    row = builder.rows((1,), **{bound: level})
                    builder.terms(row, *self._arrays(constraint.terms))
                    self._places.append(("constraints", name, side, int(row[0])))
        for name, variable in problem.variables.items():
            sides = [side for side in _SIDES if getattr(variable, side) is not None]
            self._places += [("variables", name, side, self._position[name]) for side in sides]
        self.program = builder.build()
        ids = np.array([place[3] for place in self._places], np.intp)
        direction = np.array([_SIDES[place[2]][0] for place in self._places], np.float64)
        level = np.where(direction > 0, self.program.bounds.upper[ids], self.program.bounds.lower[ids])
        rank = np.array([GOAL if place[0] == "goals" else LIMIT for place in self._places], np.intp)
        size, counted = np.maximum(1, np.abs(level)), np.isin(ids, self.program.whole)
        self._levers = Levers(ids, direction, level, direction * np.inf, rank, size, counted)

    def _arrays(self, terms: Mapping[str, float]) -> tuple[Ids, Floats]:
        return np.array([self._position[name] for name in terms], np.intp), np.array(list(terms.values()))

    def _typical_values(self) -> Floats:
        """The smallest size that the data suggest, and never coarser than GLOP's own tolerances."""
        typical = dict.fromkeys(self.problem.variables, TYPICAL / 2)
        bounded = [({name: 1.0}, each) for name, each in self.problem.variables.items()]
        for terms, levels in [*bounded, *((each.terms, each) for each in self.problem.constraints.values())]:
            for level in filter(None, (levels.min, levels.max)):
                for name, weight in terms.items():
                    typical[name] = min(typical[name], abs(level / weight)) if weight else typical[name]
        return np.maximum(list(typical.values()), 1e-9)

    @property
    def levers(self) -> Levers:
        return self._levers

    def words(self, lever: int) -> LeverWords:
        section, name, side, _ = self._places[lever]
        _, noun, moved, steps = _SIDES[side]
        path = pointer(section, name) if section == "goals" else pointer(section, name, side)
        label = f"goal for {name}" if section == "goals" else f"{noun} of {name}"
        return LeverWords(
            path, label, f"Each 1 {moved} the {label}", steps, Gauge.plain(float(self._levers.level[lever]))
        )

    def amount_of(self, criterion: str, amount: str) -> str:
        return f"{amount} in {criterion}"

    def tie_breaks(self) -> list[str]:
        return list(self.problem.criteria)

    def with_goals(self, goals: Mapping[str, float]) -> "LinearSubject":
        return LinearSubject(self.problem.model_copy(update={"goals": dict(goals)}))

    def criteria(self, values: Floats) -> dict[str, float]:
        return _replayed(self.problem, self._named(values))

    def report(self, best: Candidate) -> dict[str, Any]:
        values = self._named(best.values)
        duals = Duals(demand={}, labor=[], overtime_capacity={}, levers=self.lever_duals(best.first.duals))
        return {"criteria": _replayed(self.problem, values), "values": values, "duals": duals}

    def _named(self, values: Floats) -> dict[str, float]:
        columns, bounds = self.program.columns, self.program.bounds
        within = np.clip(values[columns], bounds.lower[columns], bounds.upper[columns])
        clean = without_noise(within, self.program.unit[columns] * TYPICAL)
        clean[self.program.whole] = np.rint(clean[self.program.whole]) + 0.0
        return dict(zip(self.problem.variables, clean.tolist(), strict=True))

    def _keys(self) -> dict[str, int]:
        rows = {pointer(*place[:3]): place[3] for place in self._places if place[0] != "variables"}
        return rows | {pointer("variables", name): index for name, index in self._position.items()}

    def remember(self, best: Candidate) -> dict[str, Any]:
        return {
            "kind": "linear",
            "statuses": {key: int(best.last.basis[at]) for key, at in self._keys().items()},
        }

    def recall(self, memory: dict[str, Any] | None) -> Start | None:
        if not memory or memory.get("kind") != "linear":
            return None
        basis = np.where(self.program.is_row, BASIC, AT_LOWER).astype(np.int8)
        for key, quantity in self._keys().items():
            basis[quantity] = memory["statuses"].get(key, basis[quantity])
        return Start(basis)


def _replayed(problem: LinearProblem, values: dict[str, float]) -> dict[str, float]:
    def checked(what: str, terms: Mapping[str, float], least: float | None, most: float | None) -> float:
        parts = [weight * values[name] for name, weight in terms.items()]
        total, size = sum(parts), sum(map(abs, parts))
        slack = 1e-7 + 1e-9 * size
        if (least is not None and total < least - slack) or (most is not None and total > most + slack):
            raise FailedReplay(f"{what} is broken")
        return float(without_noise(np.array([total]), 1e-2 * size)[0])

    for name, each in problem.constraints.items():
        checked(f"constraint {name}", each.terms, each.min, each.max)
    goals = problem.goals
    return {
        name: checked(f"goal {name}", terms, None, goals.get(name))
        for name, terms in problem.criteria.items()
    }

"""Nondominated solutions of any subject: none can gain in one criterion except at the cost of another."""

from collections.abc import Iterator, Mapping, Sequence
from dataclasses import dataclass, field
from functools import cached_property
from itertools import pairwise
from typing import Any

import numpy as np

from worker.deciding.subject import Subject
from worker.lp.builder import Builder
from worker.lp.choices import share_choices
from worker.lp.clock import Clock
from worker.lp.mathopt import AT_LOWER, BASIC, Ending
from worker.lp.optimize import optimize
from worker.lp.outcome import Outcome, Start
from worker.lp.program import Floats
from worker.lp.simplex import Halted
from worker.lp.sizing import simplex_for
from worker.lp.ties import Candidate

_MOST_BREAKPOINTS = 200
SMOOTH_WITHIN = 0.002
Levels = Mapping[str, float]


@dataclass(frozen=True)
class Point:
    criteria: dict[str, float]
    proven: bool
    candidate: Candidate = field(repr=False)


def point_of(subject: Subject, outcome: Outcome) -> Point:
    if outcome.best is None:
        raise Halted(outcome.ending)
    proven = outcome.ending == Ending.OPTIMAL and outcome.best.ties_settled
    return Point(subject.criteria(outcome.best.values), proven, outcome.best)


class Tradeoffs:
    """Each method raises Halted when a solve gives no solution. In a vector, less is always better."""

    def __init__(self, subject: Subject, names: Sequence[str], clock: Clock) -> None:
        self._subject, self._names, self._clock = subject, list(names), clock
        self._simplex, self._signs = subject.simplex(), np.array([subject.sign(name) for name in names])
        self.rows: dict[str, Point] = {}  # of the payoff table, so far

    def payoff(self) -> Iterator[Point]:
        """For each criterion, its best plan; the others break ties in order."""
        for name in self._names:
            if name not in self.rows:
                self.rows[name] = self._minimize(name, *(other for other in self._names if other != name))
            yield self.rows[name]

    @cached_property
    def _table(self) -> Floats:
        return np.array([self._vector(point) for point in self.payoff()])

    @cached_property
    def ranges(self) -> Floats:
        """From best to worst in the payoff table; for a criterion that does not vary there, its own size."""
        best, worst = self._table.min(axis=0), self._table.max(axis=0)
        return np.where(_differ(best, worst), worst - best, np.where(best == 0, 1, np.abs(best)))

    @property
    def in_conflict(self) -> bool:
        return bool(_differ(self._table.min(axis=0), self._table.max(axis=0)).any())

    @property
    def is_smooth(self) -> bool:
        program = self._subject.program
        curves, involved = program.curves, (*self._names, *self._subject.goals)
        return curves is not None and any(program.criteria[name][curves.heights].any() for name in involved)

    def priorities(self, targets: Levels) -> Point:
        """Preemptive goal programming: each criterion gets as near its target as earlier ones allow."""
        goals, proven = dict(self._subject.goals), True
        for name in self._names if targets else ():
            within = self._subject.with_goals(goals)
            step = self._point(within.best(self._share(), name))
            better, worse = (min, max) if self._subject.sign(name) > 0 else (max, min)
            level = worse(step.criteria[name], targets.get(name, step.criteria[name]))
            goals[name], proven = better(level, goals.get(name, level)), proven and step.proven
        last = self._point(self._subject.with_goals(goals).best(self._share(), *self._names))
        return Point(last.criteria, proven and last.proven, last.candidate)

    def nearest(self, targets: Levels, weights: Levels, *, scaled: bool, worst: bool) -> Point:
        """The least weighted sum, or the least worst, of the amounts by which criteria miss targets."""
        ideal = dict(zip(self._names, self._table.min(axis=0) * self._signs, strict=True))
        aims = np.array([targets.get(name, ideal[name]) for name in self._names]) * self._signs
        factors = np.array([weights.get(name, 1) for name in self._names]) / (self.ranges if scaled else 1)
        return self._closest(aims, factors, worst=worst, least=0)

    def spread(self, count: int) -> Iterator[Point]:
        """Candidates: the payoff table, and the frontier as seen from evenly spread mixes of its rows."""
        yield from self.payoff()
        corners = self._table[_distinct(self._table / self.ranges)]
        if len(corners) == 2:
            mixes = np.linspace([1, 0], [0, 1], max(count, 3))[1:-1]
        else:
            cloud = np.random.default_rng(0).dirichlet(np.ones(len(corners)), 100 * count)
            cloud = np.vstack([np.eye(len(corners)), cloud])
            mixes = cloud[farthest_apart(cloud, 3 * count + len(corners))][len(corners) :]
        for mix in mixes:
            yield self._closest(mix @ corners, 1 / self.ranges, worst=True, least=-np.inf)

    def curve(self) -> Iterator[Point]:
        """The breakpoints of two criteria: for each two known ones, look beyond the line between them."""
        ends = list(self.payoff())
        yield from ends if self.in_conflict else ends[:1]
        open_pairs = [(ends[0], ends[1])] if self.in_conflict else []
        for _ in range(2 * _MOST_BREAKPOINTS):
            if not open_pairs:
                return
            left, right = open_pairs.pop(0)
            across, up = np.abs(self._vector(left) - self._vector(right))
            normal = np.array([up, across])
            found = self._minimize(dict(zip(self._names, normal / normal.max(), strict=True)), *self._names)
            beyond = normal @ (self._vector(left) - self._vector(found))
            # A smooth curve has no breakpoints, so it is followed only to within a share of its ranges.
            visible = SMOOTH_WITHIN * normal @ self.ranges if self.is_smooth else 1e-7 * up * across
            if beyond > visible + 1e-11 * normal @ np.abs(self._vector(left)):
                yield found
                open_pairs += [(left, found), (found, right)]
        raise Halted(Ending.OUT_OF_TIME)

    def joined(self, left: Point, right: Point) -> bool:
        """Whether every mix of two plans keeps the rules, so that the line between them can be had."""
        program = self._subject.program
        return share_choices(program, *(each.candidate.values[: program.size] for each in (left, right)))

    def between(self, points: Sequence[Point]) -> Iterator[Point]:
        """Where rules bend the curve away from the line between two breakpoints, samples of where it runs."""
        first, second = self._names
        for left, right in pairwise(points):
            for share in () if self.joined(left, right) else (0.25, 0.5, 0.75):
                level = left.criteria[first] + share * (right.criteria[first] - left.criteria[first])
                within = self._subject.with_goals({**self._subject.goals, first: level})
                yield self._point(within.best(self._share(), second, first))

    def vectors(self, points: Sequence[Point]) -> Floats:
        return np.array([self._vector(point) for point in points]) / self.ranges

    def _closest(self, aims: Floats, factors: Floats, *, worst: bool, least: float) -> Point:
        program, counted = self._subject.program, factors > 0
        builder, sizes = Builder.extending(program), np.maximum(self.ranges, 1e-4 * np.abs(aims))
        if worst:
            excess = builder.columns((1,), float((factors * sizes).max()), lower=least)
        else:
            excess = builder.columns(counted, sizes)
        builder.cost("", excess, 1 if worst else factors)
        for index in counted.nonzero()[0]:
            row = builder.goal(self._names[index], aims[index])
            builder.terms(
                row, excess if worst else excess[index : index + 1], -1 / factors[index] if worst else -1
            )
        extended = builder.build()
        basis = np.where(extended.is_row, BASIC, AT_LOWER).astype(np.int8)
        basis[: program.size] = self.rows[self._names[int(factors.argmax())]].candidate.last.basis[
            : program.size
        ]
        evenly = dict(zip(self._names, self.ranges.max() / self.ranges, strict=True))
        objectives = self._subject.objectives({"": 1.0}, evenly, program=extended)
        simplex = simplex_for(extended)
        return self._point(optimize(simplex, objectives, self._share(), start=Start(basis, primal=True)))

    def _minimize(self, *order: str | Mapping[Any, float]) -> Point:
        objectives = self._subject.objectives(*order)
        return self._point(
            optimize(self._simplex, objectives, self._share(), ruled_out=self._subject.ruled_out)
        )

    def _share(self) -> Clock:
        """One hard search must not take all the time of the others."""
        return self._clock.within(0.4 * self._clock.remaining)

    def _point(self, outcome: Outcome) -> Point:
        return point_of(self._subject, outcome)

    def _vector(self, point: Point) -> Floats:
        return np.asarray(np.array([point.criteria[name] for name in self._names]) * self._signs)


def _differ(one: Floats, other: Floats) -> np.ndarray:
    return np.asarray(np.abs(one - other) > 1e-9 * np.maximum(np.abs(one), np.abs(other)))


def _distinct(vectors: Floats) -> list[int]:
    return farthest_apart(vectors, len(vectors))


def farthest_apart(vectors: Floats, count: int) -> list[int]:
    """Up to `count` different rows: the first, then each time the one farthest from those already taken."""
    chosen, distances = [0], np.full(len(vectors), np.inf)
    while len(chosen) < count:
        distances = np.minimum(distances, np.linalg.norm(vectors - vectors[chosen[-1]], axis=1))
        if distances.max() < 1e-6:
            break
        chosen.append(int(distances.argmax()))
    return chosen

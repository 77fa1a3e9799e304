"""Adds tangents where a solution lies under its curves, until it no longer does.

A dual tells the slope that each curve would settle at if all prices stayed as they are. New tangents crowd
around that place, so a few rounds do what halving would need twenty for.
"""

from collections.abc import Callable, Sequence
from dataclasses import replace

import numpy as np

from worker.lp import shapes
from worker.lp.clock import Clock
from worker.lp.mathopt import BASIC, Basis, Ending
from worker.lp.objective import Objective, Vertex
from worker.lp.outcome import Outcome
from worker.lp.program import ABSENT, Bounds, Curves, Floats, Mask, Program
from worker.lp.simplex import Halted, Simplex
from worker.lp.tangents import Place, Tangents, first_points, rows_with_curves, with_points
from worker.lp.ties import Candidate, descend

# Of each objective and goal. A plan's own error falls only as the square root of this.
ACCURACY = 1e-9
_MOST_ROUNDS = 200
_MOST_WIDENINGS = 4
_LADDER = np.array([-1 / 5, -1 / 30, 1 / 30, 1 / 5])


class Refiner:
    """Tangents are only ever added, so whatever they prove impossible stays so."""

    def __init__(
        self, program: Program, curves: Curves, objectives: Sequence[Objective], *, goals_only: bool
    ) -> None:
        self.tangents = Tangents(program, curves, first_points(curves))
        self._objectives, self._goals = objectives, rows_with_curves(program, curves)
        self._weights = [each.costs[curves.heights] * (not goals_only) for each in objectives]
        self._widenings = 0
        self._simplex_for: Callable[[Program], Simplex] = Simplex
        self._place: Place | None = None
        self.latest: Candidate | None = None  # the last solution that kept its goals

    @property
    def objectives(self) -> list[Objective]:
        return [replace(each, program=self.tangents.program) for each in self._objectives]

    @property
    def basis(self) -> Basis | None:
        return self.tangents.basis_at(self._place) if self._place else None

    def start_from(self, basis: Basis) -> None:
        """A basis of the program itself, with each curve held at its likely place."""
        curves = self.tangents.curves
        inside = basis[curves.rows] == BASIC
        self._place = Place(basis, np.where(inside, 0, curves.likely), np.zeros_like(inside))

    def start_at(self, place: Place, simplex_for: Callable[[Program], Simplex]) -> None:
        """Lays the first tangents around a close estimate. Only from so near does a reduced simplex pay."""
        curves, u = self.tangents.curves, place.u
        nearest = 5 * _nearest(curves, u)  # room for the estimate's own error
        around = np.column_stack([u - nearest, u + nearest, np.where(place.inside, u, np.nan)])
        self.tangents = replace(self.tangents, points=with_points(curves, np.zeros((len(u), 1)), around))
        self._place, self._simplex_for = place, simplex_for

    def spread(self) -> None:
        """A search on tangents needs some far from the estimate too."""
        self._add(first_points(self.tangents.curves))
        self._simplex_for = Simplex

    def settle(self, bounds: Bounds, clock: Clock) -> Candidate | None:
        """The optimum on the true curves, with choices and whole numbers ignored. Raises Halted."""
        primal = False
        for _ in range(_MOST_ROUNDS):
            tangents, objectives, vertices = self.tangents, self.objectives, list[Vertex]()
            simplex, narrowed = self._simplex_for(tangents.program), tangents.narrowed(bounds)
            try:
                for vertex in descend(simplex, objectives, narrowed, clock, self.basis, primal):
                    vertices.append(vertex)
                    if self.refine(Candidate(vertices[0], vertex, objectives, False), len(vertices)):
                        break
            except Halted as halt:
                if halt.ending != Ending.UNBOUNDED or not (self._widen() or vertices):
                    raise
            if self.tangents is tangents:
                return Candidate(vertices[0], vertices[-1], objectives) if vertices else None
            primal = len(vertices) > 1
        raise Halted(Ending.TROUBLE)

    def refine(self, found: Candidate, stages: int) -> bool:
        """Whether tangents had to be added for the goals or the first few objectives."""
        tangents, vertex = self.tangents, found.last
        u = tangents.reached(vertex.values)
        heights, error = shapes.height(tangents.curves.squared, u), tangents.error(u)
        rough, unpaid = np.zeros(len(u), np.bool_), heights - tangents.charged(vertex.values)
        for row, weights in self._goals.items():
            goal = tangents.base.bounds.upper[row]
            if vertex.values[row] + weights @ unpaid > goal:
                rough |= _too_rough(weights, heights, error, goal)
        if not rough.any():
            self.latest = found
        for objective, weights in zip(found.objectives[:stages], self._weights, strict=False):
            if weights.any():
                rough |= _too_rough(weights, heights, error, objective.at(vertex))
        inside = ((vertex.basis[tangents.pieces] == BASIC) & (tangents.pieces != ABSENT)).any(axis=1)
        centre = np.where(rough & ~inside, self._settling_place(vertex, u), u)
        self._place = Place(vertex.basis[: tangents.base.size], centre, inside)
        return bool(rough.any()) and self._add(np.where(rough[:, None], self._ladder(u, centre), np.nan))

    def understated(self, found: Candidate) -> float:
        """What the first objective really comes to, beyond what the solver was charged."""
        curves, weights = self.tangents.curves, self._objectives[0].costs[self.tangents.curves.heights]
        base, values = self.tangents.base, found.values[: self.tangents.base.size]
        u = np.maximum(base.row_sums(values)[curves.rows] - curves.threshold, 0) / curves.width
        true_value = self._objectives[0].costs @ values + weights @ shapes.true_height(curves.squared, u)
        return float(true_value - found.first.value)

    def proven(self, best: Candidate) -> Outcome:
        understated = self.understated(best)
        return Outcome(Ending.OPTIMAL, best, best.first.value + understated, understated)

    def _settling_place(self, vertex: Vertex, u: Floats) -> Floats:
        curves = self.tangents.curves
        pull, price = -vertex.duals[curves.rows] * curves.width, vertex.duals[curves.heights]
        wanted = shapes.where_slope(curves.squared, pull / np.where(price > 0, price, np.inf))
        return np.where(price > 0, np.clip(wanted, *self.tangents.bracket(u)), u)

    def _ladder(self, u: Floats, centre: Floats) -> Floats:
        """The two nearest tangents put a corner at the centre, with next to no error."""
        low, high = self.tangents.bracket(u)
        nearest = _nearest(self.tangents.curves, centre)
        around = centre[:, None] + (high - low)[:, None] * _LADDER
        return np.column_stack([around, centre - nearest, centre + nearest, u])

    def _widen(self) -> bool:
        """A square's last tangent may be too flat to stop what the square itself would."""
        self._widenings += 1
        further = np.where(
            self.tangents.curves.squared, 300 * np.fmax.reduce(self.tangents.points, axis=1), np.nan
        )
        return self._widenings <= _MOST_WIDENINGS and self._add(further[:, None])

    def _add(self, more: Floats) -> bool:
        before = self.tangents
        points = with_points(before.curves, before.points, more)
        if np.count_nonzero(points >= 0) <= np.count_nonzero(before.points >= 0):
            return False
        self.tangents = replace(before, points=points)
        return True


def _nearest(curves: Curves, u: Floats) -> Floats:
    """How close to a corner its two tangents touch."""
    return np.where(curves.squared, 1e-7 + 5e-6 * u, 1e-5)


def _too_rough(weights: Floats, heights: Floats, error: Floats, value: float) -> Mask:
    """The curves to refine, if together they understate a sum by too much."""
    allowed = ACCURACY * max(abs(value), float(weights @ heights)) + 1e-14 * weights.sum()
    shares = weights * error
    return np.asarray((shares > 0.5 * allowed / len(shares)) & (shares.sum() > allowed))

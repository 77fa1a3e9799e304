"""The true rate of many levers, and how far each holds, from one factorization.

Most levers go some way before a basic quantity meets a bound, and that settles them, thousands at a time. For
the rest, the dual simplex is followed for a few pivots, each on a handful of entries. In scaled units.
"""

from collections.abc import Iterator
from dataclasses import dataclass, field
from functools import cached_property

import numpy as np

from worker.lp.dictionary import Sparse
from worker.lp.mathopt import AT_LOWER, AT_UPPER, BASIC
from worker.lp.objective import Vertex
from worker.lp.program import Bounds, Floats, Ids, Mask, Program
from worker.lp.tableau import NEGLIGIBLE, Tableau, Vector

TOUCHING = 1e-6
_MOST_PIVOTS = 30
_CELLS_AT_A_TIME = 200_000
_NOTHING = Vector(np.empty(0, np.intp), np.empty(0))


@dataclass(frozen=True)
class Rate:
    """In the program's own units. `changed` has the duals that had to change before the lever could move."""

    gain: float
    reach: float
    changed: Vector = _NOTHING


@dataclass(frozen=True)
class _Pivot:
    leaving: int
    entering: int
    column: Vector  # the entering one's, just before
    row: Vector  # the leaving one's


@dataclass
class _Walk:
    """Where following one lever has led."""

    reach: float = 0
    values: Vector = _NOTHING  # this and the next, as changes
    duals: Vector = _NOTHING
    statuses: dict[int, int] = field(default_factory=dict)
    pivots: list[_Pivot] = field(default_factory=list)


class Ranging:
    def __init__(self, program: Program, vertex: Vertex, bounds: Bounds) -> None:
        self._tableau, self._basis, self._unit = Tableau(program, vertex.basis), vertex.basis, program.unit
        self._per_unit = vertex.objective.unit / program.unit
        self._duals, self._is_free = vertex.duals / self._per_unit, bounds.lower < bounds.upper
        self._room_below = np.maximum(vertex.values - bounds.lower, 0) / program.unit
        self._room_above = np.maximum(bounds.upper - vertex.values, 0) / program.unit
        self._tied: Mask = (self._basis != BASIC) & self._is_free & (self._duals == 0)
        self._any_tied = bool(self._tied.any())

    def rates(self, quantities: Ids, directions: Floats) -> Iterator[Rate | None]:
        """For each quantity as its bound is loosened; None where that is left to GLOP."""
        for batch in self._batches(len(quantities)):
            ids, signs = quantities[batch], directions[batch]
            usable = self._basis[ids] != BASIC
            reaches = np.zeros(len(ids))
            reaches[usable] = self._certain_reaches(ids[usable], signs[usable])
            gains, distances = (
                np.abs(self._duals[ids] * self._per_unit[ids]).tolist(),
                (reaches * self._unit[ids]).tolist(),
            )
            for at, quantity in enumerate(ids.tolist()):
                if reaches[at] > TOUCHING:
                    yield Rate(gains[at], distances[at])
                else:
                    yield self._follow(quantity, float(signs[at])) if usable[at] else None

    def _batches(self, count: int) -> Iterator[slice]:
        size = max(1, _CELLS_AT_A_TIME // max(1, len(self._tableau.hot)))
        return (slice(first, first + size) for first in range(0, count, size))

    def _certain_reaches(self, quantities: Ids, directions: Floats) -> Floats:
        """To the first bound that is met; 0 if a tie might lead round it."""
        hot, (rates, (which, ids, entries)) = self._tableau.hot, self._tableau.columns(quantities)
        rates *= directions
        urgency, of_cold = self._urgency(hot[:, None], rates), self._urgency(ids, entries * directions[which])
        highest = urgency.max(axis=0, initial=0)
        np.maximum.at(highest, which, of_cold)
        if self._any_tied:
            firm = urgency[~self._may_give[hot]].max(axis=0, initial=0)
            np.maximum.at(firm, which, of_cold * ~self._may_give[ids])
            highest[firm < highest] = np.inf
        return np.asarray(np.divide(1, highest, out=np.full(len(highest), np.inf), where=highest > 0))

    def _urgency(self, ids: Ids, rates: Floats) -> Floats:
        """One over the distance at which each quantity meets its bound."""
        urgency = np.maximum(
            rates / (self._room_above[ids] + 1e-30), rates / -(self._room_below[ids] + 1e-30)
        )
        urgency[np.abs(rates) <= NEGLIGIBLE] = 0
        return np.asarray(urgency)

    @cached_property
    def _may_give(self) -> Mask:
        """The basic quantities that can be moved at no cost."""
        tied, moved = self._tied.nonzero()[0], np.zeros(len(self._basis), np.bool_)
        for batch in self._batches(len(tied)):
            rates, (_, ids, _) = self._tableau.columns(tied[batch])
            moved[ids] = True
            moved[self._tableau.hot[(np.abs(rates) > NEGLIGIBLE).any(axis=1)]] = True
        return moved

    @cached_property
    def _rows_of_ties(self) -> Sparse:
        return self._tableau.rows_among(self._tied)

    def _follow(self, lever: int, direction: float) -> Rate | None:
        walk = _Walk()
        for _ in range(_MOST_PIVOTS):
            blocked = self._advance(walk, lever, direction)
            if blocked is None:
                return self._rate(walk, lever, np.inf)
            blocker, side = blocked
            # Once the lever has moved its rate is settled, and only ties can take it further.
            settled = walk.reach > TOUCHING
            if settled and not self._has_ties(walk):
                return self._rate(walk, lever, walk.reach)
            row = self._row(
                walk,
                blocker,
                self._rows_of_ties if settled and not len(walk.duals.ids) else self._tableau.rows,
            )
            entering, step = self._entering(walk, row, side, lever)
            if settled and step > 0:
                return self._rate(walk, lever, walk.reach)
            own = (
                np.inf
                if settled
                else abs(self._duals[lever] + walk.duals[lever]) / max(abs(row[lever]), 1e-300)
            )
            walk.duals = walk.duals.plus(side * min(step, own), row)
            if own <= step + NEGLIGIBLE:
                return self._rate(walk, lever, 0)
            walk.pivots.append(_Pivot(blocker, entering, self._column(walk, entering), row))
            walk.statuses |= {blocker: AT_UPPER if side > 0 else AT_LOWER, entering: BASIC}
        return None

    def _has_ties(self, walk: _Walk) -> bool:
        ids = walk.duals.ids
        tied = ids[(np.abs(self._duals[ids] + walk.duals.values) <= NEGLIGIBLE) & self._is_free[ids]]
        # What left the basis in a tie is tied too.
        tied = np.append(tied, [each.leaving for each in walk.pivots if not walk.duals[each.leaving]]).astype(
            np.intp
        )
        return self._any_tied or any(
            walk.statuses.get(each, self._basis[each]) != BASIC for each in tied.tolist()
        )

    def _advance(self, walk: _Walk, lever: int, direction: float) -> tuple[int, float] | None:
        """Moves the lever until a basic quantity meets a bound; gives that one, and 1 if it is its upper."""
        column = self._column(walk, lever).times(direction)
        moving = (np.abs(column.values) > NEGLIGIBLE) & (column.ids != lever)
        ids, rates = column.ids[moving], column.values[moving]
        so_far = walk.values.at(ids)
        room = np.where(rates > 0, self._room_above[ids] - so_far, self._room_below[ids] + so_far)
        steps = np.maximum(room, 0) / np.abs(rates)
        if not (step := steps.min(initial=np.inf)) < np.inf:
            return None
        at = np.where(steps <= step + 1e-10, np.abs(rates), 0).argmax()
        walk.reach, walk.values = walk.reach + step, walk.values.plus(step, column)
        return int(ids[at]), float(np.sign(rates[at]))

    def _entering(self, walk: _Walk, row: Vector, side: float, lever: int) -> tuple[int, float]:
        """What can most cheaply relieve the blocked quantity, and how far that takes the duals."""
        statuses, push = self._basis[row.ids], side * row.values
        for quantity, status in walk.statuses.items():
            statuses[row.ids == quantity] = status
        helps = ((push < -NEGLIGIBLE) & (statuses != AT_UPPER)) | (
            (push > NEGLIGIBLE) & (statuses != AT_LOWER)
        )
        helps &= (statuses != BASIC) & self._is_free[row.ids] & (row.ids != lever)
        ids, sizes = row.ids[helps], np.abs(push[helps])
        if not len(ids):
            return lever, np.inf
        duals = np.abs(self._duals[ids] + walk.duals.at(ids))
        steps = np.where(duals > NEGLIGIBLE, duals, 0) / sizes
        at = np.where(steps <= steps.min() * (1 + 1e-12), sizes, 0).argmax()
        return int(ids[at]), float(steps[at])

    def _column(self, walk: _Walk, quantity: int) -> Vector:
        left = [at for at, each in enumerate(walk.pivots) if each.leaving == quantity]
        if left:
            last = walk.pivots[left[-1]]
            column = last.column.times(1 / last.column[quantity])
        else:
            column = self._tableau.column(quantity)
        for each in walk.pivots[left[-1] + 1 if left else 0 :]:
            column = column.plus(-column[each.leaving] / each.column[each.leaving], each.column)
        return column

    def _row(self, walk: _Walk, basic: int, rows: Sparse) -> Vector:
        entered = [at for at, each in enumerate(walk.pivots) if each.entering == basic]
        if entered:
            last = walk.pivots[entered[-1]]
            row = last.row.times(-1 / last.row[basic])
        else:
            row = self._tableau.row(basic, rows)
        for each in walk.pivots[entered[-1] + 1 if entered else 0 :]:
            row = row.plus(-row[each.entering] / each.row[each.entering], each.row)
        return row

    def _rate(self, walk: _Walk, lever: int, reach: float) -> Rate:
        ids = walk.duals.ids
        duals = self._duals[ids] + walk.duals.values
        changed = Vector(ids, np.where(np.abs(duals) > NEGLIGIBLE, duals, 0) * self._per_unit[ids])
        gain = abs(self._duals[lever] + walk.duals[lever]) * self._per_unit[lever]
        return Rate(float(gain), reach * float(self._unit[lever]), changed)

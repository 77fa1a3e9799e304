"""A starting basis for a large factory.

Families meet only in the rows for labor, resources and goals. A condensed factory gives prices for them,
and at those prices each family's own best plan is cheap to find. Together that is an optimal basis for a
slightly different demand, from which GLOP needs hundreds of pivots where a cold start needs 100,000.
It is only a start: a poor one costs time, never the optimum.
"""

from functools import cached_property
from typing import Any

import numpy as np

from worker.lp.clock import Clock
from worker.lp.mathopt import AT_LOWER, BASIC, Basis, Ending
from worker.lp.objective import Objective, Vertex
from worker.lp.program import ABSENT, Bounds, Floats, Ids
from worker.lp.simplex import Guess, Halted, Simplex
from worker.lp.sizing import is_large, simplex_for
from worker.lp.tangents import at_likely_places
from worker.planning.bounding import bound_at
from worker.planning.condensing import condense
from worker.planning.formulation import Formulation, formulate
from worker.planning.memory import last_prices, recall
from worker.planning.sourcing import set_cheapest_sources

# Measured: below this many families times periods, condensing costs more than it saves.
_FEWEST_CELLS = 400
_FAMILIES_PER_GROUP = 6
_MOST_GROUPS = 150


def starter_for(
    formulation: Formulation, memory: dict[str, Any] | None = None, reduced: bool = True
) -> "CondensedStart | None":
    families = formulation.factory.families
    worthwhile = families.demand.size >= _FEWEST_CELLS and len(families.names) >= 2 * _FAMILIES_PER_GROUP
    return CondensedStart(formulation, memory, reduced) if worthwhile and not families.routed.any() else None


class CondensedStart:
    """The first guess is at the last horizon's prices, if there are any. Condensing waits until needed."""

    def __init__(self, whole: Formulation, memory: dict[str, Any] | None, reduced: bool) -> None:
        self._whole, self._memory, self._reduced = whole, memory, reduced
        self._earlier = last_prices(whole, memory) if reduced and is_large(whole.program) else None
        self._for_bounds: dict[int, _StandIn] = {}

    def guess(self, objective: Objective, bounds: Bounds, clock: Clock) -> Guess | None:
        whole, earlier, self._earlier = self._whole, self._earlier, None
        basis = np.where(whole.program.is_row, BASIC, AT_LOWER).astype(np.int8)
        basis[whole.grids["stock"]] = AT_LOWER
        if earlier and earlier.prices is not None:
            shared = np.concatenate(
                [ids[ids != ABSENT] for name, ids in whole.grids.items() if whole.axes[name] != "families"]
            )
            basis[shared] = earlier.basis[shared]
            set_cheapest_sources(
                basis, whole, bounds, objective.costs - whole.program.column_sums(earlier.prices)
            )
            return Guess(basis, earlier.prices)
        stand_in, representatives = self._condensed
        vertex, small = stand_in.solve(objective, bounds, clock), stand_in.small
        if vertex is None:
            return None
        basis[stand_in.shared] = vertex.basis[stand_in.shared_in_small]
        costs = objective.costs - whole.program.column_sums(stand_in.prices(vertex))
        set_cheapest_sources(basis, whole, bounds, costs)
        # The representatives are what ties the prices down, so they keep their own statuses.
        for name in (name for name in small.grids if whole.axes.get(name) == "families"):
            ids, ids_in_small = _in_both(whole.grids[name][representatives], small.grids[name])
            basis[ids] = vertex.basis[ids_in_small]
        return Guess(basis)

    def bound(self, objective: Objective, bounds: Bounds, enough: float, clock: Clock) -> float:
        """From a small condensed factory, and if that is not `enough`, from a larger one."""
        best, factory = -np.inf, self._whole.factory
        # Measured: the first bound is within about 0.2% of the optimum, and the second within 0.05%.
        fewest = min(int(4 + len(factory.families.names) ** 0.5), 32)
        for count in (fewest, 3 * fewest):
            if best > enough or 2 * count > len(factory.families.names):
                break
            if count not in self._for_bounds:
                small = formulate(condense(factory, count).factory)
                starter = starter_for(small)
                guess = starter and starter.guess(
                    Objective.of(small.program, objective.weights), small.program.bounds, clock
                )
                self._for_bounds[count] = _StandIn(
                    self._whole, small, Simplex(small.program), guess.basis if guess else None
                )
            if vertex := self._for_bounds[count].solve(objective, bounds, clock):
                best = max(
                    best, bound_at(self._whole, objective, bounds, self._for_bounds[count].prices(vertex))
                )
        return best

    @cached_property
    def _condensed(self) -> tuple["_StandIn", Ids]:
        factory = self._whole.factory
        count = len(factory.families.names) // _FAMILIES_PER_GROUP
        # Excerpts mend a rougher start for less than a finer one would cost.
        condensed = condense(factory, min(count, _MOST_GROUPS) if self._reduced else count)
        small = formulate(condensed.factory)
        starter = starter_for(small, self._memory, self._reduced)
        simplex = (simplex_for if self._reduced else Simplex)(small.program, starter)
        recalled = None if starter else recall(small, self._memory)
        return _StandIn(
            self._whole, small, simplex, recalled.basis if recalled else None
        ), condensed.representatives


class _StandIn:
    """A condensed factory, solved under whatever is asked of the whole one's shared quantities."""

    def __init__(self, whole: Formulation, small: Formulation, simplex: Simplex, start: Basis | None) -> None:
        self._whole, self.small, self._simplex, self._start = whole, small, simplex, start
        names = [name for name, axis in small.axes.items() if axis != "families"]
        grids = (np.concatenate([each.grids[name].ravel() for name in names]) for each in (whole, small))
        self.shared, self.shared_in_small = _in_both(*grids)

    def prices(self, vertex: Vertex) -> Floats:
        prices = np.zeros(self._whole.program.size)
        prices[self.shared] = vertex.duals[self.shared_in_small]
        return prices

    def solve(self, objective: Objective, bounds: Bounds, clock: Clock) -> Vertex | None:
        small, own = self.small, self._whole.program.bounds
        likely = at_likely_places(small.program, small.program.bounds)
        lower, upper = likely.lower.copy(), likely.upper.copy()
        for side, asked, usual in ((lower, bounds.lower, own.lower), (upper, bounds.upper, own.upper)):
            changed = asked[self.shared] != usual[self.shared]
            side[self.shared_in_small[changed]] = asked[self.shared[changed]]
        in_small, start, self._start = Objective.of(small.program, objective.weights), self._start, None
        try:
            vertex = self._simplex.solve(in_small, Bounds(lower, upper), clock, basis=start)
            if vertex is None and small.factory.goals:
                # A goal that the whole factory only just meets may be out of the condensed one's reach.
                upper = upper.copy()
                upper[[small.grids[f"goals/{name}"][0] for name in small.factory.goals]] = np.inf
                return self._simplex.solve(in_small, Bounds(lower, upper), clock)
        except Halted as halt:
            if halt.ending == Ending.OUT_OF_TIME:
                raise
            return None  # the condensed factory may have no end where the whole one has
        return vertex


def _in_both(ids: Ids, others: Ids) -> tuple[Ids, Ids]:
    present = (ids != ABSENT) & (others != ABSENT)
    return ids[present], others[present]

"""A starting basis for a large factory.

Families meet only in the rows for labor, resources and goals. A condensed factory gives prices for them,
and at those prices each family's own best plan is cheap to find. Together that is an optimal basis for a
slightly different demand, from which GLOP needs hundreds of pivots where a cold start needs 100,000.
It is only a start: a poor one costs time, never the optimum.
"""

from dataclasses import replace
from functools import cached_property
from typing import Any

import numpy as np

from worker.lp.choices import at_rest, resting_sides, takes_first
from worker.lp.clock import Clock
from worker.lp.curved import at_likely_places
from worker.lp.mathopt import AT_LOWER, BASIC, Basis, Ending
from worker.lp.optimize import optimize
from worker.lp.program import ABSENT, Bounds, Ids
from worker.lp.simplex import Halted, Objective, Simplex, Vertex
from worker.lp.sizing import simplex_for
from worker.planning.condensing import condense
from worker.planning.formulation import Formulation, formulate
from worker.planning.memory import recall
from worker.planning.sourcing import set_cheapest_sources

# Measured: below this many families times periods, condensing costs more than it saves.
_FEWEST_CELLS = 400
_FAMILIES_PER_GROUP = 6


def starter_for(
    formulation: Formulation, memory: dict[str, Any] | None = None, reduced: bool = True
) -> "CondensedStart | None":
    families = formulation.factory.families
    worthwhile = families.demand.size >= _FEWEST_CELLS and len(families.names) >= 2 * _FAMILIES_PER_GROUP
    return CondensedStart(formulation, memory, reduced) if worthwhile and not families.routed.any() else None


class CondensedStart:
    def __init__(self, whole: Formulation, memory: dict[str, Any] | None, reduced: bool) -> None:
        self._whole = whole
        condensed = condense(whole.factory, len(whole.factory.families.names) // _FAMILIES_PER_GROUP)
        self._small, self._representatives = formulate(condensed.factory), condensed.representatives
        self._starter = starter_for(self._small, memory, reduced)
        self._recalled = None if self._starter else recall(self._small, memory)
        self._simplex = (simplex_for if reduced else Simplex)(self._small.program, self._starter)

    def basis(self, objective: Objective, bounds: Bounds, clock: Clock) -> Basis | None:
        try:
            vertex = self._solve_small(objective, bounds, clock)
        except Halted as halt:
            if halt.ending == Ending.OUT_OF_TIME:
                raise
            return None  # the condensed factory may have no end where the whole one has
        if vertex is None:
            return None
        whole, small, (shared, shared_in_small) = self._whole, self._small, self._shared
        basis = np.where(whole.program.is_row, BASIC, AT_LOWER).astype(np.int8)
        basis[whole.grids["stock"]] = AT_LOWER
        basis[shared] = vertex.basis[shared_in_small]
        prices = np.zeros(whole.program.size)
        prices[shared] = vertex.duals[shared_in_small]
        set_cheapest_sources(basis, whole, bounds, objective.costs - whole.program.column_sums(prices))
        # The representatives are what ties the prices down, so they keep their own statuses.
        for name in (name for name in small.grids if whole.axes.get(name) == "families"):
            ids, ids_in_small = _in_both(whole.grids[name][self._representatives], small.grids[name])
            basis[ids] = vertex.basis[ids_in_small]
        return basis

    def promising_choices(self, clock: Clock) -> Bounds | None:
        """The rules' choices as the smallest condensed factory makes them; they are numbered alike."""
        if self._starter is None:
            return None  # the whole factory is small enough to search at once
        smallest = self
        while smallest._starter:
            smallest = smallest._starter
        small, program = smallest._small, self._whole.program
        relaxed, overall = (
            replace(small.program, whole=np.empty(0, np.intp), curves=None),
            small.factory.overall,
        )
        names = dict.fromkeys([small.factory.criterion, overall])
        objectives = [
            Objective.of(relaxed, name, None if name in (overall, "total_cost") else "total_cost")
            for name in names
        ]
        best = optimize(Simplex(relaxed), objectives, clock).best
        if best is None:
            return None
        return at_rest(program, program.bounds, resting_sides(program, takes_first(relaxed, best.values)))

    def _solve_small(self, objective: Objective, bounds: Bounds, clock: Clock) -> Vertex | None:
        small, (shared, shared_in_small) = self._small, self._shared
        own = self._whole.program.bounds
        lower, upper = (
            small.program.bounds.lower.copy(),
            at_likely_places(small.program, small.program.bounds).upper.copy(),
        )
        for side, asked, usual in ((lower, bounds.lower, own.lower), (upper, bounds.upper, own.upper)):
            changed = asked[shared] != usual[shared]
            side[shared_in_small[changed]] = asked[shared[changed]]
        in_small = Objective.of(small.program, objective.weights)
        recalled, self._recalled = self._recalled, None
        vertex = self._simplex.solve(
            in_small, Bounds(lower, upper), clock, basis=recalled.basis if recalled else None
        )
        if vertex is None and small.factory.goals:
            # A goal that the whole factory only just meets may be out of the condensed one's reach.
            upper = upper.copy()
            upper[[small.grids[f"goals/{name}"][0] for name in small.factory.goals]] = np.inf
            return self._simplex.solve(in_small, Bounds(lower, upper), clock)
        return vertex

    @cached_property
    def _shared(self) -> tuple[Ids, Ids]:
        whole, small = self._whole.grids, self._small.grids
        names = [name for name in small if self._small.axes[name] != "families"]
        return _in_both(
            *(np.concatenate([grids[name].ravel() for name in names]) for grids in (whole, small))
        )


def _in_both(ids: Ids, others: Ids) -> tuple[Ids, Ids]:
    present = (ids != ABSENT) & (others != ABSENT)
    return ids[present], others[present]

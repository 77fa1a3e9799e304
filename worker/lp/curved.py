"""The best acceptable solution of a program with curves.

A search on tangents proposes choices and bounds the optimum. With those choices fixed the curves are followed
exactly, which adds tangents for the next search. It ends when a search proposes nothing new.
"""

from collections.abc import Callable, Sequence
from contextlib import suppress
from dataclasses import dataclass, replace

import numpy as np

from worker.lp import estimating
from worker.lp.choices import is_acceptable, settled_as, takes_first
from worker.lp.clock import Clock
from worker.lp.mathopt import Ending
from worker.lp.objective import Objective
from worker.lp.outcome import Outcome, Start
from worker.lp.program import Bounds, Curves, Floats, Ids, Program
from worker.lp.refining import Refiner
from worker.lp.search import SHARE_BEFORE_SCIP
from worker.lp.simplex import Halted, Simplex
from worker.lp.tangents import rows_with_curves
from worker.lp.ties import compare

LinearSolve = Callable[[Simplex, Sequence[Objective], Clock, Start | None], Outcome]
# A goal taken from an earlier plan is only as exact as that plan. It may give way by these shares.
_GIVE = (3e-9, 1.5e-8, 8e-8)


def matter(program: Program, objectives: Sequence[Objective], *, any_will_do: bool) -> bool:
    curves = program.curves
    if curves is None:
        return False
    costed = not any_will_do and any(each.costs[curves.heights].any() for each in objectives)
    return costed or bool(rows_with_curves(program, curves))


@dataclass(frozen=True)
class Curved:
    simplex: Simplex
    curves: Curves
    objectives: Sequence[Objective]
    solve_linear: LinearSolve
    any_will_do: bool
    earlier: Floats | None  # a solution whose choices are worth trying first
    ruled_out: Callable[[], Ids]

    def best(self, clock: Clock) -> Outcome:
        outcome = self._giving(0, clock)
        if outcome.best or outcome.ending not in (Ending.INFEASIBLE, Ending.TROUBLE):
            return outcome
        if not rows_with_curves(self.simplex.program, self.curves):
            return outcome
        loosest = self._giving(_GIVE[-1], clock)
        for share in _GIVE[:-1] if loosest.best else ():
            if (outcome := self._giving(share, clock)).ending == Ending.OPTIMAL:
                return outcome
        return loosest

    def _giving(self, share: float, clock: Clock) -> Outcome:
        program = _with_looser_goals(self.simplex.program, self.curves, share)
        refiner = Refiner(program, self.curves, self.objectives, goals_only=self.any_will_do)
        try:
            estimated = estimating.start(refiner, self.simplex, self.objectives[0], program.bounds, clock)
            root = refiner.settle(program.bounds, clock)
        except Halted as halt:
            last = refiner.latest
            if halt.ending == Ending.UNBOUNDED or last is None or not is_acceptable(program, last.values):
                return Outcome(halt.ending)
            return Outcome(halt.ending, last, last.first.value, refiner.understated(last))
        if root is None:
            return Outcome(Ending.INFEASIBLE)
        if is_acceptable(program, root.values):
            return refiner.proven(root)
        if not estimated:
            return self._search(program, refiner, Outcome(Ending.OUT_OF_TIME, None, root.first.value), clock)
        search = estimating.EstimatedSearch(
            self.simplex, self.curves, self.objectives, any_will_do=self.any_will_do
        )
        if not len(program.whole):
            return search.best(refiner, root, self.ruled_out(), clock)
        # Whole numbers can need SCIP's cuts, so it gets what time is left.
        before_scip = clock.within(SHARE_BEFORE_SCIP * clock.remaining)
        outcome = search.best(refiner, root, self.ruled_out(), before_scip)
        if outcome.ending in (Ending.OPTIMAL, Ending.INFEASIBLE):
            return outcome
        refiner.spread()
        return self._search(program, refiner, outcome, clock)

    def _search(self, program: Program, refiner: Refiner, so_far: Outcome, clock: Clock) -> Outcome:
        best, bound = so_far.best, so_far.bound
        tried, ending = set[bytes](), Ending.OUT_OF_TIME
        while clock.remaining > 0.02 * clock.limit and not (best and self.any_will_do):
            basis = refiner.basis
            start = None if basis is None else Start(basis, best.values if best else self.earlier)
            share = clock.within((0.8 if best else 0.5) * clock.remaining)
            found = self.solve_linear(Simplex(refiner.tangents.program), refiner.objectives, share, start)
            if found.best is None:
                if found.ending == Ending.OUT_OF_TIME:
                    continue
                ending = Ending.TROUBLE if best else found.ending
                break
            bound, values = max(bound, found.bound), found.best.values
            choices = (
                takes_first(program, values).tobytes() + (np.rint(values[program.whole]) + 0.0).tobytes()
            )
            exact = not refiner.refine(found.best, len(self.objectives))
            settled = found.best if exact else None
            if not exact and choices not in tried:
                with suppress(Halted):
                    settled = refiner.settle(settled_as(program, values), clock)
            if settled and (best is None or compare(self.objectives, settled.score, best.score) < 0):
                best = settled
            if best and found.ending != Ending.OUT_OF_TIME and (exact or choices in tried):
                ending = found.ending
                break
            if settled:
                tried.add(choices)
        if best and ending == Ending.OPTIMAL:
            return refiner.proven(best)
        return Outcome(ending, best, bound, refiner.understated(best) if best else 0)


def _with_looser_goals(program: Program, curves: Curves, share: float) -> Program:
    if not share:
        return program
    upper = program.bounds.upper.copy()
    for row, weights in rows_with_curves(program, curves).items():
        upper[row] += share * (abs(upper[row]) + weights @ np.where(curves.squared, 1e-5, 1))
    return replace(program, bounds=Bounds(program.bounds.lower, upper))

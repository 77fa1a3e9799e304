"""From a program and its priorities to the best acceptable solution."""

from collections.abc import Callable, Sequence
from contextlib import suppress
from dataclasses import dataclass, replace

import numpy as np

from worker.lp.choices import is_acceptable, settled_as
from worker.lp.clock import Clock
from worker.lp.mathopt import Basis, Ending
from worker.lp.program import Ids
from worker.lp.search import Findings, first_plan, search_choices
from worker.lp.simplex import Halted, Objective, Simplex
from worker.lp.ties import Candidate, best_within, compare
from worker.lp.whole import search_whole_numbers


@dataclass(frozen=True)
class Outcome:
    """`ending` is OPTIMAL when `best` is proven; otherwise `best` may still hold a solution."""

    ending: Ending
    best: Candidate | None = None
    bound: float = -np.inf

    @property
    def gap(self) -> float:
        if self.best is None:
            return np.inf
        value = self.best.first.value
        distance = value - self.bound
        return distance / max(1.0, abs(value)) if distance > self.best.first.objective.margin(value) else 0.0


def optimize(
    simplex: Simplex,
    objectives: Sequence[Objective],
    clock: Clock,
    *,
    basis: Basis | None = None,
    ruled_out: Callable[[], Ids] = lambda: np.empty(0, np.intp),
) -> Outcome:
    """`ruled_out` gives a search the quantities that rest in every acceptable solution."""
    program = simplex.program
    try:
        root = _relaxation(simplex, objectives, clock, basis)
    except Halted as halt:
        return Outcome(halt.ending)
    if root is None:
        return Outcome(Ending.INFEASIBLE)
    if is_acceptable(program, root.values):
        return Outcome(Ending.OPTIMAL, root, root.first.value)
    simplex.open_everything()
    findings = _search(simplex, objectives, root, ruled_out(), clock)
    stopped = Ending.TROUBLE if clock.remaining > 0.5 * clock.limit else Ending.OUT_OF_TIME
    if findings.best is None:
        return Outcome(Ending.INFEASIBLE if findings.complete else stopped)
    best = _polished(simplex, objectives, findings.best, clock)
    proven = compare(objectives, best.score, (findings.bound,)) <= 0
    best = replace(best, ties_settled=best.ties_settled and (findings.complete or not proven))
    return Outcome(Ending.OPTIMAL if proven else stopped, best, findings.bound)


def _relaxation(
    simplex: Simplex, objectives: Sequence[Objective], clock: Clock, basis: Basis | None
) -> Candidate | None:
    bounds = simplex.program.bounds
    root = best_within(simplex, objectives, bounds, clock, basis)
    if root is None and not simplex.proved_infeasible(bounds):
        vertex = simplex.solve_afresh(objectives[0], bounds, clock)
        return best_within(simplex, objectives, bounds, clock, vertex.basis) if vertex else None
    return root


def _search(
    simplex: Simplex, objectives: Sequence[Objective], root: Candidate, ruled_out: Ids, clock: Clock
) -> Findings:
    # Settling the choices at the end takes about as long as the relaxation did.
    reserve = min(0.25 * clock.remaining, 0.03 + clock.elapsed)
    best = first_plan(simplex, objectives, root, clock)
    if len(simplex.program.whole):
        return search_whole_numbers(simplex, objectives, root, best, clock, reserve)
    return search_choices(simplex, objectives, root, best, ruled_out, clock.sparing(reserve))


def _polished(simplex: Simplex, objectives: Sequence[Objective], best: Candidate, clock: Clock) -> Candidate:
    """Solved again with every choice fixed and nothing else, so that no dual is an artefact of the search."""
    with suppress(Halted):
        while True:
            bounds = settled_as(simplex.program, best.values)
            again = best_within(simplex, objectives, bounds, clock, best.last.basis)
            standing = compare(objectives, again.score, best.score) if again else 1
            if again is None or standing > 0:
                break
            best = again
            if standing == 0:
                break
    return best

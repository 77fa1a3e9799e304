"""From a program and its priorities to the best acceptable solution."""

from collections.abc import Callable, Sequence
from contextlib import suppress
from dataclasses import replace

import numpy as np

from worker.lp import curved
from worker.lp.choices import fractional_columns, is_acceptable, settled_as
from worker.lp.clock import Clock
from worker.lp.mathopt import Ending
from worker.lp.objective import Objective
from worker.lp.outcome import Outcome, Start
from worker.lp.program import Ids, Program
from worker.lp.search import SHARE_BEFORE_SCIP, Search, first_plan, search_tree, why_stopped
from worker.lp.simplex import Halted, Simplex
from worker.lp.ties import Candidate, best_within, compare
from worker.lp.whole import search_whole_numbers

# In nodes times quantities. A small search is over before SCIP would have started.
_WORK_BEFORE_SCIP = 20_000
# Nodes for each quantity per whole number. With a few workers among many families, SCIP is slow for the
# families' sake: measured, 12 x 200 took it 5 to 10 s, and our own search about 1 s.
_NODES_AMONG_FRACTIONS = 20


def optimize(
    simplex: Simplex,
    objectives: Sequence[Objective],
    clock: Clock,
    *,
    start: Start | None = None,
    ruled_out: Callable[[], Ids] = lambda: np.empty(0, np.intp),
    any_will_do: bool = False,
) -> Outcome:
    """`ruled_out` gives a search the quantities that rest in every acceptable solution."""

    def solve_linear(
        simplex: Simplex, objectives: Sequence[Objective], clock: Clock, start: Start | None
    ) -> Outcome:
        return _optimize_linear(simplex, objectives, clock, start, ruled_out, any_will_do)

    curves = simplex.program.curves
    if curves is None or not curved.matter(simplex.program, objectives, any_will_do=any_will_do):
        return solve_linear(simplex, objectives, clock, start and start.cut_to(simplex.program.size))
    simplex.open_everything()
    earlier = start.values if start else None
    return curved.Curved(simplex, curves, objectives, solve_linear, any_will_do, earlier, ruled_out).best(
        clock
    )


def _optimize_linear(
    simplex: Simplex,
    objectives: Sequence[Objective],
    clock: Clock,
    start: Start | None,
    ruled_out: Callable[[], Ids],
    any_will_do: bool,
) -> Outcome:
    program = simplex.program
    try:
        root = _relaxation(simplex, objectives, clock, start)
    except Halted as halt:
        return Outcome(halt.ending)
    if root is None:
        return Outcome(Ending.INFEASIBLE)
    if is_acceptable(program, root.values):
        return Outcome(Ending.OPTIMAL, root, root.first.value)
    simplex.open_everything()
    search = Search(simplex, objectives, root, any_will_do)
    best = _as_before(simplex, objectives, root, start, clock) or first_plan(search, clock)
    # Settling the choices at the end takes about as long as the relaxation did.
    reserve = min(0.25 * clock.remaining, 0.03 + 3 * root.first.reply.seconds)
    budget = clock.sparing(reserve)
    if len(program.whole) or program.choices.switches:
        share = budget.within(SHARE_BEFORE_SCIP * budget.remaining)
        findings = search_tree(search, best, ruled_out(), share, _nodes_before_scip(program))
        if not findings.complete:
            findings = search_whole_numbers(search, findings, clock, reserve)
    else:
        findings = search_tree(search, best, ruled_out(), budget)
    stopped = why_stopped(clock)
    if findings.best is None:
        return Outcome(Ending.INFEASIBLE if findings.complete else stopped)
    best = findings.best if any_will_do else _polished(simplex, objectives, findings.best, clock)
    proven = compare(objectives, best.score, (findings.bound,)) <= 0
    best = replace(best, ties_settled=best.ties_settled and (findings.complete or not proven))
    return Outcome(Ending.OPTIMAL if proven else stopped, best, findings.bound)


def _nodes_before_scip(program: Program) -> int:
    small = _WORK_BEFORE_SCIP // max(program.size, 200)
    if program.choices.switches:
        return small
    return max(small, _NODES_AMONG_FRACTIONS * program.size // len(program.whole))


def _relaxation(
    simplex: Simplex, objectives: Sequence[Objective], clock: Clock, start: Start | None
) -> Candidate | None:
    bounds = simplex.program.bounds
    basis, primal = (start.basis, start.primal) if start else (None, False)
    root = best_within(simplex, objectives, bounds, clock, basis, primal)
    if root is None and simplex.proof_of_infeasibility(bounds) is None:
        vertex = simplex.solve_afresh(objectives[0], bounds, clock)
        return best_within(simplex, objectives, bounds, clock, vertex.basis) if vertex else None
    return root


def _as_before(
    simplex: Simplex, objectives: Sequence[Objective], root: Candidate, start: Start | None, clock: Clock
) -> Candidate | None:
    """Under goals taken from a plan, that plan's choices may be the only ones that work."""
    if start and start.values is not None and not len(fractional_columns(simplex.program, start.values)):
        with suppress(Halted):
            bounds = settled_as(simplex.program, start.values)
            return best_within(simplex, objectives, bounds, clock, root.last.basis)
    return None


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

"""A hard search for whole numbers and switches. SCIP picks them, by cutting planes; GLOP does the rest."""

from collections.abc import Sequence
from contextlib import suppress
from dataclasses import replace

import numpy as np

from worker.lp.builder import Builder, row_units
from worker.lp.choices import between, settled_as
from worker.lp.clock import Clock
from worker.lp.mathopt import Ending, Reply, solve_with_scip
from worker.lp.objective import Objective, Vertex
from worker.lp.program import Program
from worker.lp.search import Findings, Search
from worker.lp.simplex import Halted, Simplex
from worker.lp.switching import tightened
from worker.lp.ties import Candidate, best_within, compare

_MANY_SWITCHES = 150
_NODES_NEARBY = 200


def search_whole_numbers(search: Search, so_far: Findings, clock: Clock, reserve: float) -> Findings:
    """One SCIP run for each objective. `reserve` seconds stay for GLOP to finish what SCIP found."""
    simplex, objectives, root = search.simplex, search.objectives, search.root
    best, bound, budget = so_far.best, max(so_far.bound, root.score[0]), clock.sparing(reserve)
    tight = simplex.program
    if tight.choices.switches:
        tight, relaxed = tightened(tight, objectives, root.first, best, budget.within(0.3 * budget.remaining))
        bound = max(bound, relaxed.value)
        if not search.any_will_do and tight.choices.switches + len(tight.whole) >= _MANY_SWITCHES:
            best = _near_relaxation(search, tight, relaxed, best, budget.within(0.25 * budget.remaining))
    for stage, objective in enumerate(objectives):
        if best and search.any_will_do:
            return Findings(best, bound, complete=False)
        if best and compare(objectives, best.score[: stage + 1], root.score) == 0:
            continue
        if best and stage and _cannot_fall(objective, best.score[stage], simplex, root, budget):
            continue
        clock.progress.searched(best.score[0] if best else None, bound)
        program = _keeping(tight, objectives[:stage], best)
        scaled = Objective.of(
            program, dict.fromkeys(objective.weights, 0) if search.any_will_do else objective.weights
        )
        reply = _run_scip(
            program, scaled, best, budget, proving=bool(best) and not len(simplex.program.whole)
        )
        if stage == 0 and reply.ending == Ending.INFEASIBLE and best is None:
            return Findings(None, np.inf, complete=True)
        # A plan that was found in time is not thrown away for want of a moment to finish it.
        found = _finished(simplex, objectives, reply, root, clock.at_least(1 + 3 * reserve))
        if found and (best is None or compare(objectives, found.score, best.score) < 0):
            best = found
        proven = found is not None and reply.ending == Ending.OPTIMAL
        if stage == 0 and reply.ending in (Ending.OPTIMAL, Ending.OUT_OF_TIME):
            bound = max(bound, reply.bound * scaled.unit)
        if best is None or not proven:
            return Findings(best, bound, complete=False)
        if stage == 0:
            # SCIP works to its own tolerance, so its bound can fall a hair short of GLOP's value.
            if best.score[0] - bound > 1e-7 * abs(bound) + 100 * objective.margin(bound):
                return Findings(best, bound, complete=False)
            bound = best.score[0]
    return Findings(best, bound, complete=True)


def _near_relaxation(
    search: Search, tight: Program, relaxed: Vertex, best: Candidate | None, clock: Clock
) -> Candidate | None:
    """A tight relaxation has most flags right. Searching only the others soon gives a good solution."""
    flags = search.simplex.program.choices.flags
    taken = np.rint(relaxed.values[flags])
    sure = np.abs(relaxed.values[flags] - taken) < 1e-6
    program = _keeping(
        replace(tight, bounds=between(tight.bounds, flags[sure], taken[sure], taken[sure])), (), None
    )
    costs = Objective.of(program, search.objectives[0].weights).scaled
    reply = solve_with_scip(
        program, costs, None, clock.remaining, clock.interrupter, most_nodes=_NODES_NEARBY
    )
    clock.effort.nodes += reply.nodes
    found = _finished(
        search.simplex,
        search.objectives,
        reply,
        search.root,
        clock.at_least(1 + 20 * search.root.first.reply.seconds),
    )
    return (
        found if found and (best is None or compare(search.objectives, found.score, best.score) < 0) else best
    )


def _cannot_fall(objective: Objective, value: float, simplex: Simplex, root: Candidate, clock: Clock) -> bool:
    """Whether a tie-break is as low as the relaxation could get it at any cost, which saves a search."""
    with suppress(Halted):
        if lowest := simplex.solve(
            objective, simplex.program.bounds, clock, basis=root.last.basis, primal=True
        ):
            return value <= lowest.value + objective.margin(value)
    return False


def _keeping(program: Program, settled: Sequence[Objective], best: Candidate | None) -> Program:
    """The program with earlier objectives held at their optimum, and whole columns unscaled."""
    builder = Builder.extending(program)
    for number, (objective, value) in enumerate(zip(settled, best.score if best else (), strict=False)):
        builder.cost(f"settled {number}", np.arange(len(objective.costs)), objective.costs)
        builder.goal(f"settled {number}", value + objective.margin(value))
    program = builder.build()
    unit = program.unit.copy()
    unit[program.whole] = 1
    # A row is never made coarser than it was for GLOP, which has to accept what SCIP finds.
    return replace(
        program, unit=np.where(program.is_row, np.minimum(unit, row_units(program.terms, unit)), unit)
    )


def _run_scip(
    program: Program, objective: Objective, best: Candidate | None, clock: Clock, *, proving: bool
) -> Reply:
    hint = best.values if best else None
    # On a tight row SCIP can call a feasible problem infeasible, so that verdict gets a second opinion.
    for lenient in (False, True):
        reply = solve_with_scip(
            program,
            objective.scaled,
            hint,
            clock.remaining,
            clock.interrupter,
            lenient=lenient,
            proving=proving,
        )
        clock.effort.nodes += reply.nodes
        if reply.ending in (Ending.OPTIMAL, Ending.OUT_OF_TIME) or not clock.remaining:
            break
    return reply


def _finished(
    simplex: Simplex, objectives: Sequence[Objective], reply: Reply, root: Candidate, clock: Clock
) -> Candidate | None:
    if reply.has_values:
        program = simplex.program
        columns = (reply.values * reply.program.unit)[: program.size]
        bounds = settled_as(program, columns + program.row_sums(columns))
        with suppress(Halted):
            return best_within(simplex, objectives, bounds, clock, root.first.basis)
    return None

"""Turns a program's switches into what a branch and cut wants: whole flags, and rows that tie them down.

A row column <= M flag is used only where M is proven. Other switches stay choices, which need no M.
"""

from collections.abc import Sequence
from contextlib import suppress
from dataclasses import replace

import numpy as np

from worker.lp.builder import Builder
from worker.lp.clock import Clock
from worker.lp.mathopt import BASIC, Basis
from worker.lp.objective import Objective, Vertex
from worker.lp.program import TYPICAL, Choices, Cuts, Floats, Mask, Program, Terms, sums
from worker.lp.simplex import Halted, Simplex
from worker.lp.ties import Candidate

_MOST_ROUNDS = 30
# In typical values. With a larger M, a flag that the solver takes for 0 would let real amounts through.
_LARGEST_M = 1e3


def tightened(
    program: Program, objectives: Sequence[Objective], root: Vertex, best: Candidate | None, clock: Clock
) -> tuple[Program, Vertex]:
    """Also gives the optimum of its relaxation. What is cut off is unacceptable, or not the best."""
    choices, most, objective = program.choices, _implied_maxima(program), objectives[0]
    if program.tightener:
        columns, enough = program.tightener.maxima([each.costs for each in objectives])
        most[columns] = np.minimum(most[columns], enough)
    most = most[choices.switched]
    largest = _LARGEST_M * TYPICAL * program.unit[choices.switched]
    if best and (most > largest).any():
        most = np.minimum(most, _most_while_as_good(program, objective, best, most > largest, clock))
    known = most <= largest
    kept = np.concatenate([np.ones(len(choices) - choices.switches, np.bool_), ~known])
    left = Choices(choices.first[kept], choices.second[kept], int(np.count_nonzero(~known)))
    builder = Builder.extending(replace(program, choices=left))
    rows = builder.rows(known, upper=0)
    builder.terms(rows, choices.switched)
    builder.terms(rows, choices.flags, -np.where(known, most, 0))
    builder.whole(choices.flags)
    return _with_cuts(builder.build(), objective, root, clock)


def _with_cuts(
    program: Program, objective: Objective, vertex: Vertex, clock: Clock
) -> tuple[Program, Vertex]:
    """Round by round, the cuts that the relaxation's optimum breaks."""
    with suppress(Halted):
        for _ in range(_MOST_ROUNDS):
            basis = _padded(vertex.basis, program)
            solved = Simplex(program).solve(
                replace(objective, program=program), program.bounds, clock, basis=basis
            )
            if solved is None:
                break
            vertex, cuts = (
                solved,
                program.tightener.cuts(solved.values, program.bounds) if program.tightener else None,
            )
            if cuts is None or not len(cuts.upper):
                break
            program = _with_rows(program, cuts)
    return program, vertex


def _with_rows(program: Program, cuts: Cuts) -> Program:
    builder = Builder.extending(program)
    rows = builder.rows(cuts.upper.shape, upper=cuts.upper)
    builder.terms(rows[cuts.terms.rows], cuts.terms.columns, cuts.terms.weights)
    return builder.build()


def _padded(basis: Basis, program: Program) -> Basis:
    return np.pad(basis, (0, program.size - len(basis)), constant_values=BASIC)


def _implied_maxima(program: Program) -> Floats:
    """The upper bounds that single rows imply, passed on from row to row a few times."""
    terms, lower, upper = program.terms, program.bounds.lower, program.bounds.upper.copy()
    for _ in range(4):
        for weights, limits in ((terms.weights, program.bounds.upper), (-terms.weights, -lower)):
            least = weights * np.where(weights > 0, lower[terms.columns], upper[terms.columns])
            room = (limits - sums(terms.rows, least, program.size))[terms.rows]
            usable = (weights > 0) & (room < np.inf)
            columns = terms.columns[usable]
            np.minimum.at(upper, columns, lower[columns] + np.maximum(room[usable], 0) / weights[usable])
    return upper * (1 + 1e-12)


def _most_while_as_good(
    program: Program, objective: Objective, best: Candidate, which: Mask, clock: Clock
) -> Floats:
    """No column exceeds the greatest sum of them all that is possible at the cost of `best` or less."""
    columns = program.choices.switched[which.nonzero()[0]]
    costed, cutoff = objective.costs.nonzero()[0], best.score[0] + 1e3 * objective.margin(best.score[0])
    as_good = Cuts(Terms(np.zeros_like(costed), costed, objective.costs[costed]), np.array([cutoff]))
    builder = Builder.extending(_with_rows(program, as_good))
    builder.cost("sum", columns, -1 / program.unit[columns])
    limited = builder.build()
    with suppress(Halted):
        basis = _padded(best.first.basis, limited)
        if most := Simplex(limited).solve(
            Objective.of(limited, "sum"), limited.bounds, clock, basis=basis, primal=True
        ):
            return np.where(which, -1.001 * most.value * program.unit[program.choices.switched], np.inf)
    return np.full(len(which), np.inf)

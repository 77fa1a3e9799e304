"""The three ways to solve a plant: with every option open, with the rules' options only, or by pricing."""

from contextlib import suppress
from dataclasses import dataclass, replace
from functools import partial

import numpy as np

from schemas.result import Model
from schemas.scenario import ModelKind
from worker.lp.clock import Clock
from worker.lp.optimize import Outcome, optimize
from worker.lp.program import ABSENT, Bounds, Mask, Program
from worker.lp.simplex import Halted, Simplex
from worker.lp.working import WorkingSimplex
from worker.planning.elimination import Open, closed_columns
from worker.planning.formulation import Formulation
from worker.planning.seniority import impossible_layoffs
from worker.planning.starting import starter_for


@dataclass(frozen=True)
class Solved:
    formulation: Formulation  # as solved: under rules_only, with the closed options bounded by zero
    simplex: Simplex
    outcome: Outcome
    model: Model


def solve_model(kind: ModelKind, formulation: Formulation, opened: Open, clock: Clock) -> Solved:
    program, solved = formulation.program, formulation
    groups = np.full(program.size, ABSENT) if kind == "fundamental" else closed_columns(formulation, opened)
    closed = at_first = groups != ABSENT
    starter = starter_for(formulation)
    if kind == "rules_only":
        bounds = Bounds(program.bounds.lower, np.where(closed, 0, program.bounds.upper))
        solved = replace(formulation, program=replace(program, bounds=bounds))
    simplex = (
        WorkingSimplex(program, groups, starter) if kind == "working" else Simplex(solved.program, starter)
    )
    outcome = optimize(
        simplex, solved.objectives(), clock, ruled_out=partial(impossible_layoffs, formulation)
    )
    if isinstance(simplex, WorkingSimplex):
        closed = simplex.closed
    if kind == "rules_only" and outcome.best:
        outcome = replace(outcome, bound=_bound_with_all_open(formulation, simplex, clock))
    return Solved(solved, simplex, outcome, _size(kind, program, at_first, closed))


def _bound_with_all_open(formulation: Formulation, simplex: Simplex, clock: Clock) -> float:
    with suppress(Halted):
        if vertex := simplex.solve(formulation.objectives()[0], formulation.program.bounds, clock):
            return vertex.value
    return 0.0


def _size(kind: ModelKind, program: Program, at_first: Mask, closed: Mask) -> Model:
    # A row of the form "at most" cannot bind once all that adds to it is closed.
    terms = program.terms
    can_bind = program.is_row & ((program.bounds.lower > -np.inf) | (program.bounds.upper < 0))
    can_bind[terms.rows[(terms.weights > 0) & ~closed[terms.columns]]] = True
    held = int(np.count_nonzero(closed))
    return Model(
        kind=kind,
        variables=len(program.columns) - held,
        constraints=len(program.rows)
        if kind == "fundamental" or not held
        else int(np.count_nonzero(can_bind)),
        full_variables=len(program.columns),
        full_constraints=len(program.rows),
        reopened=int(np.count_nonzero(at_first)) - held,
    )

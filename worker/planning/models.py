"""The three ways to solve a factory: with every option open, with the rules' options only, or by pricing."""

from contextlib import suppress
from dataclasses import dataclass, replace
from typing import Any

import numpy as np

from schemas.result import Model
from schemas.scenario import ModelKind
from worker.lp.clock import Clock
from worker.lp.optimize import optimize
from worker.lp.outcome import Outcome
from worker.lp.program import ABSENT, Bounds, Mask, Program
from worker.lp.simplex import Halted, Simplex
from worker.lp.sizing import is_large, simplex_for
from worker.lp.working import WorkingSimplex
from worker.planning.elimination import Open, closed_columns
from worker.planning.formulation import Formulation
from worker.planning.memory import fits_exactly, recall
from worker.planning.starting import starter_for
from worker.planning.subject import FactorySubject


@dataclass(frozen=True)
class Solved:
    subject: FactorySubject  # as solved: under rules_only, with the closed options bounded by zero
    simplex: Simplex
    outcome: Outcome
    model: Model
    started_warm: bool


def solve_model(
    kind: ModelKind,
    formulation: Formulation,
    opened: Open | None,
    memory: dict[str, Any] | None,
    clock: Clock,
) -> Solved:
    program, subject = formulation.program, FactorySubject(formulation)
    reduced = kind == "working" and is_large(program)
    all_open = kind == "fundamental" or reduced
    groups = np.full(program.size, ABSENT) if all_open or not opened else closed_columns(formulation, opened)
    closed = at_first = groups != ABSENT
    starter = starter_for(formulation, memory, reduced)
    # A new horizon moves every family's last periods, so its basis would be thousands of pivots off.
    from_basis = not starter or fits_exactly(formulation, memory)
    recalled = recall(formulation, memory, with_families=from_basis)
    start, warm = recalled if from_basis else None, recalled is not None
    if kind == "rules_only":
        bounds = Bounds(program.bounds.lower, np.where(closed, 0, program.bounds.upper))
        subject = FactorySubject(replace(formulation, program=replace(program, bounds=bounds)))
    if reduced:
        simplex = simplex_for(program, starter)
    else:
        simplex = (
            WorkingSimplex(program, groups, starter)
            if kind == "working"
            else Simplex(subject.program, starter)
        )
    objectives = subject.objectives()
    outcome = optimize(simplex, objectives, clock, start=start, ruled_out=subject.ruled_out)
    if isinstance(simplex, WorkingSimplex):
        closed = simplex.closed
    if kind == "rules_only" and opened and outcome.best:
        outcome = replace(outcome, bound=0.0 if subject.sign(subject.criterion) > 0 else -np.inf)
        with suppress(Halted):
            if relaxed := simplex.solve(objectives[0], program.bounds, clock):
                outcome = replace(outcome, bound=relaxed.value)
    model = _size(kind, program, at_first, closed)
    if extent := simplex.extent:
        model = model.model_copy(update=vars(extent))
    return Solved(subject, simplex, outcome, model, warm)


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

"""The least change of levers that gives a solution."""

from contextlib import suppress
from dataclasses import dataclass, replace

import numpy as np

from worker.lp.builder import Builder
from worker.lp.clock import Clock
from worker.lp.digits import without_noise
from worker.lp.levers import Levers
from worker.lp.mathopt import AT_LOWER, AT_UPPER, BASIC, Basis, Ending
from worker.lp.objective import Objective
from worker.lp.optimize import optimize
from worker.lp.program import TYPICAL, Floats, Ids, Program
from worker.lp.simplex import Halted
from worker.lp.sizing import simplex_for


@dataclass(frozen=True)
class Repair:
    levers: Ids
    levels: Floats
    least: bool  # false if time ran out first


def find_repair(
    program: Program, levers: Levers, steadier: str | None, basis: Basis | None, clock: Clock
) -> Repair | None:
    """Minimizes the sum of change / size, rank by rank. `basis` is near the optimum of `steadier`."""
    elastic, changes, rows = _elastic(program, levers)
    ranks = [f"change {rank}" for rank in np.unique(levers.rank)]
    simplex = simplex_for(elastic)
    if basis is not None and steadier:
        # The changes alone leave the simplex nothing to steer by among thousands of equal solutions.
        start = _extended(basis, elastic, levers, rows)
        with suppress(Halted):
            steadied = Objective.of(elastic, ranks[0], steadier).steadied
            simplex.solve(steadied, elastic.bounds, clock, basis=start)
    outcome = optimize(simplex, [Objective.of(elastic, rank) for rank in ranks], clock)
    if outcome.best is None:
        return None
    values, unit = outcome.best.values, program.unit[levers.ids]
    change = values[changes[0]] - values[changes[1]]
    which = (np.abs(change) > 1e-9 * unit).nonzero()[0]
    levels = without_noise(levers.level + change, unit * TYPICAL)
    levels = np.where(levers.counted & (np.abs(levels - np.rint(levels)) < 1e-6), np.rint(levels), levels)
    levels = np.where((levels - levers.loosest) * np.sign(levers.direction + 0.5) > 0, levers.loosest, levels)
    return Repair(which, levels[which], outcome.ending == Ending.OPTIMAL and outcome.best.ties_settled)


def _elastic(program: Program, levers: Levers) -> tuple[Program, Ids, Ids]:
    """Each lever's row may be overstepped upwards or downwards; a lever on a column is given a row."""
    on_column = ~program.is_row[levers.ids]
    builder = Builder.extending(
        replace(program, bounds=levers.without(program.bounds, on_column.nonzero()[0]))
    )
    lower = np.where(levers.direction > 0, -np.inf, levers.level)
    upper = np.where(levers.direction < 0, np.inf, levers.level)
    own_rows = builder.rows(on_column, lower, upper)
    builder.terms(own_rows, levers.ids)
    builder.local(own_rows[np.isin(levers.ids, program.terms.columns[program.is_local[program.terms.rows]])])
    rows = np.where(on_column, own_rows, levers.ids)
    room = np.where(levers.direction == 0, np.inf, np.abs(levers.loosest - levers.level))
    most = np.array([np.where(levers.direction < 0, 0, room), np.where(levers.direction > 0, 0, room)])
    changes = builder.columns(most.shape, program.unit[levers.ids] * TYPICAL / 2, upper=most)
    builder.terms(rows, changes, np.array([[-1.0], [1.0]]))
    for rank in np.unique(levers.rank):
        builder.cost(f"change {rank}", changes, (levers.rank == rank) / levers.size)
    return builder.build(), changes, rows


def _extended(basis: Basis, elastic: Program, levers: Levers, rows: Ids) -> Basis:
    """A column that stood at its lever now stands there because the lever's new row does."""
    start = np.where(elastic.is_row, BASIC, AT_LOWER).astype(np.int8)
    start[: len(basis)] = basis
    side = np.where(levers.direction > 0, AT_UPPER, AT_LOWER)
    handed_over = (rows != levers.ids) & (basis[levers.ids] == side)
    start[rows[handed_over]], start[levers.ids[handed_over]] = side[handed_over], BASIC
    return start

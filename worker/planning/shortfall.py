"""The least demand that must go unmet if an impossible scenario is to keep every one of its bounds."""

from contextlib import suppress
from dataclasses import replace

import numpy as np

from schemas.result import Shortfall
from worker.lp.builder import Builder
from worker.lp.clock import Clock
from worker.lp.digits import without_noise
from worker.lp.mathopt import AT_LOWER, Basis, Ending
from worker.lp.objective import Objective
from worker.lp.optimize import optimize
from worker.lp.program import pick
from worker.lp.simplex import Halted
from worker.lp.sizing import simplex_for
from worker.planning.formulation import Formulation, with_demand_cuts


def least_shortfall(formulation: Formulation, basis: Basis | None, clock: Clock) -> list[Shortfall] | None:
    """None if no amount would help. Of equal ones, the latest. Raises Halted if time runs out."""
    factory, cut = formulation.factory, with_demand_cuts(formulation)
    demand, backlog = (each.ids for each in cut.levers[-2:])
    builder, families = Builder.extending(cut.program), factory.families
    for columns, amounts in ((demand, families.demand), (backlog, families.initial_backlog)):
        builder.narrow(columns, 1, amounts)
        builder.cost("unmet", columns)
    builder.cost("early", demand, len(factory.periods) - np.arange(len(factory.periods), dtype=np.float64))
    builder.cost("early", backlog, len(factory.periods) + 1)
    program = builder.build()
    simplex, unmet = simplex_for(program), Objective.of(program, "unmet", "total_cost")
    if basis is not None:
        with suppress(Halted):
            start = np.pad(basis, (0, program.size - len(basis)), constant_values=AT_LOWER)
            simplex.solve(unmet.steadied, program.bounds, clock, basis=start)
    outcome = optimize(simplex, [replace(unmet, steadied_by=None), Objective.of(program, "early")], clock)
    if outcome.ending == Ending.INFEASIBLE:
        return None
    if outcome.ending != Ending.OPTIMAL or outcome.best is None:
        raise Halted(outcome.ending)
    units = pick(outcome.best.values, demand)
    units[:, 0] += pick(outcome.best.values, backlog)
    units = without_noise(units, cut.variables.sizes.families)
    return [
        Shortfall(product=families.names[p], period=factory.periods[t], units=float(units[p, t]))
        for p, t in zip(*(units > 0).nonzero(), strict=True)
    ]

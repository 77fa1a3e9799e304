"""From a solution of the linear program to the plan and duals of a result."""

import numpy as np

from schemas.plan import ClassPlan, Costs, Plan, ProductPlan
from schemas.result import Duals
from worker.lp.digits import without_noise
from worker.lp.program import TYPICAL, Floats, pick
from worker.planning.factory import Decisions, Factory
from worker.planning.formulation import Formulation


def decisions_of(formulation: Formulation, values: Floats) -> Decisions:
    program = formulation.program
    within_bounds = np.minimum(np.maximum(values, program.bounds.lower), program.bounds.upper)
    clean = np.append(without_noise(within_bounds, program.unit * TYPICAL), 0.0)
    clean[program.whole] = np.rint(clean[program.whole])
    return Decisions(**{name: clean[ids] for name, ids in vars(formulation.variables).items()})


def plan_of(factory: Factory, plan: Decisions, costs: dict[str, Floats]) -> Plan:
    by_class = (plan.workers, plan.fired, plan.idle, plan.overtime)
    by_family = (plan.produced, plan.subcontracted, plan.inventory, plan.backlog, plan.lost)
    return Plan(
        hired=plan.hired.tolist(),
        classes=[
            ClassPlan(name=name, workers=workers, fired=fired, idle=idle, overtime=overtime)
            for name, workers, fired, idle, overtime in zip(
                factory.staff.names, *(each.tolist() for each in by_class), strict=True
            )
        ],
        products=[
            ProductPlan(
                name=name, produced=made, subcontracted=bought, inventory=stock, backlog=late, lost=lost
            )
            for name, made, bought, stock, late, lost in zip(
                factory.families.names, *(each.tolist() for each in by_family), strict=True
            )
        ],
        costs=Costs(
            **dict(zip(costs, without_noise(np.array(list(costs.values())), 0).tolist(), strict=True))
        ),
    )


def duals_of(formulation: Formulation, duals: Floats, levers: dict[str, float]) -> Duals:
    factory, blocks = formulation.factory, formulation.blocks
    clean = without_noise(duals, 0)
    # Demand stands in two rows, whose duals can cancel.
    demand, in_shortage = clean[blocks["stock"]], pick(duals, blocks["shortage"])
    if np.count_nonzero(in_shortage):
        demand = without_noise(demand + in_shortage, np.abs(in_shortage))
    return Duals(
        demand=dict(zip(factory.families.names, demand.tolist(), strict=True)),
        labor=clean[blocks["labor"]].tolist(),
        overtime_capacity=dict(
            zip(factory.staff.names, clean[blocks["overtime_capacity"]].tolist(), strict=True)
        ),
        levers=levers,
    )

"""The two pure strategies that planners know, costed beside the optimum.

Both use regular time only. Chase makes each period's net demand in that period, with the workforce that
this takes. Level keeps one headcount throughout, and lets stock, and backlog where allowed, take the swings.
"""

from dataclasses import replace
from typing import Any, Literal

import numpy as np

from schemas.result import Alternative
from schemas.scenario import Scenario
from worker.lp.builder import Builder
from worker.lp.choices import between
from worker.lp.clock import Clock
from worker.lp.mathopt import Ending
from worker.lp.optimize import Outcome, optimize
from worker.lp.simplex import Simplex
from worker.planning.factory import Factory, factory_of
from worker.planning.formulation import formulate
from worker.planning.reporting import plan_of
from worker.planning.subject import FactorySubject
from worker.planning.workload import net_demand

Strategy = Literal["optimum", "chase", "level"]
STRATEGIES: tuple[Strategy, ...] = ("optimum", "chase", "level")


def baselines(scenario: Scenario, clock: Clock) -> dict[str, Any]:
    factory = factory_of(scenario)
    points = [baseline(factory, name, clock.within(0.5 * clock.remaining)) for name in STRATEGIES]
    missing = [each.label for each in points if each.criteria is None]
    return {
        "points": points,
        "complete": not missing,
        "reason": f"No plan for: {', '.join(missing)}." if missing else None,
    }


def baseline(factory: Factory, strategy: Strategy, clock: Clock) -> Alternative:
    """Goals are left out. A pure strategy that cannot keep the limits is costed without them, and says so."""
    factory, note = replace(factory, goals={}, minimize="total_cost"), None
    subject, outcome = _solve(factory, strategy, clock)
    if outcome.ending == Ending.INFEASIBLE and strategy != "optimum":
        subject, outcome = _solve(_without_limits(factory), strategy, clock)
        note = "It cannot keep the scenario's limits, so it is costed without them."
    if outcome.best is None:
        return Alternative(
            label=strategy, status="infeasible" if outcome.ending == Ending.INFEASIBLE else "no_plan"
        )
    decisions, costs, criteria = subject.replayed(outcome.best.values)
    status = "optimal" if outcome.ending == Ending.OPTIMAL else "feasible"
    return Alternative(
        label=strategy, status=status, criteria=criteria, plan=plan_of(factory, decisions, costs), note=note
    )


def _solve(factory: Factory, strategy: Strategy, clock: Clock) -> tuple[FactorySubject, Outcome]:
    if strategy == "optimum":
        subject = FactorySubject(formulate(factory))
        return subject, subject.best(clock)
    never = np.full(factory.families.demand.shape, np.nan)
    families = replace(factory.families, subcontract_cost=never, lost_sale_cost=never)
    families = replace(families, backlog_cost=never) if strategy == "chase" else families
    staff = replace(factory.staff, overtime_per_worker=0 * factory.staff.overtime_per_worker)
    subject = FactorySubject(formulate(replace(factory, families=families, staff=staff)))
    v, program = subject.formulation.variables, subject.program
    if strategy == "chase":
        needed = net_demand(families).ravel()
        program = replace(program, bounds=between(program.bounds, v.produced.ravel(), needed, needed))
        objectives = subject.objectives("idle_workers", program=program)
    else:
        builder = Builder.extending(program)
        steady = builder.rows((len(factory.periods) - 1,), 0, 0)
        builder.terms(steady, v.workers[:, 1:])
        builder.terms(steady, v.workers[:, :-1], -1)
        program = builder.build()
        objectives = subject.objectives(program=program)
    return subject, optimize(Simplex(program), objectives, clock)


def _without_limits(factory: Factory) -> Factory:
    families, resources = factory.families, factory.resources
    families = replace(
        families,
        inventory_max=np.nan * families.inventory_max,
        ending_inventory_max=np.nan * families.labor_per_unit,
    )
    resources = replace(resources, capacity=np.nan * resources.capacity)
    return replace(factory, families=families, resources=resources, limits={}, fixed={})

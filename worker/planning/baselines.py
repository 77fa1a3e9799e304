"""The two pure strategies that planners know, costed beside the optimum.

Both use regular time only. Chase makes each period's net demand in that period, with the workforce that
this takes. Level keeps one headcount throughout, and lets stock, and backlog where allowed, take the swings;
without a workforce, it keeps the total output of what is sold level.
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
from worker.lp.optimize import optimize
from worker.lp.outcome import Outcome
from worker.lp.program import ABSENT, Program
from worker.lp.simplex import Simplex
from worker.planning.factory import Factory, factory_of
from worker.planning.formulation import Formulation, formulate
from worker.planning.layout import only_where
from worker.planning.reporting import plan_of
from worker.planning.subject import FactorySubject
from worker.planning.tables import is_set, or_else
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
    factory, note = replace(factory, goals={}, criterion=factory.overall), None
    subject, outcome = _solve(factory, strategy, clock)
    if outcome.ending == Ending.INFEASIBLE and strategy != "optimum":
        subject, outcome = _solve(without_limits(factory), strategy, clock)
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
    subject = FactorySubject(formulate(in_regular_time(factory, strategy)))
    program, first = (chasing if strategy == "chase" else _level)(subject.formulation)
    return subject, optimize(Simplex(program), subject.objectives(*first, program=program), clock)


def in_regular_time(factory: Factory, strategy: Strategy) -> Factory:
    families, never = factory.families, np.full(factory.families.demand.shape, np.nan)
    # What the market would take beyond the minimum sale is no demand that must be met.
    optional = only_where(is_set(families.sales_min), families.lost_sale_cost)
    families = replace(
        families, subcontract_cost=never, lost_sale_cost=optional, stockout_cost=factory.stockout_cost
    )
    families = replace(families, backlog_cost=never) if strategy == "chase" else families
    staff = replace(factory.staff, overtime_per_worker=0 * factory.staff.overtime_per_worker)
    return replace(factory, families=families, staff=staff)


def chasing(formulation: Formulation) -> tuple[Program, list[str]]:
    """Where it is not plain what each period must make, it holds the least stock that it can."""
    v, program, families = formulation.variables, formulation.program, formulation.factory.families
    if not families.given & {"routes", "sales_min", "shelf_life", "production_min", "production_max"}:
        needed = net_demand(families).ravel()
        return replace(program, bounds=between(program.bounds, v.produced.ravel(), needed, needed)), [
            "idle_workers"
        ]
    builder = Builder.extending(program)
    builder.cost("stock", v.inventory, 1 / v.sizes.families)
    builder.cost("stock", v.scrapped, 1 / v.sizes.families)
    return builder.build(), ["stock", "idle_workers"]


def _level(formulation: Formulation) -> tuple[Program, list[str]]:
    v, factory = formulation.variables, formulation.factory
    builder, staff, changes = Builder.extending(formulation.program), factory.staff, len(factory.periods) - 1
    if staff.names:
        steady = [(builder.rows((len(staff.departments), changes), 0, 0)[staff.department], v.workers)]
    else:
        routes, sold = factory.routes, factory.families.demand.sum(axis=1) > 0
        selling = sold[routes.family]
        # Output can be level only once every route has had time to deliver.
        rows = builder.rows(np.arange(changes) >= routes.lead[selling].max(initial=0), 0, 0)
        made = v.produced[sold & ~factory.families.routed]
        steady = [(rows, made), (rows, routes.on_arrival(v.started, ABSENT)[selling])]
    builder.tightener = None  # it knows nothing of making more merely to keep level
    for rows, columns in steady:
        builder.terms(rows, columns[:, 1:])
        builder.terms(rows, columns[:, :-1], -1)
    return builder.build(), []


def without_limits(factory: Factory) -> Factory:
    def without(part: Any, *names: str) -> Any:
        return replace(part, **{name: np.nan * getattr(part, name) for name in names})

    # Stock that is worth something at the end must stay bounded, or profit would have no end.
    families = factory.families
    most = np.fmin(families.ending_inventory_max, families.inventory_max[:, -1])
    kept = only_where(families.ending_value > 0, or_else(most, or_else(families.ending_inventory_min, 0)))
    return replace(
        factory,
        families=replace(
            without(factory.families, "inventory_max", "production_max"),
            ending_inventory_max=kept,
            given=families.given | {"ending_inventory_max"},
        ),
        routes=without(factory.routes, "max"),
        resources=without(factory.resources, "capacity"),
        staff=without(factory.staff, "hire_max", "workers_min", "workers_max", "fixed_hire", "fixed_fire"),
        limits={},
        fixed={},
        rules=factory.rules.model_copy(update={"overtime_before_hiring": 0, "idle_before_firing": 0}),
    )

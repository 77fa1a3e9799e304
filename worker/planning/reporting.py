"""From a solution of the linear program to the plan and duals of a result."""

from typing import Any

import numpy as np

from schemas.criteria import sign_of
from schemas.plan import ClassPlan, Costs, MovePlan, Plan, ProductPlan, ResourcePlan, RoutePlan
from schemas.result import Duals
from worker.lp.digits import without_noise
from worker.lp.program import ABSENT, TYPICAL, Floats, pick
from worker.planning.checks.tolerance import before
from worker.planning.costing import at_risk, extra_capacity, use_of_resources
from worker.planning.factory import Decisions, Factory
from worker.planning.formulation import Formulation
from worker.planning.tables import is_set, or_else, summed_by

_OF_A_CLASS = ("workers", "fired", "idle", "overtime", "hired", "left", "promoted")
_OF_A_FAMILY = ("produced", "subcontracted", "inventory", "backlog", "lost")


def decisions_of(formulation: Formulation, values: Floats) -> Decisions:
    program, v, factory = formulation.program, formulation.variables, formulation.factory
    within_bounds = np.minimum(np.maximum(values, program.bounds.lower), program.bounds.upper)
    clean = np.append(without_noise(within_bounds, program.unit * TYPICAL), 0.0)
    clean[program.whole] = np.rint(clean[program.whole])
    plan = {name: clean[getattr(v, name)] for name in Decisions.__annotations__}
    staff, routes = factory.staff, factory.routes
    if staff.given & {"attrition", "promotion"}:
        opening, rounded = before(plan["workers"], staff.initial), v.left != ABSENT
        plan["left"] = np.where(rounded, plan["left"], without_noise(staff.attrition * opening, 0))
        promoted = without_noise(staff.promotion * (opening - plan["left"]), 0)
        plan["promoted"] = np.where(rounded, plan["promoted"], np.maximum(promoted, 0))
    if routes.names:
        # A trace of noise must not count as a setup.
        plan["started"][routes.sets_up & (clean[v.setups] < 0.5)] = 0
        arriving = summed_by(routes.family, routes.on_arrival(plan["started"], 0), len(v.produced))
        plan["produced"][factory.families.routed] = without_noise(arriving[factory.families.routed], 0)
    return Decisions(**plan)


def plan_of(factory: Factory, plan: Decisions, costs: dict[str, Floats]) -> Plan:
    staff, moves = factory.staff, factory.staff.moves
    by_move = zip(moves.source.tolist(), moves.to.tolist(), plan.moved.tolist(), strict=True)
    return Plan(
        hired=plan.hired.sum(axis=0).tolist(),
        classes=[ClassPlan(**each) for each in _entries(staff.names, plan, _OF_A_CLASS)],
        products=[ProductPlan(**each) for each in _products(factory, plan)],
        costs=Costs(
            **dict(zip(costs, without_noise(np.array(list(costs.values())), 0).tolist(), strict=True))
        ),
        resources=_resources(factory, plan),
        moves=[MovePlan(source=staff.names[j], to=staff.names[k], workers=moved) for j, k, moved in by_move]
        or None,
    )


def _entries(names: list[str], plan: Decisions, quantities: tuple[str, ...]) -> list[dict[str, Any]]:
    lists = zip(names, *(getattr(plan, name).tolist() for name in quantities), strict=True)
    return [dict(zip(("name", *quantities), each, strict=True)) for each in lists]


def _products(factory: Factory, plan: Decisions) -> list[dict[str, Any]]:
    families, routes = factory.families, factory.routes
    products = _entries(families.names, plan, _OF_A_FAMILY)
    for p in families.routed.nonzero()[0].tolist():
        products[p]["routes"] = []
    for p, name, started in zip(routes.family.tolist(), routes.names, plan.started.tolist(), strict=True):
        products[p]["routes"].append(RoutePlan(name=name, started=started))
    for p in is_set(families.shelf_life).nonzero()[0].tolist():
        products[p]["scrapped"] = plan.scrapped[p].tolist()
    if factory.is_uncertain:
        for p, short in enumerate(at_risk(factory, plan).tolist()):
            products[p]["at_risk"] = short if families.demand_sd[p].any() else None
    return products


def _resources(factory: Factory, plan: Decisions) -> list[ResourcePlan]:
    if not factory.resources.names:
        return []
    used = without_noise(use_of_resources(factory, plan), 0)
    extra = without_noise(extra_capacity(factory, used), used)
    lists = zip(factory.resources.names, used.tolist(), extra.tolist(), strict=True)
    return [ResourcePlan(name=name, used=amounts, extra=beyond) for name, amounts, beyond in lists]


def duals_of(formulation: Formulation, duals: Floats, levers: dict[str, float]) -> Duals:
    factory, grids, sign = formulation.factory, formulation.grids, sign_of(formulation.factory.criterion)
    staff, clean = factory.staff, without_noise(sign * duals, 0)
    demand, elsewhere = clean[grids["stock"]], sign * _demand_elsewhere(formulation, duals)
    if np.count_nonzero(elsewhere):
        demand = without_noise(demand + elsewhere, np.abs(elsewhere))
    labor = clean[grids["labor"]]
    return Duals(
        demand=dict(zip(factory.families.names, demand.tolist(), strict=True)),
        labor=(sign * (sign * labor).min(axis=0) + 0.0).tolist() if staff.names else [],
        labor_by_department={
            name: each for name, each in zip(staff.departments, labor.tolist(), strict=True) if name
        },
        overtime_capacity=dict(zip(staff.names, clean[grids["overtime_capacity"]].tolist(), strict=True)),
        levers=levers,
    )


def _demand_elsewhere(formulation: Formulation, duals: Floats) -> Floats:
    """Besides the stock balance, demand stands in the bounds on shortage, in revenue, and in stock cover."""
    factory, grids, families = formulation.factory, formulation.grids, formulation.factory.families
    rates = pick(duals, grids["shortage"])
    if families.given & {"price", "sales_min"}:
        follows_demand = is_set(families.most_lost) & ~(families.sales_min > families.demand)
        rates = rates + np.minimum(pick(duals, grids["lost"]), 0) * follows_demand
    if factory.sells:
        goals = sum(duals[grids[f"goals/{name}"][0]] for name in factory.goals if sign_of(name) < 0)
        rates = rates - ((sign_of(factory.criterion) < 0) - goals) * or_else(families.price, 0)
    if (rows := grids.get("products/*/inventory_cover")) is not None:
        count = len(factory.periods)
        for p, period in zip(*pick(duals, rows).nonzero(), strict=True):
            cover = families.inventory_cover[p, period]
            rates[p, period + 1 :] += duals[rows[p, period]] * np.clip(
                cover - np.arange(count - period - 1), 0, 1
            )
            if families.last_demand_repeats[p]:
                rates[p, -1] += duals[rows[p, period]] * max(cover - (count - period - 1), 0)
    return rates

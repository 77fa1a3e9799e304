"""What a set of decisions costs and earns, worked out from the factory alone."""

import math

import numpy as np

from worker.planning.factory import Decisions, Factory
from worker.planning.surcharges import Surcharges
from worker.planning.tables import Floats, is_set

CRITERION_OF = {
    **dict.fromkeys(("payroll", "hiring", "firing", "moves", "idle"), "workforce_cost"),
    "inventory": "inventory_cost",
    "overtime": "overtime_cost",
    "subcontract": "subcontract_cost",
    **dict.fromkeys(("backlog", "lost_sales"), "shortage_cost"),
    **dict.fromkeys(("production", "setups", "extra_capacity", "output_changes"), "production_cost"),
    "risk": "risk_cost",
}


def costs_by_kind(factory: Factory, plan: Decisions) -> dict[str, Floats]:
    staff, families, routes, resources = factory.staff, factory.families, factory.routes, factory.resources
    priced = {
        "payroll": (plan.workers, staff.wage),
        "hiring": (plan.hired, staff.hire_cost),
        "firing": (plan.fired, staff.fire_cost),
        "overtime": (plan.overtime, staff.overtime_cost),
        "inventory": (plan.inventory, families.holding_cost),
        "subcontract": (plan.subcontracted, np.fmax(families.subcontract_cost, 0)),
        "backlog": (plan.backlog, np.fmax(families.backlog_cost, 0)),
        "lost_sales": (plan.lost, np.fmax(families.lost_sale_cost, 0)),
        "production": (plan.produced, families.unit_cost),
    }
    if len(plan.moved):
        priced["moves"] = plan.moved, staff.moves.cost
    if routes.names and is_set(routes.setup_cost).any():
        priced["setups"] = np.sign(plan.started), np.fmax(routes.setup_cost, 0)
    if resources.names and is_set(resources.extra_cost).any():
        priced["extra_capacity"] = (
            extra_capacity(factory, use_of_resources(factory, plan)),
            np.fmax(resources.extra_cost, 0),
        )
    if factory.is_uncertain:
        priced["risk"] = at_risk(factory, plan), families.holding_cost + factory.stockout_cost
    costs = {kind: (amounts * prices).sum(axis=0) for kind, (amounts, prices) in priced.items()}
    if routes.names:
        costs["production"] += (plan.started * routes.unit_cost).sum(axis=0)
    for each in factory.surcharges:
        costs[each.kind] = costs.get(each.kind, 0) + _surcharged(each, plan)
    return costs


def _surcharged(each: Surcharges, plan: Decisions) -> Floats:
    activity, size = np.zeros(each.rate.shape), each.threshold
    for name, back, sign in each.parts:
        amounts = getattr(plan, name)
        amounts = amounts.sum(axis=0, keepdims=True) if each.family is None else amounts[each.family]
        activity[:, back:] += sign * amounts[:, : amounts.shape[1] - back]
        size = np.maximum(size, amounts)
    excess = each.side * (activity - each.threshold)
    excess = np.where(excess > 1e-13 * size, excess, 0)
    return np.asarray((each.rate * (excess**2 if each.squared else excess)).sum(axis=0))


def use_of_resources(factory: Factory, plan: Decisions) -> Floats:
    resources, routes = factory.resources, factory.routes
    used = resources.usage @ plan.produced + resources.stock_usage @ plan.inventory
    if routes.names:
        used += routes.usage.total(plan.started, len(used)) + routes.setup_usage.total(
            np.sign(plan.started), len(used)
        )
    return np.asarray(used)


def extra_capacity(factory: Factory, used: Floats) -> Floats:
    excess = used - factory.resources.capacity
    return np.where((excess > 1e-12 * used) & is_set(factory.resources.extra_cost), excess, 0)


def at_risk(factory: Factory, plan: Decisions) -> Floats:
    """s (pdf(z) - z (1 - cdf(z))) at z = stock / s: the units expected to be short by surprise"""
    deviation, short = factory.families.demand_sd, np.zeros(plan.inventory.shape)
    exposed = plan.inventory < 6 * deviation * (1 - 1e-9)
    z = plan.inventory[exposed] / deviation[exposed]
    tail = np.array([math.erfc(each) for each in (z / math.sqrt(2)).tolist()]) / 2
    short[exposed] = deviation[exposed] * (np.exp(-z * z / 2) / math.sqrt(2 * math.pi) - z * tail)
    return short


def criteria_of(factory: Factory, plan: Decisions, costs: dict[str, Floats]) -> dict[str, float]:
    criteria: dict[str, float] = {}
    for kind, total in zip(costs, np.array(list(costs.values())).sum(axis=1).tolist(), strict=True):
        criteria[CRITERION_OF[kind]] = criteria.get(CRITERION_OF[kind], 0) + total
    criteria["total_cost"] = sum(criteria.values())
    criteria["idle_workers"] = float(plan.idle.sum())
    criteria["workforce_change"] = float(plan.hired.sum() + plan.fired.sum())
    if factory.is_uncertain:
        criteria["expected_shortage"] = float((at_risk(factory, plan) + plan.backlog + plan.lost).sum())
    if factory.sells:
        families, price = factory.families, np.fmax(factory.families.price, 0)
        revenue = float(
            (price * (families.demand - plan.lost)).sum() - families.last_price @ plan.backlog[:, -1]
        )
        left_over = float(families.ending_value @ plan.inventory[:, -1])
        criteria |= {"revenue": revenue, "profit": revenue + left_over - criteria["total_cost"]}
    return criteria

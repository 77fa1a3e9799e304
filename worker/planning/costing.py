"""What a set of decisions costs, worked out from the factory alone."""

import numpy as np

from worker.planning.factory import Decisions, Factory, Floats

_KINDS_BY_CRITERION = {
    "workforce_cost": ("payroll", "hiring", "firing"),
    "inventory_cost": ("inventory",),
    "overtime_cost": ("overtime",),
    "subcontract_cost": ("subcontract",),
    "shortage_cost": ("backlog", "lost_sales"),
    "production_cost": ("production",),
}


def costs_by_kind(factory: Factory, plan: Decisions) -> dict[str, Floats]:
    staff, families = factory.staff, factory.families
    priced = {
        "payroll": (plan.workers, staff.wage),
        "hiring": (plan.hired[None], staff.hire_cost),
        "firing": (plan.fired, staff.fire_cost),
        "overtime": (plan.overtime, staff.overtime_cost),
        "inventory": (plan.inventory, families.holding_cost),
        "subcontract": (plan.subcontracted, np.fmax(families.subcontract_cost, 0)),
        "backlog": (plan.backlog, np.fmax(families.backlog_cost, 0)),
        "lost_sales": (plan.lost, np.fmax(families.lost_sale_cost, 0)),
        "production": (plan.produced, families.unit_cost),
    }
    costs = {kind: (amounts * prices).sum(axis=0) for kind, (amounts, prices) in priced.items()}
    for tier in factory.tiers:
        kind = {"hire": "hiring", "fire": "firing"}.get(tier.on, tier.on)
        amounts = priced[kind][0]
        activity = amounts.sum(axis=0) if tier.family is None else amounts[tier.family]
        excess = activity - tier.above
        costs[kind] += tier.extra * np.where(excess > 1e-13 * tier.above, excess, 0)
    return costs


def criteria_of(plan: Decisions, costs: dict[str, Floats]) -> dict[str, float]:
    totals = dict(zip(costs, np.array(list(costs.values())).sum(axis=1).tolist(), strict=True))
    money = {name: sum(totals[kind] for kind in kinds) for name, kinds in _KINDS_BY_CRITERION.items()}
    return {
        "total_cost": sum(money.values()),
        **money,
        "idle_workers": float(plan.idle.sum()),
        "workforce_change": float(plan.hired.sum() + plan.fired.sum()),
    }

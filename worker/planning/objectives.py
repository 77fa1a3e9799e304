"""What each column counts for in the criteria, and in the tie-breaks."""

from statistics import NormalDist

import numpy as np

from schemas.criteria import MONEY_CRITERIA
from schemas.scenario import OF_PEOPLE
from worker.lp.builder import Numbers
from worker.lp.program import Floats, Ids
from worker.lp.shapes import DEVIATIONS
from worker.planning.costing import CRITERION_OF
from worker.planning.factory import Factory
from worker.planning.layout import Axis, Layout
from worker.planning.surcharges import Surcharges
from worker.planning.tables import or_else
from worker.planning.variables import Variables


def tie_breaks(factory: Factory) -> list[str]:
    """What settles a tie, in order, after the scenario's own criterion."""
    last = {"scrap": "shelf_life" in factory.families.given, "moves": len(factory.staff.moves.to)}
    return [
        factory.overall,
        "ending_stock",
        "unrest",
        *(name for name, any_at_all in last.items() if any_at_all),
    ]


def add_criteria(b: Layout, factory: Factory, v: Variables) -> None:
    staff, families, routes = factory.staff, factory.families, factory.routes
    b.cost("workforce_cost", v.workers, staff.wage)
    b.cost("workforce_cost", v.hired, staff.hire_cost)
    b.cost("workforce_cost", v.fired, staff.fire_cost)
    b.cost("inventory_cost", v.inventory, families.holding_cost)
    b.cost("overtime_cost", v.overtime, staff.overtime_cost)
    b.cost("subcontract_cost", v.subcontracted, families.subcontract_cost)
    b.cost("shortage_cost", v.backlog, families.backlog_cost)
    b.cost("shortage_cost", v.lost, or_else(families.lost_sale_cost, 0))
    b.cost("production_cost", v.produced, families.unit_cost)
    b.cost("idle_workers", v.idle)
    b.cost("workforce_change", v.hired)
    b.cost("workforce_change", v.fired)
    b.cost("ending_stock", v.inventory[:, -1])
    if len(v.moved):
        b.cost("workforce_cost", v.moved, staff.moves.cost)
        b.cost("moves", v.moved)
    if routes.names:
        b.cost("production_cost", v.started, routes.unit_cost)
        b.cost("production_cost", v.setups, or_else(routes.setup_cost, 0))
    if factory.resources.names:
        b.cost("production_cost", b.grids["extra"], factory.resources.extra_cost)
    if "shelf_life" in families.given:
        b.cost("scrap", v.scrapped)
    if factory.is_uncertain:
        _add_risk(b, factory, v)
    b.total("total_cost", [name for name in MONEY_CRITERIA if name in factory.criteria])
    b.total("unrest", ("idle_workers", "workforce_change"))
    if factory.sells:
        _add_selling(b, factory, v)


def _add_selling(b: Layout, factory: Factory, v: Variables) -> None:
    """-revenue = sum price (L - demand) + last_price B[T];  -profit = total_cost - revenue - value I[T]"""
    families, price = factory.families, or_else(factory.families.price, 0)
    b.cost("revenue", b.columns((1,), 1.0, 1, 1), -float((price * families.demand).sum()))
    b.cost("revenue", v.lost, price)
    b.cost("revenue", v.backlog[:, -1], families.last_price)
    b.cost("ending_value", v.inventory[:, -1], -families.ending_value)
    b.total("profit", ("total_cost", "revenue", "ending_value"))


def _add_risk(b: Layout, factory: Factory, v: Variables) -> None:
    """Z[p,t] = s[p,t] G(I[p,t] / s[p,t]), a curve in how far I is below 6 s"""
    deviation, holding = factory.families.demand_sd, factory.families.holding_cost
    weight = holding + factory.stockout_cost
    rows = b.equations("risk", "families", deviation > 0)
    b.terms(rows, v.inventory, -1)
    likely = DEVIATIONS - _newsvendor(holding, weight)
    heights = b.curve(rows, -DEVIATIONS * deviation, deviation, squared=False, likely=likely)
    b.named("at risk", "families", heights)
    b.cost("risk_cost", heights, weight * deviation)
    b.cost("expected_shortage", heights, deviation)
    b.cost("expected_shortage", v.backlog)
    b.cost("expected_shortage", v.lost)


def _newsvendor(holding: Floats, weight: Floats) -> Floats:
    """The deviations of stock at which one more unit costs as much to hold as it saves in risk."""
    chance = np.clip(holding / np.where(weight > 0, weight, np.inf), 1e-5, 0.5)
    chances, places = np.unique(chance, return_inverse=True)
    return np.array([-NormalDist().inv_cdf(each) for each in chances.tolist()])[places].reshape(chance.shape)


def add_surcharges(b: Layout, factory: Factory, v: Variables) -> None:
    """side (activity[t] - threshold[t]) <= excess[t], at a cost on each unit of excess or on its square"""
    for each in factory.surcharges:
        axis: Axis = "other"
        applies, threshold = each.rate > 0, each.side * each.threshold
        typical = _typical(v, each)
        rows = b.equations(each.name, axis, applies, upper=np.inf if each.squared else threshold)
        if each.family is not None:
            b.local(rows)
        for name, back, sign in each.parts:
            columns = _total(b, v, name, typical) if each.family is None else getattr(v, name)[each.family]
            b.terms(rows[:, back:], columns[:, : columns.shape[1] - back], each.side * sign)
        if each.squared:
            width = np.maximum(typical, each.threshold)
            costed, rate = b.curve(rows, threshold, width, squared=True, likely=0), each.rate * width**2
        else:
            costed, rate = b.columns(applies, typical), each.rate
            b.terms(rows, costed, -1)
        b.cost(CRITERION_OF[each.kind], b.named(f"{each.name}/excess", axis, costed), rate)


def _typical(v: Variables, each: Surcharges) -> Numbers:
    if each.family is not None:
        return v.sizes.families[each.family]
    if each.on == "overtime":
        return float(v.sizes.work.max(initial=0)) or 1.0
    return v.sizes.workers if each.on in OF_PEOPLE else float(v.sizes.families.sum())


def _total(b: Layout, v: Variables, name: str, typical: Numbers) -> Ids:
    """A quantity summed over products or classes, in columns that all its tiers and squares share."""
    if f"total {name}" not in b.grids:
        shape = getattr(v, name).shape[1:]
        rows = b.equations(f"summing {name}", None, shape, 0, 0)
        b.terms(rows, getattr(v, name))
        b.terms(rows, b.variables(f"total {name}", None, shape, typical), -1)
    return b.grids[f"total {name}"][None]

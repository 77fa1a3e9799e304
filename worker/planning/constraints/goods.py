"""Stock, backlog and sales."""

import numpy as np

from worker.lp.program import ABSENT, Floats, Mask
from worker.planning import gauges
from worker.planning.factory import Factory
from worker.planning.layout import Layout, Reading, only_where, present
from worker.planning.tables import is_set
from worker.planning.variables import Variables


def stock(b: Layout, factory: Factory, v: Variables) -> None:
    """I[p,t] - B[p,t] = I[p,t-1] - B[p,t-1] + X + S + L + receipts
    - demand - D - sum_r inputs[r,p] R[r,t]   (6.10)"""
    families, routes = factory.families, factory.routes
    due = families.demand - families.receipts
    due[:, 0] += families.initial_backlog - families.initial_inventory
    rows = b.equations("stock", "families", due.shape, due, due)
    b.terms(rows, v.produced, np.where(families.routed, 0.0, 1.0)[:, None])
    for source in (v.subcontracted, v.lost, v.backlog):
        b.terms(rows, source)
    b.terms(rows, v.inventory, -1)
    b.terms(rows[:, 1:], v.inventory[:, :-1])
    b.terms(rows[:, 1:], v.backlog[:, :-1], -1)
    if "shelf_life" in families.given:
        b.terms(rows, v.scrapped, -1)
    if routes.names:
        b.terms(rows[routes.family], routes.on_arrival(v.started, ABSENT))
        b.terms(rows[routes.inputs.other], v.started[routes.inputs.owner], -routes.inputs.amount)


def shortage(b: Layout, factory: Factory, v: Variables) -> None:
    """B[p,t] + L[p,t] <= B[p,t-1] + demand[p,t], so that no stock or input is ever drawn from a shortage"""
    families = factory.families
    may_lose, may_wait = families.may_lose, families.may_wait
    needed = may_lose | may_wait
    if needed.any():
        needed &= (may_lose | (may_wait & _tempted_to_overdraw(factory))).any(axis=1, keepdims=True)
    due = families.demand.copy()
    due[:, 0] += families.initial_backlog
    rows = b.equations("shortage", "families", needed, upper=due)
    if needed.any():
        b.terms(rows, v.backlog)
        b.terms(rows, v.lost)
        b.terms(rows[:, 1:], v.backlog[:, :-1], -1)


def _tempted_to_overdraw(factory: Factory) -> Mask:
    """Elsewhere, stock and backlog never stand side by side, and the stock balance implies the row."""
    families = factory.families
    tempted = (
        is_set(families.shelf_life)
        | is_set(families.ending_backlog_max)
        | (families.demand_sd > 0).any(axis=1)
    )
    tempted[factory.routes.inputs.other] = True
    for each in factory.surcharges:
        if each.on == "inventory" and each.side < 0:
            tempted[slice(None) if each.family is None else each.family] = True
    free = families.holding_cost + families.backlog_cost == 0
    return np.asarray(tempted[:, None] | free | is_set(families.inventory_min))


def buying_in(b: Layout, factory: Factory, v: Variables) -> None:
    """S[p,t] <= subcontract_max[p,t]"""
    if "subcontract_max" in factory.families.given:
        b.bound("/products/*/subcontract_max", v.subcontracted, factory.families.subcontract_max)


def stock_bounds(b: Layout, factory: Factory, v: Variables) -> None:
    """inventory_min[p,t] <= I[p,t] <= inventory_max[p,t], and I[p,T] between the ending bounds too"""
    families, closing = factory.families, v.inventory[:, -1]
    for name in ("inventory_min", "inventory_max"):
        levels, ending = getattr(families, name), getattr(families, f"ending_{name}")
        if f"ending_{name}" in families.given:
            taken = is_set(levels[:, -1])
            b.bound(f"/products/*/ending_{name}", closing, only_where(~taken, ending))
            if name in families.given:
                b.terms(b.limit(f"/products/*/ending_{name}", "families", only_where(taken, ending)), closing)
        if name in families.given:
            b.bound(f"/products/*/{name}", v.inventory, levels)


def ending_backlog(b: Layout, factory: Factory, v: Variables) -> None:
    """B[p,T] <= ending_backlog_max[p]"""
    if "ending_backlog_max" in factory.families.given:
        b.bound("/products/*/ending_backlog_max", v.backlog[:, -1], factory.families.ending_backlog_max)


def sales(b: Layout, factory: Factory, v: Variables) -> None:
    """L[p,t] <= max(0, demand[p,t] - sales_min[p,t]); with a price, L[p,t] <= demand[p,t] throughout"""
    families = factory.families
    if families.given & {"price", "sales_min"}:
        b.narrow(v.lost, 1, families.most_lost)
        levels = only_where(is_set(families.sales_min), families.most_lost)
        b.bound("/products/*/sales_min", v.lost, levels, gauges.of_sales(families))


def cover(b: Layout, factory: Factory, v: Variables) -> None:
    """I[p,t] - B[p,t] >= the demand of the next inventory_cover[p,t] periods"""
    families = factory.families
    if "inventory_cover" in families.given:
        _least_net_stock(b, v, "inventory_cover", families.covering_stock, gauges.of_cover(families))


def service_level(b: Layout, factory: Factory, v: Variables) -> None:
    """I[p,t] - B[p,t] >= s[p,t] times the normal quantile of service_level[p,t]"""
    families = factory.families
    if "service_level" in families.given:
        _least_net_stock(b, v, "service_level", families.safety_stock, gauges.of_service(families))


def _least_net_stock(b: Layout, v: Variables, name: str, levels: Floats, reading: Reading) -> None:
    rows = b.limit(f"/products/*/{name}", "families", levels, reading)
    b.terms(rows, v.inventory)
    b.terms(rows, v.backlog, -1)


def shelf_life(b: Layout, factory: Factory, v: Variables) -> None:
    """I[p,t] <= the sum of X + S + receipts over the last shelf_life[p] periods

    Opening stock arrived in the period before the first.
    """
    families = factory.families
    if "shelf_life" not in families.given:
        return
    count, life = len(factory.periods), families.shelf_life[:, None]
    fresh = np.where(np.arange(count) + 1 < life, families.initial_inventory[:, None], 0)
    ages = range(min(int(np.fmax.reduce(life, None, initial=0)), count))
    for age in ages:
        fresh[:, age:] += np.where(age < life, families.receipts[:, : count - age], 0)
    rows = b.equations("shelf_life", "families", present(v.scrapped), upper=fresh)
    b.terms(rows, v.inventory)
    for age in ages:
        keeps = (age < families.shelf_life).nonzero()[0]
        for source in (v.produced, v.subcontracted):
            b.terms(rows[keeps, age:], source[keeps, : count - age], -1)

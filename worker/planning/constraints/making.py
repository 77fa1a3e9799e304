"""Routes, setups and lots, and the resources that they use."""

import numpy as np

from worker.lp.program import ABSENT
from worker.planning import gauges
from worker.planning.factory import Factory
from worker.planning.layout import Layout, only_where, present
from worker.planning.tables import is_set
from worker.planning.variables import Variables


def resources(b: Layout, factory: Factory, v: Variables) -> None:
    """the use by X[p,t], R[r,t], Y[r,t] and I[p,t] <= capacity[t] + extra[t];  extra <= extra_capacity"""
    machines, routes = factory.resources, factory.routes
    if not machines.names:
        return
    rows = b.limit("/resources/*/capacity", "resources", machines.capacity)
    for usage, columns in ((machines.usage, v.produced), (machines.stock_usage, v.inventory)):
        resource, family = usage.nonzero()
        b.terms(rows[resource], columns[family], usage[resource, family, None])
    for links, columns in ((routes.usage, v.started), (routes.setup_usage, v.setups)):
        b.terms(rows[links.other], columns[links.owner], links.amount)
    load = (machines.usage + machines.stock_usage) @ v.sizes.families
    load += routes.usage.total(v.sizes.families[routes.family], len(rows)).max(axis=1, keepdims=True)
    typical = np.where(load > 0, load, machines.capacity)
    extra = b.variables("extra", "resources", present(rows) & is_set(machines.extra_cost), typical)
    b.terms(rows, extra, -1)
    b.bound("/resources/*/extra_capacity", extra, machines.extra_capacity)


def output(b: Layout, factory: Factory, v: Variables) -> None:
    """X[p,t] = sum_r R[r,t - lead_time[r]]"""
    families, routes = factory.families, factory.routes
    if "routes" in families.given:
        rows = b.equations("output", "families", present(v.produced) & families.routed[:, None], 0, 0)
        b.terms(rows, v.produced)
        b.terms(rows[routes.family], routes.on_arrival(v.started, ABSENT), -1)


def production_bounds(b: Layout, factory: Factory, v: Variables) -> None:
    """production_min[p,t] <= X[p,t] <= production_max[p,t]"""
    for name in ("production_min", "production_max"):
        if name in factory.families.given:
            b.bound(f"/products/*/{name}", v.produced, getattr(factory.families, name))


def route_bounds(b: Layout, factory: Factory, v: Variables) -> None:
    """min[r,t] <= R[r,t] <= max[r,t], where anything may start"""
    routes = factory.routes
    for name in ("min", "max") if routes.names else ():
        field, levels = f"/products/*/routes/*/{name}", getattr(routes, name)
        b.bound(field, v.started, only_where(~routes.sets_up, levels))
        b.terms(b.limit(field, "routes", only_where(routes.sets_up, levels)), v.started)


def setups(b: Layout, factory: Factory, v: Variables) -> None:
    """R[r,t] = 0, or else Y[r,t] = 1;  R[r,t] >= min_lot[r,t] Y[r,t]"""
    routes = factory.routes
    if routes.names and routes.sets_up.any():
        b.switch(v.started.T, v.setups.T)
        levels = np.where(routes.sets_up & (routes.min_lot > 0), 0, np.nan)
        rows = b.limit("/products/*/routes/*/min_lot", "routes", levels, gauges.of_lots(routes))
        b.terms(rows, v.started)
        b.terms(rows, v.setups, -routes.min_lot)


def lot_multiples(b: Layout, factory: Factory, v: Variables) -> None:
    """R[r,t] = lot_multiple[r] N[r,t], with N whole"""
    routes = factory.routes
    if routes.names and (cells := routes.may_start & is_set(routes.lot_multiple)[:, None]).any():
        multiple = routes.lot_multiple[:, None]
        lots = b.variables("lots", "routes", cells, np.maximum(v.sizes.families[routes.family] / multiple, 1))
        rows = b.equations("in lots", "routes", cells, 0, 0)
        b.terms(rows, v.started)
        b.terms(rows, lots, -multiple)
        b.whole(lots.T)

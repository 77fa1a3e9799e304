"""The columns of the fundamental model, with the bounds that fall on a single column."""

from dataclasses import dataclass

import numpy as np

from worker.lp.builder import Builder
from worker.lp.program import Floats, Ids
from worker.planning.factory import Factory, Families, or_else


@dataclass(frozen=True)
class Variables:
    """Grids of column ids, named and shaped as in Decisions."""

    hired: Ids
    workers: Ids
    fired: Ids
    idle: Ids
    overtime: Ids
    produced: Ids
    subcontracted: Ids
    inventory: Ids
    backlog: Ids
    lost: Ids


@dataclass(frozen=True)
class Sizes:
    """Typical values, by which the program is scaled."""

    workers: float
    work: float
    families: Floats


def sizes_of(factory: Factory) -> Sizes:
    families, staff = factory.families, factory.staff
    to_make = (
        families.demand.sum(axis=1) + families.initial_backlog + np.fmax(families.ending_inventory_min, 0)
    )
    to_make = np.fmax(to_make / len(factory.periods), np.fmax.reduce(families.inventory_min, axis=1))
    units = np.maximum(to_make, families.initial_inventory / len(factory.periods))
    productivity = float(staff.productivity.max()) or 1.0
    load = float((to_make * families.labor_per_unit).sum())
    workers = max(float(staff.initial.sum()), load / productivity) or 1.0
    return Sizes(workers, workers * productivity, np.where(units > 0, units, units.max())[:, None])


def add_variables(builder: Builder, factory: Factory, sizes: Sizes) -> Variables:
    families, by_class = factory.families, factory.staff.wage.shape
    most_hired = or_else(factory.limits["hire"], np.inf) if "hire" in factory.limits else np.inf
    may_wait = ~np.isnan(families.backlog_cost)
    may_wait[:, -1] = False
    least_stock, most_stock = _stock_bounds(families)
    return Variables(
        hired=builder.columns(by_class[1:], sizes.workers, upper=most_hired),
        workers=builder.columns(by_class, sizes.workers),
        fired=builder.columns(by_class, sizes.workers),
        idle=builder.columns(by_class, sizes.workers),
        overtime=builder.columns(by_class, sizes.work),
        produced=builder.columns(families.demand.shape, sizes.families),
        subcontracted=builder.columns(
            ~np.isnan(families.subcontract_cost),
            sizes.families,
            upper=or_else(families.subcontract_max, np.inf),
        ),
        inventory=builder.columns(families.demand.shape, sizes.families, least_stock, most_stock),
        backlog=builder.columns(may_wait, sizes.families),
        lost=builder.columns(~np.isnan(families.lost_sale_cost), sizes.families),
    )


def _stock_bounds(families: Families) -> tuple[Floats, Floats]:
    """An ending bound goes on the last column unless that side is taken; then it gets a row of its own."""
    least, most = families.inventory_min.copy(), families.inventory_max.copy()
    least[:, -1] = or_else(least[:, -1], families.ending_inventory_min)
    most[:, -1] = or_else(most[:, -1], families.ending_inventory_max)
    return or_else(least, 0), or_else(most, np.inf)

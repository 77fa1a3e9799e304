"""The columns that stand for the decisions of a plan."""

from dataclasses import dataclass
from functools import lru_cache

import numpy as np

from worker.lp.builder import Cells, Numbers
from worker.lp.program import ABSENT, Floats, Ids, Mask
from worker.planning.factory import Factory
from worker.planning.layout import Axis, Layout
from worker.planning.tables import is_set


@dataclass(frozen=True)
class Sizes:
    """Typical values, by which the program is scaled."""

    workers: float
    work: Floats  # by class
    families: Floats


@dataclass(frozen=True)
class Variables:
    """Grids of column ids, named and shaped as in Decisions."""

    sizes: Sizes
    hired: Ids
    workers: Ids
    fired: Ids
    idle: Ids
    overtime: Ids
    produced: Ids  # with routes, only where a rule speaks of it
    subcontracted: Ids
    inventory: Ids
    backlog: Ids
    lost: Ids
    # Each of these is absent, or empty, in most factories.
    left: Ids  # where whole people leave; elsewhere it follows from the headcount
    promoted: Ids
    moved: Ids
    scrapped: Ids
    started: Ids
    setups: Ids


def add_variables(b: Layout, factory: Factory) -> Variables:
    families, routes, staff, sizes = factory.families, factory.routes, factory.staff, sizes_of(factory)
    by_class, by_family, people, units = (
        staff.wage.shape,
        families.demand.shape,
        sizes.workers,
        sizes.families,
    )

    def seldom(name: str, axis: Axis, shape: tuple[int, ...], cells: Mask | None, typical: Numbers) -> Ids:
        if cells is None:
            return _absent(shape)
        return b.variables(name, axis, np.broadcast_to(cells, shape), typical)

    rounded = staff.has_fractional_turnover[:, None] if factory.rules.whole_workers else None
    perishable = is_set(families.shelf_life)[:, None] if "shelf_life" in families.given else None
    with_routes = routes.may_start if routes.names else None
    return Variables(
        sizes=sizes,
        hired=b.variables("hired", "classes", staff.may_hire, people),
        workers=b.variables("workers", "classes", by_class, people),
        fired=b.variables("fired", "classes", by_class, people),
        idle=b.variables("idle", "classes", by_class, people),
        overtime=b.variables("overtime", "classes", by_class, sizes.work),
        produced=b.variables("produced", "families", _counted_output(factory), units),
        subcontracted=b.variables("subcontracted", "families", is_set(families.subcontract_cost), units),
        inventory=b.variables("inventory", "families", by_family, units),
        backlog=b.variables("backlog", "families", families.may_wait, units),
        lost=b.variables("lost", "families", families.may_lose, units),
        left=seldom("left", "classes", by_class, rounded, people),
        promoted=seldom("promoted", "classes", by_class, _promotable(factory, rounded), people),
        moved=b.variables("moved", "moves", staff.moves.cost.shape, people),
        scrapped=seldom("scrapped", "families", by_family, perishable, units),
        started=seldom("started", "routes", routes.unit_cost.shape, with_routes, units[routes.family]),
        setups=b.variables(
            "setups", "routes", routes.sets_up if routes.names else routes.unit_cost.shape, 1.0, upper=1
        ),
    )


@lru_cache(maxsize=64)
def _absent(shape: tuple[int, ...]) -> Ids:
    return np.broadcast_to(ABSENT, shape)


def _promotable(factory: Factory, rounded: Mask | None) -> Mask | None:
    return None if rounded is None else rounded & (factory.staff.promotion > 0).any(axis=1, keepdims=True)


def _counted_output(factory: Factory) -> Cells:
    families = factory.families
    if not families.routed.any():
        return families.demand.shape
    needed = ~families.routed | is_set(families.shelf_life)
    needed |= (is_set(families.production_min) | is_set(families.production_max)).any(axis=1)
    for each in factory.surcharges:
        if each.kind == "output_changes":
            needed[slice(None) if each.family is None else each.family] = True
    return np.broadcast_to(needed[:, None], families.demand.shape)


def sizes_of(factory: Factory) -> Sizes:
    families, routes, staff, count = factory.families, factory.routes, factory.staff, len(factory.periods)
    to_make = (
        families.demand.sum(axis=1) + families.initial_backlog + np.fmax(families.ending_inventory_min, 0)
    )
    to_make = to_make / count
    for name in families.given & {"inventory_min", "production_min"}:
        to_make = np.fmax(to_make, np.fmax.reduce(getattr(families, name), axis=1))
    load = families.labor_per_unit @ to_make
    if routes.names:
        to_make = _with_components(factory, to_make)
        shares = to_make[routes.family] / np.bincount(routes.family)[routes.family]
        load += routes.labor.sum(axis=1) @ shares
    units = np.maximum(to_make, families.initial_inventory / count)
    for name in families.given & {"receipts", "demand_sd"}:
        units = np.maximum(units, getattr(families, name).mean(axis=1))
    productivity = np.ones(len(staff.names))
    for ladder in staff.ladders:
        productivity[ladder] = staff.productivity[ladder].max() or 1.0
    workers = max(float(staff.initial.sum()), float(load) / productivity.max(initial=0)) if staff.names else 0
    workers = workers or 1.0
    return Sizes(
        workers, workers * productivity[:, None], np.where(units > 0, units, units.max() or 1.0)[:, None]
    )


def _with_components(factory: Factory, to_make: Floats) -> Floats:
    """A component is needed in about the amounts of its largest use."""
    routes, inputs, to_make = factory.routes, factory.routes.inputs, to_make.copy()
    np.fmax.at(to_make, routes.family, np.fmax.reduce(routes.min, axis=1))
    users, amounts = routes.family[inputs.owner], inputs.amount[:, 0]
    # Peel the bill of materials from the top. What is left has a cycle above it, round which it would grow.
    unpeeled = np.ones(len(users), np.bool_)
    while (top := unpeeled & ~np.isin(users, inputs.other[unpeeled])).any():
        np.maximum.at(to_make, inputs.other[top], to_make[users[top]] * amounts[top])
        unpeeled &= ~top
    reached = to_make > 0
    while (first := unpeeled & reached[users] & ~reached[inputs.other]).any():
        np.maximum.at(to_make, inputs.other[first], to_make[users[first]] * amounts[first])
        reached[inputs.other[first]] = True
    return to_make

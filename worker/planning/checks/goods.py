"""The replay's checks of stock, sales, routes and resources."""

from collections.abc import Iterator

import numpy as np

from worker.planning.checks.tolerance import Check, before, tolerances
from worker.planning.costing import use_of_resources
from worker.planning.factory import Decisions, Factory
from worker.planning.tables import Floats, or_else


def checks(factory: Factory, plan: Decisions) -> Iterator[Check]:
    families = factory.families
    due = before(plan.backlog, families.initial_backlog) + families.demand
    arrived = plan.produced + plan.subcontracted + families.receipts
    supply = before(plan.inventory, families.initial_inventory) + arrived
    drawn = (
        plan.scrapped + factory.routes.inputs.total(plan.started, len(due))
        if factory.routes.names
        else plan.scrapped
    )
    units, short = tolerances(np.maximum(due, supply).max(axis=1)), plan.backlog + plan.lost
    yield "the stock balance", np.abs(supply + short - due - drawn - plan.inventory), units
    yield "the bound of shortage by demand", short - due, units
    yield from _options(factory, plan, units)
    yield from _stock(factory, plan, arrived, units)
    if "routes" in families.given:
        yield from _routes(factory, plan, units)
    if factory.resources.names:
        resources, used = factory.resources, use_of_resources(factory, plan)
        extra = np.where(np.isnan(resources.extra_cost), 0, or_else(resources.extra_capacity, np.inf))
        yield "a resource's capacity", used - resources.capacity - extra, tolerances(used.max(axis=1))


def _options(factory: Factory, plan: Decisions, units: Floats) -> Iterator[Check]:
    families = factory.families
    for option, amounts, closed in (
        ("subcontracting", plan.subcontracted, np.isnan(families.subcontract_cost)),
        ("backlog", plan.backlog, np.isnan(families.backlog_cost)),
        ("lost sales", plan.lost, ~families.may_lose),
    ):
        yield f"the ban on {option} without a cost", amounts * closed, 0
    if plan.scrapped.any():
        yield (
            "the ban on scrap without a shelf life",
            plan.scrapped * np.isnan(families.shelf_life)[:, None],
            0,
        )
    if "subcontract_max" in families.given:
        yield "subcontract_max", plan.subcontracted - families.subcontract_max, units
    if families.given & {"price", "sales_min"}:
        yield "the least that must be sold", plan.lost - families.most_lost, units
    if families.given & {"production_min", "production_max"}:
        yield (
            "a bound on production",
            _outside(plan.produced, families.production_min, families.production_max),
            units,
        )


def _stock(factory: Factory, plan: Decisions, arrived: Floats, units: Floats) -> Iterator[Check]:
    families = factory.families
    if families.given & {"inventory_min", "inventory_max"}:
        yield (
            "the stock limit",
            _outside(plan.inventory, families.inventory_min, families.inventory_max),
            units,
        )
    at_the_end = np.zeros(arrived.shape)
    outside = _outside(plan.inventory[:, -1], families.ending_inventory_min, families.ending_inventory_max)
    at_the_end[:, -1] = np.fmax(outside, plan.backlog[:, -1] - np.fmax(families.ending_backlog_max, 0))
    yield "the ending stock or backlog", at_the_end, units
    if "inventory_cover" in families.given:
        yield "the stock cover", families.covering_stock - plan.inventory + plan.backlog, units
    if "service_level" in families.given:
        yield "the service level", families.safety_stock - plan.inventory + plan.backlog, units
    if "shelf_life" in families.given:
        so_far = np.hstack(
            [np.zeros((len(arrived), 1)), families.initial_inventory[:, None], arrived]
        ).cumsum(axis=1)
        expired = np.arange(2, so_far.shape[1]) - or_else(families.shelf_life, np.inf)[:, None]
        fresh = so_far[:, 2:] - np.take_along_axis(so_far, np.maximum(expired, 0).astype(np.intp), axis=1)
        yield "the shelf life", np.where(np.isinf(expired), 0, plan.inventory - fresh), units


def _routes(factory: Factory, plan: Decisions, units: Floats) -> Iterator[Check]:
    routes, started, count = factory.routes, plan.started, len(factory.periods)
    arriving = np.zeros(plan.produced.shape)
    for family, lead, amounts in zip(routes.family.tolist(), routes.lead.tolist(), started, strict=True):
        arriving[family, lead:] += amounts[: max(count - lead, 0)]
    yield "the output of routes", np.abs(plan.produced - arriving) * factory.families.routed[:, None], units
    units = units[routes.family]
    yield "the ban on starting what arrives too late", started * ~routes.may_start, 0
    yield "a bound on a route", _outside(started, routes.min, routes.max) * routes.may_start, units
    yield "a smallest lot", (routes.min_lot - started) * (started > 0), units
    multiple = routes.lot_multiple[:, None]
    yield "a lot multiple", np.abs(started - multiple * np.rint(started / multiple)), units


def _outside(amounts: Floats, least: Floats, most: Floats) -> Floats:
    return np.fmax(least - amounts, amounts - most)

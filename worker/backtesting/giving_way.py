"""After a surprise, bounds on stock can be out of reach. A planner would then get as near as possible."""

from dataclasses import replace
from typing import Any

import numpy as np

from worker.backtesting.record import Record
from worker.lp.builder import Builder
from worker.lp.program import ABSENT, Program
from worker.planning.factory import Factory
from worker.planning.formulation import Formulation
from worker.planning.tables import Floats, is_set, or_else

_FLOORS = ("inventory_min", "ending_inventory_min", "inventory_cover", "service_level")


def loosened(factory: Factory, record: Record) -> Factory:
    """Without floors on stock, and with room for the stock that there would be even if nothing were made."""
    families, resources = factory.families, factory.resources
    opening = (families.initial_inventory - families.initial_backlog)[:, None]
    left_over = np.maximum(opening + (families.receipts - families.demand).cumsum(axis=1), 0)
    changes: dict[str, Any] = {name: np.nan * getattr(families, name) for name in _FLOORS}
    changes["inventory_max"] = np.maximum(families.inventory_max, left_over)
    changes["ending_inventory_max"] = np.maximum(families.ending_inventory_max, left_over[:, -1])
    # Until the history ends there is still time to deliver, and a plan that cannot is no plan.
    if factory.periods[-1] == record.factory.periods[-1]:
        changes["ending_backlog_max"] = families.initial_backlog + families.demand.sum(axis=1)
        changes["given"] = families.given | {"ending_backlog_max"}
    extra = np.where(is_set(resources.extra_cost), or_else(resources.extra_capacity, np.inf), 0)
    capacity = np.maximum(resources.capacity, resources.stock_usage @ left_over - extra)
    return replace(
        factory, families=replace(families, **changes), resources=replace(resources, capacity=capacity)
    )


def _floors(factory: Factory) -> Floats:
    families = factory.families
    floors = np.fmax(families.inventory_min, np.fmax(families.covering_stock, families.safety_stock))
    floors[:, -1] = np.fmax(floors[:, -1], families.ending_inventory_min)
    return np.where(floors > 0, floors, np.nan)


def with_shortfall(formulation: Formulation, asked: Factory, must_be_on_time: bool) -> Program:
    """shortfall = sum max(0, floor - I + B - L) + the backlog at the end beyond what is allowed

    Lost sales count against a floor, unless optional, so that nobody is turned away to fill a shelf.
    """
    builder, v = Builder.extending(formulation.program), formulation.variables
    floors = _floors(asked)
    typical, lost = v.sizes.families, np.where(is_set(asked.families.sales_min), ABSENT, v.lost)
    rows, under = builder.rows(is_set(floors), lower=floors), builder.columns(is_set(floors), typical)
    for columns, sign in ((v.inventory, 1), (v.backlog, -1), (under, 1)):
        builder.terms(rows, columns, sign)
    builder.terms(
        rows[:, :, None], np.where(np.tri(floors.shape[1], dtype=np.bool_), lost[:, None], ABSENT), -1
    )
    builder.cost("shortfall", under, 1 / typical)
    rows = builder.rows((len(floors),), upper=np.fmax(asked.families.ending_backlog_max, 0))
    owed = builder.columns(rows.shape, typical[:, 0])
    builder.terms(rows, v.backlog[:, -1])
    builder.terms(rows, owed, -1)
    builder.cost("shortfall", owed, 1 / typical[:, 0])
    if must_be_on_time:
        builder.cost("shortfall", v.backlog, 1 / typical)
        builder.cost("shortfall", lost, 1 / typical)
    return builder.build()

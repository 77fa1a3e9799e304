"""A scenario's products as arrays, by family and period."""

from dataclasses import dataclass
from functools import cached_property
from statistics import NormalDist

import numpy as np

from schemas.scenario import Scenario
from worker.planning.tables import Floats, Mask, given_in, is_set, or_else, table, tables_of, work_of


@dataclass(frozen=True)
class Families:
    names: list[str]
    given: frozenset[str]  # the fields that any product sets; what concerns the others can be skipped
    routed: Mask
    demand: Floats
    demand_after: Floats  # at least one period; the last repeats
    last_demand_repeats: Mask
    labor: Floats  # per unit, by family and department; 0 with routes
    initial_inventory: Floats
    initial_backlog: Floats
    holding_cost: Floats
    unit_cost: Floats
    subcontract_cost: Floats
    backlog_cost: Floats
    lost_sale_cost: Floats
    subcontract_max: Floats
    inventory_min: Floats
    inventory_max: Floats
    ending_inventory_min: Floats
    ending_inventory_max: Floats
    ending_backlog_max: Floats
    price: Floats
    sales_min: Floats
    ending_value: Floats
    receipts: Floats
    production_min: Floats
    production_max: Floats
    inventory_cover: Floats
    shelf_life: Floats
    demand_sd: Floats  # also where it follows from a forecast error; 0 where demand is certain
    stockout_cost: Floats
    service_level: Floats

    @cached_property
    def labor_per_unit(self) -> Floats:
        return np.asarray(self.labor.sum(axis=1))

    @cached_property
    def may_lose(self) -> Mask:
        priced = is_set(self.lost_sale_cost)
        return priced | is_set(self.sales_min) if "sales_min" in self.given else priced

    @cached_property
    def may_wait(self) -> Mask:
        may_wait = is_set(self.backlog_cost)
        may_wait[:, -1] &= is_set(self.ending_backlog_max)
        return may_wait

    @cached_property
    def last_price(self) -> Floats:
        """Of the last period that has one: a sale that is never delivered must not keep its revenue."""
        last = self.price.shape[1] - 1 - is_set(self.price)[:, ::-1].argmax(axis=1)
        return or_else(self.price[np.arange(len(last)), last], 0)

    @cached_property
    def most_lost(self) -> Floats:
        """Where there is a price or a minimum sale, only a period's own demand can be lost."""
        priced = is_set(self.price).any(axis=1, keepdims=True)
        return or_else(np.maximum(self.demand - self.sales_min, 0), np.where(priced, self.demand, np.nan))

    @cached_property
    def covering_stock(self) -> Floats:
        """The net stock that the cover asks for."""
        ahead = np.hstack([self.demand, self.demand_after])
        family, period = (self.inventory_cover > 0).nonzero()
        until = period + self.inventory_cover[family, period]
        whole = np.minimum(until, ahead.shape[1] - 2).astype(np.intp)
        so_far, levels = ahead.cumsum(axis=1), np.full(self.demand.shape, np.nan)
        levels[family, period] = (
            so_far[family, whole] - so_far[family, period] + (until - whole) * ahead[family, whole + 1]
        )
        return levels

    @cached_property
    def safety_stock(self) -> Floats:
        """The net stock that the service level asks for."""
        asked, quantiles = is_set(self.service_level), np.full(self.demand.shape, np.nan)
        levels, places = np.unique(self.service_level[asked], return_inverse=True)
        quantiles[asked] = np.array([NormalDist().inv_cdf(level) for level in levels.tolist()])[places]
        return np.asarray(quantiles * self.demand_sd)


def families_of(scenario: Scenario, departments: list[str], periods: list[str]) -> Families:
    products, given = scenario.products, given_in(scenario.products)
    tables, nothing = tables_of(products, "/products/*", periods), [0.0] * len(periods)
    demand = np.array([each.demand or nothing for each in products])
    share = tables.pop("forecast_error")
    if scenario.forecast_error or given & {"forecast_error", "demand_sd"}:
        share = or_else(share, table([scenario.forecast_error], periods, 0.0))
        tables["demand_sd"] = or_else(tables["demand_sd"], share * demand)
    else:
        tables["demand_sd"] = np.broadcast_to(0.0, demand.shape)
    after = [each.demand_after or (each.demand or nothing)[-1:] for each in products]
    longest = max(map(len, after))
    return Families(
        names=[each.name for each in products],
        given=frozenset(given),
        routed=np.array([each.routes is not None for each in products]),
        demand=demand,
        demand_after=np.array([each + each[-1:] * (longest - len(each)) for each in after]),
        last_demand_repeats=np.array([not each.demand_after for each in products]),
        labor=work_of([each.labor_per_unit if each.routes is None else 0 for each in products], departments),
        **tables,
    )

"""A scenario as arrays, and a plan for it. Periods run along the last axis, and NaN means "not set"."""

from collections.abc import Mapping
from dataclasses import dataclass
from functools import cached_property

import numpy as np

from schemas.scenario import Scenario
from schemas.workforce import Rules
from worker.planning.families import Families, families_of
from worker.planning.routes import Resources, Routes, resources_of, routes_of
from worker.planning.staff import Staff, staff_of
from worker.planning.surcharges import Surcharges, surcharges_of
from worker.planning.tables import Floats, Mask, or_else, table


@dataclass(frozen=True)
class Factory:
    periods: list[str]
    families: Families
    routes: Routes
    resources: Resources
    staff: Staff
    surcharges: list[Surcharges]
    limits: Mapping[str, Floats]  # only those that are set
    fixed: Mapping[str, Floats]
    rules: Rules
    criteria: list[str]  # those that it has
    criterion: str
    goals: Mapping[str, float]

    @property
    def sells(self) -> bool:
        return "profit" in self.criteria

    @property
    def is_uncertain(self) -> bool:
        return "risk_cost" in self.criteria

    @property
    def overall(self) -> str:
        return "profit" if self.sells else "total_cost"

    @cached_property
    def asked_stockout_cost(self) -> Floats:
        """Left out, it is the cost of being late, or else that of a lost sale together with its margin."""
        families, routes = self.families, self.routes
        unit_cost = np.where(
            np.isin(np.arange(len(families.names)), routes.family)[:, None], np.inf, families.unit_cost
        )
        np.minimum.at(unit_cost, routes.family, routes.unit_cost)
        lost = or_else(families.lost_sale_cost, 0) + np.fmax(families.price - unit_cost, 0)
        return or_else(families.stockout_cost, or_else(families.backlog_cost, lost))

    @cached_property
    def stockout_cost(self) -> Floats:
        """Beyond this cap it would pay to keep customers waiting beside full shelves."""
        return np.fmin(self.asked_stockout_cost, self.families.holding_cost + 2 * self.families.backlog_cost)

    @property
    def allows_overtime(self) -> Mask:
        return np.asarray(
            (self.staff.overtime_per_worker > 0).any(axis=0) & (self.limits.get("overtime", 1) != 0)
        )


@dataclass(frozen=True)
class Decisions:
    hired: Floats
    workers: Floats
    fired: Floats
    idle: Floats
    overtime: Floats
    left: Floats
    promoted: Floats
    moved: Floats
    produced: Floats
    subcontracted: Floats
    inventory: Floats
    backlog: Floats
    lost: Floats
    scrapped: Floats
    started: Floats


def factory_of(scenario: Scenario) -> Factory:
    periods = scenario.periods
    staff = staff_of(scenario.workforce, periods)
    limits, fixed = (
        {
            name: table([value], periods)[0]
            for name, value in vars(section).items()
            if value is not None and staff.names
        }
        for section in (scenario.limits, scenario.fixed)
    )
    return Factory(
        periods=periods,
        families=families_of(scenario, staff.departments, periods),
        routes=routes_of(scenario, staff.departments, periods),
        resources=resources_of(scenario, periods),
        staff=staff,
        surcharges=surcharges_of(scenario, periods),
        limits=limits,
        fixed=fixed,
        rules=scenario.rules,
        criteria=list(scenario.criteria),
        criterion=scenario.criterion,
        goals={str(name): level for name, level in scenario.goals.items()},
    )

"""A scenario as arrays. Periods run along the last axis, and NaN means "not set"."""

from collections.abc import Mapping, Sequence
from dataclasses import dataclass
from functools import cache
from typing import Any

import numpy as np
from numpy.typing import NDArray

from schemas.inputs import Input
from schemas.scenario import Activity, Scenario
from schemas.values import ByPeriod, by_position
from schemas.workforce import Rules, Workforce

Floats = NDArray[np.float64]


@dataclass(frozen=True)
class Families:
    names: list[str]
    demand: Floats
    labor_per_unit: Floats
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


@dataclass(frozen=True)
class Staff:
    names: list[str]
    initial: Floats
    wage: Floats
    productivity: Floats
    attrition: Floats
    promotion: Floats
    hire_cost: Floats
    fire_cost: Floats
    overtime_per_worker: Floats  # the most overtime work that one worker can do
    overtime_cost: Floats  # per unit of work


@dataclass(frozen=True)
class Resources:
    names: list[str]
    capacity: Floats
    usage: Floats  # by resource and family


@dataclass(frozen=True)
class CostTier:
    on: Activity
    family: int | None
    above: Floats
    extra: Floats  # zero where the tier does not apply


@dataclass(frozen=True)
class Factory:
    periods: list[str]
    families: Families
    staff: Staff
    resources: Resources
    tiers: list[CostTier]
    limits: Mapping[str, Floats]  # only those that are set
    fixed: Mapping[str, Floats]
    rules: Rules
    minimize: str
    goals: Mapping[str, float]


@dataclass(frozen=True)
class Decisions:
    hired: Floats
    workers: Floats
    fired: Floats
    idle: Floats
    overtime: Floats
    produced: Floats
    subcontracted: Floats
    inventory: Floats
    backlog: Floats
    lost: Floats


_ONE_NUMBER = {
    "initial",
    "labor_per_unit",
    "initial_inventory",
    "initial_backlog",
    "ending_inventory_min",
    "ending_inventory_max",
}
_CONSTANT = {float, type(None)}


def factory_of(scenario: Scenario) -> Factory:
    periods = scenario.periods
    families = Families([each.name for each in scenario.products], **_fields(scenario.products, periods))
    position = {name: index for index, name in enumerate(families.names)}
    limits, fixed = (
        {name: _table([value], periods)[0] for name, value in vars(section).items() if value is not None}
        for section in (scenario.limits, scenario.fixed)
    )
    return Factory(
        periods=periods,
        families=families,
        staff=_staff(scenario.workforce, periods),
        resources=_resources(scenario, position, periods),
        tiers=_tiers(scenario, position, periods),
        limits=limits,
        fixed=fixed,
        rules=scenario.rules,
        minimize=scenario.minimize,
        goals={str(name): level for name, level in scenario.goals.items()},
    )


def or_else(numbers: Floats, default: Floats | float) -> Floats:
    return np.where(np.isnan(numbers), default, numbers)


def _table(values: Sequence[ByPeriod | None], periods: list[str], default: Any = None) -> Floats:
    table = np.array([by_position(value, periods) for value in values], np.float64).reshape(-1, len(periods))
    return or_else(table, default) if isinstance(default, float) else table


def _fields(entries: Sequence[Input], periods: list[str]) -> dict[str, Floats]:
    """Every numeric field of some products or classes, by entry and, where it may vary, by period."""
    defaults = _numeric_defaults(type(entries[0]))
    given = [[entry.__dict__[name] for entry in entries] for name in defaults]
    constant = [set(map(type, values)) <= _CONSTANT for values in given]
    # Most fields are one number for all periods, and are converted together.
    numbers = np.array([values for values, plain in zip(given, constant, strict=True) if plain], np.float64)
    spread = iter(numbers.reshape(-1, len(entries), 1).repeat(len(periods), axis=2))
    tables = {
        name: next(spread) if plain else _table(values, periods, default)
        for (name, default), values, plain in zip(defaults.items(), given, constant, strict=True)
    }
    return {name: table[:, 0] if name in _ONE_NUMBER else table for name, table in tables.items()}


@cache
def _numeric_defaults(model: type[Input]) -> dict[str, Any]:
    return {
        name: field.default for name, field in model.model_fields.items() if name not in ("name", "classes")
    }


def _staff(workforce: Workforce, periods: list[str]) -> Staff:
    classes, shared = _fields(workforce.classes, periods), _fields([workforce], periods)
    overtime_output = shared["overtime_efficiency"] * classes["productivity"]
    overtime_pay = shared["overtime_premium"] * classes["wage"]
    derived_cost = overtime_pay / np.where(overtime_output > 0, overtime_output, np.inf)
    return Staff(
        names=[each.name for each in workforce.classes],
        hire_cost=shared["hire_cost"][0],
        fire_cost=shared["fire_cost"][0],
        overtime_per_worker=shared["overtime_fraction"] * overtime_output,
        overtime_cost=or_else(shared["overtime_cost"], derived_cost),
        **classes,
    )


def _resources(scenario: Scenario, position: dict[str, int], periods: list[str]) -> Resources:
    usage = np.zeros((len(scenario.resources), len(position)))
    for row, resource in zip(usage, scenario.resources, strict=True):
        row[[position[name] for name in resource.usage]] = list(resource.usage.values())
    capacity = _table([resource.capacity for resource in scenario.resources], periods)
    return Resources([resource.name for resource in scenario.resources], capacity, usage)


def _tiers(scenario: Scenario, position: dict[str, int], periods: list[str]) -> list[CostTier]:
    tiers = []
    for tier in scenario.tiers:
        above, extra = _table([tier.above, tier.extra], periods)
        extra = np.where(np.isnan(above + extra), 0, extra)
        family = None if tier.product is None else position[tier.product]
        tiers.append(CostTier(tier.on, family, or_else(above, 0), extra))
    return tiers

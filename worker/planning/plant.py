"""A scenario as arrays. Periods run along the last axis, and NaN means "not set"."""

from collections.abc import Mapping, Sequence
from dataclasses import dataclass
from typing import Any

import numpy as np
from numpy.typing import NDArray

from schemas.scenario import Activity, Product, Rules, Scenario, WorkerClass, Workforce
from schemas.values import ByPeriod, by_position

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
class Plant:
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


_ONE_NUMBER = {"labor_per_unit", "initial_inventory", "initial_backlog"} | {
    "ending_inventory_min",
    "ending_inventory_max",
}


def plant_of(scenario: Scenario) -> Plant:
    periods = scenario.periods
    families = _families(scenario.products, periods)
    position = {name: index for index, name in enumerate(families.names)}
    limits, fixed = (
        {name: _table([value], periods)[0] for name, value in vars(section).items() if value is not None}
        for section in (scenario.limits, scenario.fixed)
    )
    return Plant(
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
    if set(map(type, values)) <= {float, type(None)}:
        return np.array(values, np.float64)[:, None].repeat(len(periods), axis=1)
    table = np.array([by_position(value, periods) for value in values], np.float64)
    return or_else(table, default) if isinstance(default, float) else table


def _field(entries: Sequence[Product | WorkerClass | Workforce], name: str, periods: list[str]) -> Floats:
    default = type(entries[0]).model_fields[name].default
    return _table([getattr(entry, name) for entry in entries], periods, default)


def _families(products: list[Product], periods: list[str]) -> Families:
    arrays = {
        name: np.array([getattr(product, name) for product in products], np.float64)
        if name in _ONE_NUMBER
        else _field(products, name, periods)
        for name in Product.model_fields
        if name != "name"
    }
    return Families(names=[product.name for product in products], **arrays)


def _staff(workforce: Workforce, periods: list[str]) -> Staff:
    classes = workforce.classes
    shared = {
        name: _field([workforce], name, periods)[0] for name in Workforce.model_fields if name != "classes"
    }
    wage, productivity = _field(classes, "wage", periods), _field(classes, "productivity", periods)
    overtime_output = shared["overtime_efficiency"] * productivity
    derived_cost = shared["overtime_premium"] * wage / np.where(overtime_output > 0, overtime_output, np.inf)
    return Staff(
        names=[each.name for each in classes],
        initial=np.array([each.initial for each in classes]),
        wage=wage,
        productivity=productivity,
        attrition=_field(classes, "attrition", periods),
        promotion=_field(classes, "promotion", periods),
        hire_cost=shared["hire_cost"],
        fire_cost=shared["fire_cost"],
        overtime_per_worker=shared["overtime_fraction"] * overtime_output,
        overtime_cost=or_else(shared["overtime_cost"], derived_cost),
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

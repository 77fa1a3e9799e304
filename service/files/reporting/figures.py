"""A result beside its scenario: demand, supply, people, load and money by period.

Both are read as they were stored, so a part that an earlier release did not give counts as zeros.
"""

from collections.abc import Iterable, Sequence
from dataclasses import dataclass
from functools import cached_property
from typing import Any

from schemas.values import by_position

Series = Sequence[float]
NOISE = 1e-6


@dataclass(frozen=True)
class Family:
    name: str
    given: dict[str, Any]
    planned: dict[str, Any]
    periods: list[str]

    def of_plan(self, quantity: str) -> Series:
        return self.planned.get(quantity) or [0.0] * len(self.periods)

    def of_scenario(self, field: str) -> Series:
        return [each or 0.0 for each in by_position(self.given.get(field), self.periods)]

    @cached_property
    def demand(self) -> Series:
        return self.of_scenario("demand")

    @property
    def unmet(self) -> Series:
        """Of each period's own demand, what is lost or still owed at its close."""
        parts = zip(self.demand, self.of_plan("backlog"), self.of_plan("lost"), strict=True)
        return [min(demand, backlog + lost) for demand, backlog, lost in parts]

    @property
    def owed_but_lost(self) -> Series:
        """Demand above the least that must be sold is an offer, and leaving it is no shortage."""
        least = by_position(self.given.get("sales_min"), self.periods)
        parts = zip(self.demand, self.of_plan("lost"), least, strict=True)
        return [
            lost if must is None else max(0.0, min(must, demand) - (demand - lost))
            for demand, lost, must in parts
        ]


@dataclass(frozen=True)
class Load:
    name: str
    used: Series
    extra: Series
    capacity: Sequence[float | None]

    @property
    def shares(self) -> list[float | None]:
        return [used / most if most else None for used, most in zip(self.used, self.capacity, strict=True)]


class Figures:
    def __init__(self, result: dict[str, Any], scenario: dict[str, Any]) -> None:
        self.result, self.scenario = result, scenario
        self.periods: list[str] = result.get("periods") or []
        self.plan: dict[str, Any] = result.get("plan") or {}
        self.currency: str | None = scenario.get("currency")

    @cached_property
    def families(self) -> list[Family]:
        given = {each["name"]: each for each in self.scenario.get("products") or ()}
        planned = self.plan.get("products") or ()
        return [Family(each["name"], given.get(each["name"], {}), each, self.periods) for each in planned]

    @cached_property
    def sold(self) -> list[Family]:
        """Without the materials, which would be counted again in what is made of them."""
        return [each for each in self.families if any(each.demand)] or self.families

    @cached_property
    def loads(self) -> list[Load]:
        capacities = {each["name"]: each.get("capacity") for each in self.scenario.get("resources") or ()}
        return [
            Load(
                each["name"],
                each["used"],
                each["extra"],
                by_position(capacities.get(each["name"]), self.periods),
            )
            for each in self.plan.get("resources") or ()
        ]

    def summed(self, rows: Iterable[Series]) -> Series:
        return [sum(each) for each in zip(*rows, strict=True)] or [0.0] * len(self.periods)

    def goods(self, quantity: str) -> Series:
        return self.summed(each.of_plan(quantity) for each in self.sold)

    def people(self, quantity: str) -> Series:
        if quantity == "hired":
            return self.summed([self.plan["hired"]])
        return self.summed(each[quantity] for each in self.plan["classes"] if each.get(quantity))

    @property
    def demand(self) -> Series:
        return self.summed(each.demand for each in self.sold)

    @property
    def opening_workers(self) -> float:
        return float(sum(each["initial"] for each in self.scenario["workforce"]["classes"]))

    @property
    def revenue(self) -> Series:
        def earned(family: Family) -> Series:
            parts = zip(family.of_scenario("price"), family.demand, family.of_plan("lost"), strict=True)
            return [price * (demand - lost) for price, demand, lost in parts]

        return self.summed(map(earned, self.families))


def is_used(values: Series) -> bool:
    return any(abs(each) > NOISE for each in values)

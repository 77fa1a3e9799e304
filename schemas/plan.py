"""A plan. Every list of numbers in it has one value for each period."""

from collections.abc import Generator
from typing import Any

from pydantic import ConfigDict, Field

from schemas.outputs import Output
from schemas.terms import term

# A part that only some scenarios have is left out of the others' plans.
_IF_ANY: dict[str, Any] = {"exclude_if": lambda value: value is None}


class ClassPlan(Output):
    name: str
    workers: list[float] = term(..., "Workers", "workers", "Employed in the period", level=True)
    fired: list[float] = term(..., "Let go", "workers", "Laid off as the period begins")
    idle: list[float] = term(..., "Idle", "workers", "Employed, but without work")
    overtime: list[float] = term(..., "Overtime work", "units of work", "Done outside regular time")
    hired: list[float] = term(..., "Hired", "workers", "Taken on into this class")
    left: list[float] = term(..., "Left", "workers", "Gone of their own accord")
    promoted: list[float] = term(..., "Promoted", "workers", "Moved up out of this class")


class MovePlan(Output):
    model_config = ConfigDict(serialize_by_alias=True, validate_by_name=True)

    source: str = Field(alias="from")
    to: str
    workers: list[float] = term(..., "Moved", "workers", "Retrained or transferred")


class RoutePlan(Output):
    name: str
    started: list[float] = term(..., "Started", "units", "Arrives after the route's lead time")


class ResourcePlan(Output):
    name: str
    used: list[float] = term(..., "Used", "units", "By production, setups and stock")
    extra: list[float] = term(..., "Extra capacity", "units", "What is used beyond capacity")


class ProductPlan(Output):
    name: str
    produced: list[float] = term(..., "Made", "units", "Made in-house, or arriving by its routes")
    subcontracted: list[float] = term(..., "Bought in", "units", "Bought from others")
    inventory: list[float] = term(..., "Stock", "units", "At the close of the period", level=True)
    backlog: list[float] = term(..., "Backlog", "units", "Still owed at the close of the period", level=True)
    lost: list[float] = term(..., "Lost sales", "units", "Demand that is never met")
    scrapped: list[float] | None = term(None, "Scrapped", "units", "Only with a shelf life", **_IF_ANY)
    at_risk: list[float] | None = term(
        None, "At risk", "units", "Expected to be short by surprise; only with forecast error", **_IF_ANY
    )
    routes: list[RoutePlan] | None = Field(None, **_IF_ANY)


class Costs(Output):
    """The kinds add up to total_cost. A tier's extra cost counts in its activity's kind."""

    payroll: list[float] = term(..., "Wages", "money", "Pay for regular time")
    hiring: list[float] = term(..., "Hiring", "money", "Taking people on")
    firing: list[float] = term(..., "Layoffs", "money", "Letting people go")
    overtime: list[float] = term(..., "Overtime", "money", "Pay for overtime")
    inventory: list[float] = term(..., "Holding stock", "money", "On closing stock")
    subcontract: list[float] = term(..., "Buying in", "money", "What is bought from others")
    backlog: list[float] = term(..., "Late delivery", "money", "On backlog")
    lost_sales: list[float] = term(..., "Lost sales", "money", "On demand that is never met")
    production: list[float] = term(..., "Materials", "money", "The unit cost of what is made")
    setups: list[float] | None = term(None, "Setups", "money", "Only with setup costs", **_IF_ANY)
    extra_capacity: list[float] | None = term(
        None, "Extra capacity", "money", "Only where it has a cost", **_IF_ANY
    )
    output_changes: list[float] | None = term(
        None, "Changes in output", "money", "Only with a tier or square on them", **_IF_ANY
    )
    moves: list[float] | None = term(None, "Moves", "money", "Only with moves", **_IF_ANY)
    idle: list[float] | None = term(None, "Idle time", "money", "Only with a tier or square on it", **_IF_ANY)
    risk: list[float] | None = term(None, "Risk", "money", "Only with forecast error", **_IF_ANY)

    def __iter__(self) -> Generator[tuple[str, Any], None, None]:
        """Only the kinds that the plan has."""
        yield from (each for each in super().__iter__() if each[1] is not None)


class Plan(Output):
    hired: list[float] = term(..., "Hired", "workers", "Taken on as the period begins")
    classes: list[ClassPlan]
    products: list[ProductPlan]
    costs: Costs
    resources: list[ResourcePlan]
    moves: list[MovePlan] | None = Field(None, **_IF_ANY)

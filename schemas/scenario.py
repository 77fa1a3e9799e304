"""The scenario format. docs/scenario.md describes it; `schemas.reading` reads it."""

from typing import Annotated, Any, Literal, get_args

from pydantic import AfterValidator, BeforeValidator, Field

from schemas.inputs import Input
from schemas.periods import Bucket, period_labels
from schemas.values import (
    Amount,
    Demand,
    Efficiency,
    Name,
    PerPeriod,
    Productivity,
    Seconds,
    Share,
    Wage,
    keyed_by_period,
)

MAX_PRODUCTS = 5_000
MAX_CLASSES = 10
MAX_RESOURCES = 500
MAX_TIERS = 20_000
MAX_ENTRIES = 100_000  # in any one object that is keyed by name

Criterion = Literal[
    "total_cost",
    "workforce_cost",
    "inventory_cost",
    "idle_workers",
    "overtime_cost",
    "subcontract_cost",
    "shortage_cost",
    "production_cost",
    "workforce_change",
]
CRITERIA: tuple[Criterion, ...] = get_args(Criterion)
MONEY_CRITERIA = tuple(name for name in CRITERIA if name.endswith("_cost") and name != "total_cost")
Option = Literal["hire", "fire", "idle", "overtime", "subcontract"]
OPTIONS: tuple[Option, ...] = get_args(Option)
ModelKind = Literal["working", "fundamental", "rules_only"]
Activity = Literal["hire", "fire", "overtime", "inventory", "subcontract"]


def _without_nulls(value: Any) -> Any:
    if isinstance(value, dict) and len(value) > MAX_ENTRIES:
        raise ValueError(f"expected at most {MAX_ENTRIES:,} entries, got {len(value):,}")
    return (
        {key: each for key, each in value.items() if each is not None} if isinstance(value, dict) else value
    )


NullsLeftOut = BeforeValidator(_without_nulls)
Title = Annotated[Name | None, BeforeValidator(lambda name: None if name == "" else name)]


class Product(Input):
    """A product family. Subcontracting, backlog and lost sales are open only where they have a cost."""

    name: Name
    demand: Demand
    labor_per_unit: Amount = 1.0
    initial_inventory: Amount = 0.0
    initial_backlog: Amount = 0.0
    holding_cost: PerPeriod = 0.0
    unit_cost: PerPeriod = 0.0
    subcontract_cost: PerPeriod | None = None
    backlog_cost: PerPeriod | None = None
    lost_sale_cost: PerPeriod | None = None
    subcontract_max: PerPeriod | None = None
    inventory_min: PerPeriod | None = None
    inventory_max: PerPeriod | None = None
    ending_inventory_min: Amount | None = None
    ending_inventory_max: Amount | None = None


class WorkerClass(Input):
    """Workers with one wage and one productivity, both per worker and period."""

    name: Name
    initial: Amount
    wage: Wage
    productivity: Productivity
    attrition: Share = 0.0
    promotion: Share = 0.0


class Workforce(Input):
    classes: list[WorkerClass] = Field(
        min_length=1, max_length=MAX_CLASSES, description="Most senior first. Hires join the last class."
    )
    hire_cost: PerPeriod = 0.0
    fire_cost: PerPeriod = 0.0
    overtime_fraction: PerPeriod = 0.0
    overtime_premium: PerPeriod = 1.5
    overtime_efficiency: Efficiency = 1.0
    overtime_cost: PerPeriod | None = None


class Resource(Input):
    """A machine or line. `usage` maps a product's name to its use per unit made."""

    name: Name
    capacity: PerPeriod
    usage: Annotated[dict[str, Amount], NullsLeftOut]


class Tier(Input):
    """Each unit of an activity above the threshold in a period costs `extra` more."""

    on: Activity
    product: Name | None = None
    above: PerPeriod
    extra: PerPeriod


class Limits(Input):
    """Per period, summed over classes; overtime in units of work."""

    hire: PerPeriod | None = None
    fire: PerPeriod | None = None
    idle: PerPeriod | None = None
    overtime: PerPeriod | None = None
    workforce_min: PerPeriod | None = None
    workforce_max: PerPeriod | None = None


class Fixed(Input):
    """Decisions already taken: exactly this many, summed over classes."""

    hire: PerPeriod | None = None
    fire: PerPeriod | None = None


class Rules(Input):
    layoff_order: Literal["seniority", "free"] = "seniority"
    work_order: Literal["cheapest", "seniority"] = "cheapest"
    whole_workers: bool = False


class SolveOptions(Input):
    prices: bool = Field(True, description="Whether to work out prices and bottlenecks.")
    time_limit: Seconds = 60.0


class Options(SolveOptions):
    model: ModelKind = "working"
    open: Annotated[dict[str, list[Option]], NullsLeftOut, AfterValidator(keyed_by_period)] = Field(
        {}, description="Options to open, by period label, besides those that the rules open."
    )


class Scenario(Input):
    """A plant, its demand, and what to minimize."""

    kind: Literal["plan"] = "plan"
    name: Title = None
    start: str | None = Field(None, description="The label of period 1: 2027-01, 2027-W05 or 2027-Q1.")
    bucket: Bucket = "month"
    products: list[Product] = Field(min_length=1, max_length=MAX_PRODUCTS)
    workforce: Workforce
    resources: list[Resource] = Field([], max_length=MAX_RESOURCES)
    tiers: list[Tier] = Field([], max_length=MAX_TIERS)
    limits: Limits = Field(default_factory=Limits)
    fixed: Fixed = Field(default_factory=Fixed)
    rules: Rules = Field(default_factory=Rules)
    minimize: Criterion = "total_cost"
    goals: Annotated[dict[Criterion, Amount], NullsLeftOut] = Field({})
    options: Options = Field(default_factory=Options)

    @property
    def periods(self) -> list[str]:
        return period_labels(self.start, self.bucket, len(self.products[0].demand))

"""The scenario format. docs/scenario.md describes it; `schemas.reading` reads it."""

from typing import Annotated, Literal, get_args

from pydantic import AfterValidator

from schemas.criteria import Criterion
from schemas.inputs import Input
from schemas.periods import Bucket, period_labels
from schemas.products import Product, Resource
from schemas.terms import term
from schemas.values import Amount, Name, PerPeriod, Seconds, keyed_by_period
from schemas.values import NullsLeftOut as NullsLeftOut
from schemas.values import Title as Title
from schemas.workforce import Fixed, Rules, Workforce
from schemas.workforce import Limits as Limits

MAX_PRODUCTS = 5_000
MAX_RESOURCES = 500
MAX_TIERS = 20_000

Option = Literal["hire", "fire", "idle", "overtime", "subcontract"]
OPTIONS: tuple[Option, ...] = get_args(Option)
ModelKind = Literal["working", "fundamental", "rules_only"]
Activity = Literal["hire", "fire", "overtime", "inventory", "subcontract"]


class Tier(Input):
    """Each unit of an activity above the threshold in a period costs `extra` more."""

    on: Activity = term(..., "Activity", "", "`hire`, `fire`, `overtime`, `inventory` or `subcontract`")
    product: Name | None = term(
        None, "Product", "", "Goes with the last two; without it, products are summed", names="product"
    )
    above: PerPeriod = term(..., "Above", "units", "The threshold")
    extra: PerPeriod = term(
        ..., "Extra cost", "money per unit", "The tier applies in periods that have this and a threshold"
    )


class SolveOptions(Input):
    prices: bool = term(True, "Work out prices", "", "Whether to work out prices and bottlenecks", rare=True)
    time_limit: Seconds = term(60.0, "Time to search", "seconds", "For the whole job, up to 86,400")


class Options(SolveOptions):
    model: ModelKind = term("working", "Model", "", "`working`, `fundamental` or `rules_only`", rare=True)
    open: Annotated[dict[str, list[Option]], NullsLeftOut, AfterValidator(keyed_by_period)] = term(
        {},
        "Options to open",
        "",
        "By period label, besides those that the working model's rules open",
        rare=True,
        names="period",
    )


class Scenario(Input):
    """A plant, its demand, and what to minimize."""

    kind: Literal["plan"] = term("plan", "Kind", "", "`linear` makes it a linear problem instead", rare=True)
    name: Title = term(None, "Name", "", "Shown in lists and tables")
    start: str | None = term(
        None,
        "First period",
        "",
        "`2027-01`, `2027-W05` (ISO week) or `2027-Q1`. Without it, periods are `1`, `2`, ...",
    )
    bucket: Bucket = term(
        "month", "Length of a period", "", "`month`, `week` or `quarter`; must match `start`"
    )
    products: list[Product] = term(
        ..., "Products", "", "What is made and sold", min_length=1, max_length=MAX_PRODUCTS
    )
    workforce: Workforce = term(..., "Workforce", "", "Who does the work")
    resources: list[Resource] = term([], "Resources", "", "Machines and lines", max_length=MAX_RESOURCES)
    tiers: list[Tier] = term(
        [], "Cost tiers", "", "Costs that rise past a threshold", rare=True, max_length=MAX_TIERS
    )
    limits: Limits = term(Limits, "Limits", "", "On the whole workforce, summed over classes")
    fixed: Fixed = term(Fixed, "Decisions already taken", "", "Summed over classes", rare=True)
    rules: Rules = term(Rules, "Rules", "", "Seniority and whole workers")
    minimize: Criterion = term("total_cost", "Minimize", "", "The criterion to make least", names="criterion")
    goals: Annotated[dict[Criterion, Amount], NullsLeftOut] = term(
        {}, "Goals", "", "Upper levels on criteria, by name", names="criterion"
    )
    options: Options = term(Options, "Options", "", "How to solve", rare=True)

    @property
    def periods(self) -> list[str]:
        return period_labels(self.start, self.bucket, len(self.products[0].demand))

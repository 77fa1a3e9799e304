"""The scenario format. docs/scenario.md describes it; `schemas.reading` reads it."""

from typing import Annotated, Any, Literal, get_args

from pydantic import AfterValidator, BeforeValidator

from schemas.criteria import CRITERIA, OF_RISK, OF_SELLING, Criterion, Maximized, Minimized
from schemas.inputs import Input
from schemas.periods import Bucket, period_labels
from schemas.products import Product
from schemas.routes import Resource
from schemas.terms import term
from schemas.values import (
    Name,
    NullsLeftOut,
    Number,
    PerPeriod,
    Seconds,
    Title,
    by_position,
    given,
    keyed_by_period,
)
from schemas.workforce import Fixed, Limits, Rules, Workforce

MAX_PRODUCTS = 5_000
MAX_RESOURCES = 500
MAX_TIERS = 20_000
_LONGEST_CURRENCY = 12

Option = Literal["hire", "fire", "idle", "overtime", "subcontract"]
OPTIONS: tuple[Option, ...] = get_args(Option)
ModelKind = Literal["working", "fundamental", "rules_only"]
OfPeople = Literal["hire", "fire", "overtime", "idle"]
Activity = Literal[OfPeople, "inventory", "subcontract", "backlog", "output_rise", "output_fall"]
OF_PEOPLE: tuple[Activity, ...] = get_args(OfPeople)
_ACTIVITIES = ", ".join(f"`{each}`" for each in get_args(Activity))
_PRODUCT = "Not with the first four. Without it, products are summed"


def _short(name: str | None) -> str | None:
    if name and len(name) > _LONGEST_CURRENCY:
        raise ValueError(
            f"expected a code or sign of at most {_LONGEST_CURRENCY} characters, got {len(name)}"
        )
    return name


Currency = Annotated[Title, AfterValidator(_short)]


def _not_maximized(name: Any) -> Any:
    if name in OF_SELLING:
        raise ValueError(f"more {name} is better; expected it under 'maximize'")
    return name


class Tier(Input):
    """Each unit of an activity beyond the threshold in a period costs `extra` more."""

    on: Activity = term(..., "Activity", "", _ACTIVITIES)
    product: Name | None = term(None, "Product", "", _PRODUCT, names="product")
    above: PerPeriod | None = term(None, "Above", "units", "Each unit over this threshold costs extra")
    below: PerPeriod | None = term(
        None,
        "Below",
        "units",
        "Or each unit under this one: of `subcontract`, or of `inventory` less backlog",
    )
    extra: PerPeriod = term(
        ..., "Extra cost", "money per unit", "The tier applies in periods that have this and a threshold"
    )


class Square(Input):
    """An activity costs `weight` times the square of its distance from `target`, in each period."""

    on: Activity = term(..., "Activity", "", _ACTIVITIES)
    product: Name | None = term(None, "Product", "", _PRODUCT, names="product")
    target: PerPeriod = term(0.0, "Target", "units", "Above 0 only on `inventory` and `subcontract`")
    weight: PerPeriod = term(..., "Weight", "money per unit squared", "On the distance from the target")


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
    """A plant, its demand, and what to aim for."""

    kind: Literal["plan"] = term("plan", "Kind", "", "`linear` makes it a linear problem instead", rare=True)
    name: Title = term(None, "Name", "", "Shown in lists and tables")
    currency: Currency = term(None, "Currency", "", "Such as `EUR` or `£`. It is only shown, never converted")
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
    workforce: Workforce | None = term(None, "Workforce", "", "Without one, labor is not planned")
    resources: list[Resource] = term(
        [], "Resources", "", "Machines, lines and warehouses", max_length=MAX_RESOURCES
    )
    tiers: list[Tier] = term(
        [], "Cost tiers", "", "Costs that rise past a threshold", rare=True, max_length=MAX_TIERS
    )
    squares: list[Square] = term(
        [], "Squared costs", "", "Costs that rise ever faster", rare=True, max_length=MAX_TIERS
    )
    forecast_error: PerPeriod | None = term(
        None, "Forecast error", "share", "The standard deviation of a period's demand, as a share of it"
    )
    limits: Limits = term(Limits, "Limits", "", "On the whole workforce, summed over classes")
    fixed: Fixed = term(Fixed, "Decisions already taken", "", "Summed over classes", rare=True)
    rules: Rules = term(Rules, "Rules", "", "Seniority, whole workers and policies")
    minimize: Annotated[Minimized, BeforeValidator(_not_maximized)] = term(
        "total_cost", "Minimize", "", "The criterion to make least", names="criterion"
    )
    maximize: Maximized | None = term(
        None,
        "Maximize",
        "",
        "Or the one to make most",
        names="criterion",
        otherwise="`profit`, if there are prices and no `minimize`",
    )
    goals: Annotated[dict[Criterion, Number], NullsLeftOut] = term(
        {},
        "Goals",
        "",
        "By criterion: the most allowed, or for profit and revenue the least",
        names="criterion",
    )
    options: Options = term(Options, "Options", "", "How to solve", rare=True)

    @property
    def periods(self) -> list[str]:
        length = next(len(each.demand) for each in self.products if each.demand)
        return period_labels(self.start, self.bucket, length)

    @property
    def sells(self) -> bool:
        return any(
            each.ending_value or (each.price is not None and given(each.price)) for each in self.products
        )

    @property
    def is_uncertain(self) -> bool:
        """Whether any demand has a deviation above 0."""
        shared, labels = self.forecast_error, self.periods
        for each in self.products:
            if each.demand_sd or each.forecast_error or shared:
                sources: tuple[Any, ...] = (each.demand or 0.0, each.demand_sd, each.forecast_error, shared)
                for demand, units, own, common in zip(
                    *(by_position(x, labels) for x in sources), strict=True
                ):
                    if units or (units is None and demand and (common if own is None else own)):
                        return True
        return False

    @property
    def criteria(self) -> list[Criterion]:
        lacking = (*(() if self.sells else OF_SELLING), *(() if self.is_uncertain else OF_RISK))
        return [name for name in CRITERIA if name not in lacking]

    @property
    def overall(self) -> Criterion:
        """What makes a plan the best, all things counted."""
        return "profit" if self.sells else "total_cost"

    @property
    def criterion(self) -> Criterion:
        """The one to minimize or maximize."""
        return self.maximize or (self.minimize if "minimize" in self.model_fields_set else self.overall)

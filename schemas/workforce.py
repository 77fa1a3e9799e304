"""What a scenario says of the people: who they are, and the limits and rules on employing them."""

from typing import Literal

from schemas.inputs import Input
from schemas.terms import Lever, term
from schemas.values import Amount, Efficiency, Name, PerPeriod, Productivity, Share, Wage

MAX_CLASSES = 10


class WorkerClass(Input):
    """Workers with one wage and one productivity, both per worker and period."""

    name: Name = term(..., "Name", "", "Workers with one wage and one productivity")
    initial: Amount = term(..., "Opening headcount", "workers", "Employed before the first period")
    wage: Wage = term(..., "Wage", "money per worker", "For one period")
    productivity: Productivity = term(
        ...,
        "Productivity",
        "units of work per worker",
        "In one period's regular time. A list is a learning curve or a working-day calendar; 0 is a shutdown",
    )
    attrition: Share = term(
        0.0, "Attrition", "share", "The share of last period's headcount that leaves at no cost"
    )
    promotion: Share = term(
        0.0,
        "Promotion",
        "share",
        "The share of those who stay that moves up one class; 0 in the first class",
        rare=True,
    )


class Workforce(Input):
    classes: list[WorkerClass] = term(
        ...,
        "Worker classes",
        "",
        "Most senior first. Hires join the last class",
        min_length=1,
        max_length=MAX_CLASSES,
    )
    hire_cost: PerPeriod = term(0.0, "Cost of a hire", "money per worker", "Recruiting and training")
    fire_cost: PerPeriod = term(0.0, "Cost of a layoff", "money per worker", "Severance and the like")
    overtime_fraction: PerPeriod = term(
        0.0, "Overtime allowed", "share", "The longest overtime, as a share of regular time"
    )
    overtime_premium: PerPeriod = term(1.5, "Overtime pay", "factor", "Overtime pay over regular pay")
    overtime_efficiency: Efficiency = term(
        1.0, "Overtime efficiency", "factor", "Overtime output over regular output; above 0", rare=True
    )
    overtime_cost: PerPeriod | None = term(
        None,
        "Cost of overtime",
        "money per unit of work",
        "Replaces the cost that follows from the premium",
        rare=True,
    )


class Limits(Input):
    """Per period, summed over classes. 0 closes an option."""

    hire: PerPeriod | None = term(
        None,
        "Most hired",
        "workers",
        "Hires in a period",
        lever=Lever(1, "hiring limit", "One more hire allowed", "more hires"),
    )
    fire: PerPeriod | None = term(
        None,
        "Most let go",
        "workers",
        "Layoffs in a period",
        lever=Lever(1, "layoff limit", "One more layoff allowed", "more layoffs"),
    )
    idle: PerPeriod | None = term(
        None,
        "Most idle",
        "workers",
        "Workers without work",
        lever=Lever(1, "idle limit", "One more idle worker allowed", "more idle workers"),
    )
    overtime: PerPeriod | None = term(
        None,
        "Most overtime",
        "units of work",
        "Work done in overtime",
        lever=Lever(1, "overtime limit", "One more unit of overtime work allowed", "more units of work"),
    )
    workforce_min: PerPeriod | None = term(
        None,
        "Smallest workforce",
        "workers",
        "Headcount is at least this",
        lever=Lever(-1, "smallest workforce", "One worker fewer required", "fewer workers"),
    )
    workforce_max: PerPeriod | None = term(
        None,
        "Largest workforce",
        "workers",
        "Headcount is at most this",
        lever=Lever(1, "largest workforce", "One more worker allowed", "more workers"),
    )


class Fixed(Input):
    """Decisions already taken: exactly this many, summed over classes."""

    hire: PerPeriod | None = term(
        None, "Hires already decided", "workers", "Exactly this many", lever=Lever(0, "number of fixed hires")
    )
    fire: PerPeriod | None = term(
        None,
        "Layoffs already decided",
        "workers",
        "Exactly this many",
        lever=Lever(0, "number of fixed layoffs"),
    )


class Rules(Input):
    layoff_order: Literal["seniority", "free"] = term(
        "seniority", "Order of layoffs", "", "By `seniority`, juniors go first; or `free`"
    )
    work_order: Literal["cheapest", "seniority"] = term(
        "cheapest",
        "Order of overtime and idle time",
        "",
        "Whoever is `cheapest`; or by `seniority`, seniors get overtime first and juniors idle first",
        rare=True,
    )
    whole_workers: bool = term(
        False, "Whole workers", "", "Whole numbers are hired, let go and employed, rather than fractions"
    )

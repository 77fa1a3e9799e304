"""What a scenario says of the people: who they are, and the limits and rules on employing them."""

from collections import Counter
from typing import Annotated, Any, Literal

from pydantic import BeforeValidator

from schemas.inputs import Input
from schemas.terms import Lever, term
from schemas.values import Amount, Efficiency, Name, Periods, PerPeriod, Productivity, Share, Wage

MAX_CLASSES = 200
MAX_CLASSES_OF_A_DEPARTMENT = 10
MAX_DEPARTMENTS = 100
MAX_MOVES = 2_000


def _in_few_departments(classes: Any) -> Any:
    if isinstance(classes, list) and len(classes) <= MAX_CLASSES:
        sizes = Counter(str(each.get("department") if isinstance(each, dict) else None) for each in classes)
        if len(sizes) > MAX_DEPARTMENTS:
            raise ValueError(f"expected at most {MAX_DEPARTMENTS} departments, got {len(sizes)}")
        if (most := max(sizes.values(), default=0)) > MAX_CLASSES_OF_A_DEPARTMENT:
            raise ValueError(
                f"expected at most {MAX_CLASSES_OF_A_DEPARTMENT} classes in a department, got {most}"
            )
    return classes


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
        "The share of those who stay that moves up one class; 0 in a department's first class",
        rare=True,
    )
    department: Name | None = term(
        None, "Department", "", "On all classes or on none. Each department does its own work", rare=True
    )
    hire_cost: PerPeriod | None = term(
        None,
        "Cost of a hire",
        "money per worker",
        "This class's own. It opens hiring into the class",
        otherwise="the workforce's",
        rare=True,
    )
    fire_cost: PerPeriod | None = term(
        None,
        "Cost of a layoff",
        "money per worker",
        "This class's own",
        otherwise="the workforce's",
        rare=True,
    )
    overtime_fraction: PerPeriod | None = term(
        None, "Overtime allowed", "share", "This class's own", otherwise="the workforce's", rare=True
    )
    hire_max: PerPeriod | None = term(
        None,
        "Most hired",
        "workers",
        "Into this class. It opens hiring into the class",
        lever=Lever(1, "hiring limit for {}", "One more hire of {} allowed", "more hires"),
        otherwise="no limit if the class is open",
        rare=True,
    )
    workers_min: PerPeriod | None = term(
        None,
        "Smallest headcount",
        "workers",
        "Of this class",
        lever=Lever(-1, "smallest headcount of {}", "One worker fewer required among {}", "fewer workers"),
        rare=True,
    )
    workers_max: PerPeriod | None = term(
        None,
        "Largest headcount",
        "workers",
        "Of this class",
        lever=Lever(1, "largest headcount of {}", "One more worker allowed among {}", "more workers"),
        rare=True,
    )
    training_load: PerPeriod = term(
        0.0,
        "Training load",
        "units of work per worker",
        "The trainers' time that each takes from the department",
        rare=True,
    )
    fixed_hire: PerPeriod | None = term(
        None,
        "Hires already decided",
        "workers",
        "Exactly this many. It opens hiring into the class",
        lever=Lever(0, "number of fixed hires of {}"),
        rare=True,
    )
    fixed_fire: PerPeriod | None = term(
        None,
        "Layoffs already decided",
        "workers",
        "Exactly this many",
        lever=Lever(0, "number of fixed layoffs of {}"),
        rare=True,
    )


class Move(Input):
    """Retraining or transfer between two classes, in any departments. It is no hire and no layoff."""

    source: Name = term(..., "From", "", "The class that they leave", names="class", alias="from")
    to: Name = term(..., "To", "", "The class that they count in from that period on", names="class")
    cost: PerPeriod = term(0.0, "Cost of a move", "money per worker", "Retraining and the like")
    max: PerPeriod | None = term(
        None,
        "Most moved",
        "workers",
        "In a period",
        lever=Lever(1, "limit on moves {}", "One more move allowed {}", "more moves"),
    )
    fixed: PerPeriod | None = term(
        None,
        "Moves already decided",
        "workers",
        "Exactly this many",
        lever=Lever(0, "number of fixed moves {}"),
        rare=True,
    )


class Workforce(Input):
    classes: Annotated[list[WorkerClass], BeforeValidator(_in_few_departments)] = term(
        ...,
        "Worker classes",
        "",
        "Most senior first. Hires join the last class of each department",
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
    moves: list[Move] = term([], "Moves", "", "Retraining and transfers", rare=True, max_length=MAX_MOVES)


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
    overtime_before_hiring: Periods = term(
        0,
        "Overtime before hiring",
        "periods",
        "A hire must follow this many periods of overtime in a row",
        rare=True,
    )
    overtime_so_far: Periods = term(
        0, "Overtime so far", "periods", "How many such periods came just before the first", rare=True
    )
    idle_before_firing: Periods = term(
        0,
        "Idle time before layoffs",
        "periods",
        "A layoff must follow this many periods in a row with a worker idle",
        rare=True,
    )
    idle_so_far: Periods = term(
        0, "Idle time so far", "periods", "How many such periods came just before the first", rare=True
    )

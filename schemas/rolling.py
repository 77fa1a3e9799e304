"""What the result of a run, or of a job with `warm_start`, adds to any other."""

from typing import Any, Literal

from pydantic import Field

from schemas.outputs import Output
from schemas.result import Movement, Result

Source = Literal["actuals", "plan", "scenario"]
Cause = Literal["window", "settings", "opening", "learned_error", "demand", "goals", "search"]


class AsOf(Output):
    """The period of the actual behind each opening figure; null where there is none."""

    inventory: dict[str, str | None]
    backlog: dict[str, str | None]
    workers: dict[str, str | None]


class Opening(Output):
    """Where each opening figure came from; the figures themselves are in the run's scenario."""

    period: str = Field(description="The period just closed.")
    source: Source | Literal["mixed"] = Field(
        description="`actuals` only if every figure was reported for that very period."
    )
    inventory: dict[str, Source]
    backlog: dict[str, Source]
    workers: dict[str, Source]
    as_of: AsOf | None = Field(None, description="Missing from the results of earlier releases.")


class WarmStart(Output):
    job: str | None = Field(description="The earlier job that this one started from.")
    basis: bool = Field(description="Whether that job had a basis for some of these periods.")
    opening: Opening | None = Field(description="Of a run.")


class CarriedGoal(Output):
    criterion: str
    goal: float
    loosened_to: float | None
    cost: float | None = Field(
        description="What the criterion loses, against the same run without this goal."
    )
    total_cost: float | None = Field(description="The same, in total cost.")


class FamilyShare(Output):
    product: str
    units: float = Field(description="The change in its demand, in the periods that the two plans share.")
    amount: float


class Reason(Output):
    causes: list[Cause] = Field(description="One, unless several could not be told apart.")
    amount: float
    families: list[FamilyShare] = Field([], description="Of `demand`: they add up to it, the largest first.")
    note: str | None = Field(None, description="Why causes are joined, or why the amount is not exact.")


class WhyMoved(Output):
    """From the last plan's total over its horizon to this plan's over its own."""

    criterion: Literal["total_cost", "profit"]
    before: float
    after: float
    change: float
    periods_dropped: list[str]
    periods_added: list[str]
    reasons: list[Reason] = Field(description="Their amounts add up to `change`.")


class RollingResult(Result):
    """Of a run, or of a job with `warm_start`."""

    cheapest_total_cost: float | None = Field(
        None, description="Of a run: the cost of its window's cheapest plan, under its limits and no goals."
    )
    best_profit: float | None = Field(None, description="Of a run that sells: likewise, the highest profit.")
    scenario: dict[str, Any] = Field(description="Exactly what was solved.")
    warm_start: WarmStart
    changes: Movement | None = Field(description="Against the last plan.")
    why_moved: WhyMoved | None = Field(None, description="Of a run, if it and an earlier one have a plan.")
    carried_goals: list[CarriedGoal] = Field([])
    carried_goals_cost: float | None = Field(None, description="Of all the carried goals together.")

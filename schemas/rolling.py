"""What the result of a run, or of a job with `warm_start`, adds to any other."""

from typing import Any, Literal

from pydantic import Field

from schemas.outputs import Output
from schemas.result import Movement, Result

Source = Literal["actuals", "plan", "scenario"]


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


class RollingResult(Result):
    """Of a run, or of a job with `warm_start`."""

    cheapest_total_cost: float | None = Field(
        None, description="Of a run: the cost of its window's cheapest plan, under its limits and no goals."
    )
    best_profit: float | None = Field(None, description="Of a run that sells: likewise, the highest profit.")
    scenario: dict[str, Any] = Field(description="Exactly what was solved.")
    warm_start: WarmStart
    changes: Movement | None = Field(description="Against the last plan.")
    carried_goals: list[CarriedGoal] = Field([])
    carried_goals_cost: float | None = Field(None, description="Of all the carried goals together.")

"""Studies, their trials and their alternatives, as the API takes and shows them."""

from datetime import datetime
from typing import Annotated, Any, Literal

from pydantic import Field

from schemas.inputs import Input
from schemas.jobs import State
from schemas.linear import Terms
from schemas.result import Output, Status
from schemas.scenario import NullsLeftOut, Title
from schemas.values import Amount, whole_number

MAX_TRIALS = 1_000
TrialNumber = Annotated[int, whole_number(1, MAX_TRIALS)]
Method = Literal["payoff", "priorities", "weighted", "minmax", "curve", "spread", "baselines"]


class StudyRequest(Input):
    """Either a scenario, or the id of a job whose scenario to study."""

    scenario: dict[str, Any] | None = None
    job: str | None = None
    name: Title = None


class TrialRequest(Input):
    minimize: str | None = Field(None, description="The criterion to improve; by default, the parent's.")
    maximize: str | None = Field(None, description="Instead of `minimize`, for `profit` or `revenue`.")
    set: dict[str, Any] = Field(
        {}, max_length=200_000, description="New values by JSON Pointer; null removes."
    )
    parent: TrialNumber | None = Field(None, alias="from", description="By default, the last trial.")
    rebase: bool = Field(False, description="Start afresh from the edited scenario, as trial 1 does.")


class AcceptRequest(Input):
    trial: TrialNumber


class AlternativesRequest(Input):
    method: Method
    parent: TrialNumber | None = Field(
        None, alias="from", description="Whose scenario; by default, the last."
    )
    criteria: list[str] | None = Field(None, min_length=1, max_length=20)
    targets: Terms = Field({}, description="By default, each criterion's ideal.")
    weights: Annotated[dict[str, Amount], NullsLeftOut] = Field({}, description="By default, 1.")
    scale: Literal["range", "none"] = Field(
        "range", description="What distances from targets are divided by."
    )
    count: Annotated[int, whole_number(1, 50)] = 7
    keep_goals: bool = Field(False, description="Stay within the trial's goals, not only the scenario's own.")


class Digest(Output):
    """The few figures of a result that lists show."""

    status: Status | None = None
    criteria: dict[str, float] | None = None
    goals: dict[str, float] | None = Field(None, description="The goals that held in this solve.")
    promised_gain: float | None = Field(None, description="The least that the parent's prices guarantee.")
    actual_gain: float | None = Field(
        None, description="How far the criterion has improved since the parent."
    )


class Trial(Digest):
    number: int
    job: str
    state: State
    parent: int | None = Field(alias="from")
    minimize: str | None = Field(description="The criterion, unless it is under `maximize`.")
    maximize: str | None = None
    set: dict[str, Any]
    rebase: bool


class TrialInFull(Trial):
    scenario: dict[str, Any] | None = Field(description="As solved, goals included; null until it has been.")


class AlternativesJob(Output):
    job: str
    state: State
    request: dict[str, Any]


class StudySummary(Output):
    id: str
    name: str | None
    kind: Literal["plan", "linear"]
    created_at: datetime
    accepted: int | None
    plant: str | None = Field(description="The plant whose run this study is of.")


class Study(StudySummary):
    trials: list[Trial]
    alternatives: list[AlternativesJob]


class StudyPage(Output):
    items: list[StudySummary]
    next_cursor: str | None

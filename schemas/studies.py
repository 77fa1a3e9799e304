"""Studies, their trials and their alternatives, as the API takes and shows them."""

from datetime import datetime
from typing import Annotated, Any, Literal

from pydantic import Field, StringConstraints

from schemas.inputs import Input
from schemas.jobs import State
from schemas.linear import Terms
from schemas.outputs import Output
from schemas.result import Status
from schemas.values import Amount, Name, NullsLeftOut, Range, Title, checked_by, whole_number

MAX_TRIALS = 1_000
TrialNumber = Annotated[int, whole_number(1, MAX_TRIALS)]
Method = Literal["payoff", "priorities", "weighted", "minmax", "curve", "spread", "baselines", "premiums"]
_Signed = Annotated[float, checked_by(Range(least=-1e15))]
_MOST_SCALED = 200_000


class StudyRequest(Input):
    """Either a scenario, or the id of a job whose scenario to study."""

    scenario: dict[str, Any] | None = None
    job: str | None = None
    name: Title = None


class StudyChange(Input):
    name: Name


class TrialRequest(Input):
    name: Title = Field(None, description="Of a what-if.")
    minimize: str | None = Field(None, description="The criterion to improve; by default, the parent's.")
    maximize: str | None = Field(None, description="Instead of `minimize`, for `profit` or `revenue`.")
    set: dict[str, Any] = Field(
        {}, max_length=200_000, description="New values by JSON Pointer; null removes."
    )
    scale: dict[str, Amount] = Field(
        {}, max_length=_MOST_SCALED, description="Factors by JSON Pointer, in which * stands for every entry."
    )
    add: dict[str, _Signed] = Field(
        {}, max_length=_MOST_SCALED, description="Amounts, likewise. The order is `scale`, `add`, `set`."
    )
    parent: TrialNumber | None = Field(None, alias="from", description="By default, the last trial.")
    rebase: bool = Field(False, description="Start afresh from the edited scenario, as trial 1 does.")


class AcceptRequest(Input):
    trial: TrialNumber
    by: Title = Field(None, description="Who decided.")
    note: Annotated[str, StringConstraints(max_length=2_000)] | None = Field(None, description="Why.")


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
    shares: list[Annotated[float, checked_by(Range(most=1))]] = Field(
        [0.001, 0.01, 0.05], min_length=1, max_length=10, description="For premiums: 0.01 is 1% more cost."
    )
    keep_goals: bool = Field(False, description="Stay within the trial's goals, not only the scenario's own.")


class Digest(Output):
    """The few figures of a result that lists show."""

    status: Status | None = None
    criteria: dict[str, float] | None = None
    goals: dict[str, float] | None = Field(None, description="The goals that held in this solve.")
    automatic_goals: list[str] = Field([], description="Those of them that were taken from earlier plans.")
    promised_gain: float | None = Field(None, description="The least that the parent's prices guarantee.")
    actual_gain: float | None = Field(
        None, description="How far the criterion has improved since the parent."
    )


class Trial(Digest):
    number: int
    name: str | None = None
    job: str
    state: State
    parent: int | None = Field(alias="from")
    minimize: str | None = Field(description="The criterion, unless it is under `maximize`.")
    maximize: str | None = None
    set: dict[str, Any]
    scale: dict[str, float] = Field({})
    add: dict[str, float] = Field({})
    rebase: bool


class TrialInFull(Trial):
    scenario: dict[str, Any] | None = Field(description="As solved, goals included; null until it has been.")
    next_goals: dict[str, float] | None = Field(
        description="The goals that a trial made from this one starts with; null until it has ended."
    )


class AlternativesJob(Output):
    job: str
    state: State
    request: dict[str, Any]


class Acceptance(Output):
    trial: int
    by: str | None = None
    note: str | None = None
    at: datetime | None = Field(None, description="null if an earlier release recorded the decision.")


class StudySummary(Output):
    id: str
    name: str | None
    kind: Literal["plan", "linear"]
    created_at: datetime
    accepted: int | None
    acceptance: Acceptance | None
    plant: str | None = Field(description="The plant whose run this study is of.")
    currency: str | None = None
    status: Status | None = Field(None, description="Of the accepted trial, or else of the last.")
    criteria: dict[str, float] | None = Field(None, description="Likewise.")


class Study(StudySummary):
    trials: list[Trial]
    alternatives: list[AlternativesJob]


class StudyPage(Output):
    items: list[StudySummary]
    next_cursor: str | None

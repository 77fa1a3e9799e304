"""Jobs as the API shows them."""

from datetime import datetime
from typing import Annotated, Literal

from pydantic import BeforeValidator, Field

from schemas.inputs import Input
from schemas.outputs import Output
from schemas.result import Alternatives, Result, Status
from schemas.rolling import RollingResult
from schemas.values import Name

State = Literal["queued", "running", "succeeded", "failed", "cancelled"]
Kind = Literal["plan", "trial", "alternatives", "run"]
# The store keeps them as one text.
Lines = Annotated[
    list[str], BeforeValidator(lambda text: text.split("\n") if isinstance(text, str) else text or [])
]


class JobProgress(Output):
    stage: Literal["waiting", "solving", "searching", "pricing", "explaining", "exploring"] = Field(
        description="`waiting` is for memory that the worker's other jobs hold."
    )
    gap: float | None = Field(description="How far the best plan so far can be from the best, as a share.")


SOLVING = JobProgress(stage="solving", gap=None)


class JobSummary(Output):
    id: str
    state: State
    kind: Kind
    name: str | None = Field(description="The scenario's name, unless the job was renamed.")
    currency: str | None = Field(None, description="The scenario's, for a plain job or a run.")
    error: str | None = Field(description="Why the job failed.")
    study: str | None = Field(description="The study that the job is part of.")
    plant: str | None = Field(description="The plant that the job is a run of.")
    file_warnings: Lines = Field([], description="What was not read in the workbook that was posted.")
    attempts: int
    progress: JobProgress | None = Field(None, description="While the job is running.")
    created_at: datetime
    started_at: datetime | None
    ended_at: datetime | None

    @property
    def has_ended(self) -> bool:
        return self.state not in ("queued", "running")


class Job(JobSummary):
    result: RollingResult | Result | Alternatives | None = Field(
        description="Set once the job has succeeded, also when there is no plan."
    )


class ListedJob(JobSummary):
    status: Status | None = Field(None, description="The result's, once there is one.")
    criteria: dict[str, float] | None = Field(None, description="Likewise, if it has a plan.")


class NewName(Input):
    name: Name


class JobPage(Output):
    items: list[ListedJob] = Field(description="Newest first.")
    next_cursor: str | None

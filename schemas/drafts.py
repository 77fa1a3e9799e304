"""Scenarios to start from: the examples, and what was read from a user's files."""

from typing import Any

from pydantic import Field

from schemas.errors import Fault
from schemas.forecasts import ImportReport
from schemas.outputs import Output


class Example(Output):
    name: str
    scenario: dict[str, Any]


class ExampleList(Output):
    items: list[Example]


class Draft(Output):
    scenario: dict[str, Any] = Field(description="As in the file, with the forecast's start and demand.")
    errors: list[Fault] = Field(description="What `POST /v1/jobs` would refuse in this scenario.")
    report: ImportReport | None = Field(description="How the forecast was read.")
    warnings: list[str] = Field([], description="What was not read in a workbook, or was assumed.")
    needs_matching: bool = Field(
        False, description="The workbook has a layout of its own: see `POST /v1/scenarios/match`."
    )


class DraftActuals(Output):
    actuals: dict[str, Any] = Field(description="The body for `POST /v1/plants/{key}/actuals`.")
    errors: list[Fault] = Field(description="What that route would refuse in it.")
    warnings: list[str] = Field(description="What was not read in the file.")

"""Scenarios to start from: the examples, and what was read from a user's files."""

from typing import Any

from pydantic import Field

from schemas.errors import Fault
from schemas.forecasts import ImportReport
from schemas.result import Output


class Example(Output):
    name: str
    scenario: dict[str, Any]


class ExampleList(Output):
    items: list[Example]


class Draft(Output):
    scenario: dict[str, Any] = Field(description="As in the file, with the forecast's start and demand.")
    errors: list[Fault] = Field(description="What `POST /v1/jobs` would refuse in this scenario.")
    report: ImportReport | None = Field(description="How the forecast was read.")

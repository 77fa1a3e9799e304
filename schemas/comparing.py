"""The comparison of two trials, as the API shows it."""

from typing import Any

from schemas.outputs import Output
from schemas.result import Movement


class Difference(Output):
    path: str
    a: Any
    b: Any


class Change(Output):
    a: float
    b: float
    change: float


class Comparison(Output):
    """`change` and `plan` are b minus a. A trial without a plan leaves `criteria` and `plan` empty."""

    a: int
    b: int
    scenario: list[Difference]
    criteria: dict[str, Change]
    values: dict[str, Change]
    plan: Movement | None

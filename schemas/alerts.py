"""What in a result needs a planner's attention."""

from typing import Literal

from pydantic import Field

from schemas.outputs import Output

AlertKind = Literal["shortfall", "lost_sales", "late", "full_resource", "excess_stock"]


class Alert(Output):
    kind: AlertKind
    name: str = Field(description="Of the product or resource.")
    periods: list[str]
    amount: float = Field(
        description="Units that go unmet or are lost in all; the most that are late or in stock at once; "
        "or the capacity that a resource uses beyond its own."
    )
    sentence: str


class Alerts(Output):
    items: list[Alert] = Field(description="The gravest kind first, and within a kind the largest.")

"""How the sheets and columns of a user's own workbook are matched to a scenario's fields."""

from typing import Annotated

from pydantic import Field

from schemas.inputs import Input
from schemas.outputs import Output
from schemas.values import Divisor, Title, whole_number

PERIOD, LABEL, VALUE = "period", "label", "value"


class Match(Input):
    field: str | None = Field(
        None,
        max_length=200,
        description="A catalogue path. For a column also `period`; `label`, which says what each row "
        "holds; or `value`, beside such labels. Without one, it is not read.",
    )
    name: Title = Field(None, description="Whose value it is, where no column says so.")
    factor: Divisor = Field(1.0, description="Multiplies each figure, as working days by the hours in one.")


class ColumnMatch(Match):
    column: str = Field(pattern="^[A-Z]{1,3}$")


class RowMatch(Match):
    label: str = Field(max_length=1000)


class SheetMapping(Input):
    sheet: str = Field(max_length=200, description="Empty for a CSV file.")
    header_row: Annotated[int, whole_number(0, 1_000_000)] = Field(
        1, description="From 1; 0 if there is none."
    )
    columns: list[ColumnMatch] = Field([], max_length=16_384)
    across: Match | None = Field(None, description="What the figures beneath period headings are.")
    rows: list[RowMatch] = Field([], max_length=1000, description="For a sheet with a column of labels.")


class Mapping(Input):
    sheets: list[SheetMapping] = Field(max_length=200)


class SeenColumn(Output):
    column: str
    heading: str
    samples: list[str]
    period: str | None = Field(description="The period that the heading is, if any.")


class SeenSheet(Output):
    name: str
    rows: int = Field(description="How many have cells, beneath the headings.")
    columns: list[SeenColumn]


class Target(Output):
    field: str
    label: str
    group: str
    unit: str
    per_period: bool
    name_of: list[str] = Field(description="What must be named, by a column or by `name`.")


class Matching(Output):
    sheets: list[SeenSheet]
    targets: list[Target]
    mapping: Mapping = Field(
        description="Suggestions, to be corrected and sent to `POST /v1/scenarios/read`."
    )
    notes: list[str] = Field(description="What the suggestions assume.")

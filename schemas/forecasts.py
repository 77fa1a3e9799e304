"""Forecasts as they are posted or read from a file, and the account of how a file was read."""

import calendar
import codecs
from typing import Annotated, Literal

from pydantic import Field, field_validator

from schemas.errors import describe
from schemas.inputs import Input
from schemas.outputs import Output
from schemas.values import Name, read_zone

DateOrder = Literal["dmy", "mdy", "ymd"]
DecimalMark = Literal["point", "comma"]
PeriodType = Literal["day", "week", "month", "quarter"]
FileFormat = Literal["json", "csv", "xlsx", "xlsb", "xls", "ods", "html", "xml"]
LayoutKind = Literal["long", "periods_across", "periods_down"]
FiscalWeeks = Literal["4-4-5", "4-5-4", "5-4-4"]
Edge = Literal["start", "end"]
ZeroOrRefuse = Literal["zero", "refuse"]
Text = Annotated[str, Field(min_length=1, max_length=200)]

# In place of an item code, for a row that names the family itself.
WHOLE_FAMILY = ""


class ImportOptions(Input):
    """Needed only where a file leaves something open; the refusal then names the option."""

    product_column: Text | None = Field(None, description="The heading of the column of products.")
    period_column: Text | None = Field(None, description="The heading of the column of periods or dates.")
    quantity_column: Text | None = Field(None, description="The heading of the column of quantities.")
    version: Text | None = Field(None, description="The version, snapshot, model or key figure to read.")
    sheet: Text | None = Field(None, description="The name of the workbook's sheet to read.")
    date_order: DateOrder | None = Field(None, description="The order of day, month and year in 01/02/27.")
    decimal: DecimalMark | None = Field(None, description="The decimal mark.")
    encoding: Text | None = Field(None, description="The encoding of a CSV file, such as cp1250.")
    period_type: PeriodType | None = Field(None, description="What a date or a code like 202701 stands for.")
    year: Text | None = Field(None, description="The first period's year, when the file gives no years.")
    timezone: Text | None = Field(None, description="The zone to read timestamps in, such as Europe/Rome.")
    sum_over: Text | None = Field(
        None, description="The headings of columns whose rows are parts that add up."
    )
    missing: ZeroOrRefuse | None = Field(None, description="What a period without a row means.")
    negative: ZeroOrRefuse | None = Field(None, description="What a total below zero means.")
    fiscal_start: int | None = Field(None, description="The fiscal year's first month, from 1 to 12.")
    fiscal_year: Edge | None = Field(None, description="Whether the fiscal year 2027 starts or ends in 2027.")
    fiscal_weeks: FiscalWeeks | None = Field(None, description="The weeks in each month of a fiscal quarter.")
    date_marks: Edge | None = Field(
        None, description="Whether a date starts or ends its week or 4-4-5 period."
    )

    @field_validator("fiscal_start", mode="before")
    @classmethod
    def _is_a_month(cls, month: object) -> int:
        text = str(month).strip().lower().lstrip("0")
        for number, name in enumerate(map(str.lower, calendar.month_name[1:]), 1):
            if text in (str(number), name, name[:3]):
                return number
        raise ValueError(f"expected a month from 1 to 12, got {describe(month)}")

    @field_validator("encoding")
    @classmethod
    def _is_a_text_encoding(cls, name: str) -> str:
        try:
            "a".encode(name)
            if codecs.lookup(name).name in ("idna", "punycode", "unicode-escape", "raw-unicode-escape"):
                raise LookupError(name)
        except (LookupError, ValueError):
            raise ValueError(f"expected an encoding such as cp1252, got {describe(name)}") from None
        return name

    @field_validator("year")
    @classmethod
    def _is_a_year(cls, year: str) -> str:
        if not (year.isascii() and year.isdigit() and 1900 <= int(year) < 2200):
            raise ValueError(f"expected a year such as 2027, got {describe(year)}")
        return year

    @field_validator("timezone")
    @classmethod
    def _is_a_zone(cls, name: str) -> str:
        return read_zone(name)


class ForecastRow(Input):
    product: Name
    period: str = Field(description="A period's label, such as 2027-01, or a date within it.")
    quantity: float | None = Field(
        description="Rows for one product and period add up, negative ones too; null is no value."
    )


class ForecastBody(Input):
    rows: list[ForecastRow]
    source: Name | None = Field(None, description="Who made this forecast, such as a sales region.")


class ImportReport(Output):
    """What was read, and how."""

    format: FileFormat
    encoding: str | None
    separator: str | None
    sheet: str | None
    layout: LayoutKind
    columns: dict[str, str] = Field(description="The headings of product, period and quantity, where used.")
    ignored_columns: list[str]
    unread_numbers: dict[str, str] = Field(
        default={}, description="By heading, why its numbers were not read."
    )
    added_by: list[str] = Field(
        default=[], description="The columns that tell apart rows which were added up."
    )
    zeros_filled: int = Field(default=0, description="Quantities that the option `missing` made zero.")
    version: str | None
    date_order: DateOrder | None = Field(description="Null when no date depends on it.")
    decimal: DecimalMark | None = Field(description="Null when no number depends on it.")
    rows_read: int
    rows_skipped: dict[str, int] = Field(description="How many, by reason.")
    products: list[str]
    first_period: str
    last_period: str
    total_quantity: float
    partial_periods: list[str] = Field(
        default=[], description="Those in which a regular series of days, weeks or months begins or ends."
    )
    warnings: list[str]


class Forecast(Output):
    quantities: dict[str, dict[str, float]] = Field(description="By product and period; may be partial.")
    items: dict[str, dict[str, dict[str, float]]] = Field(
        description="The same by product, item and period. The item '' is a figure for the whole family."
    )
    source: str | None
    report: ImportReport

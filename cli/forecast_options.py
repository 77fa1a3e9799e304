"""The flags that say how to read a forecast file, for every command that takes one."""

import functools
from collections.abc import Callable
from dataclasses import dataclass
from typing import TYPE_CHECKING, Any

import click

if TYPE_CHECKING:
    from schemas.forecasts import ImportOptions, ImportReport

# The fields of ImportOptions, repeated here so that --help need not import pydantic.
FLAGS = {
    "product_column": ("HEADING", "The forecast's column of products."),
    "period_column": ("HEADING", "Its column of periods or dates."),
    "quantity_column": ("HEADING", "Its column of quantities."),
    "version": ("NAME", "The version, snapshot, model or key figure to read."),
    "sheet": ("NAME", "The workbook's sheet to read."),
    "date_order": ("[dmy|mdy|ymd]", "The order of day, month and year."),
    "decimal": ("[point|comma]", "The decimal mark."),
    "encoding": ("NAME", "The encoding of a CSV file, such as cp1250."),
    "period_type": ("[day|week|month|quarter]", "What a date or a code like 202701 stands for."),
    "year": ("YEAR", "The first period's year, when the file gives no years."),
    "timezone": ("ZONE", "The zone to read timestamps in, such as Europe/Rome."),
    "sum_over": ("HEADINGS", "Columns whose rows are parts that add up."),
    "missing": ("[zero|refuse]", "What a period without a row means."),
    "negative": ("[zero|refuse]", "What a total below zero means."),
    "fiscal_start": ("MONTH", "The fiscal year's first month, from 1 to 12."),
    "fiscal_year": ("[start|end]", "Whether the fiscal year 2027 starts or ends in 2027."),
    "fiscal_weeks": ("[4-4-5|4-5-4|5-4-4]", "The weeks in each month of a fiscal quarter."),
    "date_marks": ("[start|end]", "Whether a date starts or ends its week or 4-4-5 period."),
}


@dataclass(frozen=True)
class ForecastFlags:
    """The flags that were given. Reading them raises click's usage error, which exits with 2."""

    given: dict[str, str]
    item_map_file: str | None

    def __bool__(self) -> bool:
        return bool(self.given or self.item_map_file)

    def options(self) -> "ImportOptions":
        from schemas.errors import BadInput
        from schemas.forecasts import ImportOptions
        from schemas.inputs import validate

        try:
            return validate(ImportOptions, self.given)
        except BadInput as error:
            first = error.faults[0]
            raise click.BadParameter(first.detail, param_hint=_flag(first.pointer.lstrip("/"))) from None

    def item_map(self) -> dict[str, str]:
        from cli.files import read_file
        from schemas.documents import read_json
        from schemas.errors import BadInput
        from schemas.values import read_name

        if self.item_map_file is None:
            return {}
        try:
            document = read_json(read_file(self.item_map_file))
            if not isinstance(document, dict):
                raise ValueError('expected an object such as {"P-100": "Pumps"}')
            return {item: read_name(family) for item, family in document.items()}
        except (BadInput, ValueError) as error:
            raise click.BadParameter(str(error), param_hint="--item-map") from None


def _flag(name: str) -> str:
    return "--" + name.replace("_", "-")


def forecast_options(command: Callable[..., None]) -> Callable[..., None]:
    """Adds the flags, and hands them to the command as one argument, `forecast_flags`."""

    @functools.wraps(command)
    def with_flags(*, item_map: str | None, **arguments: Any) -> None:
        given = {name: value for name in FLAGS if (value := arguments.pop(name)) is not None}
        command(forecast_flags=ForecastFlags(given, item_map), **arguments)

    item_map = ("FILE", "A JSON object that maps item codes to product families.")
    for name, (metavar, text) in reversed({**FLAGS, "item_map": item_map}.items()):
        click.option(_flag(name), metavar=metavar, help=text)(with_flags)
    return with_flags


def announce(name: str, report: "ImportReport") -> None:
    """On standard error, so that --json stays one result a line."""
    from cli.text import printable

    line = (
        f"read {report.rows_read:,} rows, {report.first_period} to {report.last_period}, "
        f"{report.total_quantity:,.12g} units in all"
    )
    if report.columns:
        line += "; " + ", ".join(f"{role} from {heading!r}" for role, heading in report.columns.items())
    if report.added_by:
        line += "; added up over " + ", ".join(map(repr, report.added_by))
    if report.zeros_filled:
        line += f"; {report.zeros_filled:,} missing read as zero"
    if report.unread_numbers:
        line += "; not read " + ", ".join(f"{name!r} ({why})" for name, why in report.unread_numbers.items())
    if report.rows_skipped:
        line += "; skipped " + ", ".join(f"{count:,} ({why})" for why, count in report.rows_skipped.items())
    for each in (line, *report.warnings):
        click.echo(printable(f"{name}: {each}"), err=True)

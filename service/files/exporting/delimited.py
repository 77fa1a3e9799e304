"""A result as one rectangular CSV table."""

import csv
import io
from collections.abc import Iterator, Sequence

from service.files.exporting.contents import ResultJson, Value, cost_series, listings, plan_series, summary


def result_csv(result: ResultJson) -> bytes:
    periods = (result.get("periods") or []) if result.get("plan") else []
    header = ["section", "name", "measure", "value", *periods]
    text = io.StringIO()
    writer = csv.writer(text)
    writer.writerow(map(_field, header))
    for row in _rows(result):
        writer.writerow([*map(_field, row), *[""] * (len(header) - len(row))])
    # Without the byte-order mark, Excel reads UTF-8 as the local code page.
    return text.getvalue().encode("utf-8-sig", errors="backslashreplace")


def _rows(result: ResultJson) -> Iterator[Sequence[Value]]:
    for key, value in summary(result):
        yield "summary", "", key, value
    for name, value in (result.get("criteria") or {}).items():
        yield "criteria", name, "value", value
    for series in (*plan_series(result), *cost_series(result)):
        yield series.section, series.name, series.quantity.name, series.total, *series.values
    for each in result.get("shortfall") or ():
        yield "shortfall", each["product"], each["period"], each["units"]
    for listing in listings(result):
        for name, *values in listing.rows:
            for field, value in zip(listing.fields[1:], values, strict=True):
                yield listing.section, name, field, value


def _field(value: Value) -> str:
    if isinstance(value, str):
        # A spreadsheet would run this as a formula; after an apostrophe it is text.
        is_formula = value.startswith(("\t", "\r", "\n")) or value.lstrip().startswith(("=", "+", "-", "@"))
        return f"'{value}" if is_formula else value
    return "" if value is None else repr(value).removesuffix(".0")

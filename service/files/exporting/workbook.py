"""A result as an Excel workbook."""

import io
from collections.abc import Iterable, Sequence
from typing import Any

from xlsxwriter import Workbook

from service.files.exporting.contents import (
    Listing,
    ResultJson,
    Series,
    cost_series,
    listings,
    plan_series,
    summary,
)
from service.files.exporting.sheets import Sheet

_ALWAYS_SHOWN = {"hired", "workers", "produced", "inventory"}
_MOST_CELLS_IN_MEMORY = 200_000
_HEADINGS = {"gain": "Gain per unit", "path": "Field", "paths": "Fields", "sentence": "Meaning"}


def result_workbook(result: ResultJson, title: str | None) -> bytes:
    plan = [each for each in plan_series(result) if each.measure in _ALWAYS_SHOWN or any(each.values)]
    periods = result.get("periods") or []
    # A large plan is streamed through temporary files; a small one needs no writable disk.
    mode = "constant_memory" if len(plan) * len(periods) > _MOST_CELLS_IN_MEMORY else "in_memory"
    file = io.BytesIO()
    with Workbook(file, {mode: True, "nan_inf_to_errors": True}) as book:
        front = _summary_sheet(book, result, title)
        if plan:
            _plan_sheet(book, periods, plan)
            _costs_sheet(book, periods, cost_series(result))
            totals = _totals_sheet(book, periods, plan)
            front.worksheet.insert_chart(front.next_row + 1, 0, _chart(book, totals, len(periods)))
        for listing in listings(result):
            _listing_sheet(book, listing)
    return file.getvalue()


def _heading(key: str) -> str:
    return _HEADINGS.get(key) or key.replace("_", " ").capitalize()


def _added(rows: Iterable[Sequence[float]]) -> list[float]:
    return [round(sum(values), 9) for values in zip(*rows, strict=True)]


def _summary_sheet(book: Any, result: ResultJson, title: str | None) -> Sheet:
    sheet = Sheet(book, "Summary")
    sheet.title(title or "Result")
    for key, value in summary(result):
        sheet.row([_heading(key), value])
    if result.get("criteria"):
        sheet.next_row += 1
        sheet.header(["Criterion"], ["Value"])
        for name, value in result["criteria"].items():
            sheet.row([name, value], money=True)
    sheet.finish(None)
    return sheet


def _plan_sheet(book: Any, periods: list[str], plan: list[Series]) -> None:
    sheet = Sheet(book, "Plan")
    sheet.header(["Section", "Name", "Measure"], ["Total", *periods])
    for each in plan:
        sheet.row(
            [_heading(each.section), each.name or None, _heading(each.measure), each.total], each.values
        )
    sheet.finish(3)


def _costs_sheet(book: Any, periods: list[str], costs: list[Series]) -> None:
    sheet = Sheet(book, "Costs")
    sheet.header(["Cost"], ["Total", *periods])
    for each in (*costs, Series("cost", "", "all", _added(each.values for each in costs))):
        sheet.row([_heading(each.measure), each.total], each.values, money=True)
    sheet.finish(1)


def _totals_sheet(book: Any, periods: list[str], plan: list[Series]) -> list[str]:
    """Each measure over all products or classes, for the chart. Returns the measures, row by row."""
    sheet = Sheet(book, "Totals")
    sheet.header(["Measure"], periods)
    measures = list(dict.fromkeys(each.measure for each in plan))
    for measure in measures:
        sheet.row([_heading(measure)], _added(each.values for each in plan if each.measure == measure))
    sheet.finish(1)
    return measures


def _chart(book: Any, measures: list[str], periods: int) -> Any:
    columns, lines = book.add_chart({"type": "column"}), book.add_chart({"type": "line"})
    for row, measure in enumerate(measures, 1):
        series = {
            "name": ["Totals", row, 0],
            "categories": ["Totals", 0, 1, 0, periods],
            "values": ["Totals", row, 1, row, periods],
        }
        if measure == "workers":
            lines.add_series({**series, "y2_axis": True, "marker": {"type": "circle"}})
        elif measure in ("produced", "subcontracted", "inventory", "backlog"):
            columns.add_series(series)
    lines.set_y2_axis({"name": "Workers", "min": 0})
    columns.combine(lines)
    columns.set_title({"name": "Production, stock and workforce"})
    columns.set_y_axis({"name": "Units", "num_format": "#,##0"})
    columns.set_legend({"position": "bottom"})
    columns.set_size({"width": 860, "height": 380})
    return columns


def _listing_sheet(book: Any, listing: Listing) -> None:
    sheet = Sheet(book, _heading(listing.section))
    sheet.header([_heading(field) for field in listing.fields])
    for row in listing.rows:
        cells = zip(listing.fields, row, strict=True)
        sheet.row(["no end" if field == "up_to" and cell is None else cell for field, cell in cells])
    sheet.finish(0)

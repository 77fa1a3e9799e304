"""A result as an Excel workbook."""

import io
from typing import Any

from xlsxwriter import Workbook

from schemas import catalogue
from service.files.exporting.contents import (
    Listing,
    ResultJson,
    Series,
    added,
    cost_series,
    criterion_label,
    listings,
    plan_series,
    summary,
    total_of,
)
from service.files.exporting.sheets import Sheet

_WORKERS = "/classes/*/workers"
_ALWAYS_SHOWN = {"/hired", _WORKERS, "/products/*/produced", "/products/*/inventory"}
# Different resources, or routes, have no common unit to be added in.
_ADDED_SECTIONS = {"workforce", "product", "move"}
_MOST_CELLS_IN_MEMORY = 200_000
_HEADINGS = {"gain": "Gain per unit", "path": "Field", "paths": "Fields", "sentence": "Meaning"}


def result_workbook(result: ResultJson, title: str | None) -> bytes:
    plan = [each for each in plan_series(result) if _is_shown(each, result)]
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


def _is_shown(series: Series, result: ResultJson) -> bool:
    if series.section == "workforce" and not result["plan"]["classes"]:
        return False
    return series.quantity.path in _ALWAYS_SHOWN or any(series.values)


def _summary_sheet(book: Any, result: ResultJson, title: str | None) -> Sheet:
    sheet = Sheet(book, "Summary")
    sheet.title(title or "Result")
    for key, value in summary(result):
        is_criterion = key in ("minimize", "maximize")
        sheet.row([_heading(key), criterion_label(str(value)) if is_criterion else value])
    if result.get("criteria"):
        sheet.next_row += 1
        sheet.header(["Criterion"], ["Value"])
        for name, value in result["criteria"].items():
            sheet.row([criterion_label(name), value], money=True)
    sheet.finish(None)
    return sheet


def _plan_sheet(book: Any, periods: list[str], plan: list[Series]) -> None:
    sheet = Sheet(book, "Plan")
    sheet.header(["Section", "Name", "Measure"], ["Total", *periods])
    for each in plan:
        sheet.row([_heading(each.section), each.name or None, each.quantity.label, each.total], each.values)
    sheet.finish(3)


def _costs_sheet(book: Any, periods: list[str], costs: list[Series]) -> None:
    sheet = Sheet(book, "Costs")
    sheet.header(["Cost"], ["Total", *periods])
    for each in costs:
        sheet.row([each.quantity.label, each.total], each.values, money=True)
    together = added(each.values for each in costs)
    sheet.row(["All", total_of(together)], together, money=True)
    sheet.finish(1)


def _totals_sheet(book: Any, periods: list[str], plan: list[Series]) -> list[catalogue.Quantity]:
    """Each quantity over all products or classes, for the chart. Returns the quantities, row by row."""
    sheet = Sheet(book, "Totals")
    sheet.header(["Measure"], periods)
    # The plan's own sum, such as of hires, comes first and stands for those of the classes.
    by_label: dict[str, catalogue.Quantity] = {}
    for each in plan:
        if each.section in _ADDED_SECTIONS:
            by_label.setdefault(each.quantity.label, each.quantity)
    for label, quantity in by_label.items():
        sheet.row([label], added(each.values for each in plan if each.quantity is quantity))
    sheet.finish(1)
    return list(by_label.values())


def _chart(book: Any, quantities: list[catalogue.Quantity], periods: int) -> Any:
    columns = book.add_chart({"type": "column"})
    for row, quantity in enumerate(quantities, 1):
        series = {
            "name": ["Totals", row, 0],
            "categories": ["Totals", 0, 1, 0, periods],
            "values": ["Totals", row, 1, row, periods],
        }
        if quantity.path == _WORKERS:
            line = book.add_chart({"type": "line"})
            line.add_series({**series, "y2_axis": True, "marker": {"type": "circle"}})
            line.set_y2_axis({"name": quantity.label, "min": 0})
            columns.combine(line)
        elif quantity.unit == "units":
            columns.add_series(series)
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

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
    shortfall_series,
    summary,
    total_of,
)
from service.files.exporting.sheets import Sheet
from service.files.reporting.alerts import FULL, alerts
from service.files.reporting.figures import Figures, is_used
from service.files.reporting.words import VERDICTS, reworded

_DEMAND = "/products/*/demand"
_WORKERS = "/classes/*/workers"
_ALWAYS_SHOWN = {"/hired", _WORKERS, "/products/*/produced", "/products/*/inventory"}
# Different resources, or routes, have no common unit to be added in.
_ADDED_SECTIONS = {"workforce", "class", "product", "move"}
_MOST_CELLS_IN_MEMORY = 200_000
_HEADINGS = {"gain": "Gain per unit", "path": "Field", "paths": "Fields", "sentence": "Meaning"}


def result_workbook(result: ResultJson, title: str | None, scenario: dict[str, Any] | None = None) -> bytes:
    """Demand, machine load and alerts need the scenario."""
    figures = Figures(result, scenario) if scenario else None
    plan = [each for each in plan_series(result) if _is_shown(each, result)]
    periods = result.get("periods") or []
    # A large plan is streamed through temporary files; a small one needs no writable disk.
    mode = "constant_memory" if len(plan) * len(periods) > _MOST_CELLS_IN_MEMORY else "in_memory"
    file = io.BytesIO()
    with Workbook(file, {mode: True, "nan_inf_to_errors": True}) as book:
        front = _summary_sheet(book, result, title, figures.currency if figures else None)
        if plan:
            _plan_sheet(book, periods, plan)
            _costs_sheet(book, periods, cost_series(result))
            totals = _totals_sheet(book, periods, plan, figures)
            front.worksheet.insert_chart(front.next_row + 1, 0, _chart(book, totals, len(periods)))
        _shortfall_sheet(book, periods, shortfall_series(result))
        if figures:
            _demand_sheet(book, figures)
            _load_sheet(book, figures)
            _alerts_sheet(book, figures)
        for listing in listings(result):
            _listing_sheet(book, listing)
    return file.getvalue()


def _heading(key: str) -> str:
    return _HEADINGS.get(key) or key.replace("_", " ").capitalize()


def _is_shown(series: Series, result: ResultJson) -> bool:
    if series.section == "workforce" and not result["plan"]["classes"]:
        return False
    return series.quantity.path in _ALWAYS_SHOWN or any(series.values)


def _summary_sheet(book: Any, result: ResultJson, title: str | None, currency: str | None) -> Sheet:
    sheet = Sheet(book, "Summary")
    sheet.title(title or "Result")
    for key, value in summary(result):
        is_criterion = key in ("minimize", "maximize")
        sheet.row([_heading(key), criterion_label(str(value)) if is_criterion else value])
        if key == "status":
            sheet.row(["Meaning", VERDICTS[str(value)]])
    if currency:
        sheet.row(["Currency", currency])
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
        sheet.row(
            [
                _heading("workforce" if each.section == "class" else each.section),
                each.name or None,
                each.quantity.label,
                each.total,
            ],
            each.values,
        )
    sheet.finish(3)


def _costs_sheet(book: Any, periods: list[str], costs: list[Series]) -> None:
    sheet = Sheet(book, "Costs")
    sheet.header(["Cost"], ["Total", *periods])
    for each in costs:
        sheet.row([each.quantity.label, each.total], each.values, money=True)
    together = added(each.values for each in costs)
    sheet.row(["All", total_of(together)], together, money=True)
    sheet.finish(1)


def _totals_sheet(
    book: Any, periods: list[str], plan: list[Series], figures: Figures | None
) -> list[catalogue.Entry]:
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
    rows: list[catalogue.Entry] = list(by_label.values())
    if figures:
        rows.append(catalogue.fields()[_DEMAND])
        sheet.row([rows[-1].label], figures.demand)
    sheet.finish(1)
    return rows


def _shortfall_sheet(book: Any, periods: list[str], shortfall: dict[str, list[float]]) -> None:
    if not shortfall:
        return
    sheet = Sheet(book, "Shortfall")
    sheet.header(["Demand that cannot be met"], ["Total", *periods])
    for name, units in shortfall.items():
        sheet.row([name, total_of(units)], units)
    sheet.finish(1)


def _demand_sheet(book: Any, figures: Figures) -> None:
    if not figures.families:
        return
    sheet = Sheet(book, "Demand")
    sheet.header(["Product", "Measure"], ["Total", *figures.periods])
    for each in figures.sold:
        sheet.row([each.name, "Demand", total_of(each.demand)], each.demand)
        if is_used(unmet := each.unmet):
            sheet.row([each.name, "Not met on time", total_of(unmet)], unmet)
    sheet.finish(2)


def _load_sheet(book: Any, figures: Figures) -> None:
    if not figures.loads:
        return
    sheet = Sheet(book, "Machine load")
    sheet.header(["Resource", "Measure"], figures.periods)
    for each in figures.loads:
        sheet.shares([each.name, "Load"], each.shares, FULL)
        sheet.row([each.name, "Used"], each.used)
        sheet.row([each.name, "Capacity", *("no limit" if most is None else most for most in each.capacity)])
        if is_used(each.extra):
            sheet.row([each.name, "Extra capacity"], each.extra)
    sheet.finish(2)


def _alerts_sheet(book: Any, figures: Figures) -> None:
    if rows := [[each.name, each.sentence] for each in alerts(figures)]:
        _listing_sheet(book, Listing("alerts", ("name", "sentence"), rows))


def _chart(book: Any, quantities: list[catalogue.Entry], periods: int) -> Any:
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
        worded = (
            reworded(x) if field == "sentence" and isinstance(x, str) else x
            for field, x in zip(listing.fields, row, strict=True)
        )
        cells = zip(listing.fields, worded, strict=True)
        sheet.row(["no end" if field == "up_to" and cell is None else cell for field, cell in cells])
    sheet.finish(0)

"""A scenario as an Excel workbook that is pleasant to edit."""

import io
from datetime import datetime
from typing import Any

from xlsxwriter import Workbook

from schemas.catalogue import ScenarioField
from schemas.errors import BadInput, TooLarge, fault
from schemas.periods import EXAMPLES, Bucket, first_day, period_labels
from schemas.raw import entries, member
from schemas.scenario import MAX_PRODUCTS
from schemas.values import MAX_PERIODS
from service.files.importing.unpacking import MAX_CELLS, MAX_ROWS
from service.files.scenarios.cells import choice_label
from service.files.scenarios.grids import Column, Grid, Row, Written, default_of, grids, help_of
from service.files.scenarios.layout import GUIDE, NUMBER, may_be_one_number
from service.files.scenarios.shapes import check_shape

_HELP_ROW, _HEADINGS_ROW = 2, 3
_SPARE_ROWS, _MOST_COLUMNS = 200, 16_384
_LISTS_ROW = 100
_LONGEST_LIST = 255
_MOST_CELLS_IN_MEMORY = 200_000
_GREY = {"font_color": "#595959", "font_size": 9}
_HEADING = {
    "bold": True,
    "bg_color": "#DDE5F0",
    "bottom": 1,
    "text_wrap": True,
    "num_format": "@",
    "valign": "top",
}
_LOOKS: dict[str, dict[str, Any]] = {
    "title": {"bold": True, "font_size": 14},
    "note": {"font_color": "#595959"},
    "help": _GREY | {"text_wrap": True, "valign": "bottom", "left": 1, "border_color": "#DDE2E8"},
    "help beside": _GREY | {"align": "left", "indent": 1},
    "heading": _HEADING,
    "help heading": _HEADING | {"align": "left", "indent": 1},
    "value heading": _HEADING | {"align": "right"},
    "section": {"bold": True, "bg_color": "#F0F3F8"},
    "text": {"num_format": "@"},
    "word": {"num_format": "@", "align": "right"},
    "number": {"align": "right"},
    "whole": {"num_format": "#,##0"},
    # In a cell of this format, a typed 20 is 20%.
    "share": {"num_format": "0.0#%", "align": "right"},
}
_ADVICE = (
    "Type over the figures, then upload this file on the web page, or run: mcapp solve FILE",
    "The columns of the sheet Demand are the periods that are planned.",
    "Add a row for each product, worker class or machine, and spell its name alike on every sheet.",
    "A blank cell means the default, and for a limit no limit. 0 means 0.",
    "A value that varies goes on a sheet 'by period'. A blank period there takes the plain value.",
    "There, a column headed 'Every Aug' or 'Every Q3' holds in each year.",
    "Formulas are welcome. A column or sheet called Notes is yours; others draw a warning, and are not read.",
    "For rarely needed columns, click the + above them. For hidden sheets, right-click a tab and unhide.",
)


class _Exact(float):
    """The library writes 16 digits, and a float can need 17."""

    def __format__(self, _: str) -> str:
        return repr(float(self))


def scenario_workbook(document: Any, blank_periods: int = 12) -> bytes:
    """`blank_periods` is the horizon of a draft that has no demand yet."""
    if member(document, "kind") == "linear":
        raise BadInput([fault(["kind"], "a linear problem has no workbook; keep it as JSON")])
    labels = _labels(document, blank_periods)
    check_shape(document, len(labels))
    sheets = grids(document, labels)
    cells = sum(len(each.rows) * len(each.columns) for each in sheets)
    if cells > MAX_CELLS * 0.99 or any(
        len(x.rows) > MAX_ROWS * 0.9 or len(x.columns) > _MOST_COLUMNS for x in sheets
    ):
        raise TooLarge([fault((), f"needs {cells:,} cells, too many for a workbook; keep it as JSON")])
    file = io.BytesIO()
    with Workbook(file, {"constant_memory" if cells > _MOST_CELLS_IN_MEMORY else "in_memory": True}) as book:
        book.set_properties({"created": datetime(2000, 1, 1)})  # The same scenario gives the same bytes.
        looks = {name: book.add_format(look) for name, look in _LOOKS.items()}
        guide = book.add_worksheet(GUIDE)
        lists: list[str] = []
        for grid in sheets:
            page = book.add_worksheet(grid.sheet.title)
            _write(page, looks, grid)
            _offer_choices(page, grid, lists)
            if _is_hidden(grid, sheets):
                page.hide()
        _write_guide(guide, looks, sheets, lists)
    return file.getvalue()


def _labels(document: Any, blank_periods: int) -> list[str]:
    demands = (each.get("demand") for _, each in entries(document, MAX_PRODUCTS, "products"))
    length = max((len(each) for each in demands if isinstance(each, list)), default=0) or blank_periods
    start, stated = member(document, "start"), member(document, "bucket") or "month"
    bucket: Bucket = next((each for each in EXAMPLES if each == stated), "month")
    if start is not None and not (isinstance(start, str) and first_day(start, bucket)):
        raise BadInput([fault(["start"], f"expected a {bucket} such as {EXAMPLES[bucket]!r}")])
    return period_labels(start, bucket, min(length, MAX_PERIODS))


def _is_hidden(grid: Grid, sheets: list[Grid]) -> bool:
    """The sheets of a rare kind of thing come out together, once there is such a thing."""
    has_things = any(each.is_used for each in sheets if each.sheet.kind is grid.sheet.kind)
    field, *others = grid.sheet.fields
    is_rare_itself = not others and (field.rare or may_be_one_number(field))
    return grid.sheet.rare and not grid.is_used and (is_rare_itself or not has_things)


def _write_guide(page: Any, looks: dict[str, Any], sheets: list[Grid], lists: list[str]) -> None:
    _set_up(page)
    page.hide_gridlines(2)
    page.set_column(0, 0, 28)
    page.set_column(1, 1, 110)
    page.write_string(0, 0, "A scenario for mcapp", looks["title"])
    for row, text in enumerate(_ADVICE, 2):
        page.write_string(row, 0, text)
    row = len(_ADVICE) + 3
    for hidden, heading in ((False, "Sheet"), (True, "Hidden until needed")):
        page.write_row(row, 0, [heading, "What it holds"], looks["heading"])
        for grid in sheets:
            if _is_hidden(grid, sheets) == hidden:
                row += 1
                if hidden:
                    page.write_string(row, 0, grid.sheet.title)
                else:
                    page.write_url(row, 0, f"internal:'{grid.sheet.title}'!A1", string=grid.sheet.title)
                page.write_string(row, 1, grid.sheet.help)
        row += 2
    for row, choice in enumerate(lists, _LISTS_ROW):
        page.set_row(row, None, None, {"hidden": True})
        page.write_string(row, 0, choice)


def _set_up(page: Any) -> None:
    page.set_landscape()
    page.fit_to_pages(1, 0)


def _write(page: Any, looks: dict[str, Any], grid: Grid) -> None:
    _set_up(page)
    page.write_string(0, 0, grid.sheet.title, looks["title"])
    page.write_string(1, 0, grid.sheet.help, looks["note"])
    for at, column in enumerate(grid.columns):
        _set_column(page, looks, grid, at, column)
    if grid.sheet.shape == "things":
        page.set_row(_HELP_ROW, 100)
        for at, column in enumerate(grid.columns):
            if column.field:
                page.write_string(_HELP_ROW, at, _column_help(column.field), looks["help"])
    for at, column in enumerate(grid.columns):
        look = "help heading" if column.is_help else "heading" if column.is_key else "value heading"
        page.write_string(_HEADINGS_ROW, at, column.heading, looks[look])
    for number, row in enumerate(grid.rows, _HEADINGS_ROW + 1):
        _write_row(page, looks, grid, number, row)
    page.freeze_panes(_HEADINGS_ROW + 1, sum(each.is_key for each in grid.columns))
    page.repeat_rows(_HEADINGS_ROW)
    # Names such as 1001 are text on purpose.
    page.ignore_errors({"number_stored_as_text": "A1:XFD1048576"})


def _column_help(field: ScenarioField) -> str:
    default = default_of(field)
    blank = "Required" if field.required else f"Blank: {default}" if default else ""
    return "\n".join(filter(None, (help_of(field), field.unit and f"({field.unit})", blank)))


def _set_column(page: Any, looks: dict[str, Any], grid: Grid, at: int, column: Column) -> None:
    cells = [row.cells[at] for row in grid.rows if at < len(row.cells) and row.cells[at] is not None]
    is_folded = grid.sheet.shape == "things" and column.field and column.field.rare and not cells
    look = "text" if column.is_key else _look(column.field, None)
    page.set_column(
        at, at, _width(grid, column, cells), looks[look], {"level": 1, "hidden": True} if is_folded else {}
    )
    if is_folded and at == len(grid.columns) - 1:
        page.set_column(at + 1, at + 1, None, None, {"collapsed": True})


def _width(grid: Grid, column: Column, cells: list[Any]) -> int:
    longest = max((len(each) if isinstance(each, str) else len(f"{each:,.1f}") for each in cells), default=0)
    if column.is_help:
        return round(longest * 0.85) + 3
    if grid.sheet.shape == "things" and column.field:
        return min(max(17, longest + 2, len(column.heading) + 2), 40)
    least = 18 if column.is_key and column.heading != NUMBER else 9
    return min(max(least, longest + 2, len(column.heading) + 2), 40)


def _choices(field: ScenarioField | None) -> list[str]:
    if field is None:
        return []
    return ["yes", "no"] if field.kind == "flag" else [choice_label(field, x) for x in field.choices or ()]


def _offer_choices(page: Any, grid: Grid, lists: list[str]) -> None:
    """Drop-down lists. One too long to be stored in place joins `lists`, in hidden rows of the guide."""
    first, last = _HEADINGS_ROW + 1, _HEADINGS_ROW + len(grid.rows) + _SPARE_ROWS
    offers = [(x.choices or _choices(x.field), (first, at, last, at)) for at, x in enumerate(grid.columns)]
    if not grid.sheet.kind.path:
        offers += [(_choices(row.field), (at, 1, at, 1)) for at, row in enumerate(grid.rows, first)]
    for choices, cells in offers:
        source: str | list[str] = choices
        if len(",".join(choices)) > _LONGEST_LIST:
            top = _LISTS_ROW + len(lists)
            source = f"='{GUIDE}'!$A${top + 1}:$A${top + len(choices)}"
            lists += choices
        if choices:
            page.data_validation(*cells, {"validate": "list", "source": source})


def _write_row(page: Any, looks: dict[str, Any], grid: Grid, number: int, row: Row) -> None:
    if row.is_title:
        page.write_row(number, 0, [*row.cells, *[None] * (len(grid.columns) - 1)], looks["section"])
        return
    for at, (column, cell) in enumerate(zip(grid.columns, row.cells, strict=False)):
        look = (
            "help beside"
            if column.is_help
            else "text"
            if column.is_key
            else _look(column.field or row.field, cell)
        )
        if isinstance(cell, str):
            page.write_string(number, at, cell, looks[look])
        elif cell is not None:
            page.write_number(number, at, _Exact(cell), looks[look])
        elif not column.field and look != "number":
            page.write_blank(number, at, None, looks[look])


def _look(field: ScenarioField | None, cell: Written) -> str:
    if field and field.kind in ("text", "choice", "flag", "list"):
        return "word"
    if field and field.unit == "share":
        return "share"
    return "whole" if isinstance(cell, float) and cell >= 10_000 and cell.is_integer() else "number"

"""Finds our sheets in a workbook, and on each the row of headings and what its columns are."""

from collections.abc import Callable, Collection, Iterator, Sequence
from dataclasses import dataclass, field
from difflib import get_close_matches

from schemas.catalogue import ScenarioField
from service.files.importing.quantities import is_error, is_number, unreadable
from service.files.importing.table import Cell, Table, folded, quoted
from service.files.scenarios.cells import Place
from service.files.scenarios.gathering import Remarks
from service.files.scenarios.layout import FORM, GUIDE, NOTES, VALUE, Sheet, label_of, sheets

_OUR_REMARKS = frozenset({"unit", "default", "help"})
_REMARKS = _OUR_REMARKS | {folded(NOTES), "note", "comment", "comments", "remarks"}
_DEEPEST_HEADINGS = 50
_SLIP = 0.85


@dataclass
class Headed:
    """A sheet of ours as the user left it."""

    sheet: Sheet
    table: Table
    top: int  # the row of headings
    keys: list[int] = field(default_factory=list)  # a column for each of the sheet's key headings
    value: int | None = None
    form: int | None = None
    others: dict[int, Cell] = field(default_factory=dict)

    def place(self, row: int, column: int | None = None) -> Place:
        return Place(self.table.sheet, row, column)

    def rows(self) -> Iterator[int]:
        """Those with something in them, but for headings that are repeated."""
        rows = self.table.rows
        return (
            n for n in range(self.top + 1, len(rows)) if rows[n] != rows[self.top] and not is_blank(rows[n])
        )

    def has_cells(self, column: int) -> bool:
        return any(self.table.cell(row, column) != "" for row in self.rows())

    def sort_columns(self, meaning: Callable[[Cell], str | None], remarks: Remarks) -> dict[str, int]:
        """The column of each field, period or thing. Any other column that holds something is reported."""
        columns: dict[str, int] = {}
        for column, heading in self.others.items():
            place = self.place(self.top, column)
            try:
                if is_error(heading):
                    raise ValueError(unreadable(heading, "a heading"))
                key = meaning(heading) if heading != "" else None
                if key in columns:
                    raise ValueError(f"{quoted(heading)} repeats {self.place(self.top, columns[key])}")
            except ValueError as error:
                if self.has_cells(column):
                    remarks.refuse(place, str(error))
                continue
            if key is not None:
                columns[key] = column
            elif folded(heading) in _OUR_REMARKS:
                for row in (each for each in self.rows() if isinstance(self.table.cell(each, column), float)):
                    remarks.warn(self.place(row, column), f"a figure under {quoted(heading)} is not read")
            elif folded(heading) not in _REMARKS and self.has_cells(column):
                called = quoted(heading) if heading != "" else "without a heading"
                remarks.warn(place, f"the column {called} was not read")
        return columns


def is_blank(cells: Sequence[Cell]) -> bool:
    return cells.count("") == len(cells)


def is_remark(heading: Cell) -> bool:
    return folded(heading) in _REMARKS


class Labels:
    """Fields by their label or their name in JSON."""

    def __init__(self, fields: Sequence[ScenarioField]) -> None:
        names = [each.name for each in fields]
        unique = [each for each in fields if names.count(each.name) == 1]
        self._known = {
            spelling: each for each in unique for spelling in (each.name, each.name.replace("_", " "))
        }
        self._known |= {folded(label_of(each.path)): each for each in fields}

    def find(self, cell: Cell) -> ScenarioField | None:
        """None for a heading of the user's own; one that is nearly ours is a slip."""
        text = folded(cell)[:200]
        if found := self._known.get(text):
            return found
        # "Unit cost (EUR)" is refused too: the brackets may as well say "thousands" or "last year".
        if near := get_close_matches(text.partition(" (")[0], self._known, n=1, cutoff=_SLIP):
            raise ValueError(
                f"{quoted(cell)} is not known; did you mean {label_of(self._known[near[0]].path)!r}?"
            )
        return None


def our_sheets(tables: Sequence[Table], remarks: Remarks) -> dict[Sheet, Headed]:
    by_title = {folded(each.title): each for each in sheets()}
    named = {
        by_title[folded(each.sheet or "")]: each for each in tables if folded(each.sheet or "") in by_title
    }
    for table in tables:
        if (same := by_title.get(folded(table.sheet or ""))) and named[same] is not table:
            remarks.refuse(Place(table.sheet), f"{named[same].sheet!r} has this name too; expected only one")
        if folded(table.sheet or "") in by_title or folded(table.sheet or "") in (
            folded(GUIDE),
            folded(NOTES),
        ):
            continue
        missing = [title for title, each in by_title.items() if each not in named]
        # A sheet that was renamed still has its title in its first cell.
        if (title := folded(table.cell(0, 0))) in missing:
            named[by_title[title]] = table
        elif near := get_close_matches(folded(table.sheet or ""), missing, n=1, cutoff=_SLIP):
            remarks.refuse(
                Place(table.sheet), f"not a known sheet; did you mean {by_title[near[0]].title!r}?"
            )
        else:
            remarks.warn(Place(table.sheet), "not one of a scenario's sheets, so it was not read")
    found = {each: _headed(each, named[each], remarks) for each in sheets() if each in named}
    return {sheet: headed for sheet, headed in found.items() if headed}


def _headed(sheet: Sheet, table: Table, remarks: Remarks) -> Headed | None:
    wanted = [folded(each) for each in sheet.key_headings]
    first_rows = [[folded(each) for each in row] for row in table.rows[:_DEEPEST_HEADINGS]]
    top = next((number for number, row in enumerate(first_rows) if set(wanted) <= set(row)), None)
    if top is None:
        if not all(map(is_blank, table.rows)):
            remarks.refuse(
                Place(table.sheet),
                f"expected a row with the headings {', '.join(map(repr, sheet.key_headings))}",
            )
        return None
    texts = first_rows[top]
    headed = Headed(sheet, table, top, [texts.index(each) for each in wanted])
    if sheet.has_value and folded(VALUE) in texts:
        headed.value = texts.index(folded(VALUE))
    if sheet.across and folded(FORM) in texts:
        headed.form = texts.index(folded(FORM))
    taken = {*headed.keys, headed.value, headed.form}
    width = max(map(len, table.rows))
    headed.others = {column: table.cell(top, column) for column in range(width) if column not in taken}
    check_cells(table, top, {*headed.others, headed.value}, remarks)
    return headed


def check_cells(table: Table, top: int, columns: Collection[int | None], remarks: Remarks) -> None:
    """Reports what would otherwise be passed over: figures above the headings, and merged figures."""
    for number, cells in enumerate(table.rows[:top]):
        if any(isinstance(each, float) for each in cells):
            remarks.warn(Place(table.sheet, number), "above the headings, so it was not read")
    for row, left, _, _ in table.merged:
        if top < row < len(table.rows) and left in columns and is_number(table.cell(row, left)):
            detail = "a merged figure may hold for each cell or for all together; unmerge the cells"
            remarks.refuse(Place(table.sheet, row, left), detail)
    for each in table.warnings:
        remarks.warn(Place(table.sheet), each[0].lower() + each[1:].rstrip("."))

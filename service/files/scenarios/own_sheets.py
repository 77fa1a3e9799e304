"""A sheet in a layout of the user's own: its headings, its rows and its periods."""

from collections.abc import Collection
from dataclasses import dataclass
from functools import cached_property

from schemas.errors import Unreadable, fault
from schemas.forecasts import ImportOptions
from service.files.importing.delimited import delimited_tables
from service.files.importing.table import Cell, Table, folded
from service.files.importing.workbooks import is_workbook
from service.files.scenarios.cells import Place
from service.files.scenarios.documents import every_table
from service.files.scenarios.headings import is_blank
from service.files.scenarios.periods import is_dated, is_period

_DEEPEST_HEADINGS = 30


@dataclass(frozen=True)
class OwnSheet:
    table: Table
    top: int  # the row of headings; -1 if there is none

    @property
    def name(self) -> str:
        return self.table.sheet or ""

    @cached_property
    def rows(self) -> list[int]:
        rows, headings = self.table.rows, self.table.rows[self.top : self.top + 1]
        return [
            n for n in range(self.top + 1, len(rows)) if not is_blank(rows[n]) and rows[n] not in headings
        ]

    @cached_property
    def columns(self) -> list[int]:
        width = max(map(len, self.table.rows), default=0)
        return [at for at in range(width) if self.heading(at) != "" or self.cells(at)]

    @cached_property
    def periods_across(self) -> list[int]:
        dated = [at for at in self.columns if is_dated(self.heading(at))]
        others = [at for at in self.columns if is_period(self.heading(at))]
        return others if dated or len(others) > 1 else []

    def heading(self, column: int) -> Cell:
        return self.table.cell(self.top, column) if 0 <= self.top < len(self.table.rows) else ""

    def cells(self, column: int) -> list[Cell]:
        return [cell for row in self.rows if (cell := self.table.cell(row, column)) != ""]

    def place(self, row: int | None = None, column: int | None = None) -> Place:
        return Place(self.table.sheet, None if row is None else max(row, 0), column)


def tables_in(data: bytes, names: Collection[str] = ()) -> list[Table]:
    """A workbook's sheets, or a CSV file as one. The `names` in it tell code pages apart."""
    known = set(map(folded, names))
    if not data.strip():
        raise Unreadable([fault((), "empty; expected a workbook or a CSV file")])
    return (
        every_table(data)
        if is_workbook(data)
        else [next(delimited_tables(data, ImportOptions(), lambda text: folded(text) in known))]
    )


def likely_top(table: Table) -> int:
    """The first row that is nearly as wide as any, unless it is figures: titles above it are short."""
    counts = [len(row) - row.count("") for row in table.rows[:_DEEPEST_HEADINGS]]
    widest = max(counts, default=0)
    for top, count in enumerate(counts):
        if count >= min(2, widest) and count > widest / 2:
            figures = [each for each in table.rows[top] if isinstance(each, float)]
            is_counting = len(figures) > 1 and figures == [each + 1.0 for each in range(len(figures))]
            is_dates = len(figures) > 1 and all(map(is_dated, figures))
            beneath = sum(isinstance(cell, float) for row in table.rows[top + 1 : top + 2] for cell in row)
            has_codes = (
                isinstance(table.cell(top + 1, 0), str) and len(figures) < beneath if beneath else False
            )
            return top if not figures or is_counting or is_dates or has_codes else -1
    return -1

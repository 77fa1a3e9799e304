"""Writes tables to a workbook's sheets in one style, top to bottom."""

from collections.abc import Sequence
from typing import Any

from service.files.exporting.contents import Value
from service.files.reporting.words import CENTS_BELOW

_MOST_ROWS = 1_048_576
_WIDEST = 80
_MOST_COLUMNS_ON_A_PAGE = 18
_LOOKS: dict[str, dict[str, Any]] = {
    "title": {"bold": True, "font_size": 14},
    "heading": {"bold": True, "bg_color": "#DDE5F0", "bottom": 1},
    "number heading": {"bold": True, "bg_color": "#DDE5F0", "bottom": 1, "align": "right"},
    "text": {"num_format": "@", "valign": "top"},
    "long text": {"num_format": "@", "valign": "top", "text_wrap": True},
    "whole": {"num_format": "#,##0", "valign": "top"},
    "decimal": {"num_format": "#,##0.00", "valign": "top"},
    "share": {"num_format": "0%", "valign": "top"},
    "full": {"num_format": "0%", "valign": "top", "bold": True, "bg_color": "#F5C4A3"},
    "small": {"num_format": "0.00########", "valign": "top"},
}


class Sheet:
    def __init__(self, book: Any, name: str) -> None:
        self.name, self.worksheet = name, book.add_worksheet(name)
        self.next_row = 0
        self._looks = {look: book.add_format(properties) for look, properties in _LOOKS.items()}
        self._widths: dict[int, int] = {}

    def title(self, text: str) -> None:
        self._text(0, text, "title")
        self.next_row += 2

    def header(self, texts: Sequence[str], numbers: Sequence[str] = ()) -> None:
        for column, text in enumerate((*texts, *numbers)):
            self._text(column, text, "heading" if column < len(texts) else "number heading")
            # The filter's button takes room too.
            self._widen(column, len(text) + 2)
        self.next_row += 1

    def row(self, cells: Sequence[Value], series: Sequence[float] = (), *, money: bool = False) -> None:
        """The numbers of a series share one format."""
        if self.next_row >= _MOST_ROWS:
            raise ValueError(f"the sheet {self.name} needs more rows than Excel has")
        for column, cell in enumerate(cells):
            if isinstance(cell, str):
                self._text(column, cell, "long text" if len(cell) > _WIDEST else "text")
                self._widen(column, len(cell))
            elif cell is not None:
                self._numbers(column, [cell], money)
        if series:
            self._numbers(len(cells), series, money)
        self.next_row += 1

    def shares(self, cells: Sequence[Value], shares: Sequence[float | None], full: float) -> None:
        for column, share in enumerate(shares, len(cells)):
            if share is not None:
                look = self._looks["full" if share >= full else "share"]
                self.worksheet.write_number(self.next_row, column, share, look)
        self.row(cells)

    def finish(self, frozen_columns: int | None) -> None:
        """None is for a sheet that is not one table under one header."""
        for column, width in self._widths.items():
            self.worksheet.set_column(column, column, min(width, _WIDEST) + 2)
        self.worksheet.set_landscape()
        if max(self._widths) < _MOST_COLUMNS_ON_A_PAGE:
            self.worksheet.fit_to_pages(1, 0)
        if frozen_columns is not None:
            self.worksheet.repeat_rows(0)
            self.worksheet.freeze_panes(1, frozen_columns)
            self.worksheet.autofilter(0, 0, self.next_row - 1, max(self._widths))

    def _text(self, column: int, text: str, look: str) -> None:
        # The writer would take a string between these tags for its own markup.
        if text.startswith("<r>") and text.endswith("</r>"):
            text += " "
        self.worksheet.write_string(self.next_row, column, text, self._looks[look])

    def _numbers(self, first: int, values: Sequence[float], money: bool) -> None:
        largest = max(map(abs, values))
        is_whole = largest >= CENTS_BELOW if money else not any(value % 1 for value in values)
        look = self._looks["whole" if is_whole else "small" if 0 < largest < 0.1 else "decimal"]
        width, write = 12 if 0 < largest < 0.1 else len(f"{-largest:,.2f}"), self.worksheet.write_number
        for column, value in enumerate(values, first):
            write(self.next_row, column, value, look)
        # The columns of a series widen together, so the last one speaks for all.
        if self._widths.get(first + len(values) - 1, 0) < width:
            for column in range(first, first + len(values)):
                self._widen(column, width)

    def _widen(self, column: int, width: int) -> None:
        self._widths[column] = max(self._widths.get(column, 0), width)

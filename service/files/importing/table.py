"""A file of any format as rows of cells that can say where they came from."""

import unicodedata
from collections.abc import Sequence
from dataclasses import dataclass, field

from schemas.errors import BadInput, Fault, describe, fault
from schemas.forecasts import FileFormat

# A float is a cell that the file itself types as a number. Text is stripped, and a blank is "".
Cell = str | float
Row = tuple[Cell, ...]
Path = tuple[str | int, ...]

_INVISIBLE = dict.fromkeys(map(ord, "\u200b\u200e\u200f\u2060\ufeff\u00ad"))


@dataclass(frozen=True)
class Table:
    format: FileFormat
    rows: Sequence[Row]
    encoding: str | None = None
    separator: str | None = None
    sheet: str | None = None
    source: str | None = None
    # For JSON: the first row holds the keys, and each later row's object is at its path.
    paths: Sequence[Path] = ()
    warnings: list[str] = field(default_factory=list)
    # The API's own form, whose rows add up by definition.
    is_own_form: bool = False
    # In a workbook, each merged range's top, left, bottom and right, counted from 0.
    merged: Sequence[tuple[int, int, int, int]] = ()

    def cell(self, row: int, column: int) -> Cell:
        cells = self.rows[row]
        return cells[column] if column < len(cells) else ""

    def place(self, row: int, column: int) -> str:
        if self.paths:
            return self.fault(row, column, "").pointer
        place = f"row {row + 1}, column {column_letters(column)}"
        return f"sheet {self.sheet!r}, {place}" if self.sheet else place

    def fault(self, row: int, column: int, detail: str) -> Fault:
        if self.paths:
            return fault((*self.paths[max(row, 1)], text_of(self.cell(0, column))), detail)
        return fault((), f"{self.place(row, column)}: {detail}")

    def refusal(self, row: int, column: int, detail: str) -> BadInput:
        return BadInput([self.fault(row, column, detail)])


def column_letters(column: int) -> str:
    before, last = divmod(column, 26)
    return (column_letters(before - 1) if before else "") + chr(ord("A") + last)


def text_of(cell: Cell) -> str:
    """A spreadsheet holds the item code 1001 as 1001.0."""
    return cell if isinstance(cell, str) else repr(cell).removesuffix(".0")


def quoted(cell: Cell) -> str:
    return describe(text_of(cell))


def listed(cells: Sequence[Cell], most: int = 8) -> str:
    rest = f" and {len(cells) - most:,} more" if len(cells) > most else ""
    return ", ".join(map(quoted, cells[:most])) + rest


def folded(cell: Cell) -> str:
    """The same for texts that differ only in case, spaces or Unicode form."""
    text = text_of(cell)
    if not text.isascii():
        text = unicodedata.normalize("NFKC", text.translate(_INVISIBLE))
    return " ".join(text.casefold().split())


def unaccented(cell: Cell) -> str:
    text = folded(cell)
    if text.isascii():
        return text
    return "".join(each for each in unicodedata.normalize("NFD", text) if not unicodedata.combining(each))


def option(name: str) -> str:
    """An option as both the HTTP API and the command line spell it."""
    return f"the option {name} (--{name.replace('_', '-')})"

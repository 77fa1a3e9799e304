"""What one cell means as a name or as a value, and how a name is written so that it comes back."""

import json
import re
from collections.abc import Callable
from contextlib import suppress
from dataclasses import dataclass
from typing import Any, TypeVar

from schemas import catalogue
from schemas.catalogue import ScenarioField
from schemas.errors import BadInput
from schemas.forecasts import DecimalMark
from service.files.importing.quantities import DASHES, is_error, number, unreadable
from service.files.importing.table import Cell, column_letters, folded, quoted, text_of
from service.files.scenarios.layout import DEMAND, NONE, holds_words, may_be_one_number

Outcome = TypeVar("Outcome")

_FLAGS = dict.fromkeys(("yes", "y", "true", "1", "on"), True) | dict.fromkeys(
    ("no", "n", "false", "0", "off"), False
)
_MARKS: tuple[DecimalMark, ...] = ("point", "comma")
_CURRENCY = re.compile(r"^[$£€¥₹]\s*|\s*[$£€¥₹]$")
# What a file's XML cannot hold, or would take for an escape of its own.
_UNSAFE = re.compile("[\x00-\x1f\x7f-\x9f\ufffe\uffff]|_(?=x[0-9A-Fa-f]{4}_)")


@dataclass(frozen=True, slots=True)
class Place:
    sheet: str | None
    row: int | None = None
    column: int | None = None

    def __str__(self) -> str:
        parts = [f"sheet {self.sheet!r}"] if self.sheet else []
        if self.row is not None:
            letters = None if self.column is None else column_letters(self.column)
            parts.append(f"cell {letters}{self.row + 1}" if letters else f"row {self.row + 1}")
        return ", ".join(parts)

    def at(self, column: int | None) -> "Place":
        return Place(self.sheet, self.row, column)


def spelled(name: str) -> str:
    """A name that a cell would change, as by dropping its spaces, stands in quotes, as in JSON."""
    if not _needs_quotes(name):
        return name
    return _UNSAFE.sub(lambda found: f"\\u{ord(found[0]):04x}", json.dumps(name, ensure_ascii=False))


def _needs_quotes(name: str) -> bool:
    is_markup = name.startswith("<r>")  # to the library that writes the file
    return (
        is_markup
        or name != name.strip()
        or bool(_UNSAFE.search(name))
        or is_error(name)
        or _unquoted(name) != name
    )


def _unquoted(text: str) -> str:
    if text.startswith('"') and text.endswith('"'):
        with suppress(ValueError):
            inner: str = json.loads(text)
            return inner if _needs_quotes(inner) else text
    return text


def read_text(cell: Cell) -> str:
    if is_error(cell):
        raise ValueError(unreadable(cell, "a name"))
    return _unquoted(text_of(cell))


def choice_label(field: ScenarioField, choice: str) -> str:
    criterion = catalogue.criteria().get(choice) if field.names == "criterion" else None
    return criterion.label if criterion else choice.replace("_", " ")


def read_choice(field: ScenarioField, cell: Cell) -> str:
    choices = field.choices or list(catalogue.criteria())
    for each in choices:
        if folded(cell) in (each, folded(choice_label(field, each))):
            return each
    raise ValueError(unreadable(cell, "one of " + ", ".join(repr(choice_label(field, x)) for x in choices)))


class Values:
    """Reads cells as values. Numbers that are typed as text share the decimal mark that the file shows."""

    def __init__(self, mark: DecimalMark | None, *, guesses: bool = False) -> None:
        self._mark, self._guesses, self.has_guessed = mark, guesses, False
        self.proven: set[DecimalMark] = set()

    def read(self, field: ScenarioField, cell: Cell) -> Any:
        if field.kind == "text":
            return read_text(cell)
        if field.kind == "choice":
            return read_choice(field, cell)
        if field.kind == "flag":
            if folded(cell) not in _FLAGS:
                raise ValueError(unreadable(cell, "yes or no"))
            return _FLAGS[folded(cell)]
        if isinstance(cell, str) and folded(cell) == NONE:
            if field.kind == "list" or holds_words(field):
                return []
            if may_be_one_number(field):
                return {}
        if field.kind == "list":
            raise ValueError(unreadable(cell, f"{NONE!r} or a blank; they are on the sheet {field.label!r}"))
        if holds_words(field):
            return re.split(r"\s*[,;]\s*", folded(read_text(cell)))
        return 0 if field.path == DEMAND and cell in DASHES else self.number(cell, field.unit)

    def number(self, cell: Cell, unit: str) -> float:
        value = self._typed_as_text(cell, unit) if isinstance(cell, str) else cell
        return int(value) if value.is_integer() and abs(value) < 2**53 else value

    def _typed_as_text(self, cell: str, unit: str) -> float:
        if cell in DASHES:
            raise ValueError("a dash may mean 0 or no value; type 0, or leave the cell blank")
        text = _CURRENCY.sub("", cell) if unit.startswith("money") else cell
        is_percent = text.endswith("%") and unit in ("share", "factor", "units per unit")
        found = _readings(text.removesuffix("%").strip() if is_percent else text)
        if not found:
            raise ValueError(unreadable(cell, "a number"))
        if len(found) == 1:
            self.proven |= found.keys()
        value = next(iter(found.values())) if len(set(found.values())) == 1 else self._settled(cell, found)
        if abs(value) == float("inf"):
            raise ValueError(unreadable(cell, "a smaller number"))
        return float(f"{value / 100:.15g}") if is_percent else value

    def _settled(self, cell: str, found: dict[DecimalMark, float]) -> float:
        if not (self._mark or self._guesses):
            either = " or ".join(f"{each:g}" for each in found.values())
            raise ValueError(f"the text {quoted(cell)} may be {either}; write it so that it is clear")
        self.has_guessed = True
        return found[self._mark or "point"]


def with_one_mark(read: Callable[[Values], Outcome]) -> Outcome:
    """Reads again if a text such as 1,200 was in doubt, now with the mark that other figures have shown."""
    first = Values(None, guesses=True)
    try:
        outcome = read(first)
        if not first.has_guessed:
            return outcome
    except BadInput:
        if not first.has_guessed:
            raise
    return read(Values(first.proven.pop() if len(first.proven) == 1 else None))


def _readings(text: str) -> dict[DecimalMark, float]:
    return {mark: value for mark in _MARKS if (value := number(text, mark)) is not None}

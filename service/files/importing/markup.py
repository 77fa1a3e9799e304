"""The HTML tables and XML spreadsheets that many ERPs hand out under the name .xls."""

import re
from contextlib import suppress
from html.parser import HTMLParser

from schemas.errors import TooLarge, Unreadable, fault
from service.files.importing.table import Cell, Table, folded
from service.files.importing.unpacking import MAX_CELLS, MAX_ROWS
from service.files.importing.unsaved import UNCALCULATED

_START = re.compile(
    r"\s*(<(!doctype|\?xml|!--|html|head|meta|body|table|div|style|workbook)\b|<!--|mime-version:)", re.I
)
_WIDEST = 16_384


def is_markup(text: str) -> bool:
    return bool(_START.match(text))


def markup_tables(text: str, encoding: str, sheet: str | None) -> list[Table]:
    """The tables of a page follow one another, as blocks do. Each sheet of a spreadsheet is its own."""
    parser = _Tables()
    if not text.lstrip().lower().startswith("mime"):
        # The parser asserts on some broken declarations.
        with suppress(AssertionError):
            parser.feed(text)
        parser.end_row()
    tables = [
        Table("html" if name is None else "xml", list(map(tuple, rows)), encoding, sheet=name)
        for name, rows in parser.sheets.items()
        if any(map(any, rows)) and (name is None or sheet is None or folded(name) == folded(sheet))
    ]
    if not tables:
        raise Unreadable([fault((), "HTML or XML without a table that can be read; save it as xlsx or CSV")])
    return tables


class _Tables(HTMLParser):
    def __init__(self) -> None:
        super().__init__()
        self.rows: list[list[Cell]] = []
        self.sheets: dict[str | None, list[list[Cell]]] = {None: self.rows}
        self._row: list[Cell] | None = None
        self._text: list[str] | None = None
        self._attributes: dict[str, str] = {}
        # By column, the last row that a cell from above covers, and what it says there.
        self._spans: dict[int, tuple[int, Cell]] = {}
        self._cells, self._is_muted = 0, False

    def handle_starttag(self, tag: str, attrs: list[tuple[str, str | None]]) -> None:
        tag, attributes = (
            tag.rpartition(":")[2],
            {name.rpartition(":")[2]: value or "" for name, value in attrs},
        )
        if tag == "worksheet":
            self.end_row()
            self.rows, self._spans = self.sheets.setdefault(attributes.get("name", ""), []), {}
        elif tag in ("tr", "row", "caption", "h1", "h2", "h3", "h4"):
            self.end_row()
            self._row, self._attributes = [], {}
            self._text = None if tag in ("tr", "row") else []
        elif tag in ("td", "th", "cell") and self._row is not None:
            self._end_cell()
            self._text, self._attributes = [], attributes
        elif tag == "data" and not self._is_muted:
            self._attributes["type"] = attributes.get("type", "")
        elif tag == "br":
            self.handle_data(" ")
        self._is_muted |= tag in ("style", "script", "comment")

    def handle_endtag(self, tag: str) -> None:
        tag = tag.rpartition(":")[2]
        if tag in ("td", "th", "cell"):
            self._end_cell()
        elif tag in ("tr", "row", "table", "caption", "h1", "h2", "h3", "h4"):
            self.end_row()
        self._is_muted &= tag not in ("style", "script", "comment")

    def handle_data(self, data: str) -> None:
        if self._text is not None and not self._is_muted:
            self._text.append(data)

    def end_row(self) -> None:
        self._end_cell()
        if self._row is not None:
            self.rows.append(self._row)
        self._row = None

    def _count(self, name: str, default: int) -> int:
        text = self._attributes.get(name, "")
        return min(int(text), _WIDEST) if text.isdecimal() and len(text) < 9 else default

    def _end_cell(self) -> None:
        if self._text is None or self._row is None:
            return
        row, cell, before = self._row, self._value(" ".join("".join(self._text).split())), len(self._row)
        while len(row) < self._count("index", 0) - 1 or self._spans.get(len(row), (-1, ""))[0] >= len(
            self.rows
        ):
            last, above = self._spans.get(len(row), (-1, ""))
            row.append(above if last >= len(self.rows) else "")
        across = max(self._count("colspan", self._count("mergeacross", 0) + 1), 1)
        if (down := self._count("rowspan", self._count("mergedown", 0) + 1)) > 1:
            # A merged name belongs to each of its rows; a merged number must count once.
            label = cell if not row or re.search(r"[^\W\d_]", cell if isinstance(cell, str) else "") else ""
            for offset in range(across):
                self._spans[len(row) + offset] = len(self.rows) + down - 1, "" if offset else label
        row += [cell, *[""] * (across - 1)]
        self._text, self._cells = None, self._cells + len(row) - before
        if self._cells > MAX_CELLS or len(self.rows) > MAX_ROWS:
            raise TooLarge([fault((), f"more than {MAX_ROWS:,} rows or {MAX_CELLS:,} cells")])

    def _value(self, text: str) -> Cell:
        if "formula" in self._attributes and not text and self._attributes.get("type") != "String":
            return UNCALCULATED
        with suppress(ValueError):
            if self._attributes.get("type") == "Number":
                return float(text)
        return text

"""Sorts the rows under the header into data and the rest: blanks, totals, notes and other versions."""

from collections import Counter
from collections.abc import Iterable
from dataclasses import dataclass, field
from itertools import takewhile

from schemas.errors import BadInput, TooLarge, fault
from service.files.importing import headings
from service.files.importing.columns import is_written_period
from service.files.importing.layouts import Layout
from service.files.importing.quantities import DASHES, is_number
from service.files.importing.table import Cell, Row, folded, listed, option, quoted, text_of
from service.files.importing.unpacking import MAX_CELLS


@dataclass
class DataRows:
    # By row number, each as wide as the header.
    rows: dict[int, Row] = field(default_factory=dict)
    skipped: Counter[str] = field(default_factory=Counter)
    version: str | None = None

    def skip(self, row: int, reason: str) -> None:
        del self.rows[row]
        self.skipped[reason] += 1

    def distinct(self, column: int) -> list[Cell]:
        return list(dict.fromkeys([cells[column] for cells in self.rows.values()]))


def data_rows(layout: Layout) -> DataRows:
    columns, data = layout.columns, DataRows()
    table, width = columns.table, len(columns.header)
    if width * len(table.rows) > MAX_CELLS:
        raise TooLarge([fault((), f"{len(table.rows):,} rows under {width:,} headings are too many cells")])
    if columns.row > 0:
        data.skipped["above the header"] = columns.row
    first_value = min(layout.values)
    for row in range(columns.row + 1, len(table.rows)):
        cells = table.rows[row]
        if len(cells) != width:
            if any(cell != "" for cell in cells[width:]):
                detail = f"{quoted(cells[-1])} has no heading; quote cells that contain {table.separator!r}"
                raise table.refusal(row, len(cells) - 1, f"more cells than the header has, and {detail}")
            cells = (cells + ("",) * width)[:width]
        if cells[first_value] == "" and all(cells[at] == "" for at in layout.values):
            data.skipped["no quantity" if any(cells) else "blank"] += 1
        elif cells == columns.header:
            data.skipped["repeated header"] += 1
        else:
            data.rows[row] = cells
    _skip_totals(layout, data)
    _skip_notes(layout, data, data.rows)
    _skip_notes(layout, data, reversed(data.rows))
    _keep_one_version(layout, data)
    if not data.rows:
        raise BadInput([fault((), "no row under the header has a quantity")])
    return data


def _skip_totals(layout: Layout, data: DataRows) -> None:
    catalog = layout.columns.catalog
    keys = [at for at in (layout.product, layout.period) if at is not None]
    labels = [at for at in range(len(layout.columns.header)) if at not in layout.values]
    for at in keys:
        test = headings.mentions_total if at == layout.period else catalog.is_total
        totals = {cell for cell in data.distinct(at) if test(cell)}
        suspects = [
            (row, cells) for row, cells in data.rows.items() if cells[at] in totals or cells[at] == ""
        ]
        for row, cells in suspects:
            # A row that lacks its product or period may say "Total" in any column.
            if cells[at] in totals or any(headings.is_total(cells[each]) for each in labels):
                data.skip(row, "total")


def _skip_notes(layout: Layout, data: DataRows, rows: Iterable[int]) -> None:
    """Units under the header, or 'Exported by, Ann' at the end: no product, no period and no number."""

    def is_note(row: int) -> bool:
        cells = data.rows[row]
        has_product = layout.product is not None and layout.columns.catalog.knows(cells[layout.product])
        has_period = layout.period is not None and is_written_period(cells[layout.period])
        has_number = any(is_number(cells[at]) and cells[at] not in DASHES for at in layout.values)
        return not (has_product or has_period or has_number)

    if layout.columns.table.format != "json":
        for row in list(takewhile(is_note, rows)):
            data.skip(row, "note")


def _keep_one_version(layout: Layout, data: DataRows) -> None:
    """`version` has one name, or several with commas between them when several columns need a choice."""
    columns, asked = layout.columns, layout.columns.options.version
    wanted = {_version_key(part) for part in (asked, *asked.split(","))} if asked else set()
    kept: list[Cell] = []
    for at in _version_columns(layout, data):
        keys = {cell: _version_key(cell) for cell in data.distinct(at)}
        matches = [cell for cell, key in keys.items() if key in wanted]
        if len({keys[cell] for cell in matches or keys}) > 1:
            first = next(iter(keys.values()))
            row = next(row for row, cells in data.rows.items() if keys[cells[at]] != first)
            detail = f"{columns.title(at)} mixes {listed(list(keys))}; choose one with {option('version')}"
            raise columns.table.refusal(row, at, detail + (f" as well as {quoted(asked)}" if asked else ""))
        kept += (matches or list(keys))[:1]
        for row in [row for row, cells in data.rows.items() if matches and cells[at] not in matches]:
            data.skip(row, "another version")
    if asked and not wanted & set(map(_version_key, kept)):
        has = f"has only {listed(kept)}" if kept else "has no column of versions"
        raise BadInput([fault((), f"{option('version')} asks for {quoted(asked)}, but the file {has}")])
    data.version = ", ".join(filter(None, map(text_of, kept))) or None


def _version_columns(layout: Layout, data: DataRows) -> list[int]:
    """Whatever its heading, a column that says 'Forecast' here and 'Actual' there holds versions."""
    return [
        at
        for at, heading in enumerate(layout.columns.header)
        if at not in (layout.product, layout.period) and at not in layout.values
        if headings.is_version(heading) or headings.are_key_figures(data.distinct(at))
    ]


def _version_key(cell: Cell) -> str:
    """A spreadsheet turns SAP's version 00 into 0."""
    text = folded(cell)
    return (text.lstrip("0") or "0") if text.isdecimal() else text

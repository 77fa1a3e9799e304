"""Sorts the rows under the header into data and the rest: blanks, titles and notes."""

from collections import Counter
from collections.abc import Iterable
from dataclasses import dataclass, field
from itertools import pairwise, takewhile

from schemas.errors import TooLarge, fault
from service.files.importing.columns import is_written_period
from service.files.importing.layout import Layout
from service.files.importing.quantities import DASHES, is_error, is_number
from service.files.importing.table import Cell, Row, quoted, text_of
from service.files.importing.unpacking import MAX_CELLS


@dataclass
class DataRows:
    # By row number, each as wide as the header. In a table of several blocks, the block's title is added.
    rows: dict[int, Row] = field(default_factory=dict)
    totals: dict[int, Row] = field(default_factory=dict)
    skipped: Counter[str] = field(default_factory=Counter)
    version: str | None = None
    version_columns: list[int] = field(default_factory=list)
    _distinct: dict[int, list[Cell]] = field(default_factory=dict)

    @property
    def width(self) -> int:
        return len(next(iter(self.rows.values()), ()))

    def skip(self, row: int, reason: str) -> None:
        del self.rows[row]
        self.skipped[reason] += 1
        self._distinct.clear()

    def skip_total(self, row: int) -> None:
        self.totals[row] = self.rows[row]
        self.skip(row, "total")

    def replace(self, row: int, cells: Row) -> None:
        self.rows[row] = cells
        self._distinct.clear()

    def distinct(self, column: int) -> list[Cell]:
        if column not in self._distinct:
            self._distinct[column] = list(dict.fromkeys([cells[column] for cells in self.rows.values()]))
        return self._distinct[column]


def data_rows(layout: Layout) -> DataRows:
    columns, data = layout.columns, DataRows()
    table, width = columns.table, len(columns.header)
    if width * len(table.rows) > MAX_CELLS:
        raise TooLarge([fault((), f"{len(table.rows):,} rows under {width:,} headings are too many cells")])
    if columns.row > 0:
        data.skipped["above the header"] = columns.row
    first_value = min(layout.values)
    # By the row at which a block begins, its title.
    titles: dict[int, str] = {}
    for row in range(columns.row + 1, len(table.rows)):
        cells = table.rows[row]
        if len(cells) != width:
            if any(cell != "" for cell in cells[width:]):
                detail = f"{quoted(cells[-1])} has no heading; quote cells that contain {table.separator!r}"
                raise table.refusal(row, len(cells) - 1, f"more cells than the header has, and {detail}")
            cells = (cells + ("",) * width)[:width]
        if cells[first_value] == "" and all(cells[at] == "" for at in layout.values):
            data.skipped["no quantity" if any(cells) else "blank"] += 1
            if title := _title(layout, cells):
                titles[row] = title
        elif cells[first_value] == columns.header[first_value] and _repeats_the_header(layout, cells):
            data.skipped["repeated header"] += 1
            titles[row] = _title_above(layout, row) if cells == columns.header else _corner(layout, cells)
        else:
            data.rows[row] = cells
    _add_titles(layout, data, titles)
    return data


def _repeats_the_header(layout: Layout, cells: Row) -> bool:
    """A block may have its title in the corner."""
    header = layout.columns.header
    is_named = not any(is_number(header[at]) for at in layout.values) and header[min(layout.values)] != ""
    return cells == header or (is_named and layout.kind != "long" and cells[1:] == header[1:])


def _corner(layout: Layout, cells: Row) -> str:
    return text_of(cells[0]) or "untitled"


def _title(layout: Layout, cells: Row) -> str:
    filled = [cell for cell in cells if cell != ""]
    if len(filled) != 1 or layout.columns.catalog.knows(filled[0]) or is_written_period(filled[0]):
        return ""
    return text_of(filled[0])


def _title_above(layout: Layout, header: int) -> str:
    rows = layout.columns.table.rows[max(header - 3, 0) : max(header, 0)]
    nearest = next((cells for cells in reversed(rows) if any(cells)), ())
    return _title(layout, nearest) or f"block at row {header + 1}"


def _add_titles(layout: Layout, data: DataRows, titles: dict[int, str]) -> None:
    """Titles become a column, as they may be all that tells two rows apart."""
    first, last = next(iter(data.rows), 0), next(reversed(data.rows), 0)
    if layout.columns.table.paths or not any(first < row < last for row in titles):
        return
    columns, table = layout.columns, layout.columns.table
    has_corners = any(
        table.rows[row][1:] == columns.header[1:] and table.rows[row] != columns.header for row in titles
    )
    title = _corner(layout, columns.header) if has_corners else _title_above(layout, columns.row)
    for row in range(columns.row + 1, last + 1):
        title = titles.get(row, title)
        if row in data.rows:
            data.replace(row, (*data.rows[row], title))


def skip_notes(layout: Layout, data: DataRows) -> None:
    """Units under the header, or 'Exported by, Ann' at the end: no product, no period and no number."""

    def is_note(row: int) -> bool:
        cells = data.rows[row]
        keys = [cells[at] for at in (layout.product, layout.period) if at is not None]
        has_product = layout.product is not None and layout.columns.catalog.knows(cells[layout.product])
        has_period = layout.period is not None and is_written_period(cells[layout.period])
        has_number = any(is_number(cells[at]) and cells[at] not in DASHES for at in layout.values)
        # An error may hide any of the three, but a bare row of them at the end is a total.
        labels = [cell for cell in cells[: min(layout.values)] if cell != ""]
        is_unnamed = not any(keys) and (labels or len(data.rows) == 1)
        hides_one = any(map(is_error, cells if is_unnamed else keys))
        return not (has_product or has_period or has_number or hides_one)

    def skip(rows: Iterable[int]) -> None:
        for row in list(takewhile(is_note, rows)):
            data.skip(row, "note")

    if layout.columns.table.format != "json":
        skip(data.rows)
        skip(reversed(data.rows))


def inherit_products(layout: Layout, data: DataRows) -> None:
    """Pivot tables, Odoo and ERPNext name a parent on its first row only. A stray blank is a fault."""
    at, table = layout.product, layout.columns.table
    if at is None or table.paths or "" not in data.distinct(at):
        return
    labels = [each for each in range(len(layout.columns.header)) if each not in layout.values]
    children = {
        row
        for row, cells in data.rows.items()
        if cells[at] == "" and any(cells[each] != "" for each in labels)
    }
    parents = _parents(layout, data, children, at)
    names = [cells[at] for cells in data.rows.values()]
    is_named_once = not any(name != "" and name == following for name, following in pairwise(names))
    is_usual = 3 * len(set(parents.values())) >= len(names) - names.count("")
    is_nested = layout.period is not None and any(
        mark in layout.columns.title(layout.period) for mark in "/("
    )
    is_deliberate = is_named_once and is_usual and (len(children) > 1 or layout.kind != "long")
    if not parents or not (is_nested or is_deliberate):
        return
    for row, parent in parents.items():
        cells, above = data.rows[row], data.rows.get(parent) or table.rows[parent]
        # Labels are left out from the left, and a parent's own columns on all of its children.
        begins = next(each for each in labels if cells[each] != "")
        inherited = [
            each for each in labels if cells[each] == "" and (each < begins or each == at or is_nested)
        ]
        source = data.rows.get(row - 1, above)
        data.replace(
            row,
            tuple(
                source[each] if each in inherited and each < len(source) else cell
                for each, cell in enumerate(cells)
            ),
        )
    if not is_nested:
        place = table.place(min(parents), at)
        table.warnings.append(
            f"Rows without a product took the one above: {len(parents):,}, the first at {place}."
        )


def _parents(layout: Layout, data: DataRows, children: set[int], at: int) -> dict[int, int]:
    """By child, the row that names its product, which may have no quantity itself. A gap ends a family."""
    table, parents, parent = layout.columns.table, {}, None
    for row in range(layout.columns.row + 1, max(children, default=0) + 1):
        if table.cell(row, at) != "" or not any(table.rows[row]):
            parent = row if table.cell(row, at) != "" and row not in data.totals else None
        elif row in children and parent is not None:
            parents[row] = parent
    return parents

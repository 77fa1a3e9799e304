"""Signs that rows which are about to be added up do not belong together."""

from collections.abc import Iterator
from datetime import timedelta

from schemas.periods import label_of
from service.files.importing import headings
from service.files.importing.dates import readings
from service.files.importing.entries import Entries
from service.files.importing.layouts import Layout
from service.files.importing.quantities import is_number
from service.files.importing.rows import DataRows
from service.files.importing.table import Cell, Row, folded, listed, option, quoted


def check_sole_product(layout: Layout, data: DataRows) -> None:
    """With one product a file needs no column for it, but an unknown column may be naming several."""
    columns = layout.columns
    if layout.product is not None or layout.kind == "periods_down":
        return
    if len(data.rows) == (1 if layout.period is None else len(data.distinct(layout.period))):
        return
    known = columns.named((*headings.SITE, *headings.YEAR, *headings.PERIOD, *headings.DATE))
    for at in range(len(columns.header)):
        if at != layout.period and at not in (*layout.values, *known) and not columns.mostly(at, is_number):
            cells = data.distinct(at)
            if len(cells) > 1:
                detail = f"rows for {listed(cells)} would be added up; if these are products, set "
                detail += f"{option('product_column')}, and otherwise call the column 'site'"
                raise columns.table.refusal(min(data.rows), at, detail)


def check_end_dates(layout: Layout, data: DataRows, entries: Entries) -> None:
    """A row that runs from January to March must not count as January's. An end may be the day after."""
    columns = layout.columns
    for at in columns.named(headings.END_DATE) if layout.kind == "long" else ():
        for row, label in zip(entries.rows, entries.labels, strict=True):
            cell = data.rows[row][at]
            found = readings(cell, None, columns.options.timezone)
            ends = [
                found[order]
                for order in found
                if entries.date_order is None or order in (None, entries.date_order)
            ]
            if (
                label
                and ends
                and all(label_of(end.first - timedelta(days=1), columns.bucket) > label for end in ends)
            ):
                detail = f"the row runs from {label} to {quoted(cell)}, and cannot be split"
                raise columns.table.refusal(row, at, f"{detail}; give quantities by {columns.bucket}")


def doubts(layout: Layout, data: DataRows) -> Iterator[str]:
    columns = layout.columns
    seen: set[Row] = set()
    repeats = []
    for row, cells in data.rows.items():
        if cells in seen:
            repeats.append(row)
        seen.add(cells)
    if repeats:
        place = columns.table.place(repeats[0], min(layout.values))
        yield f"Rows that repeat an earlier row were added to it: {len(repeats):,}, the first at {place}."
    for at, heading in enumerate(columns.header):
        if (
            heading == ""
            and layout.kind != "long"
            and at > min(layout.values)
            and columns.mostly(at, is_number)
        ):
            yield f"The numbers in {columns.title(at)} have no heading, and were not read."
    for at in columns.named(headings.UNIT) if layout.product is not None else ():
        units: dict[Cell, Cell] = {}
        for cells in data.rows.values():
            item = cells[layout.product or 0]
            if units.setdefault(item, cells[at]) != cells[at] and folded(units[item]) != folded(cells[at]):
                yield f"{quoted(item)} has the units {listed([units[item], cells[at]])}; none was converted."
                break

"""Signs that rows which are about to be added up do not belong together, or are in the wrong periods."""

from collections.abc import Iterator
from datetime import date, timedelta
from itertools import islice, pairwise

from schemas.periods import label_of, moved
from service.files.importing import fiscal, headings, vocabulary
from service.files.importing.columns import is_written_period
from service.files.importing.dates import readings
from service.files.importing.entries import SUBTOTAL, Entries
from service.files.importing.layout import Layout
from service.files.importing.quantities import is_number
from service.files.importing.rows import DataRows
from service.files.importing.table import Cell, Row, folded, listed, option, quoted

_MOST_COMPARED = 2000


def check_sole_product(layout: Layout, data: DataRows) -> None:
    """With one product a file needs no column for it, but an unknown column may be naming several."""
    columns = layout.columns
    if layout.product is not None or layout.kind == "periods_down":
        return
    if len(data.rows) == (1 if layout.period is None else len(data.distinct(layout.period))):
        return
    known = columns.named((*headings.YEAR, *headings.PERIOD, *headings.DATE))
    for at in layout.other_columns(len(columns.header)):
        heading, cells = columns.heading(at), data.distinct(at)
        is_explained = (
            columns.mostly(at, vocabulary.RIVAL_VALUES.make_up)
            or heading in vocabulary.PLACES_AND_CUSTOMERS
            or heading in vocabulary.RIVALS
        )
        if at in known or is_explained or columns.is_summed_over(at) or len(cells) < 2:
            continue
        if not columns.mostly(at, lambda cell: is_number(cell) or is_written_period(cell)):
            detail = (
                f"unknown product {quoted(cells[0])}, if {columns.title(at)} holds products; otherwise "
                "rows for "
                f"{listed(cells)} would be added up. Set {option('product_column')} for products, "
                f"{option('version')} for alternatives, or {option('sum_over')} for sites or customers"
            )
            raise columns.table.refusal(min(data.rows), at, detail)


def check_years(layout: Layout, data: DataRows) -> None:
    """A row called 'Average' among the years must not be given one by the option `year`."""
    at = layout.year
    if at is None or layout.period is not None or any(map(readings, layout.values.values())):
        return
    years = {cell for cell in data.distinct(at) if fiscal.is_year(cell)}
    for row, cells in data.rows.items() if years else ():
        if cells[at] not in years:
            raise layout.columns.table.refusal(row, at, f"expected a year, got {quoted(cells[at])}")


def check_end_dates(layout: Layout, data: DataRows, entries: Entries) -> None:
    """A row that runs from January to March must not count as January's. An end may be the day after."""
    columns = layout.columns
    for at in columns.named(headings.END_DATE) if layout.kind == "long" else ():
        # A 4-4-5 month, or a week from Sunday, ends a few days into the next period.
        slack = timedelta(days=7 if entries.is_realigned and columns.bucket != "week" else 1)
        for row, label in zip(entries.rows, entries.labels, strict=True):
            cell = data.rows[row][at]
            ends = _days(cell, layout, entries)
            if label and ends and all(label_of(end - slack, columns.bucket) > label for end in ends):
                detail = f"the row runs from {label} to {quoted(cell)}, and cannot be split"
                raise columns.table.refusal(row, at, f"{detail}; give quantities by {columns.bucket}")


def _days(cell: Cell, layout: Layout, entries: Entries) -> list[date]:
    found, chosen = readings(cell, None, layout.columns.options.timezone), entries.date_order
    return [span.first for order, span in found.items() if chosen is None or order in (None, chosen)]


def check_turn_of_the_year(layout: Layout, entries: Entries) -> None:
    """April to December 2027 and then January to March 2027 is a fiscal year under one number."""
    bucket = layout.columns.bucket
    order = [label for label in dict.fromkeys(entries.labels) if label not in ("", SUBTOTAL)]
    breaks = [(earlier, later) for earlier, later in pairwise(order) if moved(earlier, bucket, 1) != later]
    if len(breaks) != 1 or len(order) < 3 or layout.columns.options.fiscal_start:
        return
    last, first = breaks[0]
    if last[:4] != first[:4] or moved(last, bucket, 1)[4:] != first[4:]:
        return
    entry = entries.labels.index(first)
    earlier = zip(entries.families, entries.items, entries.labels[:entry], strict=False)
    # A product that is launched in April may simply be listed before one that has the whole year.
    is_same_product = (entries.families[entry], entries.items[entry], last) in earlier
    if is_same_product and (moved(order[0], bucket, -1), order[0]) not in pairwise(entries.labels):
        detail = (
            f"the periods run backwards, from {last} to {first}; correct the years. If these are fiscal "
            f"years in cells of their own, {fiscal.ASK}; 1 takes them as they are"
        )
        if layout.period is None:
            raise layout.columns.table.refusal(layout.heading_row, entries.columns[entry], detail)
        raise layout.columns.table.refusal(entries.rows[entry], layout.period, detail)


def doubts(layout: Layout, data: DataRows, entries: Entries, *, has_added: bool) -> Iterator[str]:
    if has_added:
        yield from _repeats(layout, data)
    yield from _later_dates(layout, data, entries)
    yield from _mixed_units(layout, data)


def _repeats(layout: Layout, data: DataRows) -> Iterator[str]:
    if len(set(data.rows.values())) < len(data.rows):
        first: dict[Row, int] = {}
        repeats = [row for row, cells in data.rows.items() if first.setdefault(cells, row) != row]
        place = layout.columns.table.place(repeats[0], min(layout.values))
        yield f"Rows that repeat an earlier row were added to it: {len(repeats):,}, the first at {place}."


def _later_dates(layout: Layout, data: DataRows, entries: Entries) -> Iterator[str]:
    """Demand is due after it is forecast or ordered, so a column of later dates may be the right one."""
    columns = layout.columns
    if layout.period is None or columns.options.period_column:
        return
    for at in layout.other_columns(len(columns.header)):
        heading = columns.heading(at)
        is_end = heading in vocabulary.ENDS or at in columns.named(headings.END_DATE)
        is_fixed = len(data.distinct(at)) == 1 < len(data.distinct(layout.period))
        if is_end or is_fixed or not columns.mostly(at, columns.is_surely_dated):
            continue
        later = 0
        pairs = list(islice(zip(entries.rows, entries.labels, strict=True), _MOST_COMPARED))
        for row, label in pairs:
            days = _days(data.rows[row][at], layout, entries)
            later += bool(days) and all(label_of(day, columns.bucket) > label for day in days)
        if 5 * later >= len(pairs):
            yield (
                f"Periods were read from {columns.title(layout.period)!r}, though {columns.title(at)!r} "
                "has later "
                f"dates. To say which is meant, set {option('period_column')}."
            )


def _mixed_units(layout: Layout, data: DataRows) -> Iterator[str]:
    for at in layout.columns.named(headings.UNIT) if layout.product is not None else ():
        units: dict[Cell, Cell] = {}
        for cells in data.rows.values():
            item = cells[layout.product or 0]
            if units.setdefault(item, cells[at]) != cells[at] and folded(units[item]) != folded(cells[at]):
                yield f"{quoted(item)} has the units {listed([units[item], cells[at]])}; none was converted."
                break

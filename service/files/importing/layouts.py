"""Finds a table's header row, and whether its periods run in one column, across or down."""

import re
from collections.abc import Iterator
from dataclasses import dataclass, field
from itertools import islice

from schemas.errors import BadInput, fault
from schemas.forecasts import ImportOptions, LayoutKind
from schemas.periods import Bucket
from service.files.importing import headings
from service.files.importing.catalog import Catalog
from service.files.importing.columns import Columns, is_period, is_written_period
from service.files.importing.dates import readings, with_year
from service.files.importing.quantities import is_number
from service.files.importing.table import Cell, Row, Table, folded, listed, option, quoted, text_of

_MOST_ROWS_ABOVE = 40
_MOST_COLUMNS = 16_384
# Enough of a row to tell a header from a title or from data.
_TELLING_CELLS = 200
_YEAR = re.compile(r"(19|20|21)[0-9]{2}")
_SUMMARY = re.compile(r"\b(fy|ytd|h[12]\b|avg|average|mean|year)")
_MEASURE = re.compile(r"(.*?) ?: (.+)|((?:forecast|demand|qty|quantity|plan|units))[ _](.+)")


@dataclass(frozen=True)
class Layout:
    kind: LayoutKind
    columns: Columns
    product: int | None
    period: int | None
    # The columns of quantities, each with the period or the product that its heading gives.
    values: dict[int, Cell] = field(default_factory=dict)


def find_layout(table: Table, catalog: Catalog, options: ImportOptions, bucket: Bucket) -> Layout:
    """Titles can look like headers, so the row with the most headings that make sense is tried first."""
    above = list(_rows_above_data(table, catalog))
    ranked = sorted(above, key=lambda row: (-_sense(table.rows[row], catalog), -row))
    for row in ranked[:3]:
        columns = Columns(table, row, table.rows[row], catalog, options, bucket)
        if layout := _across(columns) or _long_or_down(columns):
            return layout
    first = next(
        (at for at in range(above[-1] + 1 if above else 0, len(table.rows)) if _filled(table, at)), None
    )
    has_header = any(_sense(table.rows[row], catalog) > 1 for row in above)
    if first is not None and not has_header and len(table.rows[first]) <= _MOST_COLUMNS:
        columns = Columns(table, first - 1, ("",) * len(table.rows[first]), catalog, options, bucket)
        if layout := _long_or_down(columns):
            return layout
    if ranked and not any(_filled(table, at) for at in range(ranked[0] + 1, len(table.rows))):
        raise table.refusal(ranked[0], 0, "no rows follow this header")
    raise _not_found(table, table.rows[ranked[0]] if ranked else (), options, catalog)


def _filled(table: Table, row: int) -> int:
    return len(table.rows[row]) - table.rows[row].count("")


def _rows_above_data(table: Table, catalog: Catalog) -> Iterator[int]:
    rows = (row for row in range(1 if table.paths else len(table.rows)) if _filled(table, row))
    for row in islice(rows, _MOST_ROWS_ABOVE):
        cells = tuple(islice((cell for cell in table.rows[row] if cell != ""), _TELLING_CELLS))
        if len(table.rows[row]) > _MOST_COLUMNS or (not table.paths and _is_data(cells, catalog)):
            return
        if _filled(table, row) > 1:
            yield row


def _is_data(cells: Row, catalog: Catalog) -> bool:
    """A number beside a product or a period. Serial dates, years and item codes can be headings too."""
    numbers = [cell for cell in cells if is_number(cell) and not catalog.knows(cell)]
    if any(map(catalog.knows, cells)):
        return bool(numbers) and not any(
            isinstance(cell, str) and headings.is_heading(cell) for cell in cells
        )
    return bool(numbers) and is_written_period(cells[0]) and (sum(map(is_written_period, cells)) == 1)


def _sense(cells: Row, catalog: Catalog) -> float:
    erp = (*headings.ERP_PERIOD, *headings.ERP_QUANTITY)
    score = 0.0
    for cell in islice(filter(None, cells), _TELLING_CELLS):
        if headings.is_heading(text_of(cell)) or headings.key_of(cell) in erp:
            score += 1.5
        elif catalog.knows(cell) or _heading_period(cell):
            score += 0.2 if _YEAR.fullmatch(text_of(cell)) else 1
        elif not is_number(cell):
            score += 0.1
    return score


def _heading_period(cell: Cell) -> tuple[str, Cell] | None:
    """The measure and the period in a heading such as 'Monthly Quantity: 1/1/2027'."""
    if cell != "" and is_period(cell) and (not is_number(cell) or readings(cell) or readings(cell, "week")):
        return "", cell
    parts = _MEASURE.fullmatch(folded(cell)[:200])
    if parts and is_period(parts[2] or parts[4]):
        return parts[1] or parts[3] or "", parts[2] or parts[4]
    return None


def _across(columns: Columns) -> Layout | None:
    catalog, options = columns.catalog, columns.options
    found = {at: _heading_period(cell) for at, cell in enumerate(columns.header) if not catalog.knows(cell)}
    measures = {at: each for at, each in found.items() if each and not _YEAR.fullmatch(text_of(each[1]))}
    if len(measures) < 2 and columns.named((*headings.QUANTITY, *headings.ERP_QUANTITY)):
        return None
    has_values = any(is_number(cell) for at in measures for cell in columns.samples[at])
    if options.period_column or not has_values:
        return None
    product = columns.product()
    if product is None and (options.product_column or len(catalog.products) > 1):
        return None
    _check_other_headings(columns, measures)
    years = _years_above(columns)
    values = {
        at: with_year(period, years.get(at, ""), columns.bucket)
        for at, period in _of_one_measure(columns, measures).items()
    }
    seen: set[object] = set()
    for at, period in values.items():
        meaning = tuple(readings(period).items()) or folded(period)
        if meaning in seen:
            raise columns.table.refusal(columns.row, at, f"a second column for {quoted(period)}; keep one")
        seen.add(meaning)
    return Layout("periods_across", columns, product, None, values)


def _of_one_measure(columns: Columns, measures: dict[int, tuple[str, Cell]]) -> dict[int, Cell]:
    wanted = folded(columns.options.quantity_column or "")
    names = list(dict.fromkeys(name for name, _ in measures.values()))
    if wanted not in names and (wanted or len(names) > 1):
        detail = f"the columns hold {listed(names)}; set {option('quantity_column')} to one of these"
        raise columns.table.refusal(columns.row, min(measures), detail)
    return {at: period for at, (name, period) in measures.items() if len(names) == 1 or name == wanted}


def _check_other_headings(columns: Columns, measures: dict[int, tuple[str, Cell]]) -> None:
    """A misspelt first or last month would otherwise shorten the horizon without a word."""
    for at, cell in enumerate(columns.header):
        text = folded(cell)
        is_summary = headings.mentions_total(cell) or _SUMMARY.search(text) or _YEAR.fullmatch(text)
        is_near = min(measures) - 1 <= at <= max(measures) + 1
        if at not in measures and is_near and re.search(r"\d\d", text) and not is_summary:
            raise columns.table.refusal(columns.row, at, f"expected a period as heading, got {quoted(cell)}")


def _years_above(columns: Columns) -> dict[int, str]:
    """A year written once above its months holds until the next."""
    years, year = {}, ""
    for at in range(len(columns.header) if columns.row > 0 else 0):
        text = text_of(columns.table.cell(columns.row - 1, at))
        years[at] = year = text if _YEAR.fullmatch(text) else year
    return years


def _long_or_down(columns: Columns) -> Layout | None:
    catalog, options = columns.catalog, columns.options
    if any(is_written_period(cell) and not catalog.knows(cell) for cell in columns.header[:2]):
        return None
    product = columns.product()
    period = columns.period(product)
    if period is None or (product is None and options.product_column):
        return None
    if product is None and not options.quantity_column and any(map(catalog.knows, columns.header)):
        return Layout("periods_down", columns, None, period, _product_headings(columns, period))
    if product is None and len(catalog.products) > 1:
        return None
    quantity = columns.quantity(product, period)
    return None if quantity is None else Layout("long", columns, product, period, {quantity: ""})


def _product_headings(columns: Columns, period: int) -> dict[int, Cell]:
    """Any other column of numbers counts as a product, so that a misspelt one is refused."""
    others = [period, *columns.named((*headings.YEAR, *headings.PERIOD, *headings.SITE, *headings.DATE))]
    return {
        at: cell
        for at, cell in enumerate(columns.header)
        if (columns.catalog.knows(cell) and at != period)
        or (
            at not in others
            and cell != ""
            and columns.mostly(at, is_number)
            and not (headings.is_version(cell) or columns.catalog.is_total(cell))
        )
    }


def _not_found(table: Table, header: Row, options: ImportOptions, catalog: Catalog) -> BadInput:
    where = f"sheet {table.sheet!r}: " if table.sheet else ""
    titles = [cell for cell in header if cell != ""]
    seen = f" among {listed(titles, 20)}" if titles else ""
    for name in ("product_column", "period_column", "quantity_column"):
        wanted = getattr(options, name)
        if wanted and folded(wanted) not in map(folded, titles):
            return BadInput([fault((), f"{where}no column {quoted(wanted)}{seen}; check {option(name)}")])
    detail = (
        f"{where}found no columns of products, periods and quantities{seen}; name them with "
        f"{option('product_column')}, period_column and quantity_column. "
        f"The products are {listed(catalog.products)}"
    )
    return BadInput([fault((), detail)])

"""Finds a table's header row, and whether its periods run in one column, across or down."""

from collections.abc import Iterator
from contextlib import suppress
from dataclasses import replace
from itertools import islice

from schemas.errors import BadInput, fault
from schemas.forecasts import ImportOptions
from schemas.periods import Bucket
from service.files.importing import headings, vocabulary
from service.files.importing.across import heading_period, periods_across
from service.files.importing.catalog import Catalog
from service.files.importing.columns import Columns, is_dated, is_written_period
from service.files.importing.dates import YEAR, readings
from service.files.importing.layout import Layout
from service.files.importing.quantities import is_number
from service.files.importing.table import Cell, Row, Table, folded, listed, option, quoted, text_of

_MOST_ROWS_ABOVE = 40
_MOST_COLUMNS = 16_384
# Enough of a row to tell a header from a title or from data.
_TELLING_CELLS = 200


def find_layout(table: Table, catalog: Catalog, options: ImportOptions, bucket: Bucket) -> Layout:
    """Titles can look like headers, so the row with the most headings that make sense is tried first."""
    above = [row for row in _rows_above_data(table, catalog) if not _is_one_of_a_series(table, row)]
    ranked = sorted(above, key=lambda row: (-_sense(table.rows[row], catalog), -row))
    choices = [Columns(table, row, table.rows[row], catalog, options, bucket) for row in ranked[:3]]
    for columns in choices:
        if layout := periods_across(columns) or _long_or_down(columns):
            return layout
    first = next(
        (at for at in range(above[-1] + 1 if above else 0, len(table.rows)) if _filled(table, at)), None
    )
    has_header = any(_sense(table.rows[row], catalog) > 1 for row in above)
    if first is not None and not has_header and len(table.rows[first]) <= _MOST_COLUMNS:
        choices.append(Columns(table, first - 1, ("",) * len(table.rows[first]), catalog, options, bucket))
        if layout := _long_or_down(choices[-1]):
            return layout
    for columns in choices:
        _refuse_unknown_products(replace(columns, guesses_products=True))
    if ranked and not any(_filled(table, at) for at in range(ranked[0] + 1, len(table.rows))):
        raise table.refusal(ranked[0], 0, "no rows follow this header")
    raise _not_found(table, table.rows[ranked[0]] if ranked else (), options, catalog)


def _refuse_unknown_products(columns: Columns) -> None:
    """Where all that a table lacks is a known name, that is the cause to give."""
    layout = None
    with suppress(BadInput):
        layout = periods_across(columns) or _long_or_down(columns)
    if layout and layout.product is not None and columns.samples[layout.product]:
        table, at = columns.table, layout.product
        row = next(row for row in range(layout.columns.row + 1, len(table.rows)) if table.cell(row, at) != "")
        detail = columns.catalog.complaint(table.cell(row, at)).removeprefix("the ")
        raise table.refusal(row, at, f"{detail}. If another column has them, set {option('product_column')}")


def _is_one_of_a_series(table: Table, row: int) -> bool:
    """A row with a period and a number, beside another such, is data even if its product is unknown."""

    def shape(at: int) -> tuple[int, ...]:
        cells = table.rows[at][:_TELLING_CELLS] if 0 <= at < len(table.rows) else ()
        dated = tuple(column for column, cell in enumerate(cells) if is_written_period(cell))
        dated = dated or ((0,) if cells and is_dated(cells[0]) and not any(map(is_dated, cells[1:])) else ())
        is_header = any(isinstance(cell, str) and headings.is_heading(cell) for cell in cells)
        return dated if len(dated) in (1, 2) and any(map(is_number, cells)) and not is_header else ()

    return bool(shape(row)) and shape(row) in (shape(row - 1), shape(row + 1))


def _filled(table: Table, row: int) -> int:
    return len(table.rows[row]) - table.rows[row].count("")


def _rows_above_data(table: Table, catalog: Catalog) -> Iterator[int]:
    rows = (row for row in range(1 if table.paths else len(table.rows)) if _filled(table, row))
    for row in islice(rows, _MOST_ROWS_ABOVE):
        cells = tuple(islice((cell for cell in table.rows[row] if cell != ""), _TELLING_CELLS))
        if len(table.rows[row]) > _MOST_COLUMNS or (not table.paths and _is_data(cells, catalog)):
            return
        if _filled(table, row) > 1 or _heads_one_product(table.rows[row], catalog):
            yield row


def _heads_one_product(cells: Row, catalog: Catalog) -> bool:
    """A blank corner, and the only product's name."""
    return len(cells) == 2 and cells[0] == "" and catalog.knows(cells[1])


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
        elif catalog.knows(cell) or heading_period(cell):
            score += 0.2 if YEAR.fullmatch(text_of(cell)) else 1
        elif not is_number(cell):
            score += 0.1
    return score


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
    years = {at: cell for at, cell in enumerate(columns.header) if YEAR.fullmatch(text_of(cell))}
    if years and not options.quantity_column and not any(map(readings, columns.samples[period])):
        return Layout("long", columns, product, period, years)
    quantity = columns.quantity(product, period)
    return None if quantity is None else Layout("long", columns, product, period, {quantity: ""})


def _product_headings(columns: Columns, period: int) -> dict[int, Cell]:
    """Any other column of numbers counts as a product, so that a misspelt one is refused."""
    others = [period, *columns.named((*headings.YEAR, *headings.PERIOD, *headings.SITE, *headings.DATE))]
    known = [at for at, cell in enumerate(columns.header) if columns.catalog.knows(cell) and at != period]
    year = columns.year(columns.samples[period], [period, *known])
    return {
        at: cell
        for at, cell in enumerate(columns.header)
        if at in known
        or (
            at not in (*others, year)
            and cell != ""
            and columns.mostly(at, is_number)
            and not (headings.is_version(cell) or columns.catalog.is_total(cell))
            and not (vocabulary.TOTALS.make_up(cell) or columns.is_sum(at, known))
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

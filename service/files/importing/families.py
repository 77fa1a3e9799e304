"""The families that a forecast names, for a scenario that has none yet."""

from schemas.errors import BadInput, fault
from schemas.forecasts import ImportOptions
from schemas.scenario import MAX_PRODUCTS
from service.files.importing import headings, vocabulary
from service.files.importing.catalog import Catalog
from service.files.importing.forecast import tables_in
from service.files.importing.quantities import is_number
from service.files.importing.table import Cell, Table, folded, option, text_of

_ROWS_ABOVE_DATA = 50


def families_in(data: bytes, options: ImportOptions) -> list[str]:
    """In the file's order. Only a column that is headed as one of products is trusted to hold them."""
    for table in tables_in(data, Catalog([], {}), options):
        if names := _without_totals(_under_the_heading(table, options.product_column)):
            if len(names) > MAX_PRODUCTS:
                raise BadInput([fault((), f"{len(names):,} products; a plan has at most {MAX_PRODUCTS:,}")])
            return names
    detail = f"no column is headed as products; name the families first, or set {option('product_column')}"
    raise BadInput([fault((), detail)])


def _under_the_heading(table: Table, chosen: str | None) -> list[str]:
    def is_heading(cell: Cell) -> bool:
        return folded(cell) == folded(chosen) if chosen else headings.key_of(cell) in headings.PRODUCT

    for row, cells in enumerate(table.rows[:_ROWS_ABOVE_DATA]):
        column = next((at for at, cell in enumerate(cells) if is_heading(cell)), None)
        if column is not None:
            # A row without a number is a note, not a product.
            below = (
                each for each in table.rows[row + 1 :] if column < len(each) and any(map(is_number, each))
            )
            spellings: dict[str, str] = {}
            for cell in dict.fromkeys(each[column] for each in below):
                spellings.setdefault(folded(cell), text_of(cell))
            return [name for key, name in spellings.items() if key and not is_heading(name)]
    return []


def _without_totals(names: list[str]) -> list[str]:
    catalog = Catalog([name for name in names if not headings.mentions_total(name)], {})
    spellings = {vocabulary.words_of(name) for name in names}

    def is_total(name: str) -> bool:
        """Also 'Overall Result', and 'Pumps Result' beside 'Pumps'."""
        rest = tuple(word for word in vocabulary.words_of(name) if word not in vocabulary.TOTALS)
        is_named = name in vocabulary.TOTALS and (rest in spellings or not rest)
        return is_named or headings.is_total(name) or catalog.is_total(name)

    return [name for name in names if not is_total(name)]

"""What the columns under one possible header row hold, by their headings and their first cells."""

from collections.abc import Callable, Sequence
from dataclasses import dataclass
from functools import cached_property

from schemas.errors import BadInput
from schemas.forecasts import ImportOptions
from schemas.periods import Bucket
from service.files.importing import headings
from service.files.importing.catalog import Catalog
from service.files.importing.dates import readings, with_year
from service.files.importing.quantities import is_number
from service.files.importing.table import Cell, Row, Table, column_letters, folded, listed, option, text_of

_SAMPLE_ROWS = 40
_SAMPLE_CELLS = 40_000


def is_period(cell: Cell) -> bool:
    return bool(readings(cell) or readings(cell, "week")) or with_year(cell, "2000", "month") != cell


def is_written_period(cell: Cell) -> bool:
    """A period that could not be a quantity or an item code."""
    return cell != "" and not is_number(cell) and is_period(cell)


def _is_dated(cell: Cell) -> bool:
    return any(span.grain != "year" for span in readings(cell).values())


@dataclass
class Columns:
    table: Table
    row: int
    header: Row
    catalog: Catalog
    options: ImportOptions
    bucket: Bucket

    @cached_property
    def samples(self) -> list[list[Cell]]:
        count = min(_SAMPLE_ROWS, _SAMPLE_CELLS // len(self.header))
        rows = self.table.rows[self.row + 1 : self.row + 1 + count]
        return [
            [row[at] for row in rows if at < len(row) and row[at] != ""] for at in range(len(self.header))
        ]

    def title(self, column: int) -> str:
        return text_of(self.header[column]) or f"column {column_letters(column)}"

    def named(self, names: Sequence[str]) -> list[int]:
        """In the order of the names."""
        keys = [headings.key_of(cell) for cell in self.header]
        return sorted(
            (at for at, key in enumerate(keys) if key in names), key=lambda at: names.index(keys[at])
        )

    def mostly(self, column: int, test: Callable[[Cell], bool]) -> bool:
        return 2 * sum(map(test, self.samples[column])) > len(self.samples[column])

    def chosen(self, name: str) -> int | None:
        wanted = getattr(self.options, name)
        matches = [at for at, cell in enumerate(self.header) if wanted and folded(cell) == folded(wanted)]
        return self._one(matches, name)

    def product(self) -> int | None:
        if self.options.product_column:
            return self.chosen("product_column")
        named = self.named(headings.PRODUCT)
        # Quantities can happen to equal numeric item codes, so a column without the heading needs a majority.
        known = {at: sum(map(self.catalog.knows, cells)) for at, cells in enumerate(self.samples)}
        taken = self.named((*headings.QUANTITY, *headings.ERP_QUANTITY, *headings.PERIOD, *headings.YEAR))
        others = [
            at
            for at, count in known.items()
            if count and at not in taken and not self.catalog.knows(self.header[at])
            if self.mostly(at, self.catalog.knows) or not self.mostly(at, is_number)
        ]
        return max([at for at in named if known[at]] or others or named, key=known.__getitem__, default=None)

    def period(self, product: int | None) -> int | None:
        if self.options.period_column:
            return self.chosen("period_column")
        if erp := [at for at in self.named(headings.ERP_PERIOD) if self.samples[at]]:
            return erp[0]
        named, dates = self.named(headings.PERIOD), self.named(headings.DATE)
        whole = [at for at in named if self.mostly(at, _is_dated)]
        of_bucket = [at for at in self.named([self.bucket]) if at in whole or not dates]
        dates = [at for at in dates if self.mostly(at, _is_dated)] or ([] if named else dates)
        if found := of_bucket or whole or dates or named:
            return self._one(found, "period_column")
        free = [at for at, cell in enumerate(self.header) if at != product and not headings.is_version(cell)]
        written = [at for at in free if self.mostly(at, is_written_period)]
        first = [at for at in free[:1] if self.mostly(at, _is_dated)]
        return self._one(written or first, "period_column")

    def quantity(self, product: int | None, period: int) -> int | None:
        if self.options.quantity_column:
            return self.chosen("quantity_column")
        if erp := self.named(headings.ERP_QUANTITY):
            return erp[0]
        named = [at for at in self.named(headings.QUANTITY) if at not in (product, period)]
        numeric = [at for at in range(len(self.header)) if self.mostly(at, is_number)]
        numeric = [at for at in numeric if at not in (product, period)]
        found = [at for at in named if any(map(is_number, self.samples[at]))] or named
        found = found or [at for at in numeric if headings.may_be_quantity(self.header[at])]
        return self._one(found or (numeric if numeric == self.named(["amount"]) else []), "quantity_column")

    def _one(self, columns: Sequence[int], name: str) -> int | None:
        if len(columns) > 1:
            raise self.question(columns, name)
        return columns[0] if columns else None

    def question(self, columns: Sequence[int], name: str) -> BadInput:
        titles = listed([self.title(at) for at in columns])
        detail = f"the {name.replace('_', ' ')} could be any of {titles}; set {option(name)}"
        return self.table.refusal(max(self.row, 0), columns[0], detail)

"""The data rows of any layout as one list of product, period and quantity."""

from collections.abc import Callable, Hashable, Mapping, Sequence
from dataclasses import dataclass
from functools import cache
from itertools import islice
from typing import TypeVar

from schemas.errors import MOST_LISTED, BadInput, Fault
from schemas.forecasts import WHOLE_FAMILY, DateOrder, DecimalMark
from service.files.importing import headings
from service.files.importing.dates import with_year
from service.files.importing.layouts import Layout
from service.files.importing.periods import PeriodKey, Periods, read_periods
from service.files.importing.quantities import DASHES, UnsettledMark, quantity, settle_mark
from service.files.importing.rows import DataRows
from service.files.importing.table import Cell, quoted, text_of

Key = TypeVar("Key", bound=Hashable)
# Each suggestion compares against every product name.
_MOST_SUGGESTIONS = 20
# In place of a label, for a quarter or year that stands beside its own months.
SUBTOTAL = "subtotal"


@dataclass(frozen=True)
class Entries:
    """Parallel lists, with an entry for each quantity. A family or label is "" where the row has none."""

    rows: list[int]
    families: list[str]
    items: list[str]
    labels: list[str]
    quantities: list[float]
    date_order: DateOrder | None
    decimal: DecimalMark | None
    partial_periods: list[str]


class _Cells:
    """The cells of each entry. Every distinct text is interpreted once, however often it occurs."""

    def __init__(self, layout: Layout, data: DataRows) -> None:
        self.layout, self.data, self.table = layout, data, layout.columns.table
        self.rows = [row for row, cells in data.rows.items() for at in layout.values if cells[at] != ""]
        self.columns = [at for cells in data.rows.values() for at in layout.values if cells[at] != ""]
        self.faults: list[Fault] = []

    def _under(self, column: int | None) -> list[Cell]:
        rows = self.data.rows
        return [""] * len(self.rows) if column is None else [rows[row][column] for row in self.rows]

    def _headings(self) -> list[Cell]:
        return list(map(self.layout.values.__getitem__, self.columns))

    def families(self) -> list[str]:
        layout, catalog = self.layout, self.layout.columns.catalog
        if layout.product is None and layout.kind != "periods_down":
            return catalog.products[:1] * len(self.rows)
        cells = self._headings() if layout.product is None else self._under(layout.product)
        families = {cell: catalog.family(cell) for cell in dict.fromkeys(cells)}
        unknown = islice((cell for cell, each in families.items() if not each and cell != ""), MOST_LISTED)
        complaints = {
            cell: catalog.complaint(cell, suggest=rank < _MOST_SUGGESTIONS).removeprefix("the ")
            for rank, cell in enumerate(unknown)
        }
        self._complain(cells, complaints, self._place_in(layout.product))
        return [families[cell] or "" for cell in cells]

    def items(self, families: Sequence[str]) -> list[str]:
        """A file may have a column of families, and its items in another."""
        layout, columns = self.layout, self.layout.columns
        catalog, items = columns.catalog, [WHOLE_FAMILY] * len(self.rows)
        others = [
            at
            for at in range(len(columns.header))
            if at not in (layout.product, layout.period) and at not in layout.values
            if columns.mostly(at, lambda cell: bool(catalog.item(cell)))
        ]
        for at in (layout.product, *others):
            cells = self._headings() if at is None else self._under(at)
            known = {
                each: (catalog.family(each), code) for each in set(cells) if (code := catalog.item(each))
            }
            for entry, cell in enumerate(cells if known else ()):
                if not items[entry] and cell in known and known[cell][0] == families[entry]:
                    items[entry] = known[cell][1]
        return items

    def labels(self) -> tuple[list[str], Periods]:
        layout, columns = self.layout, self.layout.columns
        cells = self._headings() if layout.period is None else self._under(layout.period)
        for year in columns.named(headings.YEAR)[:1]:
            heading = "" if layout.period is None else headings.key_of(columns.header[layout.period])
            grain = columns.options.period_type or headings.GRAINS.get(heading, columns.bucket)
            dated = cache(lambda cell, year, grain=grain: with_year(cell, text_of(year), grain))
            cells = list(map(dated, cells, self._under(year)))
        stated = self._under(next(iter(columns.named(headings.PERIOD_TYPE)), None))
        keys: list[PeriodKey] = list(zip(cells, stated, strict=True))
        distinct = [key for key in dict.fromkeys(keys) if key[0] != ""]
        periods = read_periods(distinct, columns.bucket, columns.options)
        for key in [key for key, label in periods.labels.items() if not label]:
            if layout.kind == "long":
                periods.complaints[key] = f"{quoted(key[0])} overlaps shorter periods; keep one kind"
            else:
                periods.labels[key] = SUBTOTAL
        self._complain(keys, periods.complaints, self._place_in(layout.period))
        self.table.warnings.extend(periods.warnings)
        return [periods.labels.get(key, "") for key in keys], periods

    def quantities(self) -> tuple[list[float], DecimalMark | None]:
        rows, layout = self.data.rows, self.layout
        cells = [rows[row][at] for row, at in zip(self.rows, self.columns, strict=True)]
        values: dict[Cell, float] = dict.fromkeys(cells, 0.0)
        complaints: dict[Cell, str] = {}
        mark = layout.columns.options.decimal
        try:
            mark = mark or settle_mark(values, self.table, self._other_cells)
        except UnsettledMark as unsettled:
            complaints[unsettled.cell] = unsettled.detail
        for cell in () if complaints else values:
            try:
                values[cell] = quantity(cell, mark)
            except ValueError as error:
                complaints[cell] = str(error)
        self._complain(cells, complaints, lambda entry: (self.rows[entry], self.columns[entry]))
        if not DASHES.isdisjoint(values):
            self.table.warnings.append("A dash was read as zero.")
        return list(map(values.__getitem__, cells)), mark

    def _other_cells(self) -> set[Cell]:
        layout = self.layout
        others = [
            at
            for at, heading in enumerate(layout.columns.header)
            if at not in (layout.product, layout.period, *layout.values) and headings.is_measure(heading)
        ]
        return {cell for at in others for cell in self.data.distinct(at)}

    def _place_in(self, column: int | None) -> Callable[[int], tuple[int, int]]:
        """Without a column of its own, a product or a period is in the header."""
        header = self.layout.columns.row
        return lambda entry: (header, self.columns[entry]) if column is None else (self.rows[entry], column)

    def _complain(
        self, cells: Sequence[Key], complaints: Mapping[Key, str], place: Callable[[int], tuple[int, int]]
    ) -> None:
        """Each wrong text is reported where it first occurs."""
        waiting = dict(islice(complaints.items(), MOST_LISTED))
        for entry, cell in enumerate(cells if waiting else ()):
            if cell in waiting:
                self.faults.append(self.table.fault(*place(entry), waiting.pop(cell)))


def read_entries(layout: Layout, data: DataRows) -> Entries:
    cells = _Cells(layout, data)
    families, (labels, periods), (quantities, mark) = cells.families(), cells.labels(), cells.quantities()
    if cells.faults:
        raise BadInput(cells.faults)
    return Entries(
        cells.rows, families, cells.items(families), labels, quantities, periods.order, mark, periods.partial
    )

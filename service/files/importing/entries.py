"""The data rows of any layout as one list of product, period and quantity."""

from collections.abc import Callable, Hashable, Iterable, Mapping, Sequence
from dataclasses import dataclass
from functools import cache
from itertools import islice
from typing import TypeVar

from schemas.errors import MOST_LISTED, BadInput, Fault
from schemas.forecasts import WHOLE_FAMILY, DateOrder, DecimalMark
from service.files.importing import headings, vocabulary
from service.files.importing.dates import Span
from service.files.importing.fiscal import in_year
from service.files.importing.layout import Layout
from service.files.importing.periods import PeriodKey, Periods, grain_in, read_periods
from service.files.importing.quantities import DASHES, UnsettledMark, quantity, settle_mark
from service.files.importing.rows import DataRows
from service.files.importing.table import Cell, column_letters, quoted, text_of
from service.files.importing.unsaved import UNCALCULATED

Key = TypeVar("Key", bound=Hashable)
# Each suggestion compares against every product name.
_MOST_SUGGESTIONS = 20
# In place of a label, for a quantity that is the sum of others.
SUBTOTAL = "subtotal"


@dataclass(frozen=True)
class Entries:
    """Parallel lists, with an entry for each quantity. A family or label is "" where the row has none."""

    rows: list[int]
    columns: list[int]
    families: list[str]
    items: list[str]
    labels: list[str]
    quantities: list[float]
    # Each period as the file writes it has a number, which is its place in `spans`.
    moments: list[int]
    spans: list[Span | None]
    date_order: DateOrder | None
    decimal: DecimalMark | None
    partial_periods: list[str]
    is_realigned: bool

    def leave_out(self, entries: Iterable[int]) -> None:
        for entry in entries:
            self.labels[entry] = SUBTOTAL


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
        if not catalog.has_items:
            return items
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

    def periods(self) -> tuple[list[int], list[PeriodKey], Periods]:
        """Each entry's place among the distinct periods, these, and how they were read."""
        layout, columns = self.layout, self.layout.columns
        # With periods across, a corner such as 'Item / Week' speaks of them.
        named = (layout.product or 0 if layout.period is None else layout.period, layout.year)
        heading = " ".join(text_of(columns.heading(at)) for at in named if at is not None)
        above = (
            self.table.rows[layout.heading_row - 1] if layout.period is None and layout.heading_row else ()
        )
        heading += "".join(f" {cell}" for cell in set(above) if vocabulary.WEEKS.make_up(cell))
        cells = self._headings() if layout.period is None else self._under(layout.period)
        years_across = layout.kind == "long" and any(layout.values.values())
        if years_across or layout.year is not None:
            grain = columns.options.period_type or headings.GRAINS.get(
                headings.key_of(columns.heading(layout.period or 0))
            )
            grain = grain or grain_in(heading) or columns.bucket
            dated = cache(lambda cell, year: in_year(cell, text_of(year), grain, columns.options))
            cells = list(map(dated, cells, self._headings() if years_across else self._under(layout.year)))
        stated = self._under(next(iter(columns.named(headings.PERIOD_TYPE)), None))
        keys: list[PeriodKey] = list(zip(cells, stated, strict=True))
        places = {key: place for place, key in enumerate(dict.fromkeys(keys))}
        periods = read_periods([key for key in places if key[0] != ""], columns, heading)
        for key in [key for key, label in periods.labels.items() if not label]:
            if layout.kind == "long":
                periods.complaints[key] = f"{quoted(key[0])} overlaps shorter periods; keep one kind"
            else:
                periods.labels[key] = SUBTOTAL
        self._complain(keys, periods.complaints, self._place_in(layout.period))
        self.table.warnings.extend(periods.warnings)
        return list(map(places.__getitem__, keys)), list(places), periods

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
        header = self.layout.heading_row
        return lambda entry: (header, self.columns[entry]) if column is None else (self.rows[entry], column)

    def _complain(
        self, cells: Sequence[Key], complaints: Mapping[Key, str], place: Callable[[int], tuple[int, int]]
    ) -> None:
        """Each wrong text is reported where it first occurs."""
        waiting = dict(islice(complaints.items(), MOST_LISTED))
        for entry, cell in enumerate(cells if waiting else ()):
            if cell == UNCALCULATED and cell in waiting and len(self.faults) < MOST_LISTED:
                row, at = place(entry)
                self.faults.append(
                    self.table.fault(row, at, f"{column_letters(at)}{row + 1} is {waiting[cell]}")
                )
            elif cell in waiting:
                self.faults.append(self.table.fault(*place(entry), waiting.pop(cell)))


def read_entries(layout: Layout, data: DataRows) -> Entries:
    cells = _Cells(layout, data)
    families, (moments, keys, periods), (quantities, mark) = (
        cells.families(),
        cells.periods(),
        cells.quantities(),
    )
    if cells.faults:
        raise BadInput(cells.faults)
    labels = [periods.labels.get(key, "") for key in keys]
    return Entries(
        rows=cells.rows,
        columns=cells.columns,
        families=families,
        items=cells.items(families),
        labels=list(map(labels.__getitem__, moments)),
        quantities=quantities,
        moments=moments,
        spans=[periods.spans.get(key) for key in keys],
        date_order=periods.order,
        decimal=mark,
        partial_periods=periods.partial,
        is_realigned=periods.is_realigned,
    )

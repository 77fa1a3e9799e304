"""The columns that tell apart rows which have the same item and period."""

from dataclasses import dataclass
from functools import cached_property

from service.files.importing.entries import Entries
from service.files.importing.layout import Layout
from service.files.importing.rows import DataRows
from service.files.importing.table import Cell

# A label that recurs over this many periods on average names a series, unlike an order number or a price.
_SERIES_LENGTH = 1.5


@dataclass
class Apart:
    """Lists with a member for each entry."""

    layout: Layout
    data: DataRows
    entries: Entries

    @cached_property
    def products(self) -> list[int]:
        """A number for each family and item."""
        return numbered(self.entries.families, self.entries.items)

    @cached_property
    def slots(self) -> list[int]:
        """A number for each family, item and period as the file writes it."""
        count = len(self.entries.spans)
        return [
            product * count + moment
            for product, moment in zip(self.products, self.entries.moments, strict=True)
        ]

    @cached_property
    def columns(self) -> dict[int, list[Cell]]:
        """Those that differ between two entries of one slot."""
        count, rows, found = len(set(self.slots)), self.data.rows, {}
        for at in self.layout.other_columns(self.data.width) if count < len(self.slots) else ():
            if len(self.data.distinct(at)) > 1:
                cells = [rows[row][at] for row in self.entries.rows]
                last = dict(zip(self.slots, cells, strict=True))
                if list(map(last.__getitem__, self.slots)) != cells:
                    found[at] = cells
        return found

    @property
    def most_series(self) -> float:
        periods = len(self.entries.spans)
        return len(self.slots) / (min(_SERIES_LENGTH, periods) if self.layout.kind == "long" else 1)

    @cached_property
    def series_columns(self) -> list[int]:
        products, most = len(set(self.products)), self.most_series
        return [
            at
            for at, cells in self.columns.items()
            if self.layout.kind != "long" or self.layout.is_label(at)
            if products * len(self.data.distinct(at)) <= most
            or len(set(zip(self.products, cells, strict=True))) <= most
        ]


def numbered(*columns: list[Cell] | list[str] | list[int]) -> list[int]:
    """The same number for entries that agree in all of these."""
    keys = list(zip(*columns, strict=True))
    numbers = {key: number for number, key in enumerate(dict.fromkeys(keys))}
    return list(map(numbers.__getitem__, keys))

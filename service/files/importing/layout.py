"""Which columns of a table hold its products, periods and quantities."""

from dataclasses import dataclass
from functools import cached_property

from schemas.forecasts import LayoutKind
from service.files.importing import headings, vocabulary
from service.files.importing.columns import Columns
from service.files.importing.quantities import is_number
from service.files.importing.table import Cell


@dataclass(frozen=True)
class Layout:
    kind: LayoutKind
    columns: Columns
    product: int | None
    period: int | None
    # The columns of quantities, each with the period, the product or the year that its heading gives.
    values: dict[int, Cell]
    # Where each period has several columns: the measure that is read, and the columns of the others.
    measure: str = ""
    other_measures: frozenset[int] = frozenset()
    # Where that is not the header's last row.
    periods_row: int | None = None

    @property
    def heading_row(self) -> int:
        return self.columns.row if self.periods_row is None else self.periods_row

    @cached_property
    def year(self) -> int | None:
        periods = list(self.values.values()) if self.period is None else self.columns.samples[self.period]
        return self.columns.year(periods, [self.product, self.period, *self.values])

    def other_columns(self, width: int) -> list[int]:
        used = {self.product, self.period, self.year, *self.values, *self.other_measures}
        return [at for at in range(width) if at not in used]

    def is_named_label(self, at: int) -> bool:
        heading = self.columns.heading(at)
        if heading in vocabulary.UNITS or heading in vocabulary.MONEY:
            return False
        is_calendar = headings.key_of(heading) in (*headings.PERIOD, *headings.YEAR, *headings.DATE)
        is_order = (
            heading in vocabulary.ORDERS and heading not in vocabulary.FACTS and at > (self.product or 0)
        )
        return is_calendar or (heading in vocabulary.PARTS and not is_order)

    def is_label(self, at: int) -> bool:
        """Unlike a price, or a total, which stand after the quantities or say what they are."""
        if (
            at >= len(self.columns.header)
            or not self.columns.mostly(at, is_number)
            or self.is_named_label(at)
        ):
            return True
        heading = self.columns.heading(at)
        is_rival = heading in vocabulary.RIVALS or heading in vocabulary.PERHAPS_RIVALS
        is_before = at < min(self.values) or self.kind == "long"
        return is_rival or (
            is_before and heading not in vocabulary.MONEY and heading not in vocabulary.TOTALS
        )

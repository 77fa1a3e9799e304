"""What the columns under one possible header row hold, by their headings and their first cells."""

from collections.abc import Callable, Sequence
from dataclasses import dataclass
from functools import cached_property

from schemas.errors import BadInput
from schemas.forecasts import ImportOptions
from schemas.periods import Bucket, label_of
from service.files.importing import fiscal, headings, vocabulary
from service.files.importing.arithmetic import is_sum
from service.files.importing.catalog import Catalog
from service.files.importing.dates import ANY_YEAR, YEAR, readings, timestamp, with_year
from service.files.importing.quantities import is_number, number
from service.files.importing.table import Cell, Row, Table, column_letters, folded, listed, option, text_of

_SAMPLE_ROWS = 40
_SAMPLE_CELLS = 40_000


def is_period(cell: Cell) -> bool:
    return bool(readings(cell) or readings(cell, "week")) or with_year(cell, ANY_YEAR, "month") != cell


def is_written_period(cell: Cell) -> bool:
    """A period that could not be a quantity or an item code."""
    return cell != "" and not is_number(cell) and is_period(cell)


def is_dated(cell: Cell) -> bool:
    return any(span.grain != "year" for span in readings(cell).values())


@dataclass
class Columns:
    table: Table
    row: int
    header: Row
    catalog: Catalog
    options: ImportOptions
    bucket: Bucket
    # Whether a column of unknown names is taken for the products, so that the refusal can name them.
    guesses_products: bool = False

    @cached_property
    def samples(self) -> list[list[Cell]]:
        count = min(_SAMPLE_ROWS, _SAMPLE_CELLS // len(self.header))
        rows = self.table.rows[self.row + 1 : self.row + 1 + count]
        return [
            [row[at] for row in rows if at < len(row) and row[at] != ""] for at in range(len(self.header))
        ]

    def heading(self, column: int) -> Cell:
        return self.header[column] if column < len(self.header) else ""

    def refusal(self, row: int, column: int, detail: str) -> BadInput:
        return self.table.refusal(row, column if column < len(self.header) else 0, detail)

    def is_summed_over(self, column: int) -> bool:
        asked = self.options.sum_over
        return bool(asked and folded(self.title(column)) in map(folded, (asked, *asked.split(","))))

    def is_surely_dated(self, cell: Cell) -> bool:
        """Unlike 46388, which may be a quantity."""
        return (
            is_dated(cell)
            and (not is_number(cell) or len(text_of(cell)) > 5)
            and not self.catalog.knows(cell)
        )

    def is_sum(self, column: int, others: Sequence[int]) -> bool:
        """Whether, in the first rows, a column is the sum of several others."""
        rows = range(self.row + 1, min(self.row + 1 + _SAMPLE_ROWS, len(self.table.rows)))
        for mark in ("point", "comma") if len(others) > 1 else ():
            sums = {row: total for row in rows if (total := number(self.table.cell(row, column), mark))}
            if len(sums) > 1 and all(
                is_sum(total, [number(self.table.cell(row, at), mark) or 0.0 for at in others])
                for row, total in sums.items()
            ):
                return True
        return False

    def title(self, column: int) -> str:
        if column == len(self.header):
            return "block title"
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
        choices = [at for at in named if known[at]] or others or named
        if not choices and self.guesses_products:
            texts = (
                at for at in known if self.mostly(at, lambda cell: not (is_number(cell) or is_period(cell)))
            )
            return next((at for at in texts if self.heading(at) not in vocabulary.PLACES_AND_CUSTOMERS), None)
        return max(choices, key=known.__getitem__, default=None)

    def period(self, product: int | None) -> int | None:
        if self.options.period_column:
            return self.chosen("period_column")
        found = self._likely_period(product)
        return found if found is None else self._with_the_target(found)

    def _with_the_target(self, found: int) -> int:
        """The days on which forecasts were made give way to the later periods that they are for."""
        targets = [at for at in range(len(self.header)) if at != found and self._is_target_of(at, found)]
        if (target := self._one(targets, "period_column")) is None:
            return found
        self.table.warnings.append(
            f"Periods were read from {self.title(target)!r}, as {self.title(found)!r} has fewer and earlier "
            f"dates. To say which is meant, set {option('period_column')}."
        )
        return target

    def _is_target_of(self, column: int, made: int) -> bool:
        if self.heading(column) in vocabulary.ENDS or not self.mostly(column, self.is_surely_dated):
            return False
        rows = self.table.rows[self.row + 1 :]
        pairs = {(row[made], row[column]) for row in rows if len(row) > max(made, column)}
        spans = [(readings(day).values(), readings(period).values()) for day, period in pairs]
        spans = [(days, periods) for days, periods in spans if days and periods]
        made_on = {min(days) for days, _ in spans}
        labels = {label_of(min(periods).first, self.bucket) for _, periods in spans}
        # Several days are snapshots only beside periods; beside days they may be the demand's own.
        are_periods = all(span.grain != "day" for _, periods in spans for span in periods)
        return (
            all(span.grain == "day" for span in made_on)
            and len(labels) > 1
            and 2 * len(made_on) <= len(spans)
            and (len(made_on) == 1 or are_periods)
            and all(max(span.last for span in periods) >= min(days).first for days, periods in spans)
        )

    def _likely_period(self, product: int | None) -> int | None:
        if erp := [at for at in self.named(headings.ERP_PERIOD) if self.samples[at]]:
            return erp[0]
        named, dates = self.named(headings.PERIOD), self.named(headings.DATE)
        whole = [at for at in named if self.mostly(at, is_dated)]
        of_bucket = [at for at in self.named([self.bucket]) if at in whole or not dates]
        dates = [at for at in dates if self.mostly(at, is_dated)] or ([] if named else dates)
        if found := of_bucket or whole or dates or named:
            return self._one(found, "period_column")
        free = [at for at, cell in enumerate(self.header) if at != product and not headings.is_version(cell)]
        written = [at for at in free if self.mostly(at, is_written_period)]
        first = [at for at in free[:1] if self.mostly(at, is_dated)]
        return self._one(written or first or self._unusual_periods(free), "period_column")

    def _unusual_periods(self, free: list[int]) -> list[int]:
        """Fiscal labels, times counted from 1970, or numbers under a heading such as 'Fiscal Week'."""
        found = [
            at
            for at in free
            if self.mostly(at, lambda cell: fiscal.is_fiscal(cell) or bool(timestamp(text_of(cell))))
        ]
        grains = (vocabulary.WEEKS, vocabulary.MONTHS, vocabulary.QUARTERS, vocabulary.PERIODS)
        named = [at for at in free if any(self.header[at] in each for each in grains)]
        return found or [at for at in named if self.mostly(at, is_period)]

    def year(self, periods: Sequence[Cell], taken: Sequence[int | None]) -> int | None:
        """By its heading, or else, where periods lack their years, by holding only a run of years."""
        if named := self.named(headings.YEAR):
            return named[0]
        if any(map(readings, periods)):
            return None
        for at, cells in enumerate(self.samples):
            cells = [cell for cell in cells if cell not in vocabulary.TOTALS]
            is_free = at not in taken and self.heading(at) not in vocabulary.PARTS
            if is_free and cells and self.options.fiscal_start and all(map(fiscal.is_year, cells)):
                return at
            if is_free and cells and all(YEAR.fullmatch(text_of(cell)) for cell in cells):
                years = {int(text_of(cell)) for cell in cells}
                is_overruled = self.options.year and len(years) == 1
                is_run = max(years) - min(years) < len(years) or self.heading(at) == ""
                if is_run and not is_overruled:
                    return at
        return None

    def quantity(self, product: int | None, period: int) -> int | None:
        if self.options.quantity_column:
            return self.chosen("quantity_column")
        if erp := self.named(headings.ERP_QUANTITY):
            return erp[0]
        named = [at for at in self.named(headings.QUANTITY) if at not in (product, period)]
        numeric = [at for at in range(len(self.header)) if self.mostly(at, is_number)]
        numeric = [at for at in numeric if at not in (product, period)]
        year = self.year(self.samples[period], [product, period]) if len(numeric) > 1 else None
        numeric = [at for at in numeric if at != year]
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

"""Accounts for the columns that were not read, and warns of those that may hold demand."""

from collections.abc import Iterator
from itertools import islice

from service.files.importing import headings, vocabulary
from service.files.importing.arithmetic import is_sum
from service.files.importing.columns import is_dated
from service.files.importing.entries import Entries
from service.files.importing.layout import Layout
from service.files.importing.quantities import is_error, is_number, number
from service.files.importing.rows import DataRows
from service.files.importing.table import Row, column_letters, listed, option, quoted, text_of

UNEXPLAINED, WRONG_TOTAL = "not known to be demand", "a total that does not add up"
_MOST_ROWS = 2000
_NEAR = 0.02


class Unread:
    """By column, why its numbers were not read."""

    def __init__(self, layout: Layout, data: DataRows, entries: Entries, added_by: list[str]) -> None:
        self.layout, self.columns, self.mark = layout, layout.columns, entries.decimal or "point"
        self.rows = list(islice(data.rows.values(), _MOST_ROWS))
        self.reasons = {
            at: "a label"
            if self.columns.title(at) in added_by or at in data.version_columns
            else self._reason(at)
            for at in layout.other_columns(len(self.columns.header))
            if self._has_numbers(data, at)
        }
        self.reasons |= dict.fromkeys(sorted(layout.other_measures), "another measure")

    def _has_numbers(self, data: DataRows, at: int) -> bool:
        cells = list(islice((cell for cell in data.distinct(at) if cell != ""), _MOST_ROWS))
        numbers = [cell for cell in cells if is_number(cell)]
        return 2 * len(numbers) >= len(cells) and any(number(each, "point") != 0 for each in numbers)

    def _reason(self, at: int) -> str:
        heading, layout = self.columns.heading(at), self.layout
        if layout.kind != "long" and self._is_total(at):
            return "a total"
        if layout.kind != "long" and vocabulary.TOTALS.make_up(heading):
            return WRONG_TOTAL
        if heading in vocabulary.MONEY:
            return "money"
        is_among_labels = (
            layout.kind == "long" or at < min(layout.values) or vocabulary.PARTS.make_up(heading)
        )
        is_label = (
            (is_among_labels and layout.is_named_label(at))
            or heading in vocabulary.FACTS
            or heading in vocabulary.RIVALS
        )
        if is_label or self._holds_codes(at):
            return "a label"
        if layout.kind == "long":
            is_settled = self.columns.options.quantity_column or self.columns.named(headings.ERP_QUANTITY)
            return "another measure" if is_settled or self._follows_the_quantity(at) else UNEXPLAINED
        return "a summary" if heading in vocabulary.SUMMARIES or heading in vocabulary.TOTALS else UNEXPLAINED

    def _value(self, cells: Row, at: int) -> float:
        return number(cells[at], self.mark) or number(cells[at], "comma") or 0.0

    def _is_total(self, at: int) -> bool:
        """Of all the columns that were read, or of a run of them beside it; or their mean."""
        read = sorted(self.layout.values)
        before, after = [each for each in read if each < at], [each for each in read if each > at]
        runs = [before[-count:] for count in range(2, len(before) + 1)]
        runs += [after[:count] for count in range(2, len(after) + 1)]
        runs += [read[:count] for count in (3, 6, 12)]
        rows = [cells for cells in self.rows if cells[at] != "" and not is_error(cells[at])]

        def holds(run: list[int], times: int = 1) -> bool:
            parts = ([self._value(cells, each) / times for each in run] for cells in rows)
            return all(
                is_sum(self._value(cells, at), each, _NEAR) for cells, each in zip(rows, parts, strict=True)
            )

        figures = {self._value(cells, at) for cells in rows} - {0}
        is_named = self.columns.heading(at) in vocabulary.TOTALS
        if (is_named or (len(read) > 1 and len(figures) > 1)) and holds(read):
            return True
        # In one row a sum, and in two a run or a mean, matches by chance too easily.
        is_telling = is_named or len(figures) > 2 or self.columns.heading(at) in vocabulary.SUMMARIES
        return is_telling and (any(map(holds, runs[:400])) or holds(read, len(read)))

    def _holds_codes(self, at: int) -> bool:
        """Items, padded or long numbers, dates, or a count of the rows."""
        cells = [each[at] for each in self.rows if each[at] != ""]
        texts = list(map(text_of, cells))
        if all(map(self.columns.catalog.knows, cells)):
            return True
        if not all(map(str.isdecimal, texts)):
            return False
        is_even = len(set(map(len, texts))) == 1
        if any(len(text) > 1 and text[0] == "0" for text in texts) or (is_even and len(texts[0]) > 7):
            return True
        is_before = at < min(self.layout.values)
        is_aside = is_before and (at < (self.layout.product or 0) or self.layout.kind == "long")
        is_count = is_before and len(texts) > 1 and texts[0] in "01" and sorted(set(texts), key=int) == texts
        return is_count or (
            is_aside and ((is_even and len(texts[0]) > 3) or at == 0 or all(map(is_dated, cells)))
        )

    def _follows_the_quantity(self, at: int) -> bool:
        """A price is fixed for each item, and a value or a weight is a fixed multiple of the quantity."""
        product, period, quantity = self.layout.product, self.layout.period or 0, min(self.layout.values)
        items = {None if product is None else cells[product] for cells in self.rows}
        fixed, multiples, dated = set(), set(), set()
        for cells in self.rows:
            item, value = None if product is None else cells[product], self._value(cells, at)
            fixed.add((item, value))
            dated.add((cells[period], value))
            if amount := self._value(cells, quantity):
                multiples.add((item, f"{value / amount:.2g}"))
        is_rival = any(0.5 < float(ratio) < 2 and ratio != "1" for _, ratio in multiples)
        is_calendar = len(items) > 1 and len(dated) == len({cells[period] for cells in self.rows})
        is_constant = len(fixed) == len(items) or (len(multiples) <= len(items) and not is_rival)
        return len(self.rows) > len(items) and (is_constant or is_calendar)

    def by_heading(self) -> dict[str, str]:
        return {self.columns.title(at): reason for at, reason in self.reasons.items()}

    def warnings(self) -> Iterator[str]:
        columns = self.columns
        unexplained = [at for at, reason in self.reasons.items() if reason == UNEXPLAINED]
        for at in unexplained:
            if columns.heading(at) == "":
                yield f"The numbers in {columns.title(at)} have no heading, and were not read."
        if titles := [columns.title(at) for at in unexplained if columns.heading(at) != ""]:
            advice = (
                f" To read those instead, set {option('quantity_column')}."
                if self.layout.kind == "long"
                else ""
            )
            yield f"The numbers under {listed(titles)} were not read.{advice}"
        for at in (at for at, reason in self.reasons.items() if reason == WRONG_TOTAL):
            yield (
                f"{quoted(columns.heading(at))}, in column {column_letters(at)}, is not the sum of the "
                "columns that were read."
            )

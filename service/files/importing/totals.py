"""A file's own total rows: those that say so are checked, and those under unknown names are found."""

from bisect import bisect_left
from collections import defaultdict
from collections.abc import Iterator, Sequence
from itertools import accumulate, islice

from schemas.forecasts import DecimalMark
from service.files.importing import fiscal, headings, vocabulary
from service.files.importing.arithmetic import allowance
from service.files.importing.columns import is_period
from service.files.importing.layout import Layout
from service.files.importing.quantities import number
from service.files.importing.rows import DataRows
from service.files.importing.table import Cell, Row, listed, quoted, text_of, unaccented

_MOST_CHECKED = 500
_MOST_UNKNOWN = 200
# A total that is checked need only be near, whereas one that is to be discovered must be convincing.
_NEAR, _CONVINCING = 0.02, 0.002


class Addends:
    """The numbers in some rows, and which of these rows a total row could be the sum of."""

    def __init__(self, layout: Layout, rows: dict[int, Row], mark: DecimalMark) -> None:
        self.layout, self.mark = layout, mark
        self.numbers, self.cells = list(rows), list(rows.values())
        self.values: dict[int, list[float]] = {}
        for at in layout.values:
            column = [cells[at] for cells in self.cells]
            parsed = {cell: number(cell, mark) or 0.0 for cell in set(column)}
            self.values[at] = list(map(parsed.__getitem__, column))
        self.running = {at: [0.0, *accumulate(each)] for at, each in self.values.items()}
        self._keys: dict[int, list[Cell]] = {}
        self._seen: dict[int, set[Cell]] = {}
        self._groups: dict[tuple[int, ...], dict[Row, list[int]]] = {}

    def stated(self, cells: Row) -> dict[int, float]:
        found = {at: number(cells[at], self.mark) for at in self.values if cells[at] != ""}
        return {at: value for at, value in found.items() if value is not None}

    def parts_of(self, row: int, cells: Row, share: float) -> int:
        """How many rows add up to this one; 0 if none do."""
        stated = self.stated(cells)
        for parts in self._choices(row, cells, stated) if stated else ():
            if all(
                abs(value - self.sum(at, parts)) <= allowance(value, len(parts), share)
                for at, value in stated.items()
            ):
                return len(parts)
        return 0

    def sum(self, at: int, parts: Sequence[int]) -> float:
        if isinstance(parts, range):
            return self.running[at][parts.stop] - self.running[at][parts.start]
        return sum(map(self.values[at].__getitem__, parts))

    def _choices(self, row: int, cells: Row, stated: dict[int, float]) -> Iterator[Sequence[int]]:
        """All rows, a run that ends or begins here, or those that share its labels."""
        yield range(len(self.cells))
        at = max(stated, key=stated.__getitem__)
        here, running = bisect_left(self.numbers, row), self.running[at]
        above, below = (bisect_left(running, running[here] + sign * stated[at]) for sign in (-1, 1))
        yield from (range(start, here) for start in range(max(above - 1, 0), min(above + 2, here)))
        yield from (
            range(here, stop) for stop in range(max(below - 1, here + 1), min(below + 2, len(running)))
        )
        yield from (self.sharing(cells, by_family=each) for each in (False, True))

    def sharing(self, cells: Row, *, by_family: bool = False) -> Sequence[int]:
        """'Pumps Total' shares its product with 'Pumps'. A label that no other row has says nothing."""
        wanted: dict[int, Cell] = {}
        for at in range(len(self.layout.columns.header)):
            if at not in self.values and cells[at] != "" and self.layout.is_label(at):
                key = -1 if by_family and at == self.layout.product else at
                self._column(key)
                spellings = [self._key(key, each) for each in (cells[at], headings.without_total(cells[at]))]
                if seen := [each for each in spellings if each != "" and each in self._seen[key]]:
                    wanted[key] = seen[0]
        if not wanted:
            return range(len(self.cells))
        if (columns := tuple(wanted)) not in self._groups:
            self._groups[columns] = defaultdict(list)
            for index, labels in enumerate(zip(*map(self._column, columns), strict=True)):
                self._groups[columns][labels].append(index)
        return self._groups[columns].get(tuple(wanted.values()), [])

    def _key(self, column: int, cell: Cell) -> Cell:
        return self.layout.columns.catalog.family(cell) or "" if column < 0 else unaccented(cell)

    def _column(self, column: int) -> list[Cell]:
        """The column -1 holds each row's family."""
        if column not in self._keys:
            at = self.layout.product or 0 if column < 0 else column
            cells = [each[at] for each in self.cells]
            keys = {cell: self._key(column, cell) for cell in set(cells)}
            self._keys[column], self._seen[column] = list(map(keys.__getitem__, cells)), set(keys.values())
        return self._keys[column]


def skip_named_totals(layout: Layout, data: DataRows) -> None:
    catalog = layout.columns.catalog
    labels = [at for at in range(len(layout.columns.header)) if at not in layout.values]
    for at in (each for each in (layout.product, layout.period, layout.year) if each is not None):
        test = catalog.is_total if at == layout.product else headings.mentions_total
        totals = {cell for cell in data.distinct(at) if cell == "" or test(cell)}
        for row, cells in [each for each in data.rows.items() if each[1][at] in totals] if totals else ():
            # A row that lacks its product or period may say "Total" in any column.
            if cells[at] != "" or any(headings.is_total(cells[each]) for each in labels):
                data.skip_total(row)


def skip_unknown_totals(layout: Layout, data: DataRows) -> None:
    """What is neither a product nor a period is a total, if every row that bears it is a sum of others."""
    unknown = _unknown_labels(layout, data)
    if not unknown or layout.columns.table.is_own_form:
        return
    rest = data.rows.keys() - {row for rows in unknown.values() for row in rows}
    known = {row: cells for row, cells in data.rows.items() if row in rest}
    for mark in _marks(layout) if known else ():
        addends = Addends(layout, known, mark)
        found = [label for label, rows in unknown.items() if _are_totals(label, rows, data, addends)]
        for label in found:
            for row in data.rows.keys() & unknown.pop(label):
                data.skip_total(row)
        if strange := [label for label in found if label != "" and label not in vocabulary.TOTALS]:
            layout.columns.table.warnings.append(f"Left out as the sum of other rows: {listed(strange)}.")
        if not unknown:
            return


def _marks(layout: Layout) -> tuple[DecimalMark, ...]:
    return (layout.columns.options.decimal,) if layout.columns.options.decimal else ("point", "comma")


def _unknown_labels(layout: Layout, data: DataRows) -> dict[Cell, list[int]]:
    found: dict[Cell, list[int]] = defaultdict(list)
    tests = (
        (layout.product, layout.columns.catalog.knows),
        (layout.year if layout.period is None else None, fiscal.is_year),
        (
            layout.period,
            lambda cell: is_period(cell) or fiscal.is_fiscal(cell) or any(map(str.isdigit, text_of(cell))),
        ),
    )
    for at, is_known in tests:
        if at is not None and (cells := {cell for cell in data.distinct(at) if not is_known(cell)}):
            for row, each in data.rows.items():
                if each[at] in cells:
                    found[each[at]].append(row)
    return found if len(found) <= _MOST_UNKNOWN else {}


def _are_totals(label: Cell, rows: list[int], data: DataRows, addends: Addends) -> bool:
    counts = []
    for row in rows:
        if row not in data.rows or not (count := addends.parts_of(row, data.rows[row], _CONVINCING)):
            return False
        counts.append(count)
    figures = {value for row in rows for value in addends.stated(data.rows[row]).values() if value}
    if vocabulary.TOTALS.make_up(label):
        return True
    if label in vocabulary.TOTALS:
        return len(figures) > 1 or max(counts) > 1
    return max(counts) > 1 and (len(figures) > 1 or (label != "" and max(counts) == len(addends.cells) > 2))


def has_grand_total(layout: Layout, data: DataRows, without: set[int], mark: DecimalMark | None) -> bool:
    """Whether the file's first or last total row is the sum of the data, less these rows."""
    if not data.totals:
        return False
    rows = {row: cells for row, cells in data.rows.items() if row not in without}
    addends = Addends(layout, rows, mark or "point")
    ends = (min(data.totals), max(data.totals))
    return any(addends.parts_of(row, data.totals[row], _CONVINCING) == len(rows) for row in ends)


def total_warnings(layout: Layout, data: DataRows, mark: DecimalMark | None) -> Iterator[str]:
    """A total may also cover versions that were not chosen, so it says nothing about one of them."""
    if not data.totals or data.skipped["another version"]:
        return
    choices = [Addends(layout, data.rows, each) for each in ((mark,) if mark else _marks(layout))]
    addends = choices[0]
    for row, cells in islice(data.totals.items(), _MOST_CHECKED):
        stated = addends.stated(cells)
        if any(stated.values()) and not any(each.parts_of(row, cells, _NEAR) for each in choices):
            parts = addends.sharing(cells)
            at = max(stated, key=lambda at: abs(stated[at] - addends.sum(at, parts)))
            yield (
                f"The total at {layout.columns.table.place(row, at)} is {quoted(cells[at])}, but the rows "
                "that "
                f"were read add up to {addends.sum(at, parts):,.10g}."
            )
            return

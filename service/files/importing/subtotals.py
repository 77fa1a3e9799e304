"""Rows of a known product that are the sum of its other rows, whatever they are called.

Sites with 10, 10 and 20 are no subtotal. So a match counts for as much as it is unlikely: it must hold
wherever the label occurs, and in proportions that change from period to period.
"""

import math
import re
from bisect import bisect_left
from collections import defaultdict
from collections.abc import Iterator, Sequence
from dataclasses import dataclass, field
from typing import Literal

from service.files.importing import vocabulary
from service.files.importing.apart import Apart
from service.files.importing.arithmetic import allowance, is_sum
from service.files.importing.entries import SUBTOTAL
from service.files.importing.table import Cell, Row, folded, option
from service.files.importing.totals import has_grand_total

Verdict = Literal["named", "subtotal", "doubt", "part"]
_MOST_COLUMNS = 4
_LONGEST_RUN = 2000
_MANY_ORDERS = 2000


@dataclass(eq=False)
class Series:
    family: str
    # Its item, then its cell in each column that tells series apart.
    labels: Row
    entries: list[int]
    quantities: dict[str, float]
    total: float
    # Those in which it is not zero.
    periods: set[str]


@dataclass
class Match:
    whole: Series
    parts: Sequence[Series]
    is_whole_group: bool


@dataclass
class Found:
    sure: list[Series] = field(default_factory=list)
    # Those that no word gave away.
    unnamed: list[Series] = field(default_factory=list)
    doubtful: list[Series] = field(default_factory=list)

    @property
    def named(self) -> list[Series]:
        return list(set(self.sure) - set(self.unnamed))


def skip_subtotals(apart: Apart) -> None:
    layout, data, table = apart.layout, apart.data, apart.layout.columns.table
    if not (apart.series_columns or any(apart.entries.items)) or _is_a_list_of_orders(apart):
        return
    found = _find(_all_series(apart), len(apart.series_columns))
    if any(layout.columns.is_summed_over(at) for at in (*apart.series_columns, layout.product or 0)):
        found = Found(sure=found.named)
    if table.is_own_form:
        found = Found(doubtful=found.sure + found.doubtful)
    if (found.unnamed or found.doubtful) and data.totals:
        _ask_the_grand_total(apart, found)
    for series, outcome in (
        (found.unnamed, "left out as subtotals"),
        (found.doubtful, "added like the others"),
    ):
        if series:
            entry = min(each.entries[0] for each in series)
            place = table.place(apart.entries.rows[entry], apart.entries.columns[entry])
            advice = (
                "If that is wrong, remove them"
                if series is found.doubtful
                else f"If they are parts, set {option('sum_over')}"
            )
            table.warnings.append(
                f"Quantities that equal the sum of others were {outcome}, the first at {place}. {advice}."
            )
    apart.entries.leave_out(entry for series in found.sure for entry in series.entries)


def _is_a_list_of_orders(apart: Apart) -> bool:
    """Thousands of rows that all have an order number hide no subtotals, and are slow to search."""
    rows, distinct = len(apart.data.rows), apart.data.distinct
    orders = [at for at in apart.columns if apart.layout.columns.heading(at) in vocabulary.ORDERS]
    return rows > _MANY_ORDERS and any(
        10 * len(distinct(at)) > rows and "" not in distinct(at) for at in orders
    )


def _ask_the_grand_total(apart: Apart, found: Found) -> None:
    def agrees(without: list[Series]) -> bool:
        rows = {apart.entries.rows[entry] for series in without for entry in series.entries}
        return has_grand_total(apart.layout, apart.data, rows, apart.entries.decimal)

    named = found.named
    for choice in (found.sure + found.doubtful, found.sure, named):
        if agrees(choice):
            found.sure, found.unnamed, found.doubtful = choice, [], []
            return


def _all_series(apart: Apart) -> list[Series]:
    entries, members = apart.entries, defaultdict(list)
    cells = [apart.columns[at] for at in apart.series_columns]
    for entry, key in enumerate(zip(entries.families, entries.items, *cells, strict=True)):
        members[key].append(entry)
    found = []
    for key, own in members.items():
        quantities: dict[str, float] = {}
        for entry in own:
            label = entries.labels[entry]
            quantities[label] = quantities.get(label, 0.0) + entries.quantities[entry]
        quantities.pop(SUBTOTAL, None)
        periods = {label for label, value in quantities.items() if value}
        found.append(Series(key[0], key[1:], own, quantities, sum(quantities.values()), periods))
    return [each for each in found if each.total > 0]


def _find(series: list[Series], columns: int) -> Found:
    """Looks within each item, then along each column alone, and then within each family."""
    found, every = Found(), tuple(range(columns + 1))
    alone = [(at,) for at in every[1:]] if 1 < columns <= _MOST_COLUMNS else []
    has_items = any(each.labels[0] for each in series)
    for free in dict.fromkeys([every[1:], *alone, *([every] if has_items else [])]):
        groups = defaultdict(list)
        for each in series:
            groups[each.family, *(cell for at, cell in enumerate(each.labels) if at not in free)].append(each)
        for label, (matches, occurrences) in _by_label(list(groups.values()), free).items():
            verdict = _verdict(label, matches, free, len(series)) if len(matches) >= occurrences else "part"
            wholes = [match.whole for match in matches]
            found.sure += wholes if verdict in ("named", "subtotal") else []
            found.unnamed += wholes if verdict == "subtotal" else []
            found.doubtful += wholes if verdict == "doubt" else []
        gone = set(found.sure)
        series = [each for each in series if each not in gone]
    return _with_lookalikes(found)


def _with_lookalikes(found: Found) -> Found:
    """A region with one site has a subtotal too, if other subtotals leave the same columns blank."""

    def blanks(series: Series) -> tuple[bool, ...]:
        return tuple(cell == "" for cell in series.labels[1:])

    sure, shapes = set(found.sure), {blanks(each) for each in found.sure if any(blanks(each))}
    doubtful = [each for each in dict.fromkeys(found.doubtful) if each not in sure]
    alike = [each for each in doubtful if blanks(each) in shapes]
    return Found(
        found.sure + alike, found.unnamed + alike, [each for each in doubtful if blanks(each) not in shapes]
    )


def _by_label(groups: list[list[Series]], free: tuple[int, ...]) -> dict[Row, tuple[list[Match], int]]:
    """The matches of each label, and how many it takes for the label to be a subtotal everywhere."""
    matches: dict[Row, list[Match]] = defaultdict(list)
    occurrences: dict[Row, int] = defaultdict(int)
    for group in (each for each in groups if len(each) > 1):
        for series in group:
            occurrences[tuple(map(series.labels.__getitem__, free))] += 1
        best: dict[Series, Match] = {}
        for match in (*_runs(group, free), *_runs(group[::-1], free), *_of_all_others(group)):
            if match.whole not in best or len(match.parts) > len(best[match.whole].parts):
                best[match.whole] = match
        # Of two equal series, only the broader can be the subtotal.
        twins = {each.whole: each.parts[0] for each in best.values() if len(each.parts) == 1}
        for series, match in best.items():
            twin = twins.get(series)
            if not (twin and _is_broader(twin, [series], free) and _breadth(twin) >= _breadth(series)):
                matches[tuple(series.labels[at] for at in free)].append(match)
    return {
        label: (each, 1 if any(map(vocabulary.says_only_total, label)) else occurrences[label])
        for label, each in matches.items()
    }


def _of_all_others(group: list[Series]) -> Iterator[Match]:
    total = sum(each.total for each in group)
    for whole in (each for each in group if abs(2 * each.total - total) <= 0.005 * total):
        parts = [each for each in group if each is not whole]
        if _adds_up(whole, parts):
            yield Match(whole, parts, is_whole_group=True)


def _runs(group: list[Series], free: tuple[int, ...]) -> Iterator[Match]:
    """Each series that is the sum of those just before it, not counting the subtotals among these."""
    leaves: list[Series] = []
    running = [0.0]
    for series in group:
        # In sparse lists of orders, this spares nearly every search.
        may_be_sum = leaves and leaves[-1].periods <= series.periods
        if may_be_sum and (parts := _run_before(series, leaves, running, free)):
            yield Match(series, parts, len(parts) == len(group) - 1)
        else:
            leaves.append(series)
            running.append(running[-1] + series.total)


def _run_before(
    series: Series, leaves: list[Series], running: list[float], free: tuple[int, ...]
) -> list[Series]:
    at = bisect_left(running, running[-1] - series.total)
    for start in (at, at - 1):
        count = len(leaves) - start
        if start < 0 or not 0 < count <= _LONGEST_RUN:
            continue
        slack = allowance(series.total, (count + 1) * len(series.quantities))
        if abs(running[-1] - running[start] - series.total) <= slack:
            parts = leaves[start:]
            if _adds_up(series, parts) and (count > 1 or _is_broader(series, parts, free)):
                return parts
    return []


def _adds_up(whole: Series, parts: Sequence[Series]) -> bool:
    return all(
        is_sum(value, [each.quantities.get(label, 0.0) for each in parts])
        for label, value in whole.quantities.items()
    )


def _says_total(label: Row) -> bool:
    return any(cell in vocabulary.TOTALS for cell in label)


def _breadth(series: Series) -> tuple[bool, int]:
    return any(map(vocabulary.says_only_total, series.labels)), series.labels.count("")


def _is_broader(whole: Series, parts: Sequence[Series], free: tuple[int, ...]) -> bool:
    """It says total, or is blank wherever it differs from its parts, as a family's row is beside items."""
    differing = [at for at in free if any(each.labels[at] != whole.labels[at] for each in parts)]
    cells = tuple(whole.labels[at] for at in differing)
    return _says_total(cells) or not any(re.search(r"\w", folded(cell)) for cell in cells)


def _verdict(label: Row, matches: list[Match], free: tuple[int, ...], tried: int) -> Verdict:
    """The odds against a match are set against the number of series that could have matched by chance."""
    shares = {share for match in matches for share in _shares(match)}
    uneven = sum(len(set(share)) > 1 for share in shares)
    odds = math.prod(min(sum(share), 100) for share in sorted(shares)[-20:])
    figures = {value for match in matches for value in match.whole.quantities.values() if value}
    is_whole = all(match.is_whole_group for match in matches)
    if all(_is_broader(match.whole, match.parts, free) for match in matches):
        if any(map(vocabulary.says_only_total, label)):
            return "named"
        # A blank site can equal one other site, but a family's row that repeats its only item is no accident.
        is_family = all(not match.whole.labels[0] and match.parts[0].labels[0] for match in matches)
        if uneven > 1 or (len(figures) > 1 and ((shares and is_whole) or is_family)):
            return "subtotal"
        return "doubt" if is_whole or odds >= tried else "part"
    # Any run of series may match, so there are many more chances than for a whole group.
    chances = tried if is_whole else tried**2 / 4
    is_peer = all(_is_a_peer(match, free) for match in matches)
    if uneven > 1 and odds >= chances * (10 if is_whole else 100):
        return "doubt" if is_peer else "subtotal"
    return "doubt" if uneven >= (1 if is_whole else 2) and odds >= chances and not is_peer else "part"


def _shares(match: Match) -> Iterator[tuple[int, ...]]:
    """The proportions of the parts in each period, in lowest terms: 1, 1 for 10 and 10."""
    for label in match.whole.quantities:
        parts = [round(1000 * abs(each.quantities.get(label, 0.0))) for each in match.parts]
        if len(parts := [each for each in parts if each]) > 1:
            divisor = math.gcd(*parts)
            yield tuple(each // divisor for each in parts)


def _is_a_peer(match: Match, free: tuple[int, ...]) -> bool:
    """'East' is like 'North' and 'South', 'Shop C' like 'Shop A', and one item like another."""

    def kind(at: int, cell: Cell) -> str:
        if at == 0 or vocabulary.COMPASS.make_up(cell):
            return str(cell != "")
        return re.sub(r"\d+|\b\w\b", "#", folded(cell))

    everyone = (match.whole, *match.parts)
    return all(len({kind(at, each.labels[at]) for each in everyone}) == 1 for at in free)

"""Items, sites, customers and days add up. Snapshots, models and quantiles are rivals, and do not."""

import math
import re
from collections import Counter, defaultdict
from collections.abc import Callable, Sequence

from schemas.errors import BadInput
from service.files.importing import fiscal, vocabulary
from service.files.importing.apart import Apart, numbered
from service.files.importing.columns import is_dated, is_written_period
from service.files.importing.dates import readings, span_around
from service.files.importing.entries import SUBTOTAL
from service.files.importing.quantities import is_number
from service.files.importing.table import Cell, folded, listed, option

# Each of these is one slot's quantity, by the label that the column gives it.
Contests = list[dict[Cell, float]]
_QUANTILE = re.compile(
    r"0[.,]\d+|\d\d?([.,]\d)? ?%|[pq] ?(0[.,]\d+|0?5|[1-9][05])|(v|ver|rev)\.? ?\d{1,2}([.]\d+)?"
)
# Rivals estimate one number, so they differ by less than this factor everywhere. Sites seldom do.
_ALIKE, _ALIKE_IF_SUSPECT = 1.25, 2.0
# One measure is this many times another at least, where it is its value in money.
_PRICE = 5
_MOST_LABELS = 200


def added_by(apart: Apart) -> list[str]:
    """The headings of the columns that tell added rows apart. Raises BadInput for rivals."""
    columns = apart.layout.columns
    parts = [at for at in apart.columns if _holds_parts(apart, at)]
    others = [at for at in apart.columns if at not in parts]
    slots = numbered(apart.slots, *(apart.columns[at] for at in parts)) if parts else apart.slots
    live = _contested(apart, slots)
    telling = {at: contests for at in others if (contests := _contests(apart, at, slots, live))}
    for at in telling:
        if _are_known_rivals(apart, at, telling[at]):
            raise _question(apart, at, live)
    series = [at for at in telling if at in apart.series_columns]
    if len(series) < len(telling):
        # Beside the numbers of orders, dates that are no snapshots are those of the orders.
        series = [at for at in series if not _mostly(apart.data.distinct(at), is_dated)]
    unknown = [at for at in series if not _holds_figures(apart, at)] or series
    for at in unknown:
        beside = [each for each in unknown if not _are_twins(apart, at, each)]
        finer = numbered(slots, *(apart.columns[each] for each in beside))
        if _look_like_rivals(apart, at, _contests(apart, at, finer, live), len(set(finer))):
            raise _question(apart, at, live)
    if unknown:
        titles, labels = (
            listed([columns.title(at) for at in unknown]),
            listed(apart.data.distinct(unknown[0]), 4),
        )
        columns.table.warnings.append(
            f"Rows that differ only in {titles} ({labels}) were added up. If they are alternatives, "
            "choose one "
            f"with {option('version')}; if they are parts, say so with {option('sum_over')}."
        )
    elif live and not telling:
        _warn_of_doubles(apart, slots, live)
    named = unknown or ([] if parts else list(telling)[:1])
    return [columns.title(at) for at in sorted([*parts, *named])]


def _holds_parts(apart: Apart, at: int) -> bool:
    columns, heading = apart.layout.columns, apart.layout.columns.heading(at)
    if columns.is_summed_over(at):
        return True
    if heading in vocabulary.PARTS:
        is_measure = heading in vocabulary.MONEY or heading in vocabulary.UNITS
        is_suspect = heading in vocabulary.RIVALS or heading in vocabulary.PERHAPS_RIVALS
        return not (is_suspect or (is_measure and _mostly(apart.data.distinct(at), is_number)))
    if _mostly(apart.data.distinct(at), is_dated):
        return _are_days_of_their_periods(apart, at)
    is_suspect = heading in vocabulary.RIVALS or heading in vocabulary.PERHAPS_RIVALS
    return at in apart.series_columns and not is_suspect and _names_places(apart, at)


def _holds_figures(apart: Apart, at: int) -> bool:
    """Prices, totals and row numbers differ between rows without being what sets them apart."""
    heading = apart.layout.columns.heading(at)
    is_named = heading == "" or any(
        heading in each for each in (vocabulary.MONEY, vocabulary.TOTALS, vocabulary.FACTS)
    )
    return is_named and _mostly(apart.data.distinct(at), is_number)


def _mostly(cells: Sequence[Cell], test: Callable[[Cell], bool]) -> bool:
    some = [cell for cell in cells[:_MOST_LABELS] if cell != ""]
    return 2 * sum(map(test, some)) > len(some)


def _are_days_of_their_periods(apart: Apart, at: int) -> bool:
    """A week belongs to a month that it overlaps."""
    for cell, moment in set(zip(apart.columns[at], apart.entries.moments, strict=True)):
        period = apart.entries.spans[moment]
        if period and cell != "":
            whole = (
                period if period.grain != "day" else span_around(period.first, apart.layout.columns.bucket)
            )
            found = [*readings(cell).values(), *readings(cell, "week").values()]
            if not any(span.first <= whole.last and span.last >= whole.first for span in found):
                return False
    return True


def _contested(apart: Apart, slots: list[int]) -> list[int]:
    """The entries that share their slot. A negative row corrects another, and is no rival to it."""
    if len(set(slots)) == len(slots):
        return []
    entries, rows = apart.entries, apart.data.rows
    live = [
        entry
        for entry, (row, label, quantity) in enumerate(
            zip(entries.rows, entries.labels, entries.quantities, strict=True)
        )
        if quantity >= 0 and row in rows and label != SUBTOTAL
    ]
    counts = Counter(map(slots.__getitem__, live))
    return [entry for entry in live if counts[slots[entry]] > 1]


def _contests(apart: Apart, at: int, slots: list[int], live: list[int]) -> Contests:
    by_slot: dict[int, dict[Cell, float]] = defaultdict(dict)
    cells, quantities = apart.columns[at], apart.entries.quantities
    for entry in live:
        by_label = by_slot[slots[entry]]
        by_label[cells[entry]] = by_label.get(cells[entry], 0.0) + quantities[entry]
    return [each for each in by_slot.values() if len(each) > 1]


def _are_known_rivals(apart: Apart, at: int, contests: Contests) -> bool:
    heading, labels = apart.layout.columns.heading(at), apart.data.distinct(at)
    if heading in vocabulary.RIVALS and heading not in vocabulary.PARTS:
        return True
    if at not in apart.series_columns or heading in vocabulary.MONEY:
        return False
    is_usual = 4 * len(contests) >= len(set(apart.slots))
    if _mostly(labels, lambda cell: is_written_period(cell)) or _are_years(labels):
        # Each snapshot has a run of periods for every site, unlike the days on which orders came.
        runs = set(zip(apart.products, *(apart.columns[each] for each in apart.series_columns), strict=True))
        return is_usual and len(runs) <= apart.most_series
    measures = [
        cell for cell in labels[:_MOST_LABELS] if vocabulary.MONEY.make_up(cell) or cell in ("€", "$", "£")
    ]
    is_estimate = _mostly(labels, lambda cell: cell in vocabulary.RIVAL_VALUES)
    is_estimate |= len(labels) < 6 and any(map(vocabulary.RIVAL_VALUES.make_up, labels))
    return is_usual and (
        bool(measures)
        or is_estimate
        or (all(_QUANTILE.fullmatch(folded(each)) for each in labels) and _may_rank(labels, contests))
    )


def _may_rank(labels: Sequence[Cell], contests: Contests) -> bool:
    """P10 and V2 are also the codes of plants and items, whose numbers lie further apart."""
    is_fraction = all(is_number(folded(label).rstrip("% ")) for label in labels)
    return is_fraction or "p50" in map(folded, labels) or _spread(contests) <= _ALIKE_IF_SUSPECT


def _are_years(labels: Sequence[Cell]) -> bool:
    """Unlike the plants 2000 and 2100, years follow one another."""
    if not all(map(fiscal.is_year, labels)):
        return False
    years = sorted(int(re.findall(r"\d+", folded(label))[0]) for label in labels)
    return years[-1] - years[0] < len(years)


def _names_places(apart: Apart, at: int) -> bool:
    labels = [cell for cell in apart.data.distinct(at)[:_MOST_LABELS] if cell != ""]
    if any(cell in vocabulary.RIVAL_VALUES or cell in vocabulary.MONEY for cell in labels):
        return False
    return 2 * sum(map(vocabulary.is_place_or_customer, labels)) >= len(labels)


def _are_twins(apart: Apart, at: int, other: int) -> bool:
    """As a code and its name are."""
    pairs = {(cells[at], cells[other]) for cells in apart.data.rows.values()}
    return len(pairs) == len(apart.data.distinct(at)) == len(apart.data.distinct(other))


def _spread(contests: Contests) -> float:
    """The largest ratio between two quantities for one slot."""
    pairs = [(max(each.values()), min(each.values())) for each in contests]
    return max((high / low if low else math.inf for high, low in pairs if high), default=1.0)


def _look_like_rivals(apart: Apart, at: int, contests: Contests, slots: int) -> bool:
    heading = apart.layout.columns.heading(at)
    if not contests or 2 * len(contests) < slots:
        return False
    if heading in vocabulary.PERHAPS_RIVALS or heading in vocabulary.RIVALS:
        return _spread(contests) <= _ALIKE_IF_SUSPECT
    if len({tuple(each.values()) for each in contests}) < 2:
        return False
    if at == len(apart.layout.columns.header):
        ratios = {round(_spread([each]), 2) for each in contests if any(each.values())}
        if len(ratios) <= len(set(apart.products)) and min(ratios) >= _PRICE:
            return True
    return 1 < _spread(contests) <= _ALIKE


def _question(apart: Apart, at: int, live: list[int]) -> BadInput:
    columns, cells, labels = apart.layout.columns, apart.columns[at], apart.data.distinct(at)
    row = next(apart.entries.rows[entry] for entry in live if cells[entry] != cells[live[0]])
    detail = (
        f"{columns.title(at)} mixes {listed(labels)} for the same product and period; choose one with "
        f"{option('version')}, or if they are parts that add up, set {option('sum_over')} to "
        f"{columns.title(at)!r}"
    )
    if apart.layout.kind == "long" and at < len(columns.header) and _mostly(labels, is_dated):
        detail += f". If they are the periods, set {option('period_column')}"
    return columns.refusal(row, at, detail)


def _warn_of_doubles(apart: Apart, slots: list[int], live: list[int]) -> None:
    """Two orders for one day are ordinary, and exact repeats have a warning of their own."""
    entries, table = apart.entries, apart.layout.columns.table
    first: dict[int, int] = {}
    rows = apart.data.rows
    doubles = [
        entry
        for entry in live
        if rows[entries.rows[first.setdefault(slots[entry], entry)]] != rows[entries.rows[entry]]
    ]
    are_days = len({span for span in entries.spans if span and span.grain == "day"}) > len(
        set(entries.labels)
    )
    if doubles and not table.is_own_form and not (are_days and len(first) < len(set(slots))):
        place = table.place(entries.rows[doubles[0]], min(apart.layout.values))
        table.warnings.append(
            "Rows with the same product and period were added up, though no column tells them apart; the "
            f"first is at {place}."
        )

"""A file's period cells as the plan's period labels, with day or month settled from them all."""

import re
from collections.abc import Collection, Mapping, Sequence
from dataclasses import dataclass, field
from datetime import date, timedelta
from itertools import pairwise

from schemas.forecasts import DateOrder, ImportOptions, PeriodType
from schemas.periods import EXAMPLES, Bucket, first_day, label_of, period_labels
from service.files.importing.coverage import partly_covered
from service.files.importing.dates import ORDERS, Readings, Span, readings, span_around, timestamp, with_year
from service.files.importing.table import Cell, folded, option, quoted

# A cell, and the period type that its row states.
PeriodKey = tuple[Cell, Cell]
_TYPES: dict[str, PeriodType] = {
    **dict.fromkeys(("d", "t", "day"), "day"),
    **dict.fromkeys(("w", "week"), "week"),
    **dict.fromkeys(("m", "month"), "month"),
    **dict.fromkeys(("q", "quarter"), "quarter"),
}


@dataclass
class Periods:
    # The label is "" for a subtotal, such as a quarter beside its months.
    labels: dict[PeriodKey, str] = field(default_factory=dict)
    complaints: dict[PeriodKey, str] = field(default_factory=dict)
    order: DateOrder | None = None
    partial: list[str] = field(default_factory=list)
    warnings: list[str] = field(default_factory=list)


def labels_between(first: str, last: str, bucket: Bucket) -> list[str]:
    days = ((first_day(last, bucket) or date.min) - (first_day(first, bucket) or date.min)).days
    return [label for label in period_labels(first, bucket, days // 7 + 1) if label <= last]


def read_periods(keys: Sequence[PeriodKey], bucket: Bucket, options: ImportOptions) -> Periods:
    """The keys are distinct, and in the file's order."""
    periods = Periods()
    found = _all_readings(keys, bucket, options)
    periods.complaints = {key: _not_a_period(key, bucket) for key in keys if not found[key]}
    spans = {} if periods.complaints else _in_one_order(found, bucket, options.date_order, periods)
    if spans and not options.period_type and not any(stated for _, stated in keys):
        _check_spacing(spans, bucket, periods)
    if spans and not options.timezone:
        _check_midnights(keys, bucket, periods)
    finer = {span.first for span in spans.values() if span.grain not in ("quarter", "year")}
    covered = {span_around(day, "quarter") for day in finer}
    covered |= {span_around(span.first, "year") for span in spans.values() if span.grain != "year"}
    for key, span in spans.items():
        label = label_of(span.first, bucket)
        periods.labels[key] = "" if span in covered else label
        if span not in covered and label != label_of(span.last, bucket):
            periods.complaints[key] = _too_coarse(key[0], span, bucket)
    if partial := partly_covered({span for span in spans.values() if span not in covered}, bucket):
        periods.partial = list(partial)
        parts = " and ".join(f"{amount} of {label}" for label, amount in partial.items())
        periods.warnings.append(f"The dates cover only {parts}, so a part of the demand may be missing.")
    return periods


def _all_readings(
    keys: Sequence[PeriodKey], bucket: Bucket, options: ImportOptions
) -> dict[PeriodKey, Readings]:
    default = options.period_type
    if not default and bucket == "week" and any(_is_late_week(cell) for cell, _ in keys):
        default = "week"
    found: dict[PeriodKey, Readings] = {}
    dated = (
        _with_years([cell for cell, _ in keys], int(options.year), default or bucket) if options.year else {}
    )
    for cell, stated in keys:
        kind = _TYPES.get(folded(stated)) if stated else default
        found[cell, stated] = (
            readings(dated.get(cell, cell), kind, options.timezone) if kind or not stated else {}
        )
    return found


def _with_years(cells: Sequence[Cell], year: int, grain: PeriodType) -> dict[Cell, Cell]:
    """Each period falls within the twelve months from the first, so Nov, Dec, Jan runs into the next year."""
    dated: dict[Cell, Cell] = {}
    start = None
    for cell in cells:
        joined = with_year(cell, str(year), grain)
        if joined != cell and (span := readings(joined).get(None)):
            start = start or span.first
            dated[cell] = joined if span.first >= start else with_year(cell, str(year + 1), grain)
    return dated


def _is_late_week(cell: Cell) -> bool:
    return not readings(cell) and bool(readings(cell, "week"))


def _not_a_period(key: PeriodKey, bucket: Bucket) -> str:
    cell, stated = key
    if stated and folded(stated) not in _TYPES:
        return f"the period type {quoted(stated)} is not a day, week, month or quarter (D, W, M, Q)"
    if with_year(cell, "2000", bucket) != cell:
        return f"{quoted(cell)} has no year; set {option('year')} to that of the first period"
    hint = f"; if it is a week, set {option('period_type')} to week" if _is_late_week(cell) else ""
    got = quoted(cell) if cell != "" else "nothing"
    return f"expected a date or a period such as {EXAMPLES[bucket]}, got {got}{hint}"


def _too_coarse(cell: Cell, span: Span, bucket: Bucket) -> str:
    could_be = readings(cell, bucket).get(None)
    is_code = could_be and could_be != span and could_be.grain == bucket
    hint = f", or set {option('period_type')} to {bucket} if that is what it means" if is_code else ""
    return (
        f"{quoted(cell)} is a {span.grain} that lies in more than one of the plan's {bucket}s, and cannot be "
        f"split; give quantities by {bucket} or by day{hint}"
    )


def _in_one_order(
    found: Mapping[PeriodKey, Readings], bucket: Bucket, chosen: DateOrder | None, periods: Periods
) -> dict[PeriodKey, Span]:
    doubtful = {key: each for key, each in found.items() if None not in each}
    orders = [chosen] if chosen else list(ORDERS)
    for key, each in doubtful.items():
        if not any(order in each for order in orders):
            why = f"{option('date_order')} says" if chosen else "the dates before it are"
            periods.complaints[key] = f"{quoted(key[0])} is not a date in the order {orders[0]}, as {why}"
            return {}
        orders = [order for order in orders if order in each]
    by_order = {order: [each[order] for each in doubtful.values()] for order in orders}
    likeliest = _likeliest(by_order, bucket) if doubtful else orders
    for key, each in doubtful.items():
        if len({label_of(each[order].first, bucket) for order in likeliest}) > 1:
            choices = " or ".join(f"{each[order].first} ({order})" for order in likeliest)
            periods.complaints[key] = f"{quoted(key[0])} could be {choices}; set {option('date_order')}"
            return {}
    order = likeliest[0]
    periods.order = order if doubtful else None
    if any(other != "ymd" and by_order[other] != by_order[order] for other in orders):
        periods.warnings.append(f"Dates were read in the order {order}, which fits a plan by {bucket} best.")
    return {key: each.get(None) or each[order] for key, each in found.items()}


def _likeliest(by_order: Mapping[DateOrder, list[Span]], bucket: Bucket) -> list[DateOrder]:
    fits = {order: _fit({span.first for span in spans}, bucket) for order, spans in by_order.items()}
    best = [order for order in by_order if fits[order] == max(fits.values())]
    # Year first is rare with two digits: 15/01/27 is not in 2015.
    if "ymd" in best and len(best) > 1 and min(by_order["ymd"]).first.year < 2020:
        best.remove("ymd")
    return best


def _fit(days: Collection[date], bucket: Bucket) -> int:
    """2 for the first days of periods, 1 for one day in each of a run of periods, otherwise 0."""
    if len(days) < 2:
        return 0
    grain: Bucket = "week" if bucket == "week" else "month"
    spans = sorted(span_around(day, grain) for day in days)
    gaps = [(later.first - earlier.last).days for earlier, later in pairwise(spans)]
    if all(span.first in days for span in spans) and len(set(spans)) == len(days) and min(gaps) < 100:
        return 2
    return int(set(gaps) == {1})


def _check_spacing(spans: Mapping[PeriodKey, Span], bucket: Bucket, periods: Periods) -> None:
    """Dates often stand for whole periods, and 'Jan 11' may be a day that lacks its year."""
    key, distinct = next(iter(spans)), sorted(set(spans.values()))
    gaps = [(later.first - earlier.first).days for earlier, later in pairwise(distinct)]
    if not gaps:
        return
    if {span.grain for span in distinct} == {"month"}:
        has_short_years = not any(re.search(r"\d{4}", folded(cell)) for cell, _ in spans)
        if has_short_years and max(gaps) > 3 * 366:
            detail = f"read as months, {quoted(key[0])} and the other periods lie years apart"
            periods.complaints[key] = f"{detail}; write each year with four digits"
    if {span.grain for span in distinct} != {"day"}:
        return
    on_edges = all(span.first.day == 1 or (span.first + timedelta(days=1)).day == 1 for span in distinct)
    if (
        on_edges
        and min(gaps) >= {"week": 28, "month": 89, "quarter": 365}[bucket]
        and (bucket == "week" or len(gaps) > 1)
    ):
        periods.complaints[key] = (
            f"{quoted(key[0])} and the other dates stand for periods longer than the plan's {bucket}s, which "
            f"cannot be split; if they are single days, set {option('period_type')} to day"
        )
    elif bucket != "week" and set(gaps) == {7}:
        periods.warnings.append(f"The dates are a week apart; each counts wholly in its own {bucket}.")


def _check_midnights(keys: Sequence[PeriodKey], bucket: Bucket, periods: Periods) -> None:
    """Midnight on 1 January in Rome is 23:00 on 31 December in UTC."""
    for key in keys:
        stamp = timestamp(folded(key[0]))
        if not stamp or stamp.utcoffset() or stamp.hour < 10 or stamp.minute % 15 or stamp.second:
            return
    for key in keys:
        day = readings(key[0])[None].first
        if label_of(day, bucket) != label_of(day + timedelta(days=1), bucket):
            detail = f"{quoted(key[0])} is in the next {bucket} east of Greenwich"
            periods.complaints[key] = f"{detail}; set {option('timezone')} to the plant's zone, or to UTC"
            return

"""Dates that stand for a week or a 4-4-5 period which lies mostly in another of the plan's periods."""

from collections.abc import Collection
from dataclasses import dataclass, field
from datetime import date, timedelta
from itertools import pairwise

from schemas.forecasts import Edge, ImportOptions
from schemas.periods import Bucket, label_of
from service.files.importing import vocabulary
from service.files.importing.dates import Span, span_around
from service.files.importing.fiscal import month_of_weeks
from service.files.importing.table import option

_SATURDAY, _SUNDAY = 5, 6


@dataclass
class Anchoring:
    # What each date stands for, where that is not what it seems to.
    spans: dict[date, Span] = field(default_factory=dict)
    warning: str | None = None
    complaint: tuple[date, str] | None = None


def anchored(dates: Collection[date], bucket: Bucket, options: ImportOptions, heading: str) -> Anchoring:
    days = sorted(dates)
    gaps = {(later - earlier).days for earlier, later in pairwise(days)}
    edge = options.date_marks or _edge_in(heading)
    if not days or (options.period_type == "day" and not options.fiscal_weeks):
        return Anchoring()
    if bucket == "week":
        is_weekly = 7 in gaps or options.period_type == "week" or heading in vocabulary.WEEKS
        is_regular = all(gap % 7 == 0 for gap in gaps) and (is_weekly or options.date_marks)
        return _weeks(days, edge, options) if is_regular else Anchoring()
    if gaps and gaps <= {28, 35, 42}:
        return _four_or_five_weeks(days, gaps, edge, options)
    if options.fiscal_weeks and min(gaps, default=0) < 28 and options.period_type != "month":
        shift = _to_middle(edge, 3) if edge and gaps <= {7} else timedelta()
        start = options.fiscal_start or 1
        return Anchoring({day: month_of_weeks(day + shift, options.fiscal_weeks, start) for day in days})
    if options.period_type == "month" and min(gaps, default=0) >= 25 and (day := _second_in_a_month(days)):
        return Anchoring(complaint=(day, _two_in_one(day, "give each period as a month, such as 2027-01")))
    return Anchoring()


def _edge_in(heading: str) -> Edge | None:
    is_start, is_end = heading in vocabulary.STARTS, heading in vocabulary.ENDS
    return None if is_start == is_end else "start" if is_start else "end"


def _to_middle(edge: Edge | None, days: int) -> timedelta:
    return timedelta(days=-days if edge == "end" else days)


def _weeks(days: list[date], edge: Edge | None, options: ImportOptions) -> Anchoring:
    """A week counts as the ISO week with which it shares most of its days."""
    spans = {day: span_around(day + _to_middle(edge, 3), "week") for day in days}
    if options.date_marks:
        return Anchoring(spans)
    if edge == "start" and days[0].weekday() in (_SATURDAY, _SUNDAY):
        first = label_of(spans[days[0]].first, "week")
        return Anchoring(spans, f"Weeks start on a {days[0]:%A}; that of {days[0]} was read as {first}.")
    if edge is None and days[0].weekday() == _SUNDAY:
        read = f"The dates are Sundays, read as ending their weeks: {days[0]} as {label_of(days[0], 'week')}"
        return Anchoring(warning=f"{read}. If they start them, set {option('date_marks')} to start.")
    return Anchoring()


def _four_or_five_weeks(
    days: list[date], gaps: set[int], edge: Edge | None, options: ImportOptions
) -> Anchoring:
    """Such a period counts as the month that holds its middle."""
    middles = {day: day + _to_middle(edge, 14) for day in days}
    spans = {day: span_around(middle, "month") for day, middle in middles.items()}
    is_fiscal = options.fiscal_weeks or 35 in gaps or options.period_type == "month"
    twice = _second_in_a_month(days)
    if not is_fiscal and not (edge and not _second_in_a_month(list(middles.values()))):
        warning = (
            f"The dates are four weeks apart, and two fall in {twice:%B %Y}; both count there."
            if twice
            else None
        )
        return Anchoring(warning=warning)
    if options.fiscal_weeks or edge:
        if crowded := _second_in_a_month(list(middles.values())):
            day = next(day for day in days if middles[day] == crowded)
            return Anchoring(complaint=(day, _two_in_one(crowded, "give quantities by week or by month")))
        moved = next((day for day in days if span_around(day, "month") != spans[day]), None)
        if moved is None or (options.fiscal_weeks and edge):
            return Anchoring(spans)
        month = label_of(spans[moved].first, "month")
        return Anchoring(
            spans, f"The dates {edge or 'start'} periods of 4 or 5 weeks; {moved} was read as {month}."
        )
    ask = f"set {option('fiscal_weeks')} to 4-4-5, and {option('date_marks')} to start or end"
    if twice:
        return Anchoring(complaint=(twice, _two_in_one(twice, f"for periods of 4 or 5 weeks, {ask}")))
    if len(gaps) > 1 and any(day.day > 20 for day in days):
        return Anchoring(
            warning=f"Dates 4 or 5 weeks apart each count in their own month; if wrongly, {ask}."
        )
    return Anchoring()


def _second_in_a_month(days: list[date]) -> date | None:
    return next((b for a, b in pairwise(days) if (a.year, a.month) == (b.year, b.month)), None)


def _two_in_one(day: date, advice: str) -> str:
    return f"two months cannot both start or end in {day:%B %Y}; {advice}"

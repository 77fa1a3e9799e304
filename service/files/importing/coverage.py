"""The periods in which a regular series of days, weeks or months begins late or ends early."""

from collections.abc import Collection
from datetime import date, timedelta
from itertools import pairwise

from schemas.periods import Bucket, label_of
from service.files.importing.dates import Span, span_around

_DAY = timedelta(days=1)
_LONGEST_BREAK = 5


def partly_covered(spans: Collection[Span], bucket: Bucket) -> dict[str, str]:
    """By label, how much of it is there. Scattered dates, as in a list of orders, are no series."""
    grains = {span.grain for span in spans}
    days = sorted({span.first for span in spans})
    if len(grains) != 1 or bucket in grains:
        return {}
    gaps = [(later - earlier).days for earlier, later in pairwise(days)]
    if set(gaps) <= {7} and (grains == {"week"} or len(gaps) > 1):
        return _short_of(days, {days[0].weekday()}, bucket, "week", 0)
    if bucket == "quarter" and _are_months(days, stated=grains == {"month"}):
        return _short_of_months(days)
    if len(gaps) > 1 and set(gaps) == {1} and (len(days) > 6 or any(day.weekday() > 4 for day in days)):
        return _short_of(days, set(range(7)), bucket, "day", 0)
    if len(gaps) > 1 and max(gaps) <= _LONGEST_BREAK and 3 * gaps.count(1) >= 2 * len(gaps):
        # Working days: the first or last of a period may be a holiday.
        weekdays = {day.weekday() for day in days} | set(range(5))
        return _short_of(days, weekdays, bucket, "day", 0 if bucket == "week" else 1)
    return {}


def _short_of(days: list[date], weekdays: set[int], bucket: Bucket, unit: str, spare: int) -> dict[str, str]:
    first, last = span_around(days[0], bucket), span_around(days[-1], bucket)
    found = {}
    for period, begin, end in ((first, first.first, days[0]), (last, days[-1] + _DAY, last.last + _DAY)):
        absent = (begin + each * _DAY for each in range((end - begin).days))
        if sum(day.weekday() in weekdays for day in absent) > spare:
            count = sum(period.first <= day <= period.last for day in days)
            found[label_of(period.first, bucket)] = _counted(count, unit)
    return found


def _are_months(days: list[date], *, stated: bool) -> bool:
    months = [12 * day.year + day.month for day in days]
    is_run = months == list(range(months[0], months[0] + len(months)))
    on_edges = all(day.day == 1 for day in days) or all((day + _DAY).day == 1 for day in days)
    return is_run and (stated or (on_edges and len(days) > 1))


def _short_of_months(days: list[date]) -> dict[str, str]:
    labels = [label_of(day, "quarter") for day in days]
    ends = (labels[0], labels[-1])
    return {label: _counted(labels.count(label), "month") for label in ends if labels.count(label) < 3}


def _counted(count: int, unit: str) -> str:
    return f"{count} {unit}{'' if count == 1 else 's'}"

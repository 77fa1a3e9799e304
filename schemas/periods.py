"""Period labels: 2027-01, 2027-W05, 2027-Q1, or plain numbers when a scenario has no start."""

import re
from datetime import date, timedelta
from functools import lru_cache
from typing import Literal

Bucket = Literal["month", "week", "quarter"]

EXAMPLES: dict[Bucket, str] = {"month": "2027-01", "week": "2027-W05", "quarter": "2027-Q1"}
_PATTERNS: dict[Bucket, re.Pattern[str]] = {
    "month": re.compile(r"([12][0-9]{3})-(0[1-9]|1[0-2])"),
    "week": re.compile(r"([12][0-9]{3})-W([0-9]{2})"),
    "quarter": re.compile(r"([12][0-9]{3})-Q([1-4])"),
}


def first_day(label: str, bucket: Bucket) -> date | None:
    """The day on which a period begins, or None when the text is no label of this bucket."""
    match = _PATTERNS[bucket].fullmatch(label)
    if not match:
        return None
    year, number = int(match[1]), int(match[2])
    if bucket != "week":
        return date(year, number if bucket == "month" else 3 * number - 2, 1)
    try:
        return date.fromisocalendar(year, number, 1)
    except ValueError:
        return None


def period_labels(start: str | None, bucket: Bucket, count: int) -> list[str]:
    if not start or first_day(start, bucket) is None:
        return [str(number + 1) for number in range(count)]
    return list(_labels(start, bucket, count))


@lru_cache(maxsize=256)
def _labels(start: str, bucket: Bucket, count: int) -> tuple[str, ...]:
    return tuple(moved(start, bucket, periods) for periods in range(count))


def label_of(day: date, bucket: Bucket) -> str:
    if bucket == "week":
        return f"{day.isocalendar().year}-W{day.isocalendar().week:02}"
    return f"{day.year}-{day.month:02}" if bucket == "month" else f"{day.year}-Q{(day.month + 2) // 3}"


def moved(label: str, bucket: Bucket, periods: int) -> str:
    """Labels of one bucket sort as text in the order of time."""
    day = first_day(label, bucket)
    if day is None:
        raise ValueError(f"{label!r} is no {bucket}")
    if bucket == "week":
        return label_of(day + timedelta(weeks=periods), bucket)
    year, month = divmod(day.year * 12 + day.month - 1 + periods * (1 if bucket == "month" else 3), 12)
    return label_of(date(year, month + 1, 1), bucket)


MONTHS = ("jan", "feb", "mar", "apr", "may", "jun", "jul", "aug", "sep", "oct", "nov", "dec")
QUARTERS = ("q1", "q2", "q3", "q4")


@lru_cache(maxsize=4096)
def keys_for(label: str) -> tuple[str, ...]:
    """The keys of a per-period object that can speak for a period; the first that has a value does."""
    for bucket in EXAMPLES:
        if day := first_day(label, bucket):
            # As with its year, a week belongs to the month of its Thursday.
            month = (day + timedelta(days=3)).month - 1
            of_month = () if bucket == "quarter" else (MONTHS[month],)
            return label, *of_month, QUARTERS[month // 3], "default"
    return label, "default"

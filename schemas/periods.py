"""Period labels: 2027-01, 2027-W05, 2027-Q1, or plain numbers when a scenario has no start."""

import re
from datetime import date, timedelta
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
    day = first_day(start, bucket) if start else None
    if day is None:
        return [str(number + 1) for number in range(count)]
    if bucket == "week":
        weeks = ((day + timedelta(weeks=offset)).isocalendar() for offset in range(count))
        return [f"{week.year}-W{week.week:02}" for week in weeks]
    first = day.year * 12 + day.month - 1
    if bucket == "month":
        return [f"{month // 12}-{month % 12 + 1:02}" for month in range(first, first + count)]
    return [f"{month // 12}-Q{month % 12 // 3 + 1}" for month in range(first, first + 3 * count, 3)]

"""Period headings, however a spreadsheet has spelled them, and the horizon that they make."""

import re
from collections.abc import Iterable, Sequence
from dataclasses import dataclass
from datetime import date, timedelta
from itertools import pairwise

from schemas.periods import EXAMPLES, MONTHS, QUARTERS, Bucket, label_of
from service.files.importing.dates import Span, readings
from service.files.importing.months import month_named
from service.files.importing.quantities import unreadable
from service.files.importing.table import Cell, quoted, text_of, unaccented

_NUMBERED = re.compile(r"(?:period|month|week|quarter|p|m|w|wk)? ?0*([1-9][0-9]{0,3})")
_POSITION = re.compile(r"(?:after ?|\+)?([1-9][0-9]{0,2})")
_ORDERS = ("dmy", "mdy", "ymd")


@dataclass(frozen=True)
class Calendar:
    bucket: Bucket | None  # None when periods are numbered
    order: str = "dmy"  # of day, month and year, where a heading leaves it open

    def key(self, cell: Cell) -> str | None:
        """The key of a per-period value that a heading stands for; None if it is no period at all."""
        span, yearly, count = _span(cell, self.order), _yearly(cell), _count(cell)
        if self.bucket is None:
            if span or yearly:
                raise ValueError(
                    unreadable(
                        cell, "a period's number, as demand has no headings with a year, such as 2027-01"
                    )
                )
            return count
        if span and span.grain in ("day", self.bucket):
            return label_of(_day_within(span, self.bucket), self.bucket)
        if span or (count and not yearly):
            raise ValueError(unreadable(cell, f"a {self.bucket} such as {EXAMPLES[self.bucket]}"))
        return yearly


def is_period(cell: Cell) -> bool:
    return bool(_span(cell, "dmy") or _yearly(cell) or _count(cell))


def is_dated(cell: Cell) -> bool:
    return _span(cell, "dmy") is not None


def calendar_of(headings: Sequence[Cell], stated: Bucket | None = None) -> Calendar:
    """Dates stand for the stated periods, or else for those that they are apart by."""
    dated = [each for each in headings if is_dated(each)]
    if not dated:
        return Calendar(None)
    calendars = []
    for order in _ORDERS:
        spans = [span for each in dated if (span := _span(each, order))]
        named = next((bucket for each in spans for bucket in EXAMPLES if each.grain == bucket), None)
        calendars.append(
            Calendar(named or stated or _spacing(each.first for each in spans) or "month", order)
        )
        if named or _spacing(each.first for each in spans):
            return calendars[-1]
    return calendars[0]


def with_years(headings: Sequence[Cell], year: int | None, today: date) -> dict[Cell, str]:
    """Labels for months or quarters that have no year, from `year` or else from today on."""
    keys = [_yearly(each) for each in headings]
    names = next((each for each in (MONTHS, QUARTERS) if keys and set(keys) <= set(each)), None)
    if names is None:
        return {}
    bucket: Bucket = "month" if names is MONTHS else "quarter"
    months = [names.index(key or "") * 12 // len(names) + 1 for key in keys]
    year = year or today.year + (months[0] < today.month)
    return {
        heading: label_of(date(year + (month < months[0]), month, 1), bucket)
        for heading, month in zip(headings, months, strict=True)
    }


def heading_of(key: str) -> str:
    return f"Every {key.capitalize()}" if key in MONTHS + QUARTERS else key


def position_key(cell: Cell) -> str | None:
    found = _POSITION.fullmatch(unaccented(cell))
    return found[1] if found else None


def in_order(labels: Iterable[str]) -> list[str]:
    """Dates or numbers in the order of time, then the keys that hold in each year."""
    yearly = {key: rank for rank, key in enumerate(MONTHS + QUARTERS, 1)}
    return sorted(labels, key=lambda label: (yearly.get(label, 0), len(label), label))


def lacks_a_year(cell: Cell) -> str:
    return f"{quoted(cell)} has no year; expected a period such as {EXAMPLES['month']}"


def _spacing(days: Iterable[date]) -> Bucket | None:
    gap = min(((later - day).days for day, later in pairwise(sorted(set(days)))), default=0)
    return "week" if gap == 7 else "month" if 28 <= gap <= 31 else "quarter" if 89 <= gap <= 92 else None


def _day_within(span: Span, bucket: Bucket) -> date:
    # A week that is headed with a Sunday begins on it, so six of its days are in the next ISO week.
    return span.first + timedelta(days=bucket == "week" and span.first.weekday() == 6)


def _span(cell: Cell, order: str) -> Span | None:
    found = {key: span for key, span in readings(cell).items() if span.grain != "year"} if cell != "" else {}
    return next((span for key, span in found.items() if key == order), next(iter(found.values()), None))


def _yearly(cell: Cell) -> str | None:
    word = unaccented(cell).removeprefix("every ").removeprefix("each ").rstrip(".")
    month = month_named(word) if word.isalpha() else None
    return word if word in QUARTERS else MONTHS[month - 1] if month else None


def _count(cell: Cell) -> str | None:
    found = _NUMBERED.fullmatch(text_of(cell).lower())
    return found[1] if found else None

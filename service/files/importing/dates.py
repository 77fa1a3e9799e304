"""Every way in which one cell can be read as a day, week, month, quarter or year."""

import re
from contextlib import suppress
from datetime import UTC, date, datetime, timedelta
from functools import lru_cache
from typing import Literal, NamedTuple
from zoneinfo import ZoneInfo

from schemas.forecasts import DateOrder, PeriodType
from service.files.importing.months import month_named
from service.files.importing.table import Cell, unaccented

Grain = PeriodType | Literal["year"]
ORDERS: tuple[DateOrder, ...] = ("dmy", "mdy", "ymd")

YEAR = re.compile(r"(19|20|21)[0-9]{2}")
# A leap year with 53 weeks, in which every period that lacks its year exists.
ANY_YEAR = "2020"

# Seconds since 1970, or thousandths, millionths or billionths of them.
_EPOCH = re.compile(r"([0-9]{9,10})(000){0,3}")
_ODATA = re.compile(r"\\?/date\((-?\d{1,14})([+-]\d{4})?\)\\?/")
_TIME = re.compile(r"(,? |t)\d{1,2}:\d\d(:\d\d([.,]\d+)?)? ?([ap]\.?m\.?)? ?(z|utc|gmt|[+-]\d\d(:?\d\d)?)?$")
_SERIAL = re.compile(r"[2-7]\d{4}(\.\d+)?")
_ORDINAL = re.compile(r"(?<=\d)(st|nd|rd|th|er)\b")
_WEEKDAY = re.compile(r"^(mon|tues?|wed(nes)?|thu(rs)?|fri|sat(ur)?|sun)(day)?\b|^(w/c|wc|week of)\b")
_FILLERS = frozenset({"de", "del", "of", "cy", "年", "日", "年第"})
_UNITS: dict[str, PeriodType] = {
    **dict.fromkeys(("w", "wk", "week", "cw", "kw", "woche", "s", "sem", "semaine", "semana"), "week"),
    **dict.fromkeys(("settimana", "vecka", "uge", "uke", "vko", "tydzien", "tyden", "週", "周"), "week"),
    **dict.fromkeys(("q", "qtr", "quarter", "quartal", "t", "trim", "trimestre", "kwartaal"), "quarter"),
    **dict.fromkeys(("m", "month", "月"), "month"),
}


class Span(NamedTuple):
    grain: Grain
    first: date

    @property
    def last(self) -> date:
        if self.grain in ("day", "week"):
            return self.first + timedelta(days=6 if self.grain == "week" else 0)
        year, month = divmod(self.first.month - 1 + {"month": 1, "quarter": 3, "year": 12}[self.grain], 12)
        return date(self.first.year + year, month + 1, 1) - timedelta(days=1)


# The key None holds a reading that no order of day and month affects.
Readings = dict[DateOrder | None, Span]


def span_around(day: date, grain: Grain) -> Span:
    if grain in ("day", "week"):
        return Span(grain, day - timedelta(days=day.weekday() if grain == "week" else 0))
    months = {"month": 1, "quarter": 3, "year": 12}[grain]
    return Span(grain, date(day.year, (day.month - 1) // months * months + 1, 1))


@lru_cache(maxsize=8192)
def readings(cell: Cell, stated: PeriodType | None = None, zone: str | None = None) -> Readings:
    """`stated` is what the file or the user says that a date, or a year and a number, stands for."""
    text = re.sub(r"\d", lambda digit: str(int(digit[0])), unaccented(cell).lstrip("'"))
    if len(text) > 60:
        return {}
    if stamp := timestamp(text):
        found: Readings = {None: Span("day", (stamp.astimezone(ZoneInfo(zone)) if zone else stamp).date())}
    elif _SERIAL.fullmatch(text):
        found = {None: Span("day", date(1899, 12, 30) + timedelta(days=int(text[:5])))}
    else:
        found = _spelled(_TIME.sub("", text), stated)
    return {
        order: span_around(span.first, stated) if stated and span.grain == "day" else span
        for order, span in found.items()
    }


def timestamp(text: str) -> datetime | None:
    """A moment whose zone is known."""
    with suppress(ValueError, OverflowError):
        if found := _ODATA.fullmatch(text):
            stamp = datetime(1970, 1, 1, tzinfo=UTC) + timedelta(milliseconds=int(found[1]))
        elif (found := _EPOCH.fullmatch(text)) and int(found[1]) % 900 == 0 and int(found[1]) < 2**32:
            # Periods begin on a quarter of an hour in every zone, which a long item code seldom does.
            stamp = datetime.fromtimestamp(int(found[1]), UTC)
        else:
            stamp = datetime.fromisoformat(text.upper() if ":" in text else "")
        if stamp.tzinfo and 1900 <= stamp.year < 2200:
            return stamp
    return None


def with_year(cell: Cell, year: str, grain: PeriodType) -> Cell:
    """'Jan', 'W05' or a bare 3 with its year; anything else as it is."""
    text = unaccented(cell)
    if not year or readings(cell):
        return cell
    joined = f"{year} {grain} {text}" if text.isdecimal() else f"{year} {text}"
    # A week 53 that the year lacks is joined too, so that the refusal can say so.
    return joined if text and (readings(joined) or readings(joined.replace("53", "52"))) else cell


def _spelled(text: str, stated: PeriodType | None) -> Readings:
    if re.search(r"[^\w\s.,/'\u2019\-\u2010-\u2013]", text) or re.fullmatch(r"\d{4}\.1", text):
        # 2027.1 is also what a spreadsheet makes of 2027.10.
        return {}
    tokens = re.findall(r"[0-9]+|[^\W\d_]+", _ORDINAL.sub("", _WEEKDAY.sub("", text)))
    numbers = [each for each in tokens if each.isdecimal()]
    words = [each for each in tokens if not each.isdecimal() and each not in _FILLERS]
    if not numbers or len(words) > 1:
        return {}
    if not words or (words == ["月"] and len(numbers) == 3):
        return _numeric(numbers, stated)
    if words[0] in _UNITS and len(numbers) == 2:
        return _only(_counted(tokens, words[0], numbers))
    month = month_named(words[0])
    if month is None or len(numbers) > 2:
        return {}
    if len(numbers) == 1:
        return _only(_numbered("month", numbers[0], str(month)))
    day, year = numbers[::-1] if len(numbers[0]) == 4 else numbers
    return _only(_day(year, str(month), day))


def _counted(tokens: list[str], unit: str, numbers: list[str]) -> Span | None:
    """27 W01, W01 27, 1Q27 and 2027-Q1."""
    first, second = numbers
    year_is_last = len(second) == 4 or len(first) == 1 or (tokens[0] == unit and len(first) != 4)
    year, count = (second, first) if year_is_last else (first, second)
    return _numbered(_UNITS[unit], year, count)


def _numeric(numbers: list[str], stated: PeriodType | None) -> Readings:
    grain = stated if stated and stated != "day" else "month"
    lengths = tuple(map(len, numbers))
    digits = numbers[0]
    if lengths == (4,):
        return _only(_numbered("year", digits, "1"))
    if lengths == (6,):
        return _only(_numbered(grain, digits[:4], digits[4:]) or _numbered(grain, digits[2:], digits[:2]))
    if lengths == (8,):
        return _only(_day(digits[:4], digits[4:6], digits[6:]))
    if len(numbers) == 2 and 4 in lengths:
        return _only(_numbered(grain, *(numbers if lengths[0] == 4 else numbers[::-1])))
    if len(numbers) == 2:
        month_first, year_first = _numbered(grain, *numbers[::-1]), _numbered(grain, *numbers)
        spans = (month_first, month_first, year_first)
    elif len(numbers) == 3 and lengths[0] == 4:
        return _only(_day(*numbers))
    elif len(numbers) == 3:
        first, second, third = numbers
        spans = (_day(third, second, first), _day(third, first, second), _day(first, second, third))
    else:
        return {}
    return {order: span for order, span in zip(ORDERS, spans, strict=True) if span}


def _only(span: Span | None) -> Readings:
    return {None: span} if span else {}


def _year(digits: str) -> int:
    if len(digits) == 2:
        return int(digits) + (2000 if int(digits) < 60 else 1900)
    if len(digits) == 4 and 1900 <= int(digits) < 2200:
        return int(digits)
    raise ValueError(digits)


def _day(year: str, month: str, day: str) -> Span | None:
    with suppress(ValueError, OverflowError):
        return Span("day", date(_year(year), int(month), int(day)))
    return None


def _numbered(grain: Grain, year: str, count: str) -> Span | None:
    with suppress(ValueError, OverflowError):
        if grain == "week":
            return Span(grain, date.fromisocalendar(_year(year), int(count), 1))
        return Span(grain, date(_year(year), 3 * int(count) - 2 if grain == "quarter" else int(count), 1))
    return None

"""Fiscal years and their periods, as the calendar's."""

import re
from dataclasses import dataclass
from datetime import date, timedelta
from functools import lru_cache
from itertools import accumulate

from schemas.forecasts import FiscalWeeks, ImportOptions, PeriodType
from schemas.periods import label_of
from service.files.importing.dates import Span, readings, span_around, with_year
from service.files.importing.months import month_named
from service.files.importing.table import Cell, option, quoted, unaccented

_PREFIX = r"(?P<prefix>fy|gj|wj|fj|bj|ex|ej|ef|af|fiscal(?: year)?|exercice|ejercicio)"
_YEAR = rf"{_PREFIX}? ?'?(?P<year>(?:19|20|21)?\d\d)(?P<until>[/-](?:20|21)?\d\d)?(?:年度)?"
_UNIT = r"(?P<unit>p|per|periode?|periodo|fp|fm|m|q|fq|w|wk|fw)"
_PART = rf"(?:{_UNIT}?[ .]?(?P<count>\d{{1,3}})|(?P<name>[^\W\d_]{{3,}}))"
_LABELS = [
    re.compile(rf"{_YEAR}(?:[ ./_-]+|(?=\D)){_PART}"),
    re.compile(rf"{_PART}(?:[ ./_-]+|(?=\D)){_YEAR}"),
]
_BARE_PERIOD = re.compile(r"(p|per|periode?|periodo|fp)[ .]?(0?[1-9]|1[0-3])")
_GRAINS: dict[str, PeriodType] = {"q": "quarter", "fq": "quarter", "w": "week", "wk": "week", "fw": "week"}
ASK = f"set {option('fiscal_start')} to the fiscal year's first month, from 1 to 12"


@dataclass(frozen=True)
class FiscalLabel:
    year: int
    # Whether the year is that of the start or of the end: for certain, and failing that by custom.
    is_start: bool
    is_usually_end: bool
    grain: PeriodType
    count: int
    is_month_name: bool
    # Whether it says that it is fiscal, as FY27 Q1 and 2027 P01 do, and Q1 2027 does not.
    is_marked: bool


@lru_cache(maxsize=4096)
def fiscal_label(cell: Cell) -> FiscalLabel | None:
    text = re.sub(r"^(\d{4})(\d{2,3})$", r"\1 \2", unaccented(cell))
    found = next(filter(None, (each.fullmatch(text) for each in _LABELS)), None)
    count = found and (month_named(found["name"]) if found["name"] else int(found["count"]))
    if not found or not count:
        return None
    year, unit = int(found["year"]), found["unit"] or ""
    year += 2000 if year < 100 else 0
    if found["until"] and int(found["until"][-2:]) != (year + 1) % 100:
        return None
    is_marked = bool(found["prefix"] or found["until"] or unit.startswith(("p", "f")))
    grain = _GRAINS.get(unit, "month")
    return FiscalLabel(
        year, bool(found["until"]), found["prefix"] == "fy", grain, count, bool(found["name"]), is_marked
    )


def is_fiscal(cell: Cell) -> bool:
    label = fiscal_label(cell)
    return bool(label.is_marked and not readings(cell) if label else is_bare_period(cell))


def is_bare_period(cell: Cell) -> bool:
    return bool(_BARE_PERIOD.fullmatch(unaccented(cell)))


def is_year(cell: Cell) -> bool:
    """2027, FY27 or 2026/27."""
    found = re.fullmatch(_YEAR, unaccented(cell))
    if found and found["until"]:
        return int(found["until"][-2:]) == (int(found["year"]) + 1) % 100 and not readings(cell)
    return bool(found and (found["prefix"] or len(found["year"]) == 4))


def in_year(cell: Cell, year: str, grain: PeriodType, options: ImportOptions) -> Cell:
    """A period with the year that stands in another cell, which is a fiscal one if there are such."""
    if not year or cell == "" or readings(cell) or not (options.fiscal_start or is_bare_period(cell)):
        return with_year(cell, year, grain)
    text = unaccented(cell)
    part = f"{grain[0]}{text}" if text.isdecimal() else text
    joined = f"{'fiscal ' if year[0].isdigit() else ''}{year} {part}"
    return joined if fiscal_label(joined) else with_year(cell, year, grain)


def as_calendar(cell: Cell, options: ImportOptions, *, counts_are_fiscal: bool) -> Cell:
    """The calendar's period for a fiscal one, and anything else as it is. Raises ValueError."""
    label = fiscal_label(cell)
    is_count = label and not label.is_month_name and (counts_are_fiscal or label.grain == "quarter")
    if not label or not (is_fiscal(cell) or (is_count and options.fiscal_start)):
        return cell
    if not (start := options.fiscal_start):
        raise ValueError(f"{quoted(cell)} is a fiscal period, which is not understood alone; {ASK}")
    is_end = options.fiscal_year == "end" if options.fiscal_year else label.is_usually_end
    year = label.year - (is_end and start > 1 and not label.is_start)
    if label.count > {"month": 12, "quarter": 4, "week": 53}[label.grain]:
        raise ValueError(f"{quoted(cell)} is no {label.grain} of a fiscal year; give its dates instead")
    if label.grain == "week":
        return label_of(_first_monday(year, start) + timedelta(weeks=label.count - 1), "week")
    if label.grain == "quarter" and start % 3 != 1:
        raise ValueError(f"{quoted(cell)} lies in two calendar quarters; give quantities by month")
    months = 3 if label.grain == "quarter" else 1
    first = _month(
        year, start, (label.count - start) % 12 if label.is_month_name else months * (label.count - 1)
    )
    return label_of(first, "quarter") if label.grain == "quarter" else f"{first.year}M{first.month:02}"


def month_of_weeks(day: date, pattern: FiscalWeeks, start: int) -> Span:
    """The year begins with the week that holds the 4th of its first month. A 53rd joins the last month."""
    year = next(each for each in (day.year + 1, day.year, day.year - 1) if _first_monday(each, start) <= day)
    week = min((day - _first_monday(year, start)).days // 7, 51)
    ends = accumulate([int(weeks) for weeks in pattern.split("-")] * 4)
    return Span("month", _month(year, start, sum(end <= week for end in ends)))


def _first_monday(year: int, month: int) -> date:
    return span_around(date(year, month, 4), "week").first


def _month(year: int, start: int, later: int) -> date:
    years, month = divmod(start - 1 + later, 12)
    return date(year + years, month + 1, 1)

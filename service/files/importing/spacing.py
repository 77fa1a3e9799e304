"""Signs, in the run of a file's dates, that they do not mean what they say."""

import re
from collections.abc import Mapping
from datetime import date, timedelta
from itertools import pairwise

from schemas.periods import Bucket, label_of
from service.files.importing.dates import Span, readings, timestamp
from service.files.importing.table import Cell, folded, option, quoted

_ISO_DAY = re.compile(r"\d{4}-\d\d-\d\d.*")


def spacing_complaint(spans: Mapping[Cell, Span], bucket: Bucket) -> str | None:
    """Dates often stand for whole periods, and 'Jan 11' may be a day that lacks its year."""
    first, distinct = next(iter(spans)), sorted(set(spans.values()))
    gaps = [(later.first - earlier.first).days for earlier, later in pairwise(distinct)]
    grains = {span.grain for span in distinct}
    if gaps and grains == {"month"} and not any(re.search(r"\d{4}", folded(cell)) for cell in spans):
        steps = [abs(later.first - earlier.first).days for earlier, later in pairwise(spans.values())]
        is_sparse = sum(gaps) > 62 * len(distinct) and 2 * sum(step >= 365 for step in steps) > len(steps) > 1
        if max(gaps) > 3 * 366 or is_sparse:
            detail = f"{quoted(first)} has no full year: read as months, the periods lie years apart"
            return f"{detail}; write each year with four digits"
    if not gaps or grains != {"day"}:
        return None
    on_edges = all(span.first.day == 1 or (span.first + timedelta(days=1)).day == 1 for span in distinct)
    is_longer = min(gaps) >= {"week": 28, "month": 89, "quarter": 365}[bucket]
    if on_edges and is_longer and (bucket == "week" or len(gaps) > 1):
        return (
            f"{quoted(first)} and the other dates stand for periods longer than the plan's {bucket}s, which "
            f"cannot be split; if they are single days, set {option('period_type')} to day"
        )
    return None


def spacing_warning(spans: Mapping[Cell, Span], bucket: Bucket, *, is_workbook: bool) -> str | None:
    days = sorted({span.first for span in spans.values()})
    if len(days) < 2 or any(span.grain != "day" for span in spans.values()):
        return None
    gaps = {(later - earlier).days for earlier, later in pairwise(days)}
    if bucket != "week" and _are_swapped_months(days):
        return (
            f"The only dates are {days[0].day} to {days[-1].day} January. If they were meant as months, a "
            "spreadsheet has swapped day and month; write them as 2027-01."
        )
    if bucket != "week" and gaps == {7}:
        return f"The dates are a week apart; each counts wholly in its own {bucket}."
    if bucket == "week" and gaps == {28, 35}:
        return "The dates are 4 or 5 weeks apart; each counts wholly in its own week."
    return _changed_by_a_spreadsheet(spans, days) if is_workbook else None


def _are_swapped_months(days: list[date]) -> bool:
    if any(day.month != 1 or day.day > 12 for day in days):
        return False
    steps = {12 * (later.year - earlier.year) + later.day - earlier.day for earlier, later in pairwise(days)}
    return steps == {1} or (steps == {3} and len(days) > 2)


def _changed_by_a_spreadsheet(spans: Mapping[Cell, Span], days: list[date]) -> str | None:
    """It takes 'Jan 27' for a day of this year, and converts only the dates that fit its own order."""
    is_monthly = len({day.month for day in days}) == len(days) or len({day.day for day in days}) <= 3
    if is_monthly and all(day.year == days[0].year and 0 < day.day - day.year % 100 <= 2 for day in days):
        meant = f"{days[0]:%B} 20{days[0].day:02}"
        if len({day.month for day in days}) > 1 and any((day + timedelta(days=1)).day > 1 for day in days):
            return (
                f"{days[0]} may be what a spreadsheet made of {meant}; if so, write years with four digits."
            )
    typed = [span.first for cell, span in spans.items() if _ISO_DAY.fullmatch(folded(cell))]
    texts = [span.first for cell, span in spans.items() if None not in readings(cell)]
    if texts and all(day.day > 12 for day in texts) and typed and all(day.day <= 12 for day in typed):
        return "Only the dates after the 12th are text: a spreadsheet may have swapped day and month."
    return None


def midnight_complaint(cells: list[Cell], bucket: Bucket) -> tuple[Cell, str] | None:
    """Midnight on 1 January in Rome is 23:00 on 31 December in UTC."""
    for cell in cells:
        stamp = timestamp(folded(cell))
        if not stamp or stamp.utcoffset() or stamp.hour < 10 or stamp.minute % 15 or stamp.second:
            return None
    for cell in cells:
        day = readings(cell)[None].first
        if label_of(day, bucket) != label_of(day + timedelta(days=1), bucket):
            detail = f"{quoted(cell)} is in the next {bucket} east of Greenwich"
            return cell, f"{detail}; set {option('timezone')} to the plant's zone, or to UTC"
    return None

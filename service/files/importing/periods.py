"""A file's period cells as the plan's period labels, with day or month settled from them all."""

import re
from collections.abc import Mapping, Sequence
from dataclasses import dataclass, field
from datetime import date

from schemas.forecasts import DateOrder, ImportOptions, PeriodType
from schemas.periods import EXAMPLES, Bucket, first_day, label_of, period_labels
from service.files.importing import fiscal, vocabulary
from service.files.importing.anchoring import anchored
from service.files.importing.columns import Columns
from service.files.importing.coverage import partly_covered
from service.files.importing.date_order import likeliest_orders
from service.files.importing.dates import ANY_YEAR, ORDERS, Readings, Span, readings, span_around, with_year
from service.files.importing.quantities import is_error, unreadable
from service.files.importing.spacing import midnight_complaint, spacing_complaint, spacing_warning
from service.files.importing.table import Cell, folded, option, quoted, text_of

# A cell, and the period type that its row states.
PeriodKey = tuple[Cell, Cell]
_TYPES: dict[str, PeriodType] = {
    **dict.fromkeys(("d", "t", "day"), "day"),
    **dict.fromkeys(("w", "week"), "week"),
    **dict.fromkeys(("m", "month"), "month"),
    **dict.fromkeys(("q", "quarter"), "quarter"),
}
_GRAIN_WORDS: dict[PeriodType, vocabulary.Words] = {
    "week": vocabulary.WEEKS,
    "month": vocabulary.MONTHS,
    "quarter": vocabulary.QUARTERS,
}
_STARTING = re.compile(r"(w/c|wc|week of)\b")


@dataclass
class Periods:
    # The label is "" for a subtotal, such as a quarter beside its months.
    labels: dict[PeriodKey, str] = field(default_factory=dict)
    complaints: dict[PeriodKey, str] = field(default_factory=dict)
    order: DateOrder | None = None
    spans: dict[PeriodKey, Span] = field(default_factory=dict)
    # Whether dates were taken to stand for weeks or months that do not begin as the calendar's do.
    is_realigned: bool = False
    partial: list[str] = field(default_factory=list)
    warnings: list[str] = field(default_factory=list)


def labels_between(first: str, last: str, bucket: Bucket) -> list[str]:
    days = ((first_day(last, bucket) or date.min) - (first_day(first, bucket) or date.min)).days
    return [label for label in period_labels(first, bucket, days // 7 + 1) if label <= last]


def read_periods(keys: Sequence[PeriodKey], columns: Columns, heading: str) -> Periods:
    """The keys are distinct, and in the file's order. The heading may say what they stand for."""
    periods, bucket, options = Periods(), columns.bucket, columns.options
    found = _all_readings(_in_the_calendar(keys, columns, heading, periods), bucket, options, heading)
    periods.complaints = {
        key: _not_a_period(key, bucket) for key in keys if not found[key]
    } | periods.complaints
    periods.spans = {} if periods.complaints else _in_one_order(found, bucket, options.date_order, periods)
    if periods.spans:
        _check_the_dates(periods, columns, heading)
    if periods.spans and not periods.complaints:
        _label(periods, bucket)
    return periods


def _label(periods: Periods, bucket: Bucket) -> None:
    spans = periods.spans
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


def _in_the_calendar(
    keys: Sequence[PeriodKey], columns: Columns, heading: str, periods: Periods
) -> dict[PeriodKey, Cell]:
    cells, is_fiscal = {key: key[0] for key in keys}, heading in vocabulary.FISCAL
    options = columns.options
    # In the API's own rows, 2027-Q1 is the plan's label, whatever a plant remembers of other files.
    for key in (key for key in keys if not columns.table.is_own_form or fiscal.is_fiscal(key[0])):
        try:
            cells[key] = fiscal.as_calendar(key[0], options, counts_are_fiscal=is_fiscal)
        except ValueError as error:
            periods.complaints[key] = str(error)
    labels = [(key, label) for key in keys if (label := fiscal.fiscal_label(key[0]))]
    moved = next((key for key, label in labels if cells[key] != key[0] and not label.is_start), None)
    if moved and options.fiscal_start != 1 and not options.fiscal_year:
        periods.warnings.append(
            f"{quoted(moved[0])} was read as {text_of(cells[moved]).replace('M', '-')}. To say whether a "
            "fiscal "
            f"year is named for its start or its end, set {option('fiscal_year')}."
        )
    are_days = any(span.grain == "day" for cell, _ in keys[:1] for span in readings(cell).values())
    if is_fiscal and not are_days and not options.fiscal_start:
        periods.warnings.append(f"Fiscal periods were read as the calendar's; if they are not, {fiscal.ASK}.")
    return cells


def _check_the_dates(periods: Periods, columns: Columns, heading: str) -> None:
    bucket, options, first = columns.bucket, columns.options, next(iter(periods.spans))
    is_stated = any(stated for _, stated in periods.spans)
    if not is_stated:
        _realign(
            periods, bucket, options, f"{heading} {'start' if _STARTING.match(folded(first[0])) else ''}"
        )
    if not is_stated and not options.period_type:
        by_cell = {cell: span for (cell, _), span in periods.spans.items()}
        if complaint := spacing_complaint(by_cell, bucket):
            periods.complaints[first] = complaint
        if warning := spacing_warning(by_cell, bucket, is_workbook=columns.table.sheet is not None):
            periods.warnings.append(warning)
    if not options.timezone and (late := midnight_complaint([cell for cell, _ in periods.spans], bucket)):
        periods.complaints[next(key for key in periods.spans if key[0] == late[0])] = late[1]


def _realign(periods: Periods, bucket: Bucket, options: ImportOptions, heading: str) -> None:
    written = {key: readings(key[0], None, options.timezone) for key in periods.spans}
    plain = {key: each.get(None) or each.get(periods.order) for key, each in written.items()}
    days = {key: span.first for key, span in plain.items() if span and span.grain == "day"}
    found = anchored(set(days.values()), bucket, options, heading)
    periods.warnings += filter(None, [found.warning])
    periods.is_realigned = bool(found.spans)
    for key, span in periods.spans.items():
        if key in days and days[key] in found.spans:
            periods.spans[key] = found.spans[days[key]]
        elif key in days and found.complaint and days[key] == found.complaint[0]:
            periods.complaints[key] = found.complaint[1]
        elif span.grain == "week" and bucket != "week" and options.fiscal_weeks:
            periods.spans[key] = fiscal.month_of_weeks(
                span.first, options.fiscal_weeks, options.fiscal_start or 1
            )


def _all_readings(
    cells: Mapping[PeriodKey, Cell], bucket: Bucket, options: ImportOptions, heading: str
) -> dict[PeriodKey, Readings]:
    written = list(cells.values())
    default = options.period_type or _grain_of_codes(written, heading)
    if not default and bucket == "week" and any(map(_is_late_week, written)):
        default = "week"
    found: dict[PeriodKey, Readings] = {}
    dated = (
        _with_years(written, int(options.year), default or grain_in(heading) or bucket)
        if options.year
        else {}
    )
    for (original, stated), cell in cells.items():
        kind = _TYPES.get(folded(stated)) if stated else default
        found[original, stated] = (
            readings(dated.get(cell, cell), kind, options.timezone) if kind or not stated else {}
        )
    return found


def grain_in(heading: str) -> PeriodType | None:
    found = [grain for grain, words in _GRAIN_WORDS.items() if heading in words]
    return found[0] if len(found) == 1 else None


def _grain_of_codes(cells: Sequence[Cell], heading: str) -> PeriodType | None:
    """202701 under 'Week' is a week. Under 'Quarter', 2027-01 and 2027-04 may be first months."""
    grain = grain_in(heading)
    if grain in (None, "month") or any(
        span.grain == "day" for cell in cells for span in readings(cell).values()
    ):
        return None
    quarters = [readings(cell, "quarter").get(None) for cell in cells]
    are_quarters = all(quarters) and any(span and span.first.month == 4 for span in quarters)
    return grain if grain == "week" or are_quarters else None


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
    if fiscal.is_bare_period(cell):
        return f"{quoted(cell)} is a fiscal period without its year; write it as FY27 P01, and {fiscal.ASK}"
    week_52 = folded(cell).replace("53", "52")
    last = next(iter((readings(week_52) or readings(week_52, "week")).values()), None)
    if last and last.grain == "week" and week_52 != folded(cell) and not readings(cell, "week"):
        return f"there is no {quoted(cell)}: {last.first.year} has only 52 ISO weeks"
    if with_year(cell, ANY_YEAR, bucket) != cell:
        detail = f"{quoted(cell)} has no year; set {option('year')} to that of the first period"
        return f"{detail}, which must have 53 ISO weeks" if "53" in folded(cell) else detail
    if is_error(cell):
        return unreadable(cell, "a date or a period")
    hint = f"; if it is a week, set {option('period_type')} to week" if _is_late_week(cell) else ""
    got = quoted(cell) if cell != "" else "nothing"
    return f"expected a date or a period such as {EXAMPLES[bucket]}, got {got}{hint}"


def _too_coarse(cell: Cell, span: Span, bucket: Bucket) -> str:
    could_be = readings(cell, bucket).get(None)
    is_code = could_be and could_be != span and could_be.grain == bucket
    hint = f", or set {option('period_type')} to {bucket} if that is what it means" if is_code else ""
    if span.grain == "week":
        hint += f", or set {option('fiscal_weeks')} if months are whole weeks, as in 4-4-5"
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
    likeliest = likeliest_orders(by_order, bucket) if doubtful else orders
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

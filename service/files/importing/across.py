"""Periods as the headings of columns, perhaps with years or measures in the rows above and below."""

import re
from dataclasses import replace
from itertools import groupby, pairwise

from service.files.importing import fiscal, headings, vocabulary
from service.files.importing.columns import Columns, is_period, is_written_period
from service.files.importing.dates import YEAR, readings, with_year
from service.files.importing.layout import Layout
from service.files.importing.quantities import is_error, is_number, unreadable
from service.files.importing.table import Cell, folded, listed, option, quoted, text_of

# By column, its measure, which is mostly "", and its period.
Measures = dict[int, tuple[str, Cell]]
_SUMMARY = re.compile(r"\b(fy|ytd|h[12]\b|avg|average|mean|year)")
_MEASURE = re.compile(r"(.*?) ?: (.+)|((?:forecast|demand|qty|quantity|plan|units))[ _](.+)")
_WORD_FIRST = re.compile(r"([^\W\d_]{2,})[ _|-]+(.+)")
_WORD_LAST = re.compile(r"(.+?)[ _|(-]+([^\W\d_]+)\)?")


def heading_period(cell: Cell) -> tuple[str, Cell] | None:
    """The measure and the period in a heading such as 'Monthly Quantity: 1/1/2027'."""
    if cell != "" and is_period(cell) and (not is_number(cell) or readings(cell) or readings(cell, "week")):
        return "", cell
    parts = _MEASURE.fullmatch(folded(cell)[:200])
    if parts and is_period(parts[2] or parts[4]):
        return parts[1] or parts[3] or "", parts[2] or parts[4]
    return None


def periods_across(columns: Columns) -> Layout | None:
    measures = _measures(columns)
    if len(measures) < 2 and columns.named((*headings.QUANTITY, *headings.ERP_QUANTITY)):
        return None
    if columns.options.period_column or not measures:
        return None
    periods_row = columns.row
    columns, measures = _with_rows_below(columns, measures)
    if not any(is_number(cell) or is_error(cell) for at in measures for cell in columns.samples[at]):
        return None
    product = columns.product()
    if product is None and (columns.options.product_column or len(columns.catalog.products) > 1):
        return None
    _check_other_headings(columns, measures, periods_row)
    years = _years_above(columns, periods_row)
    measures = _with_names_above(columns, measures, years, periods_row)
    chosen = _of_one_measure(columns, measures)
    values = _dated(columns, chosen, years)
    seen: set[object] = set()
    for at, period in values.items():
        meaning = tuple(readings(period).items()) or folded(period)
        if meaning in seen:
            raise columns.table.refusal(periods_row, at, f"a second column for {quoted(period)}; keep one")
        seen.add(meaning)
    others = frozenset(measures.keys() - chosen.keys())
    return Layout(
        "periods_across", columns, product, None, values, measures[min(values)][0], others, periods_row
    )


def _measures(columns: Columns) -> Measures:
    """Beside plain periods, a fiscal quarter or 'Budget Jan 27' is something else."""
    cells = {
        at: cell for at, cell in enumerate(columns.header) if cell != "" and not columns.catalog.knows(cell)
    }
    found = {at: heading_period(cell) for at, cell in cells.items()}
    if plain := {at: each for at, each in found.items() if each and not YEAR.fullmatch(text_of(each[1]))}:
        # A week 53 that its year lacks is refused as a period, which says more than as a heading.
        return dict(
            sorted((plain | {at: ("", cell) for at, cell in cells.items() if _is_week_53(cell)}).items())
        )
    years = _years_above(columns, columns.row)
    unusual = {at: _unusual_period(cell, has_year=bool(years.get(at))) for at, cell in cells.items()}
    measures = {at: each for at, each in unusual.items() if each}
    is_long = any(
        columns.mostly(at, is_written_period) for at in range(len(columns.header) if measures else 0)
    )
    return {} if is_long else measures


def _is_week_53(cell: Cell) -> bool:
    text = folded(cell)
    return (
        "53" in text
        and not readings(cell)
        and not is_number(cell)
        and bool(readings(text.replace("53", "52")))
    )


def _unusual_period(cell: Cell, *, has_year: bool) -> tuple[str, Cell] | None:
    text = folded(cell)[:200]
    if fiscal.is_fiscal(cell) or _is_week_53(cell) or (has_year and text.isdecimal() and len(text) < 3):
        return "", cell
    for pattern, name, period in ((_WORD_FIRST, 1, 2), (_WORD_LAST, 2, 1)):
        if (parts := pattern.fullmatch(text)) and is_written_period(parts[period]):
            return parts[name], parts[period]
    return None


def _with_rows_below(columns: Columns, measures: Measures) -> tuple[Columns, Measures]:
    """Under the periods may come a row of measures, and one that only names the columns of labels."""
    table, first = columns.table, min(measures)
    for row in range(columns.row + 1, min(columns.row + 3, len(table.rows))):
        below = [table.cell(row, at) for at in range(len(columns.header))]
        if table.paths or any(
            is_number(each) or is_error(each) or columns.catalog.knows(each) for each in below
        ):
            break
        spread = _spread(columns, measures, below)
        names_labels = not any(below[first:]) and any(headings.is_heading(text_of(each)) for each in below)
        if not spread and not names_labels:
            break
        header = tuple(
            below[at] if below[at] != "" and (at < first or (cell == "" and at not in spread)) else cell
            for at, cell in enumerate(columns.header)
        )
        columns, measures = replace(columns, row=row, header=header), spread or measures
    return columns, measures


def _spread(columns: Columns, measures: Measures, below: list[Cell]) -> Measures:
    """Each period over its several columns, where the row below tells these apart."""
    spread: Measures = {}
    for at, cell in enumerate(columns.header):
        if below[at] != "" and (at in measures or (cell == "" and at - 1 in spread)):
            spread[at] = folded(below[at]), (measures.get(at) or spread[at - 1])[1]
    first_period = spread[min(spread)][1] if spread else ""
    names = {name for name, period in spread.values() if period == first_period}
    # 'Total' after the last month is no measure of that month.
    spread = {at: each for at, each in spread.items() if at <= max(measures) or each[0] in names}
    repeats = len({period for _, period in spread.values()}) < len(spread)
    has_names = len({name for name, _ in spread.values()}) > 1
    return spread if repeats and has_names and measures.keys() <= spread.keys() else {}


def _with_names_above(columns: Columns, measures: Measures, years: dict[int, str], row: int) -> Measures:
    """Blocks side by side have their titles over them."""
    if row < 1 or len({(*each, years.get(at)) for at, each in measures.items()}) == len(measures):
        return measures
    named, name = {}, ""
    for at in range(max(measures) + 1):
        name = folded(columns.table.cell(row - 1, at)) or name
        if at in measures:
            named[at] = name, measures[at][1]
    return named if len(set(named.values())) == len(named) else measures


def _of_one_measure(columns: Columns, measures: Measures) -> dict[int, Cell]:
    names = list(dict.fromkeys(name for name, _ in measures.values()))
    wanted, version = (
        folded(each or "") for each in (columns.options.quantity_column, columns.options.version)
    )
    wanted = wanted or (version if version in names else "")
    if wanted not in names and (wanted or len(names) > 1):
        spelled = {folded(cell): cell for row in columns.table.rows[: columns.row + 1] for cell in row}
        choices = listed([spelled.get(name, name) for name in names])
        detail = f"the columns hold {choices}; set {option('quantity_column')} to one of these"
        raise columns.table.refusal(columns.row, min(measures), detail)
    return {at: period for at, (name, period) in measures.items() if len(names) == 1 or name == wanted}


def _check_other_headings(columns: Columns, measures: Measures, row: int) -> None:
    """A misspelt first or last month would otherwise shorten the horizon without a word."""
    for at in range(max(min(measures) - 1, 0), min(max(measures) + 2, len(columns.header))):
        cell, text = columns.header[at], folded(columns.header[at])
        is_summary = headings.mentions_total(cell) or _SUMMARY.search(text) or YEAR.fullmatch(text)
        if is_error(cell) and columns.samples[at]:
            raise columns.table.refusal(row, at, unreadable(cell, "a period as heading"))
        is_suspect = at not in measures and re.search(r"\d\d", text) and not is_summary
        if is_suspect and not (cell in vocabulary.TOTALS or columns.is_sum(at, list(measures))):
            raise columns.table.refusal(row, at, f"expected a period as heading, got {quoted(cell)}")


def _years_above(columns: Columns, row: int) -> dict[int, str]:
    """A year written once above its months holds until the next."""
    years, year = {}, ""
    for at in range(len(columns.header) if row > 0 else 0):
        text = text_of(columns.table.cell(row - 1, at))
        is_year = YEAR.fullmatch(text) or (columns.options.fiscal_start and fiscal.is_year(text))
        years[at] = year = text if is_year else year
    return years


def _dated(columns: Columns, periods: dict[int, Cell], years: dict[int, str]) -> dict[int, Cell]:
    """Where the periods under one year run on past its end, the later ones are in the next."""
    options, dated = columns.options, {}
    grain = options.period_type or columns.bucket
    shift = None
    for year, group in groupby(periods, lambda at: years.get(at, "")):
        cells = {at: periods[at] for at in group}
        turn = None if options.fiscal_start else _turn_of_the_year(cells, year, columns)
        if turn is not None and shift is None:
            shift = int(options.year or year) - int(year)
            if not options.year:
                columns.table.warnings.append(
                    f"The periods under {year} run into another year, and were read as starting in {year}. "
                    f"If they end in it, set {option('year')} to {int(year) - 1}."
                )
        for at, cell in cells.items():
            own = year and (
                str(int(year) + (shift or 0) + (turn is not None and at >= turn))
                if year.isdecimal()
                else year
            )
            dated[at] = fiscal.in_year(cell, own, grain, options)
    return dated


def _turn_of_the_year(cells: dict[int, Cell], year: str, columns: Columns) -> int | None:
    """The one column at which periods that otherwise run forwards go back, as from December to January."""
    dated = {at: with_year(cell, year, columns.bucket) for at, cell in cells.items()}
    spans = {at: readings(cell).get(None) for at, cell in dated.items() if cell != cells[at]}
    grain = next((span.grain for span in spans.values() if span), None)
    run = [(at, span.first) for at, span in spans.items() if span and span.grain == grain]
    steps = {at: (later - earlier).days for (_, earlier), (at, later) in pairwise(run)}
    back = [at for at, days in steps.items() if days < 0]
    return back[0] if len(back) == 1 and steps[back[0]] < -270 and max(steps.values()) < 93 else None

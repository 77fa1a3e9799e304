"""What really happened in a period, from a table with a row for each product or class."""

from collections.abc import Sequence
from dataclasses import dataclass, field
from typing import Any

from schemas.errors import BadInput, fault, pointer, suggestion
from schemas.scenario import Scenario
from service.files.importing.headings import is_total
from service.files.importing.quantities import is_error, unreadable
from service.files.importing.table import Cell, Table, column_letters, folded, listed, quoted
from service.files.scenarios.cells import Place, Values, read_text, with_one_mark
from service.files.scenarios.documents import Reading
from service.files.scenarios.gathering import Remarks, Sources
from service.files.scenarios.headings import check_cells, is_remark
from service.files.scenarios.own_sheets import OwnSheet, tables_in
from service.files.scenarios.periods import Calendar, in_order, is_dated
from service.files.scenarios.vocabulary import words

_HEADINGS = {
    "inventory": "stock, inventory, closing stock, ending stock, closing inventory, ending inventory, "
    "on hand, stock on hand, stock count",
    "backlog": "backlog, closing backlog, backorder, back order, owed, past due",
    "demand": "demand, order, ordered, order received, customer order, order intake",
    "workers": "worker, headcount, employee, staff, people, fte, closing headcount, workforce",
    "overtime": "overtime, overtime hour, overtime work, overtime worked",
    "idle": "idle, idle worker",
    "name": "product, family, product family, item, sku, class, worker class, grade, crew, team, "
    "product or class, product class, who",
    "period": "period, month, week, quarter, date, as at",
    "measure": "measure, what, type, field, key figure",
    "value": "value, quantity, qty, amount, figure",
}
_MEANINGS = {words(each): meaning for meaning, text in _HEADINGS.items() for each in text.split(", ")}
_BY_NAME = {"inventory": "product", "backlog": "product", "demand": "product", "workers": "class"}
_MEASURES = (*_BY_NAME, "overtime", "idle")
_EXPECTED = "a row of headings such as Product, Stock, Backlog, Demand, or Class, Workers, Overtime"


@dataclass(frozen=True)
class _Figure:
    measure: str
    name: Cell
    period: str | None
    cell: Cell
    place: Place


@dataclass
class _Found:
    calendar: Calendar
    remarks: Remarks = field(default_factory=Remarks)
    figures: list[_Figure] = field(default_factory=list)


def read_actuals(data: bytes, scenario: Scenario, period: str | None) -> Reading:
    tables = tables_in(data, [name for each in _names(scenario).values() for name in each])
    return with_one_mark(lambda values: _read(tables, scenario, period, values))


def _read(tables: Sequence[Table], scenario: Scenario, period: str | None, values: Values) -> Reading:
    found = _Found(Calendar(scenario.bucket))
    for table in tables:
        _read_table(table, found)
    found.remarks.check()
    if not found.figures:
        raise BadInput([fault((), f"no actuals were found; expected {_EXPECTED}, and figures beneath")])
    period = _chosen(found, period)
    figures = [each for each in found.figures if each.period in (None, period)]
    sources, document = Sources(), {"period": period}
    document |= _body(figures, scenario, values, found.remarks, sources)
    found.remarks.check()
    return Reading(document, found.remarks.shown(), sources)


def _names(scenario: Scenario) -> dict[str, list[str]]:
    classes = scenario.workforce.classes if scenario.workforce else []
    return {"product": [each.name for each in scenario.products], "class": [each.name for each in classes]}


def _meaning(heading: Cell) -> str | None:
    said = " ".join(each for each in words(heading).split() if each != "actual")
    return _MEANINGS.get(said) or {"name": "name", "actual": "value"}.get(folded(heading))


def _read_table(table: Table, found: _Found) -> None:
    """A sheet may have several tables, one beneath the other: products, then classes."""
    tops = [n for n, row in enumerate(table.rows) if _is_headings(row)]
    if not tops:
        found.remarks.warn(Place(table.sheet), "no headings of actuals, so it was not read")
        return
    check_cells(table, tops[0], range(1, max(map(len, table.rows))), found.remarks)
    for top, end in zip(tops, [*tops[1:], len(table.rows)], strict=True):
        _read_block(OwnSheet(Table(table.format, table.rows[:end], sheet=table.sheet), top), found)


def _is_headings(row: Sequence[Cell]) -> bool:
    if any(isinstance(each, float) or each[:1].isdecimal() for each in row):
        return False
    meanings = set(map(_meaning, row))
    return meanings >= {"measure", "value"} or (
        len(row) - row.count("") > 1 and bool(meanings & set(_MEASURES))
    )


def _read_block(sheet: OwnSheet, found: _Found) -> None:
    columns = _columns(sheet, found.remarks)
    names = [at for at, meaning in columns.items() if meaning == "name"]
    roles = {meaning: at for at, meaning in columns.items()}
    for row in sheet.rows:
        cells = {meaning: sheet.table.cell(row, at) for meaning, at in roles.items()}
        if is_total(cells.get("period", "")) or _is_units(sheet.table.rows[row], cells.get("name", "")):
            found.remarks.warn(sheet.place(row), "taken for totals or units, and not read")
            continue
        for at, meaning in columns.items():
            if meaning not in (*_MEASURES, "value") or (cell := sheet.table.cell(row, at)) == "":
                continue
            measure = _meaning(cells.get("measure", "")) if meaning == "value" else meaning
            name = next((each for x in names if (each := sheet.table.cell(row, x)) != ""), "")
            try:
                if measure not in _MEASURES:
                    raise ValueError(
                        "expected a column Measure that says stock, backlog, demand, workers or overtime"
                    )
                period = found.calendar.key(cells["period"]) if "period" in cells else None
                if "period" in cells and not (period and period[0].isdecimal()):
                    raise ValueError(unreadable(cells["period"], "this row's period"))
            except ValueError as error:
                found.remarks.refuse(sheet.place(row), str(error))
                break
            found.figures.append(_Figure(measure, name, period, cell, sheet.place(row, at)))
    dated = {each for at, x in columns.items() if x == "period" for each in sheet.cells(at) if is_dated(each)}
    for each in sorted(dated, key=str):
        readings = (
            {Calendar(found.calendar.bucket, order).key(each) for order in ("dmy", "mdy")}
            if not found.remarks.faults
            else ()
        )
        if len(readings) > 1:
            found.remarks.refuse(
                sheet.place(), f"{quoted(each)} may be {' or '.join(sorted(map(str, readings)))}; write it so"
            )


def _is_units(row: Sequence[Cell], name: Cell) -> bool:
    return name == "" and all(
        isinstance(x, str) and not is_error(x) and not any(map(str.isdecimal, x)) for x in row
    )


def _columns(sheet: OwnSheet, remarks: Remarks) -> dict[int, str]:
    columns: dict[int, str] = {}
    for at in sheet.columns:
        heading, meaning = sheet.heading(at), _meaning(sheet.heading(at))
        if meaning is None and at == sheet.columns[0] and heading == "":
            meaning = "name"
        if meaning and meaning != "name" and meaning in columns.values():
            remarks.refuse(
                sheet.place(sheet.top, at), f"{quoted(heading)} is a second column of {meaning}; expected one"
            )
        elif meaning:
            columns[at] = meaning
        elif sheet.cells(at) and not is_remark(heading):
            remarks.warn(sheet.place(), f"the column {quoted(heading or column_letters(at))} was not read")
    return columns


def _chosen(found: _Found, period: str | None) -> str:
    periods = in_order({each.period for each in found.figures if each.period})
    if period is None and len(periods) != 1:
        has = f"has the periods {listed(periods)}" if periods else "does not say its period"
        raise BadInput([fault((), f"the file {has}; set the option period")])
    if period and periods and period not in periods:
        raise BadInput([fault((), f"the file has no row for {period}, only for {listed(periods)}")])
    if others := [each for each in periods if each != (period or periods[0])]:
        found.remarks.warn(Place(None), f"the rows for {listed(others)} were not read")
    return period or periods[0]


def _body(
    figures: list[_Figure], scenario: Scenario, values: Values, remarks: Remarks, sources: Sources
) -> dict[str, Any]:
    names = _names(scenario)
    known = {noun: {folded(x): x for x in each} | {x: x for x in each} for noun, each in names.items()}
    by_measure: dict[str, dict[str, float]] = {}
    for figure in figures:
        try:
            name = _owner(figure, known[_BY_NAME.get(figure.measure, "class")])
            if name is None:
                remarks.warn(figure.place, "taken for a total, and not read")
                continue
            at = pointer(figure.measure, name)
            if at in sources.places:
                raise ValueError(f"this is also at {sources.places[at]}; expected one figure")
            by_measure.setdefault(figure.measure, {})[name] = values.number(figure.cell, "")
            sources.places[at] = sources.places[pointer(figure.measure)] = figure.place
        except ValueError as error:
            remarks.refuse(figure.place, str(error))
    body: dict[str, Any] = {measure: each for measure, each in by_measure.items() if measure in _BY_NAME}
    for measure in by_measure.keys() - _BY_NAME.keys():
        total, parts = by_measure[measure].get(""), [x for name, x in by_measure[measure].items() if name]
        if total is not None and parts and abs(total - sum(parts)) > 1e-6 * total:
            remarks.refuse(
                sources.places[pointer(measure, "")],
                f"the classes' {measure} adds up to {sum(parts):g} instead",
            )
        body[measure] = sum(parts) if total is None else total
    return body


def _owner(figure: _Figure, known: dict[str, str]) -> str | None:
    """The product or class; empty for the whole plant, and None for a total of what is given by name."""
    name, noun = read_text(figure.name), _BY_NAME.get(figure.measure)
    if found := known.get(name) or known.get(folded(name)):
        return found
    if not name or is_total(name):
        if noun is None:
            return ""
        if name:
            return None
        if len(only := set(known.values())) == 1:
            return only.pop()
    hint = suggestion(name, known.values())
    raise ValueError(f"expected the name of a {noun or 'class'} in this row, got {quoted(name)}{hint}")

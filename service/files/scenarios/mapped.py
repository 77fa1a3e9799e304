"""A user's own workbook as a draft scenario, given which field each column holds."""

import re
from collections.abc import Iterator, Sequence
from dataclasses import dataclass, field, replace
from datetime import date

from schemas.errors import BadInput, describe, fault, suggestion
from schemas.matching import LABEL, PERIOD, VALUE, Mapping, Match, SheetMapping
from service.files.importing.headings import is_total
from service.files.importing.table import Table, column_letters, folded, listed, text_of
from service.files.scenarios.cells import Place, Values, read_text, with_one_mark
from service.files.scenarios.documents import Reading
from service.files.scenarios.filling import Figure, Filler
from service.files.scenarios.gathering import Gathered
from service.files.scenarios.headings import check_cells
from service.files.scenarios.layout import DEMAND, kind_of
from service.files.scenarios.own_sheets import OwnSheet
from service.files.scenarios.periods import with_years
from service.files.scenarios.targets import matchable


@dataclass
class _Plan:
    """What the mapping makes of one sheet's columns."""

    sheet: OwnSheet
    mapping: SheetMapping
    keys: dict[str, int] = field(default_factory=dict)  # by noun
    roles: dict[str, int] = field(default_factory=dict)
    values: dict[int, Match] = field(default_factory=dict)


def read_mapped(tables: Sequence[Table], mapping: Mapping) -> Reading:
    return with_one_mark(lambda values: _read(tables, mapping, values))


def _read(tables: Sequence[Table], mapping: Mapping, values: Values) -> Reading:
    found, by_name = Gathered(), {each.sheet or "": each for each in tables}
    _check(mapping, list(by_name))
    plans = [_plan(OwnSheet(by_name[each.sheet], each.header_row - 1), each) for each in mapping.sheets]
    figures = [figure for plan in plans for figure in _figures(plan, found)]
    for name in by_name.keys() - {each.sheet for each in mapping.sheets}:
        found.remarks.warn(Place(name), "not matched, so it was not read")
    figures = _with_years(figures, plans, found)
    Filler(found, values, figures).fill()
    document = found.document()
    found.remarks.check()
    return Reading(document, found.remarks.shown(), found.sources)


def _check(mapping: Mapping, names: list[str]) -> None:
    faults = []
    for index, sheet in enumerate(mapping.sheets):
        at = ("mapping", "sheets", index)
        if sheet.sheet not in names:
            faults.append(
                fault((*at, "sheet"), f"expected one of {listed(names)}, got {describe(sheet.sheet)}")
            )
        matches: list[tuple[tuple[str | int, ...], Match]] = [(("across",), sheet.across or Match())]
        matches += [(("rows", n), each) for n, each in enumerate(sheet.rows)]
        matches += [
            (("columns", n), x) for n, x in enumerate(sheet.columns) if x.field not in (PERIOD, LABEL, VALUE)
        ]
        for path, each in matches:
            if each.field and each.field not in matchable():
                faults.append(
                    fault((*at, *path, "field"), f"unknown field{suggestion(each.field, matchable())}")
                )
        roles = [
            x.field
            for x in sheet.columns
            if x.field in (PERIOD, LABEL, VALUE) or (x.field or "").endswith("*/name")
        ]
        for twice in {each for each in roles if roles.count(each) > 1}:
            faults.append(
                fault((*at, "columns"), f"expected only one column of {sheet.sheet!r} to be {twice!r}")
            )
    if faults:
        raise BadInput(faults)


def _plan(sheet: OwnSheet, mapping: SheetMapping) -> _Plan:
    plan, columns = _Plan(sheet, mapping), {column_letters(at): at for at in sheet.columns}
    for each in mapping.columns:
        if each.field is None or (at := columns.get(each.column)) is None:
            continue
        if each.field in (PERIOD, LABEL, VALUE):
            plan.roles[each.field] = at
        elif (target := matchable()[each.field]) is kind_of(target).naming:
            plan.keys[kind_of(target).noun] = at
        else:
            plan.values[at] = each
    return plan


def _figures(plan: _Plan, found: Gathered) -> Iterator[Figure]:
    sheet, table = plan.sheet, plan.sheet.table
    by_label = {folded(each.label): each for each in plan.mapping.rows if each.field}
    used = {*plan.keys.values(), *plan.roles.values(), *plan.values}
    has_across = LABEL in plan.roles or bool(plan.mapping.across and plan.mapping.across.field)
    across = [at for at in sheet.periods_across if at not in used and has_across]
    if not (plan.values or across or VALUE in plan.roles or plan.keys):
        found.remarks.warn(sheet.place(), "not matched, so it was not read")
        return
    if unread := [
        sheet.heading(x) or column_letters(x)
        for x in sheet.columns
        if x not in {*used, *across} and sheet.cells(x)
    ]:
        found.remarks.warn(sheet.place(), f"not matched, so not read: the columns {listed(unread)}")
    check_cells(table, max(sheet.top, 0), {*plan.values, *across, plan.roles.get(VALUE)}, found.remarks)
    unmatched = []
    for row in sheet.rows:
        said = {role: table.cell(row, at) for role, at in plan.roles.items()}
        if totals := [
            x for at in (*plan.keys.values(), *plan.roles.values()) if is_total(x := table.cell(row, at))
        ]:
            found.remarks.warn(sheet.place(row), f"{totals[0]!r} was taken for a total, and not read")
            continue
        of_row = by_label.get(folded(said[LABEL])) if LABEL in said else plan.mapping.across
        own = [*across, *([plan.roles[VALUE]] if VALUE in said else [])]
        if not (of_row and of_row.field) and any(table.cell(row, at) != "" for at in own):
            unmatched.append(said.get(LABEL) or f"row {row + 1}")
        matches = plan.values | (dict.fromkeys(own, of_row) if of_row and of_row.field else {})
        if any(table.cell(row, at) != "" for at in matches):
            yield from _of_row(plan, row, matches, set(across), found)
        elif any(table.cell(row, at) != "" for at in plan.keys.values()):
            unmatched.append(table.cell(row, min(plan.keys.values())) or f"row {row + 1}")
    if unmatched:
        found.remarks.warn(sheet.place(), f"nothing was read from the rows {listed(unmatched)}")


def _of_row(
    plan: _Plan, row: int, matches: dict[int, Match], across: set[int], found: Gathered
) -> Iterator[Figure]:
    sheet, names, down = plan.sheet, {}, plan.roles.get(PERIOD)
    for noun, at in [*plan.keys.items(), *([(PERIOD, down)] if down is not None else [])]:
        try:
            if (cell := sheet.table.cell(row, at)) == "":
                raise ValueError(f"blank; expected the {noun} of this row")
            names[noun] = read_text(cell), sheet.place(row, at)
        except ValueError as error:
            found.remarks.refuse(sheet.place(row, at), str(error))
            return
    for at, match in matches.items():
        period, place = names.get(PERIOD, ("", sheet.place(row)))
        if at in across:
            period, place = read_text(sheet.heading(at)), sheet.place(sheet.top, at)
        yield Figure(match, sheet.table.cell(row, at), sheet.place(row, at), names, period, place)


def _with_years(figures: list[Figure], plans: list[_Plan], found: Gathered) -> list[Figure]:
    """Demand headed Jan, Feb, ... takes its year from its sheet's title. Other values hold each year."""
    demand = {each.period: each.period_place for each in figures if each.match.field == DEMAND}
    sheets = [each.sheet for each in plans if each.sheet.table.sheet in {x.sheet for x in demand.values()}]
    titles = [
        text_of(x) for each in sheets for row in ((each.name,), *each.table.rows[: each.top + 1]) for x in row
    ]
    year = re.search(r"\b20\d\d\b", " ".join(titles))
    labels = with_years(list(demand), int(year[0]) if year else None, date.today())
    if not labels:
        return figures
    assumed = f"the periods have no year, so the plan is taken to start in {min(labels.values())}"
    found.remarks.warn(sheets[0].place(), assumed)
    return [replace(x, period=labels[x.period]) if x.match.field == DEMAND else x for x in figures]

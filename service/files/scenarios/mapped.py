"""A user's own workbook as a draft scenario, given which field each column holds."""

from collections.abc import Iterator, Sequence
from dataclasses import dataclass, field

from schemas import catalogue
from schemas.catalogue import ScenarioField
from schemas.errors import BadInput, describe, fault, suggestion
from schemas.matching import LABEL, PERIOD, VALUE, Mapping, Match, SheetMapping
from service.files.importing.headings import is_total
from service.files.importing.quantities import unreadable
from service.files.importing.table import Cell, Table, column_letters, folded, listed
from service.files.scenarios.cells import Place, Values, read_text, with_one_mark
from service.files.scenarios.documents import Reading
from service.files.scenarios.gathering import Gathered, Given, Thing
from service.files.scenarios.headings import check_cells
from service.files.scenarios.horizon import check_demand, set_periods, settle_horizon
from service.files.scenarios.layout import DEMAND, Kind, kind_of, kinds, may_be_one_number
from service.files.scenarios.own_sheets import OwnSheet
from service.files.scenarios.periods import calendar_of
from service.files.scenarios.targets import matchable, nouns_of


@dataclass(frozen=True, slots=True)
class _Figure:
    match: Match
    cell: Cell
    place: Place
    names: dict[str, tuple[str, Place]]  # by noun, from the row
    period: Cell
    period_place: Place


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
    _Filler(found, values, figures).fill()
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


def _figures(plan: _Plan, found: Gathered) -> Iterator[_Figure]:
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
) -> Iterator[_Figure]:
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
        yield _Figure(match, sheet.table.cell(row, at), sheet.place(row, at), names, period, place)


class _Filler:
    def __init__(self, found: Gathered, values: Values, figures: list[_Figure]) -> None:
        self._found, self._values, self._figures = found, values, figures
        self._demand = [each for each in figures if each.match.field == DEMAND]
        self._calendar = calendar_of(list({each.period for each in self._demand}))
        self._keys: dict[Cell, str | None] = {}
        self._refused: set[str] = set()

    def fill(self) -> None:
        found = self._found
        headings = {key: x.period_place for x in self._demand if x.period != "" and (key := self._key(x))}
        found.remarks.check()
        if not headings:
            raise BadInput([fault(["mapping"], "expected figures by period that are matched to Demand")])
        set_periods(found, headings, self._calendar, Place(None))
        found.remarks.check()
        # What names its owner comes first, so that a value that names none can go to all of them.
        for figure in sorted(
            self._figures, key=lambda each: not (each.match.name or each.names.keys() - {PERIOD})
        ):
            try:
                self._fill(figure)
            except ValueError as error:
                self._refuse_once(figure.place, str(error))
        self._settle(found.root)
        check_demand(found)
        settle_horizon(found, self._calendar)

    def _refuse_once(self, place: Place, detail: str) -> None:
        if detail not in self._refused:
            self._refused.add(detail)
            self._found.remarks.refuse(place, detail)

    def _key(self, figure: _Figure) -> str | None:
        if figure.period not in self._keys:
            try:
                self._keys[figure.period] = key = self._calendar.key(figure.period)
                if key is None:
                    raise ValueError(unreadable(figure.period, "a period"))
            except ValueError as error:
                self._keys[figure.period] = None
                self._found.remarks.refuse(figure.period_place, str(error))
        return self._keys[figure.period]

    def _fill(self, figure: _Figure) -> None:
        target = catalogue.fields()[figure.match.field or ""]
        if figure.cell == "" and target.path != DEMAND:
            return
        for given in self._givens(figure, target):
            key = self._key(figure) if figure.period != "" else None
            if key and target.per_period:
                self._set_for(given, key, figure, target)
            elif target.path == DEMAND:
                raise ValueError("demand needs a period; match a column to Period")
            else:
                self._found.set_whole(given, self._value(figure, target), figure.place)

    def _set_for(self, given: Given, key: str, figure: _Figure, target: ScenarioField) -> None:
        if figure.cell != "" and key in given.by_key and target.path == DEMAND:
            raise ValueError(
                f"demand for this product and period is also at {given.place_of(key)}; add them up"
            )
        if figure.cell != "":
            self._found.set_for(given, key, self._value(figure, target), figure.place)
        given.down.setdefault(key, figure.place)

    def _value(self, figure: _Figure, target: ScenarioField) -> object:
        value = self._values.read(target, figure.cell)
        if figure.match.factor == 1 or isinstance(value, bool) or not isinstance(value, int | float):
            return value
        return self._values.number(float(f"{value * figure.match.factor:.15g}"), target.unit)

    def _givens(self, figure: _Figure, target: ScenarioField) -> list[Given]:
        names, spare = dict(figure.names), figure.match.name
        owners = [self._found.root]
        for kind in kind_of(target).lineage:
            named = (
                names.pop(kind.noun, None)
                if kind.naming
                else (str(figure.place.at(None)), figure.place.at(None))
            )
            if not named and spare:
                named, spare = (spare, figure.place), None
            if named:
                owners = [self._thing(each, kind, *named) for each in owners]
            elif not (owners := [x for each in owners for x in each.things(kind).by_name.values()]):
                raise ValueError(
                    f"{target.label} needs a {kind.noun}; give its name, or match a column of names"
                )
        key = None
        if target.kind == "map":
            key = names[target.names][0] if target.names in names else spare
            if not (key or may_be_one_number(target)):
                raise ValueError(f"{target.label} needs a {nouns_of(target)[-1]}; give its name")
        key = key and self._found.known_name(target.names, key)
        return [each.entry(target, key, figure.place) for each in owners]

    def _thing(self, owner: Thing, kind: Kind, name: str, place: Place) -> Thing:
        return owner.things(kind).find(name) or owner.things(kind).add(Thing(kind, name, place))

    def _settle(self, thing: Thing) -> None:
        """A row that has one figure throughout is that figure, and so holds in later periods too."""
        for (path, _), given in thing.given.items():
            figures = set(given.by_key.values())
            if (
                path != DEMAND
                and len(figures) == 1
                and given.whole is None
                and given.by_key.keys() >= set(self._found.labels)
            ):
                given.whole, given.by_key = figures.pop(), {}
        for path in kinds():
            for each in thing.within[path].by_name.values() if path in thing.within else ():
                self._settle(each)

"""Suggests which field each column of a user's own workbook holds. The user has the last word."""

from collections.abc import Sequence
from contextlib import suppress
from typing import Any

from schemas.catalogue import ScenarioField
from schemas.matching import LABEL, PERIOD, VALUE, Mapping, Matching, SeenColumn, SeenSheet
from service.files.importing.headings import is_total
from service.files.importing.quantities import is_number
from service.files.importing.table import Cell, Table, column_letters, folded, text_of
from service.files.scenarios.layout import DEMAND, Kind, kind_of, kinds
from service.files.scenarios.own_sheets import OwnSheet, likely_top
from service.files.scenarios.periods import calendar_of, is_dated, is_period
from service.files.scenarios.targets import matchable, targets
from service.files.scenarios.vocabulary import WORKING_DAYS, fields_called, words

_PRODUCTS, _RESOURCES, _CLASSES = "/products", "/resources", "/workforce/classes"
_USAGE, _CAPACITY, _PRODUCTIVITY = "/resources/*/usage", "/resources/*/capacity", f"{_CLASSES}/*/productivity"
_OF_TIME = {"month", "period", "week", "quarter", "date"}
_OF_USE = {"hour", "time", "min", "minute", "usage", "use", "load"}
_ONE_CLASS = "Workers"
_HOURS_IN_A_DAY = 8
_SAMPLES, _MOST_LABELS = 3, 1000

Suggestion = dict[str, Any]


def match(tables: Sequence[Table], given: Mapping | None = None) -> Matching:
    """`given` says where the headings are, where the user has corrected that."""
    tops = {each.sheet: each.header_row - 1 for each in given.sheets} if given else {}
    sheets = [OwnSheet(each, tops.get(each.sheet or "", likely_top(each))) for each in tables[:200]]
    matcher = _Matcher(sheets)
    mapping = Mapping.model_validate({"sheets": [matcher.suggest(each) for each in sheets]})
    notes = list(dict.fromkeys(matcher.notes))
    return Matching(sheets=[_seen(each) for each in sheets], targets=targets(), mapping=mapping, notes=notes)


def _seen(sheet: OwnSheet) -> SeenSheet:
    calendar, columns = calendar_of([sheet.heading(at) for at in sheet.periods_across]), []
    for at in sheet.columns:
        heading = text_of(sheet.heading(at))
        period = heading if at in sheet.periods_across else None
        with suppress(ValueError):
            period = period and calendar.key(sheet.heading(at))
        samples = [text_of(each) for each in sheet.cells(at)[:_SAMPLES]]
        columns.append(SeenColumn(column=column_letters(at), heading=heading, samples=samples, period=period))
    return SeenSheet(name=sheet.name, rows=len(sheet.rows), columns=columns)


class _Matcher:
    def __init__(self, sheets: Sequence[OwnSheet]) -> None:
        self.notes: list[str] = []
        self._taken: set[tuple[Any, ...]] = set()
        self._names: dict[str, dict[str, str]] = {path: {} for path in kinds()}
        self._learn_names(sheets)
        if not self._names[_PRODUCTS]:
            self._guess_products(sheets)
        # Again: a column with an unknown heading is known by the names on other sheets.
        self._learn_names(sheets)

    def _guess_products(self, sheets: Sequence[OwnSheet]) -> None:
        """Whatever its heading, the first column of the first table by period that nothing else explains."""
        for sheet in sheets:
            others = [at for at in sheet.columns if at not in sheet.periods_across]
            if sheet.periods_across and others and not (self._keys(sheet) or self._layout(sheet, others)):
                self._names[_PRODUCTS] = {words(each): text_of(each) for each in sheet.cells(others[0])}
                return

    def _learn_names(self, sheets: Sequence[OwnSheet]) -> None:
        for sheet in sheets:
            for at, kind in self._keys(sheet).items():
                names = (each for each in sheet.cells(at) if not is_total(each))
                self._names[kind.path] |= {words(each): text_of(each) for each in names}

    def _keys(self, sheet: OwnSheet) -> dict[int, Kind]:
        """The columns that say which product, machine or class a row is about."""
        found: dict[int, Kind] = {}
        others = [at for at in sheet.columns if at not in sheet.periods_across]
        for at in others:
            cells = sheet.cells(at)
            named = [
                kind_of(each) for each in fields_called(sheet.heading(at)) if each is kind_of(each).naming
            ]
            if cells and not all(map(is_number, cells)) and not all(map(is_dated, cells)):
                if sum(bool(fields_called(each)) for each in cells[:50]) > len(cells[:50]) / 2:
                    continue
                seen = {words(each) for each in cells}
                named += [
                    kinds()[x] for x, names in self._names.items() if len(seen & names.keys()) > len(seen) / 2
                ]
                if at == others[0]:
                    named += [kind_of(each) for each in fields_called(sheet.name) if kind_of(each).naming]
            if named and named[0] not in found.values():
                found[at] = named[0]
        return found

    def suggest(self, sheet: OwnSheet) -> Suggestion:
        keys = self._keys(sheet)
        others = [at for at in sheet.columns if at not in sheet.periods_across]
        roles = {at: f"{kind.path}/*/name" for at, kind in keys.items()}
        roles |= self._layout(sheet, [at for at in others if at not in keys])
        about, rows, across = list(keys.values()), [], None
        label = next((at for at, role in roles.items() if role == LABEL), None)
        if label is not None:
            labels = list(dict.fromkeys(map(text_of, sheet.cells(label))))[:_MOST_LABELS]
            rows = [{"label": each} | self._once(sheet, self._field(each, about, sheet)) for each in labels]
        elif sheet.periods_across:
            across = self._once(sheet, self._across(sheet, about))
        columns = []
        for at in others:
            found = {"field": roles[at]} if at in roles else {}
            if not found and label is None and sheet.cells(at):
                found = self._once(sheet, self._field(sheet.heading(at), about, sheet))
            columns.append({"column": column_letters(at)} | found)
        return {
            "sheet": sheet.name,
            "header_row": sheet.top + 1,
            "columns": columns,
            "across": across,
            "rows": rows,
        }

    def _layout(self, sheet: OwnSheet, columns: list[int]) -> dict[int, str]:
        roles: dict[int, str] = {}
        for at in columns:
            cells = [each for each in sheet.cells(at) if not is_total(each)]
            is_time = words(sheet.heading(at)) in _OF_TIME
            if not cells:
                continue
            if all(
                is_period(x) if is_time else isinstance(x, str) and is_dated(x) and not is_number(x)
                for x in cells
            ):
                if not sheet.periods_across and PERIOD not in roles.values():
                    roles[at] = PERIOD
            elif LABEL in roles.values():
                if VALUE not in roles.values() and not sheet.periods_across and any(map(is_number, cells)):
                    roles[at] = VALUE
            elif (
                sum(bool(fields_called(x)) or words(x) in WORKING_DAYS for x in cells[:50])
                > len(cells[:50]) / 4
            ):
                roles[at] = LABEL
        return roles

    def _across(self, sheet: OwnSheet, about: list[Kind]) -> Suggestion:
        titles = [
            sheet.name,
            *(cell for row in sheet.table.rows[: max(sheet.top, 0)] for cell in row if cell != ""),
        ]
        for title in titles:
            found = self._field(title, about, sheet)
            if found and matchable()[found["field"]].per_period:
                return found
        usual = {_PRODUCTS: DEMAND, _RESOURCES: _CAPACITY}.get(about[0].path) if len(about) == 1 else None
        if usual and (usual, None) not in {each[:2] for each in self._taken}:
            self.notes.append(
                f"The figures by period on {sheet.name!r} are taken for {matchable()[usual].label.lower()}."
            )
            return {"field": usual}
        return {}

    def _field(self, heading: Cell, about: list[Kind], sheet: OwnSheet) -> Suggestion:
        """For a heading or a label, on a sheet whose rows are about these kinds of thing."""
        paths, said = [each.path for each in about], words(heading)
        if said in WORKING_DAYS and set(paths) <= {_CLASSES}:
            self.notes.append(
                f"A working day is taken to have {_HOURS_IN_A_DAY} hours; correct the factor if not."
            )
            return {"field": _PRODUCTIVITY, "factor": _HOURS_IN_A_DAY} | ({} if paths else self._one_class())
        if _PRODUCTS in paths and _RESOURCES in paths and set(said.split()) <= _OF_USE and said:
            return {"field": _USAGE}
        for field in sorted(
            fields_called(heading), key=lambda each: (kind_of(each).path not in paths, each.rare)
        ):
            if found := self._as_field(field, paths):
                return found
        rest = " ".join(each for each in said.split() if each not in _OF_USE | {"capacity"})
        if machine := self._names[_RESOURCES].get(said) or self._names[_RESOURCES].get(rest):
            return {"field": _USAGE if _PRODUCTS in paths else _CAPACITY, "name": machine}
        if (
            not about
            and said
            and (said in self._names[_PRODUCTS] or DEMAND in [x.path for x in fields_called(sheet.name)])
        ):
            return (
                {}
                if is_total(heading) or heading == sheet.name
                else {"field": DEMAND, "name": text_of(heading)[:200]}
            )
        return {}

    def _as_field(self, field: ScenarioField, paths: list[str]) -> Suggestion:
        kind = kind_of(field)
        if (
            field.path not in matchable()
            or field is kind.naming
            or (field.kind == "map" and field.names != "department")
        ):
            return {}
        if kind.path in paths or not (paths or kind.path):
            return {"field": field.path}
        return {"field": field.path} | self._one_class() if kind.path == _CLASSES and not paths else {}

    def _one_class(self) -> Suggestion:
        known = list(self._names[_CLASSES].values())
        return {} if len(known) > 1 else {"name": known[0] if known else _ONE_CLASS}

    def _once(self, sheet: OwnSheet, found: Suggestion) -> Suggestion:
        """Of two columns that look like the same field, the second is left to the user."""
        key = (found.get("field"), found.get("name") and folded(found["name"]))
        if found and key in self._taken:
            label = matchable()[found["field"]].label
            self.notes.append(
                f"{label} seems to be given again on {sheet.name!r}; only the first is matched."
            )
            return {}
        self._taken.add(key)
        return found

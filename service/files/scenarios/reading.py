"""A workbook in our layout, as a scenario."""

from collections.abc import Sequence
from typing import Any

from schemas import catalogue
from schemas.catalogue import ScenarioField
from schemas.errors import suggestion
from schemas.periods import EXAMPLES
from service.files.importing.headings import is_total
from service.files.importing.quantities import is_error, unreadable
from service.files.importing.table import Cell, Table, folded, quoted, text_of
from service.files.scenarios.cells import Place, Values, read_choice, read_text
from service.files.scenarios.gathering import Gathered, Given, Thing
from service.files.scenarios.headings import Headed, Labels, is_remark, our_sheets
from service.files.scenarios.horizon import check_demand, set_periods, settle_horizon
from service.files.scenarios.layout import (
    BUCKET,
    BY_LABEL,
    BY_PERIOD,
    BY_POSITION,
    DEMAND,
    Kind,
    kinds,
    label_of,
    sheets,
)
from service.files.scenarios.periods import Calendar, calendar_of, is_period, position_key


class Reader:
    def __init__(self, tables: Sequence[Table], values: Values) -> None:
        self.found, self._values = Gathered(), values
        self._remarks, self._calendar = self.found.remarks, Calendar(None)
        self.sheets = our_sheets(tables, self._remarks)
        self._demand_columns: dict[str, int] = {}
        self._labels = {each: Labels(each.values) for each in kinds().values()}

    def read(self) -> dict[str, Any]:
        self._find_the_horizon()
        for headed in self.sheets.values():
            if headed.sheet.shape == "things":
                self._things(headed)
        for headed in sorted(self.sheets.values(), key=lambda each: each.sheet.fields[0].path != DEMAND):
            if headed.sheet.shape != "things":
                (self._rows if headed.sheet.shape == "rows" else self._matrix)(headed)
        self._spell_names_as_listed(self.found.root)
        check_demand(self.found)
        for kind in kinds().values():
            self.found.sources.places.setdefault(kind.path, Place(kind.label))
        settle_horizon(self.found, self._calendar)
        document = self.found.document()
        self._remarks.check()
        return document

    def _find_the_horizon(self) -> None:
        sheet = next(each for each in sheets() if each.fields[0].path == DEMAND)
        if not (headed := self.sheets.get(sheet)):
            self._remarks.refuse(
                Place(sheet.title), "missing, or without headings; it gives the periods to plan"
            )
        else:
            self._calendar = calendar_of(list(headed.others.values()), self._stated_bucket())
            columns = self._demand_columns = self._period_columns(headed)
            used = {key: headed.place(headed.top, column) for key, column in columns.items()}
            set_periods(self.found, used, self._calendar, headed.place(headed.top))
        self._remarks.check()

    def _stated_bucket(self) -> Any:
        settings, field = self.sheets.get(sheets()[0]), catalogue.fields()[BUCKET]
        if settings and settings.value is not None:
            for row in settings.rows():
                name, value = (
                    folded(settings.table.cell(row, at)) for at in (settings.keys[0], settings.value)
                )
                if name in (folded(field.label), field.name) and value in EXAMPLES:
                    return value
        return None

    def _period_columns(self, headed: Headed) -> dict[str, int]:
        def meaning(heading: Cell) -> str | None:
            key = position_key(heading) if headed.sheet.across == "positions" else self._calendar.key(heading)
            # A slip in a period's heading would drop its values.
            if (
                key is None
                and text_of(heading)[:1].isdecimal()
                and not any(map(is_total, text_of(heading).split()))
            ):
                raise ValueError(unreadable(heading, "a period"))
            return key

        return headed.sort_columns(meaning if headed.sheet.across else lambda _: None, self._remarks)

    def _things(self, headed: Headed) -> None:
        kind, fields = headed.sheet.kind, catalogue.fields()
        labels = Labels([*headed.sheet.fields, *kind.values])

        def meaning(heading: Cell) -> str | None:
            field = None if is_remark(heading) else labels.find(heading)
            if field and field not in headed.sheet.fields:
                home = next(each.title for each in sheets() if field in each.fields)
                raise ValueError(f"expected {quoted(heading)} on the sheet {home!r}")
            if not field and is_period(heading):
                raise ValueError(f"expected values by period on the sheet '{kind.label} by period'")
            return field.path if field else None

        columns = headed.sort_columns(meaning, self._remarks)
        places = columns | {f"{kind.path}/*/name": headed.keys[-1]}
        for row in headed.rows():
            cells = {path: at for path, at in columns.items() if headed.table.cell(row, at) != ""}
            if (cells or headed.table.cell(row, headed.keys[-1]) != "") and (thing := self._new(headed, row)):
                thing.columns = places
                for path, at in cells.items():
                    self._whole(
                        thing.entry(fields[path], None, headed.place(row, at)), fields[path], headed, row, at
                    )

    def _new(self, headed: Headed, row: int) -> Thing | None:
        kind, place = headed.sheet.kind, headed.place(row, headed.keys[-1])
        owner = self._thing(headed, row, kind.parent) if kind.parent else self.found.root
        is_unnamed = not kind.naming and headed.table.cell(row, headed.keys[-1]) == ""
        name = f"row {row + 1}" if is_unnamed else self._name(headed, row, headed.keys[-1])
        if not (owner and name) or (kind.naming and self._is_a_total(headed, row, name)):
            return None
        if earlier := owner.things(kind).by_name.get(name):
            self._remarks.refuse(
                place, f"{name!r} is also at {earlier.place}; expected each {kind.noun} once"
            )
            return None
        return owner.things(kind).add(Thing(kind, name, place))

    def _is_a_total(self, headed: Headed, row: int, name: str) -> bool:
        """The figures of a thing that is really called Total are no sums."""
        if not is_total(name):
            return False
        above = [each for each in headed.rows() if each < row]
        figures = {at: cell for at in headed.others if isinstance(cell := headed.table.cell(row, at), float)}
        for at, figure in figures.items():
            parts = (headed.table.cell(each, at) for each in above)
            if abs(sum(each for each in parts if isinstance(each, float)) - figure) > 1e-9 * abs(figure):
                return False
        if len(above) < 2 or not any(figures.values()):
            return False
        self._remarks.warn(headed.place(row), f"{name!r} is the sum of the rows above, so it was not read")
        return True

    def _name(self, headed: Headed, row: int, column: int) -> str | None:
        try:
            if (cell := headed.table.cell(row, column)) == "":
                raise ValueError(
                    f"blank; expected the {folded(headed.table.cell(headed.top, column))} of this row"
                )
            return read_text(cell)
        except ValueError as error:
            self._remarks.refuse(headed.place(row, column), str(error))
            return None

    def _thing(self, headed: Headed, row: int, kind: Kind) -> Thing | None:
        thing = self.found.root
        for step, column in zip(kind.lineage, headed.keys, strict=False):
            if not (name := self._name(headed, row, column)):
                return None
            things, place = thing.things(step), headed.place(row, column)
            if found := things.find(name):
                thing = found
            elif is_total(name) and self._is_a_total(headed, row, name):
                return None
            elif step.naming and not any(x.kind is step and x.shape == "things" for x in self.sheets):
                thing = things.add(Thing(step, name, place))
            else:
                self._remarks.refuse(place, things.unknown(step, name))
                return None
        return thing

    def _rows(self, headed: Headed) -> None:
        sheet, table = headed.sheet, headed.table
        columns = self._demand_columns if sheet.fields[0].path == DEMAND else self._period_columns(headed)
        filled = [*columns.values(), *(at for at in (headed.value, headed.form) if at is not None)]
        for row in headed.rows():
            has_values = any(table.cell(row, at) != "" for at in filled)
            if not has_values and (sheet.fields[0].path != DEMAND or not self._is_listed(headed, row)):
                continue
            thing, meant = self._thing(headed, row, sheet.kind), self._meant(headed, row)
            if not (thing and meant):
                continue
            field, name = meant
            given = thing.entry(field, name, headed.place(row, headed.value))
            given.name_place = headed.place(row, headed.keys[-1]) if name else None
            if headed.value is not None and table.cell(row, headed.value) != "":
                self._whole(given, field, headed, row, headed.value)
            if sheet.across:
                self._across(given, field, headed, row, columns)

    def _is_listed(self, headed: Headed, row: int) -> bool:
        cell = headed.table.cell(row, headed.keys[0])
        return not is_error(cell) and bool(self.found.root.things(headed.sheet.kind).find(read_text(cell)))

    def _meant(self, headed: Headed, row: int) -> tuple[ScenarioField, str | None] | None:
        """The field that a row holds, and the key if that is a map."""
        sheet, column = headed.sheet, headed.keys[-1]
        if not (sheet.field_heading or sheet.name_heading):
            return sheet.fields[0], None
        if not (text := self._name(headed, row, column)):
            return None
        if sheet.name_heading:
            return sheet.fields[0], self.found.known_name(sheet.fields[0].names, text)
        try:
            return self._field_called(headed, text)
        except ValueError as error:
            self._remarks.refuse(headed.place(row, column), str(error))
            return None

    def _field_called(self, headed: Headed, text: str) -> tuple[ScenarioField, str | None]:
        label, _, key = (each.strip() for each in text.partition(":"))
        field = self._labels[headed.sheet.kind].find(label)
        if field is None:
            hint = suggestion(label, (label_of(each.path) for each in headed.sheet.fields))
            raise ValueError(f"{quoted(label)} is not known{hint}; keep figures of your own on another sheet")
        if field not in headed.sheet.fields:
            home = next(each.title for each in sheets() if field in each.fields)
            raise ValueError(f"expected {quoted(label)} on the sheet {home!r}")
        if bool(key) != (field.kind == "map"):
            raise ValueError(
                unreadable(text, repr(f"{field.label}: {field.names}" if not key else field.label))
            )
        if field.names == "criterion" and key:
            return field, read_choice(field, key)
        return field, (self._calendar.key(key) or key) if key else None

    def _whole(self, given: Given, field: ScenarioField, headed: Headed, row: int, column: int) -> None:
        if field.per_period and folded(headed.table.cell(row, column)) == BY_PERIOD:
            given.promised = headed.place(row, column)
            return
        try:
            value = self._values.read(field, headed.table.cell(row, column))
        except ValueError as error:
            self._remarks.refuse(headed.place(row, column), str(error))
        else:
            self.found.set_whole(given, value, headed.place(row, column))

    def _across(
        self, given: Given, field: ScenarioField, headed: Headed, row: int, columns: dict[str, int]
    ) -> None:
        place = headed.place(row)
        if field.path == DEMAND and given.by_key:
            self._remarks.refuse(place, f"this product also has demand at {given.row}; expected one row")
            return
        for key, column in columns.items():
            if (cell := headed.table.cell(row, column)) != "":
                try:
                    value = self._values.read(field, cell)
                except ValueError as error:
                    self._remarks.refuse(place.at(column), str(error))
                    value = 0
                if key in given.by_key:
                    self.found.set_for(given, key, value, place.at(column))
                else:
                    given.by_key[key] = value
        given.row, given.columns = place, columns
        if headed.form is not None and (form := headed.table.cell(row, headed.form)) != "":
            given.form = folded(form)
            if given.form not in (BY_POSITION, BY_LABEL):
                self._remarks.refuse(
                    place.at(headed.form), unreadable(form, f"{BY_POSITION!r} or {BY_LABEL!r}")
                )

    def _matrix(self, headed: Headed) -> None:
        kind, field = headed.sheet.kind, headed.sheet.fields[0]
        things = self.found.root.things(kind)

        def meaning(heading: Cell) -> str | None:
            if thing := things.find(read_text(heading)):
                return thing.name
            if is_remark(heading) or is_total(heading):
                return None
            raise ValueError(things.unknown(kind, text_of(heading)))

        columns = headed.sort_columns(meaning, self._remarks)
        for row in headed.rows():
            cells = {owner: at for owner, at in columns.items() if headed.table.cell(row, at) != ""}
            if cells and (name := self._name(headed, row, headed.keys[0])):
                name = self.found.known_name(field.names, name)
                for owner, at in cells.items():
                    given = things.by_name[owner].entry(field, name, headed.place(row, at))
                    given.name_place = headed.place(row, headed.keys[0])
                    self._whole(given, field, headed, row, at)

    def _spell_names_as_listed(self, thing: Thing) -> None:
        for (path, _), given in thing.given.items():
            field = catalogue.fields()[path]
            if field.kind == "text" and field.names and given.whole:
                given.whole = self.found.known_name(field.names, given.whole)
        for things in thing.within.values():
            for each in things.by_name.values():
                self._spell_names_as_listed(each)

"""Puts each figure of a matched workbook where it belongs in the scenario."""

from dataclasses import dataclass

from schemas import catalogue
from schemas.catalogue import ScenarioField
from schemas.errors import BadInput, fault
from schemas.matching import PERIOD, Match
from service.files.importing.quantities import unreadable
from service.files.importing.table import Cell
from service.files.scenarios.cells import Place, Values
from service.files.scenarios.gathering import Gathered, Given, Thing
from service.files.scenarios.horizon import check_demand, set_periods, settle_horizon
from service.files.scenarios.layout import DEMAND, Kind, kind_of, kinds, may_be_one_number
from service.files.scenarios.periods import calendar_of
from service.files.scenarios.targets import nouns_of


@dataclass(frozen=True, slots=True)
class Figure:
    match: Match
    cell: Cell
    place: Place
    names: dict[str, tuple[str, Place]]  # by noun, from the row
    period: Cell
    period_place: Place


class Filler:
    def __init__(self, found: Gathered, values: Values, figures: list[Figure]) -> None:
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

    def _key(self, figure: Figure) -> str | None:
        if figure.period not in self._keys:
            try:
                self._keys[figure.period] = key = self._calendar.key(figure.period)
                if key is None:
                    raise ValueError(unreadable(figure.period, "a period"))
            except ValueError as error:
                self._keys[figure.period] = None
                self._found.remarks.refuse(figure.period_place, str(error))
        return self._keys[figure.period]

    def _fill(self, figure: Figure) -> None:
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

    def _set_for(self, given: Given, key: str, figure: Figure, target: ScenarioField) -> None:
        if figure.cell != "" and key in given.by_key and target.path == DEMAND:
            raise ValueError(
                f"demand for this product and period is also at {given.place_of(key)}; add them up"
            )
        if figure.cell != "":
            self._found.set_for(given, key, self._value(figure, target), figure.place)
        given.down.setdefault(key, figure.place)

    def _value(self, figure: Figure, target: ScenarioField) -> object:
        value = self._values.read(target, figure.cell)
        if figure.match.factor == 1 or isinstance(value, bool) or not isinstance(value, int | float):
            return value
        return self._values.number(float(f"{value * figure.match.factor:.15g}"), target.unit)

    def _givens(self, figure: Figure, target: ScenarioField) -> list[Given]:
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

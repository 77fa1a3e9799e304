"""Values found on sheets, gathered into a scenario that remembers which cell each came from."""

from collections.abc import Iterator, Sequence
from dataclasses import dataclass, field
from typing import Any

from schemas.catalogue import ScenarioField
from schemas.errors import MOST_LISTED, BadInput, Fault, fault, pointer, suggestion
from schemas.raw import Path
from service.files.importing.table import folded, listed
from service.files.scenarios.cells import Place
from service.files.scenarios.layout import BY_LABEL, BY_POSITION, DEMAND, Kind, kinds, label_of
from service.files.scenarios.periods import in_order

_MOST_WARNINGS = 40


@dataclass
class Remarks:
    faults: list[Fault] = field(default_factory=list)
    warnings: list[str] = field(default_factory=list)

    def refuse(self, place: Place, detail: str) -> None:
        self.faults.append(fault((), f"{place}: {detail}".removeprefix(": ")))
        if len(self.faults) >= MOST_LISTED:
            raise BadInput(self.faults)

    def warn(self, place: Place, text: str) -> None:
        sentence = f"{place}: {text}.".removeprefix(": ")
        self.warnings.append(sentence[0].upper() + sentence[1:])

    def check(self) -> None:
        if self.faults:
            raise BadInput(self.faults)

    def shown(self) -> list[str]:
        more = len(self.warnings) - _MOST_WARNINGS
        return self.warnings[:_MOST_WARNINGS] + [f"And {more:,} more warnings."] * (more > 0)


@dataclass(slots=True)
class Given:
    """One field of one thing, or one entry of its map: a value for all periods, and some by period."""

    place: Place
    whole: Any = None
    by_key: dict[str, Any] = field(default_factory=dict)
    form: str | None = None
    row: Place | None = None  # of the values by period
    columns: dict[str, int] = field(default_factory=dict)
    down: dict[str, Place] = field(default_factory=dict)  # instead, where periods run down the sheet
    name_place: Place | None = None
    promised: Place | None = None  # a cell that says "by period"

    def place_of(self, key: str) -> Place:
        if key in self.down:
            return self.down[key]
        if self.row and key in self.columns:
            return self.row.at(self.columns[key])
        return self.place if self.whole is not None else self.row or self.place


@dataclass
class Thing:
    kind: Kind
    name: str
    place: Place
    columns: dict[str, int] = field(default_factory=dict)  # of its row, by the path of the field
    given: dict[tuple[str, str | None], Given] = field(default_factory=dict)
    within: dict[str, "Things"] = field(default_factory=dict)

    def things(self, kind: Kind) -> "Things":
        return self.within.setdefault(kind.path, Things())

    def entry(self, field: ScenarioField, name: str | None, place: Place) -> Given:
        return self.given.setdefault((field.path, name), Given(place))


class Things:
    """A name is found as it is written, or else whatever its case and spacing, if only one fits."""

    def __init__(self) -> None:
        self.by_name: dict[str, Thing] = {}
        self._by_folded: dict[str, Thing | None] = {}

    def add(self, thing: Thing) -> Thing:
        self.by_name[thing.name] = thing
        self._by_folded[folded(thing.name)] = None if folded(thing.name) in self._by_folded else thing
        return thing

    def find(self, name: str) -> Thing | None:
        return self.by_name.get(name) or self._by_folded.get(folded(name))

    def unknown(self, kind: Kind, name: str) -> str:
        return f"{name!r} is not on the sheet {kind.label!r}{suggestion(name, self.by_name)}"


@dataclass
class Sources:
    """Where each value of a document came from."""

    labels: Sequence[str] = ()
    places: dict[str, Place] = field(default_factory=dict)
    givens: dict[str, Given] = field(default_factory=dict)
    things: dict[str, Thing] = field(default_factory=dict)

    def located(self, wrong: Fault) -> Fault:
        place = self._place(wrong.pointer, is_name="the name of" in wrong.detail)
        return Fault(pointer=wrong.pointer, detail=f"{place}: {wrong.detail}") if str(place or "") else wrong

    def _place(self, at: str, *, is_name: bool) -> Place | None:
        above, _, step = at.rpartition("/")
        if given := self.givens.get(at):
            return (given.name_place if is_name else None) or given.place_of("")
        if given := self.givens.get(above):
            is_index = step.isdecimal() and int(step) < len(self.labels)
            return given.place_of(self.labels[int(step)] if is_index else step)
        if at not in self.things and (thing := self.things.get(above)) and thing.kind.path:
            return thing.place.at(thing.columns.get(f"{thing.kind.path}/*/{step}"))
        return self.places.get(at) or (self._place(above, is_name=False) if above else None)


class Gathered:
    def __init__(self) -> None:
        self.root = Thing(kinds()[""], "", Place(None))
        self.remarks, self.sources = Remarks(), Sources()
        self.labels: list[str] = []
        self._outside: dict[str | None, set[str]] = {}

    def set_whole(self, given: Given, value: Any, place: Place) -> None:
        if given.whole is not None and given.whole != value:
            self.remarks.refuse(place, f"another value for this is at {given.place}; expected only one")
        given.whole, given.place = value, place

    def set_for(self, given: Given, key: str, value: Any, place: Place) -> None:
        if given.by_key.setdefault(key, value) != value:
            self.remarks.refuse(
                place, f"another value for this is at {given.place_of(key)}; expected only one"
            )

    def known_name(self, noun: str | None, name: str) -> str:
        """As the sheet of such things spells it."""
        kind = next((each for each in kinds().values() if each.noun == noun and not each.parent), None)
        thing = self.root.things(kind).find(name) if kind else None
        return thing.name if thing else name

    def document(self) -> dict[str, Any]:
        self.sources.labels = self.labels
        document = self._object(self.root, ())
        for sheet, labels in self._outside.items():
            outside = f"the values for {listed(in_order(labels), 4)} are outside the periods that are planned"
            self.remarks.warn(Place(sheet), outside)
        return document

    def _object(self, thing: Thing, path: Path) -> dict[str, Any]:
        found: dict[str, Any] = {"name": thing.name} if thing.kind.naming else {}
        self.sources.things[pointer(*path)], self.sources.places[pointer(*path)] = thing, thing.place
        entries: dict[str, dict[str | None, Given]] = {}
        for (field_path, name), given in thing.given.items():
            entries.setdefault(field_path, {})[name] = given
        for member in thing.kind.members:
            if member.path not in entries and member.path not in thing.within:
                continue
            steps = thing.kind.steps_to(member)
            values = list(self._values(thing, member, entries.get(member.path, {}), (*path, *steps)))
            if len(values) > 1:
                both = f"{label_of(member.path)!r} has rows on another sheet too; expected it in one place"
                self.remarks.refuse(entries[member.path][None].place, both)
            if values:
                holder = found
                for step in steps[:-1]:
                    holder = holder.setdefault(step, {})
                holder[steps[-1]] = values[0]
        return found

    def _values(
        self, thing: Thing, member: ScenarioField, entries: dict[str | None, Given], path: Path
    ) -> Iterator[Any]:
        if None in entries and (value := self._value(member, entries[None], path)) is not None:
            yield value
        named = {name: self._value(member, each, (*path, name)) for name, each in entries.items() if name}
        if named := {name: value for name, value in named.items() if value is not None}:
            self.sources.places[pointer(*path)] = entries[next(iter(named))].place
            yield named
        if member.path in thing.within and (inner := thing.within[member.path].by_name):
            yield [self._object(each, (*path, index)) for index, each in enumerate(inner.values())]

    def _value(self, member: ScenarioField, given: Given, path: Path) -> Any:
        self.sources.givens[pointer(*path)] = given
        if given.promised and not given.by_key:
            self.remarks.refuse(
                given.promised, "no period has a value; expected some, a number here, or a blank"
            )
        if not (given.by_key or given.form):
            return given.whole
        if member.kind == "numbers":
            return self._series(member, given)
        horizon = set(self.labels)
        fits = given.whole is None and given.by_key.keys() <= horizon
        if (
            fits
            and given.form != BY_LABEL
            and (given.form == BY_POSITION or len(given.by_key) == len(horizon))
        ):
            return [given.by_key.get(label) for label in self.labels]
        for key in given.by_key.keys() - horizon:
            if key[0].isdecimal():
                self._outside.setdefault(given.place_of(key).sheet, set()).add(key)
        by_key = {key: given.by_key[key] for key in in_order(given.by_key)}
        return by_key if given.whole is None else {"default": given.whole, **by_key}

    def _series(self, member: ScenarioField, given: Given) -> list[Any]:
        count = 0 if member.path == DEMAND else max(map(int, given.by_key), default=0)
        keys = self.labels if member.path == DEMAND else [str(each + 1) for each in range(count)]
        for key in keys:
            if key not in given.by_key:
                self.remarks.refuse(
                    given.place_of(key), f"no {member.label.lower()} for {key}; type 0, or delete the column"
                )
                break
        return [given.by_key.get(key) for key in keys]

"""Which sheets a scenario's workbook has, and what each holds. All of it follows from the catalogue."""

from dataclasses import dataclass
from functools import cache, cached_property
from typing import Literal

from schemas import catalogue
from schemas.catalogue import ScenarioField
from service.files.importing.table import folded

DEMAND = "/products/*/demand"
START, BUCKET = "/start", "/bucket"
GUIDE, SETTINGS = "Read me", "Settings"
NUMBER, VALUE, FORM, NOTES = "No.", "Value", "Kept", "Notes"
BY_POSITION, BY_LABEL = "by position", "by label"
NONE, BY_PERIOD = "none", "by period"
_LONGEST_TITLE = 31


@dataclass(frozen=True, eq=False)
class Kind:
    """A list of things, such as products; or, with no path, the scenario's own settings."""

    path: str
    label: str
    help: str = ""
    rare: bool = False
    parent: "Kind | None" = None

    @cached_property
    def members(self) -> list[ScenarioField]:
        """Its fields, through any sections, but not those of the lists within it."""
        return [each for each in catalogue.fields().values() if _list_of(each.path) == self.path]

    @cached_property
    def naming(self) -> ScenarioField | None:
        return catalogue.fields().get(f"{self.path}/*/name")

    @cached_property
    def values(self) -> list[ScenarioField]:
        others = ("section", "list")
        return [each for each in self.members if each.kind not in others and each is not self.naming]

    @property
    def noun(self) -> str:
        plural = self.path.rpartition("/")[2]
        return plural.removesuffix("es" if plural.endswith("sses") else "s")

    @property
    def lineage(self) -> list["Kind"]:
        """The kinds whose names say which thing a row is about: a route needs its product's too."""
        return [*(self.parent.lineage if self.parent else ()), self] if self.path else []

    @property
    def key_headings(self) -> list[str]:
        return [each.noun.capitalize() if each.naming else NUMBER for each in self.lineage]

    def steps_to(self, field: ScenarioField) -> tuple[str, ...]:
        return tuple(field.path.removeprefix(f"{self.path}/*" if self.path else "").split("/")[1:])


@dataclass(frozen=True, eq=False)
class Sheet:
    """`things` has a column for each field, `rows` a row for each value, `matrix` a column for each thing."""

    title: str
    shape: Literal["things", "rows", "matrix"]
    kind: Kind
    fields: list[ScenarioField]
    help: str
    field_heading: str | None = None  # of the column that says which field a row holds
    name_heading: str | None = None  # of the column with the keys of a map
    has_value: bool = False
    across: Literal["periods", "positions"] | None = None
    rare: bool = False

    @property
    def key_headings(self) -> list[str]:
        keys = [] if self.shape == "matrix" else self.kind.key_headings
        return [*keys, *filter(None, (self.field_heading, self.name_heading))]


def _list_of(path: str) -> str:
    return path.rpartition("/*/")[0]


@cache
def kinds() -> dict[str, Kind]:
    """By path, each after its parent."""
    found = {"": Kind("", SETTINGS)}
    for each in catalogue.fields().values():
        if each.kind == "list":
            parent = found[_list_of(each.path)] if "*" in each.path else None
            found[each.path] = Kind(each.path, each.label, each.help, each.rare, parent)
    return found


def kind_of(field: ScenarioField) -> Kind:
    return kinds()[_list_of(field.path)]


def may_be_one_number(field: ScenarioField) -> bool:
    return field.kind == "map" and field.names == "department"


def holds_words(field: ScenarioField) -> bool:
    """A map by period holds lists of options, where any other holds numbers."""
    return field.kind == "map" and field.names == "period"


@cache
def label_of(path: str) -> str:
    """A field's label; with its section's, if another field of the same things has that label too."""
    fields = catalogue.fields()
    field, section = fields[path], fields.get(path.rpartition("/")[0])
    shared = sum(folded(each.label) == folded(field.label) for each in kind_of(field).values) > 1
    return f"{field.label} ({section.label.lower()})" if shared and section else field.label


@cache
def sheets() -> list[Sheet]:
    return [sheet for kind in kinds().values() for sheet in _sheets_of(kind)]


def _sheets_of(kind: Kind) -> list[Sheet]:
    if not kind.path:
        help = "What holds for the whole plant. A blank value is left at its default."
        main = Sheet(SETTINGS, "rows", kind, kind.values, help, "Setting", has_value=True)
        return [main, *_by_period(kind, "Setting")]
    lists = [each for each in kind.members if each.kind == "list"]
    plain = [each for each in kind.values if each.kind not in ("map", "numbers") or may_be_one_number(each)]
    help = f"{kind.help}. A row for each."
    main = Sheet(kind.label, "things", kind, plain + lists, help, rare=kind.rare)
    series = [_series(kind, each) for each in kind.values if each.kind == "numbers"]
    maps = [_map(kind, each) for each in kind.values if each.kind == "map"]
    return [*series[:1], main, *_by_period(kind, "Field"), *series[1:], *maps]


def _by_period(kind: Kind, heading: str) -> list[Sheet]:
    fields = [each for each in kind.values if each.per_period and each.kind == "number"]
    help = f"Only what varies. A blank period takes the value on the sheet {kind.label}."
    sheet = Sheet(
        f"{kind.label} by period", "rows", kind, fields, help, heading, None, False, "periods", kind.rare
    )
    return [sheet] if fields else []


def _series(kind: Kind, field: ScenarioField) -> Sheet:
    if field.path == DEMAND:
        help = "Units in each period. These columns are the periods that are planned: add or delete some."
        return Sheet(field.label, "rows", kind, [field], help, across="periods")
    title = field.label[:_LONGEST_TITLE]
    return Sheet(title, "rows", kind, [field], f"{field.help}.", across="positions", rare=field.rare)


def _map(kind: Kind, field: ScenarioField) -> Sheet:
    noun, rare = (field.names or "name").capitalize(), kind.rare or field.rare or may_be_one_number(field)
    if field.names == "product" and kind.naming and not (kind.parent or field.per_period):
        help = f"A row for each product, and a column headed with the name of each {kind.noun}."
        return Sheet(field.label[:_LONGEST_TITLE], "matrix", kind, [field], help, None, noun, rare=rare)
    heading = f"{noun} used" if noun in kind.key_headings else noun
    title, help = (
        f"{kind.label} - {field.label}"[:_LONGEST_TITLE],
        f"{field.label}, in {field.unit}: a row for each {field.names} of each {kind.noun}.",
    )
    across: Literal["periods"] | None = "periods" if field.per_period else None
    return Sheet(title, "rows", kind, [field], help, None, heading, True, across, rare)

"""Every scenario field, plan quantity, cost and criterion, with its name for people, its unit and its help.

The words stand beside the fields themselves. Sentences, tables, exports, the page and docs read them here.
A path is a JSON Pointer with * for each index or name: /products/*/demand.
"""

import re
from collections.abc import Iterator
from functools import cache
from types import NoneType, UnionType
from typing import Annotated, Any, Literal, Union, get_args, get_origin

from pydantic import BaseModel, Field
from pydantic.fields import FieldInfo

from schemas.criteria import MEASURES, sign_of
from schemas.outputs import Output
from schemas.plan import Costs, Plan
from schemas.scenario import Scenario
from schemas.terms import Lever, Term, Unit

Kind = Literal["number", "numbers", "text", "flag", "choice", "map", "list", "section"]


class Entry(Output):
    path: str
    name: str = Field(description="As in JSON and CSV.")
    label: str
    unit: Unit
    help: str


class ScenarioField(Entry):
    kind: Kind = Field(
        description="`numbers` is a list; a `list` holds sections; a `map` is keyed by name, and one that "
        "names departments may be a single number while there is only one."
    )
    per_period: bool = Field(description="For a map: whether each of its values is.")
    required: bool
    default: float | str | bool | None
    otherwise: str | None = Field(description="What holds when it is left out, where that is no value.")
    choices: list[str] | None
    names: str | None = Field(description="What its value, or each key of a map, is the name of.")
    lever: Lever | None
    rare: bool = Field(description="Whether a form may keep it folded away.")


class Quantity(Entry):
    level: bool = Field(description="Like stock, it has no meaningful sum over periods.")


class Criterion(Entry):
    more_is_better: bool


class Catalogue(Output):
    fields: list[ScenarioField]
    quantities: list[Quantity]
    costs: list[Quantity]
    criteria: list[Criterion]


def catalogue() -> Catalogue:
    return Catalogue(
        fields=[*fields().values()],
        quantities=[*quantities().values()],
        costs=[*costs().values()],
        criteria=[*criteria().values()],
    )


@cache
def fields() -> dict[str, ScenarioField]:
    """By path, each section before its members."""
    return {
        path: _scenario_field(path, info, words) for path, info, words in _described(Scenario, "") if words
    }


@cache
def quantities() -> dict[str, Quantity]:
    """By path within a plan: /hired, /products/*/produced."""
    return {each.path: each for each in _quantities(Plan, "") if not each.path.startswith("/costs/")}


@cache
def costs() -> dict[str, Quantity]:
    return {each.name: each for each in _quantities(Costs, "/costs")}


@cache
def criteria() -> dict[str, Criterion]:
    return {
        name: Criterion(
            path=f"/criteria/{name}",
            name=name,
            label=each.label,
            unit=each.unit,
            help=each.help,
            more_is_better=sign_of(name) < 0,
        )
        for name, each in MEASURES.items()
    }


def is_per_period(pointer: str) -> bool:
    """Whether a pointer, such as /products/3/demand, is to a whole per-period value."""
    return bool(_per_period().fullmatch(pointer))


def lever_at(pointer: str) -> Lever | None:
    """The lever that a pointer such as /limits/hire/0 moves; goals are not fields, and give None."""
    return next((lever for pattern, lever in _levers() if pattern.fullmatch(pointer)), None)


@cache
def _per_period() -> re.Pattern[str]:
    paths = [each.path + "/*" * (each.kind == "map") for each in fields().values() if each.per_period]
    return re.compile("|".join(path.replace("*", "[^/]+") for path in paths))


@cache
def _levers() -> list[tuple[re.Pattern[str], Lever]]:
    return [
        (re.compile((each.path + "/*" * each.per_period).replace("*", "[^/]+")), each.lever)
        for each in fields().values()
        if each.lever
    ]


def _described(model: type[BaseModel], path: str) -> Iterator[tuple[str, FieldInfo, Term | None]]:
    for name, info in model.model_fields.items():
        here, (form, *_) = f"{path}/{info.alias or name}", _forms(info.annotation)
        yield here, info, next((each for each in info.metadata if isinstance(each, Term)), None)
        member = get_args(form)[0] if get_origin(form) is list else form
        if _is_model(member):
            yield from _described(member, here if member is form else f"{here}/*")


def _quantities(model: type[BaseModel], path: str) -> Iterator[Quantity]:
    for here, _, words in _described(model, path):
        if words:
            yield Quantity(**_entry(here, words), level=words.level)


def _entry(path: str, words: Term) -> dict[str, Any]:
    name = path.rpartition("/")[2]
    return {"path": path, "name": name, "label": words.label, "unit": words.unit, "help": words.help}


def _scenario_field(path: str, info: FieldInfo, words: Term) -> ScenarioField:
    forms = _forms(info.annotation)
    kind = _kind(forms)
    values = _forms(get_args(forms[-1])[1]) if kind == "map" else forms
    return ScenarioField(
        **_entry(path, words),
        kind=kind,
        per_period=_varies(values) or path == "/products/*/demand",
        required=info.is_required(),
        default=info.default if isinstance(info.default, int | float | str) else None,
        otherwise=words.default,
        choices=list(get_args(forms[0])) if kind == "choice" else None,
        names=words.names,
        lever=words.lever,
        rare=words.rare,
    )


def _kind(forms: list[Any]) -> Kind:
    first, origin = forms[0], get_origin(forms[0])
    if get_origin(forms[-1]) is dict and not _varies(forms):
        return "map"
    if origin is list:
        return "list" if _is_model(get_args(first)[0]) else "numbers"
    if origin is Literal:
        return "choice"
    return (
        "section" if _is_model(first) else "text" if first is str else "flag" if first is bool else "number"
    )


def _varies(forms: list[Any]) -> bool:
    return list[float | None] in forms


def _forms(annotation: Any) -> list[Any]:
    """The types that a value may have, null aside."""
    if get_origin(annotation) is Annotated:
        return _forms(get_args(annotation)[0])
    if get_origin(annotation) in (Union, UnionType):
        return [form for each in get_args(annotation) if each is not NoneType for form in _forms(each)]
    return [annotation]


def _is_model(form: Any) -> bool:
    return isinstance(form, type) and issubclass(form, BaseModel)

"""Plain names for criteria and for the values of a scenario, as typed in `mcapp study`."""

import json
import re
from collections.abc import Iterator, Sequence
from dataclasses import dataclass
from typing import Any

from ledger.documents import Document, labels_of
from schemas import catalogue
from schemas.errors import pointer, suggestion
from schemas.wording import listed

_VALUE = re.compile(r"[-+]?[\d.,]+(e[-+]?\d+)?%?|null|none|true|false", re.IGNORECASE)
_THOUSANDS = re.compile(r"-?[1-9]\d{0,2}(,\d{3})+(\.\d+)?")
_JOINTS = {"of", "for", "in", "on", "to", "by", "period"}


@dataclass(frozen=True)
class _Place:
    field: catalogue.ScenarioField
    path: str
    owners: tuple[str, ...]  # a product and its route, a class, or none


def _words(text: str) -> list[str]:
    return [word for word in re.split(r"[\s_]+", text.casefold()) if word and word not in _JOINTS]


def criterion_named(text: str, known: Sequence[str]) -> str:
    """By its name or its label, in any case. Raises ValueError, listing the right ones."""
    if name := _criterion(_words(text), known):
        return text if text in known else name
    got = f", got {text[:60]!r}{suggestion(text, known)}" if text else ""
    raise ValueError(f"expected the name of a criterion ({', '.join(known)}){got}")


def _criterion(words: list[str], known: Sequence[str]) -> str | None:
    labels = {name: each.label for name, each in catalogue.criteria().items()}
    return next((name for name in known if words in (_words(name), _words(labels.get(name, name)))), None)


def changes_named(arguments: list[str], scenario: Document, criteria: Sequence[str]) -> Document:
    """The `set` and `scale` of a trial, from names that are each followed by a value. Raises ValueError."""
    places = [] if scenario.get("kind") == "linear" else list(_places(scenario))
    changes: Document = {"set": {}, "scale": {}}
    for words, text in _pairs(arguments, {owner for place in places for owner in place.owners}):
        is_relative = text.endswith("%") and text[0] in "+-"
        path, unit = _path(words, scenario, places, criteria, any_owner=is_relative)
        if text.endswith("%") and not is_relative and unit != "share":
            raise ValueError(f"expected a number, or a change such as +{text} or -{text}")
        value = _value(text.removesuffix("%").removeprefix("+") if _VALUE.fullmatch(text) else text)
        if text.endswith("%") and isinstance(value, int | float):
            value = (100 * is_relative + value) / 100
        changes["scale" if is_relative else "set"][path] = value
    return changes


def _pairs(arguments: list[str], names: set[str]) -> Iterator[tuple[list[str], str]]:
    words: list[str] = []
    for each, following in zip(arguments, [*arguments[1:], None], strict=False):
        is_number = _VALUE.fullmatch(each) and each not in names and not _VALUE.fullmatch(following or "")
        if words and (following is None or words[0].startswith("/") or is_number):
            yield words, each
            words = []
        else:
            words.append(each)
    if words or not arguments:
        raise ValueError("expected a name and a value, such as: set overtime cost 80")


def _value(text: str) -> Any:
    try:
        return (
            None
            if text == "none"
            else json.loads(text.replace(",", "") if _THOUSANDS.fullmatch(text) else text)
        )
    except ValueError:
        return text


def _path(
    typed: list[str], scenario: Document, places: list[_Place], criteria: Sequence[str], *, any_owner: bool
) -> tuple[str, str]:
    """A pointer, and the unit of its value."""
    text = " ".join(typed)
    if text.startswith("/"):
        return text, ""
    words = _words(text)
    if name := _criterion(words, criteria) or _criterion(
        [each for each in words if each != "goal"], criteria
    ):
        return pointer("goals", name), ""
    if not places:
        return _linear_bound(typed, scenario, criteria), ""
    labels = [label.casefold() for label in labels_of(scenario)]
    found, period = _matching(places, words, any_owner=any_owner), ""
    if not found and words and words[-1] in labels:
        found, period = _matching(places, words[:-1], any_owner=any_owner), f"/{labels.index(words[-1])}"
    if not found:
        raise ValueError(_unknown(text, places, criteria, labels))
    field = found[0].field
    if period and not field.per_period:
        raise ValueError(f"{field.label.lower()} has one value, not one for each period")
    return (found[0].path if len(found) == 1 else field.path) + period, field.unit


def _matching(places: list[_Place], words: list[str], *, any_owner: bool) -> list[_Place]:
    """The one place that the words name, or with `any_owner` all those of a field."""
    names = {path: _names(field) for path, field in catalogue.fields().items()}
    for place in places:
        owners = _words(" ".join(place.owners))
        if any(words in ([*name, *owners], [*owners, *name]) for name in names[place.field.path]):
            return [place]
    found = [place for place in places if words in names[place.field.path]]
    found = [place for place in found if place.field is found[0].field]
    if len(found) > 1 and not any_owner:
        raise ValueError(f"say whose it is: {listed([' '.join(place.owners) for place in found])}")
    return found


def _names(field: catalogue.ScenarioField) -> list[list[str]]:
    names = [field.name, field.label, field.path.replace("/", " ")]
    return [_words(each) for each in names + ([field.lever.label.replace("{}", "")] if field.lever else [])]


def _places(scenario: Document) -> Iterator[_Place]:
    def within(holder: Any, steps: list[str], path: str, owners: tuple[str, ...]) -> Iterator[_Place]:
        if len(steps) == 1:
            yield _Place(field, f"{path}/{steps[0]}", owners)
        elif steps[0] != "*":
            yield from within(holder.get(steps[0]) or {}, steps[1:], f"{path}/{steps[0]}", owners)
        else:
            for at, entry in enumerate(holder):
                name = entry.get("name") or " ".join(
                    entry[key] for key in ("from", "to", "on") if key in entry
                )
                yield from within(entry, steps[1:], f"{path}/{at}", (*owners, name))

    for field in catalogue.fields().values():
        if field.kind not in ("list", "section"):
            yield from within(scenario, field.path.split("/")[1:], "", ())


def _linear_bound(typed: list[str], problem: Document, criteria: Sequence[str]) -> str:
    name, side = " ".join(typed[:-1]), typed[-1]
    for section in ("constraints", "variables"):
        if side in ("min", "max") and name in problem.get(section, {}):
            return pointer(section, name, side)
    raise ValueError(
        f"expected a criterion ({', '.join(criteria)}), or a constraint or variable and min or max"
    )


def _unknown(text: str, places: list[_Place], criteria: Sequence[str], labels: list[str]) -> str:
    known = [" ".join([place.field.name.replace("_", " "), *place.owners]) for place in places[:20_000]]
    hint = suggestion(text, [*criteria, *known])
    return (
        f"expected a criterion ({', '.join(criteria)}), or a field, then whose it is, then perhaps a period "
        f"from {labels[0].upper()} to {labels[-1].upper()}; got {text[:60]!r}{hint}"
    )

"""What an export of a result holds, whatever the file format."""

import math
from collections.abc import Iterable, Iterator, Sequence
from typing import Any, NamedTuple

from schemas import catalogue

ResultJson = dict[str, Any]
Value = str | float | None

# Any other list of a plan gives its section its own name, in the singular.
_SECTIONS = {"": "workforce", "classes": "workforce"}
# Programs add up the section's rows of a measure, and `hired` has its sum there already.
_OF_A_CLASS = {"/classes/*/hired", "/classes/*/left", "/classes/*/promoted"}


class Series(NamedTuple):
    section: str
    name: str
    quantity: catalogue.Quantity
    values: Sequence[float]

    @property
    def total(self) -> float | None:
        return None if self.quantity.level else total_of(self.values)


class Listing(NamedTuple):
    """A small table whose first column names each row."""

    section: str
    fields: Sequence[str]
    rows: Sequence[Sequence[Value]]


def total_of(values: Sequence[float]) -> float:
    return float(f"{math.fsum(values):.15g}")


def added(rows: Iterable[Sequence[float]]) -> list[float]:
    return [round(sum(values), 9) for values in zip(*rows, strict=True)]


def criterion_label(name: str) -> str:
    """A linear problem's criteria have only the names that its author gave them."""
    known = catalogue.criteria().get(name)
    return known.label if known else name


def summary(result: ResultJson) -> Iterator[tuple[str, Value]]:
    for key in ("status", "reason", "minimize", "maximize", "gap"):
        if result.get(key) is not None:
            yield key, result[key]
    for warning in result.get("warnings") or ():
        yield "warning", warning


def plan_series(result: ResultJson) -> Iterator[Series]:
    """Each quantity of the catalogue that the plan has, member by member."""
    if not result.get("plan"):
        return
    by_holder: dict[tuple[str, ...], list[catalogue.Quantity]] = {}
    for quantity in catalogue.quantities().values():
        by_holder.setdefault(tuple(quantity.path.split("/")[1:-1:2]), []).append(quantity)
    for lists, quantities in by_holder.items():
        innermost = lists[-1] if lists else ""
        section = _SECTIONS.get(innermost, innermost.removesuffix("s"))
        for names, member in _members(result["plan"], lists):
            for quantity in quantities:
                if member.get(quantity.name) is not None:
                    own = "class" if quantity.path in _OF_A_CLASS else section
                    yield Series(own, " / ".join(names), quantity, member[quantity.name])


def _members(holder: dict[str, Any], lists: Sequence[str]) -> Iterator[tuple[list[str], dict[str, Any]]]:
    """What lies within nested lists, such as products and their routes, with the names on the way."""
    if not lists:
        yield [], holder
        return
    for member in holder.get(lists[0]) or ():
        name = member["name"] if "name" in member else f"{member['from']} to {member['to']}"
        for names, inner in _members(member, lists[1:]):
            yield [name, *names], inner


def cost_series(result: ResultJson) -> list[Series]:
    costs = (result.get("plan") or {}).get("costs", {})
    return [
        Series("cost", "", quantity, costs[kind])
        for kind, quantity in catalogue.costs().items()
        if costs.get(kind) is not None
    ]


def shortfall_series(result: ResultJson) -> dict[str, list[float]]:
    """By product, the demand that must go unmet in each period."""
    found: dict[str, list[float]] = {}
    index = {label: at for at, label in enumerate(result.get("periods") or ())}
    for each in result.get("shortfall") or ():
        found.setdefault(each["product"], [0.0] * len(index))[index[each["period"]]] += each["units"]
    return found


def listings(result: ResultJson) -> Iterator[Listing]:
    """Those that the result has."""
    bottlenecks = [{**each, "paths": " ".join(each["paths"])} for each in result.get("bottlenecks") or ()]
    every = (
        _of_objects("prices", result.get("prices"), "path", "label", "value", "gain", "up_to", "sentence"),
        _of_objects("bottlenecks", bottlenecks, "paths", "label", "sentence"),
        _of_objects("conflict", result.get("conflict"), "path", "label", "sentence"),
        Listing("repair", ("path", "value"), list((result.get("repair") or {}).items())),
        Listing("values", ("variable", "value"), list((result.get("values") or {}).items())),
    )
    return (each for each in every if each.rows)


def _of_objects(section: str, objects: list[dict[str, Any]] | None, *fields: str) -> Listing:
    return Listing(section, fields, [[each.get(field) for field in fields] for each in objects or ()])

"""What an export of a result holds, whatever the file format."""

import math
from collections.abc import Iterator, Sequence
from typing import Any, NamedTuple

ResultJson = dict[str, Any]
Value = str | float | None

# A level has no meaningful sum over periods.
_LEVELS = {"workers", "inventory", "backlog"}


class Series(NamedTuple):
    section: str
    name: str
    measure: str
    values: Sequence[float]

    @property
    def total(self) -> float | None:
        is_level = self.section != "cost" and self.measure in _LEVELS
        return None if is_level else float(f"{math.fsum(self.values):.15g}")


class Listing(NamedTuple):
    """A small table whose first column names each row."""

    section: str
    fields: Sequence[str]
    rows: Sequence[Sequence[Value]]


def summary(result: ResultJson) -> Iterator[tuple[str, Value]]:
    for key in ("status", "reason", "minimize", "gap"):
        if result.get(key) is not None:
            yield key, result[key]
    for warning in result.get("warnings") or ():
        yield "warning", warning


def plan_series(result: ResultJson) -> Iterator[Series]:
    plan = result.get("plan")
    if not plan:
        return
    yield Series("workforce", "", "hired", plan["hired"])
    for section, members in (("workforce", plan["classes"]), ("product", plan["products"])):
        for member in members:
            for measure, values in member.items():
                if isinstance(values, list):
                    yield Series(section, member["name"], measure, values)


def cost_series(result: ResultJson) -> list[Series]:
    costs = (result.get("plan") or {}).get("costs", {})
    return [Series("cost", "", kind, values) for kind, values in costs.items()]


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

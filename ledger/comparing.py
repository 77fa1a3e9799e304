"""How two scenarios, or two plans, differ."""

from collections.abc import Iterator
from typing import Any

from schemas.catalogue import is_per_period
from schemas.comparing import Change, Difference
from schemas.errors import pointer
from schemas.relations import horizon_of
from schemas.result import Movement
from schemas.values import by_position

_SUMMED = {
    "classes": ("fired", "workers", "idle", "overtime"),
    "products": ("produced", "subcontracted", "inventory", "backlog", "lost"),
}


def differences(a: dict[str, Any], b: dict[str, Any]) -> list[Difference]:
    labels = horizon_of(a).labels, horizon_of(b).labels

    def walk(one: Any, other: Any, path: str) -> Iterator[Difference]:
        if one == other:
            return
        if labels[0] and labels[1] and is_per_period(path):
            one, other = by_position(one, labels[0]), by_position(other, labels[1])
        if isinstance(one, dict | None) and isinstance(other, dict | None):
            one, other = one or {}, other or {}
            for key in one | other:
                yield from walk(one.get(key), other.get(key), path + pointer(key))
        elif isinstance(one, list) and isinstance(other, list) and len(one) == len(other):
            for index, pair in enumerate(zip(one, other, strict=True)):
                yield from walk(pair[0], pair[1], path + pointer(index))
        else:
            yield Difference(path=path, a=one, b=other)

    return list(walk(a, b, ""))


def changes(a: dict[str, float] | None, b: dict[str, float] | None) -> dict[str, Change]:
    a, b = a or {}, b or {}
    return {name: Change(a=a[name], b=b[name], change=minus(b[name], a[name])) for name in a if name in b}


def minus(value: float, other: float) -> float:
    """Without the noise that is left when two nearly equal numbers cancel."""
    return (
        0.0 if abs(value - other) <= 1e-11 * max(abs(value), abs(other)) else float(f"{value - other:.11g}")
    )


def movement(before: dict[str, Any], after: dict[str, Any]) -> Movement | None:
    """Between two results, over the periods that they share."""
    if not before.get("plan") or not after.get("plan"):
        return None
    periods = [label for label in after["periods"] if label in before["periods"]]

    def totals(result: dict[str, Any]) -> dict[str, list[float]]:
        plan, places = result["plan"], [result["periods"].index(label) for label in periods]
        lists = {"hired": [plan["hired"]], "cost": list(plan["costs"].values())}
        for section, names in _SUMMED.items():
            lists |= {name: [each[name] for each in plan[section]] for name in names}
        return {name: [sum(values[at] for values in each) for at in places] for name, each in lists.items()}

    old, new = totals(before), totals(after)
    return Movement(periods=periods, **{name: list(map(minus, new[name], old[name])) for name in new})

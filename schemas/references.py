"""Checks that each name in a scenario is that of something in it. It reads the raw document."""

from collections.abc import Iterator
from typing import Any

from schemas.errors import Fault, fault, suggestion
from schemas.raw import Entries, Path, name_in
from schemas.sections import Sections, sections_of

MAX_ROUTES = 50_000
MAX_USAGES = 100_000
MAX_ROUTE_LINKS = 500_000  # inputs and uses of resources, over all routes
# Each suggestion compares against every name.
_MOST_SUGGESTIONS = 20

Uses = list[tuple[Path, str]]


def reference_faults(document: Any) -> Iterator[Fault]:
    found = sections_of(document)
    routes = [each for group in found.routes for each in group]
    usage, stocked = _keys(found.resources, "usage"), _keys(found.resources, "stock_usage")
    inputs, machines = _keys(routes, "inputs"), _keys(routes, "usage") + _keys(routes, "setup_usage")
    counts = (
        ("resources", "usages", len(usage) + len(stocked), MAX_USAGES),
        ("products", "routes", len(routes), MAX_ROUTES),
        ("products", "inputs and usages of routes", len(inputs) + len(machines), MAX_ROUTE_LINKS),
    )
    for section, what, count, most in counts:
        if count > most:
            yield fault([section], f"expected at most {most:,} {what} in all, got {count:,}")
            return
    for group in (found.products, found.classes, found.resources, *found.routes):
        yield from _duplicate_names(group)
    if products := _names(found.products, "name"):
        charged = _values(found.tiers + found.squares, "product")
        yield from _unknown(usage + stocked + inputs + charged, products, "product")
    yield from _unknown(machines, _names(found.resources, "name"), "resource")
    yield from _usage_beside_routes(found, usage)
    if found.classes:
        moved = _values(found.moves, "from") + _values(found.moves, "to")
        yield from _unknown(moved, _names(found.classes, "name"), "class")
        work = _keys(found.products, "labor_per_unit") + _keys(routes, "labor")
        yield from _unknown(work, _names(found.classes, "department"), "department")


def _keys(entries: Entries, field: str) -> Uses:
    return [
        ((*path, field, name), name)
        for path, entry in entries
        if isinstance(entry.get(field), dict)
        for name in entry[field]
    ]


def _values(entries: Entries, field: str) -> Uses:
    return [((*path, field), name) for path, entry in entries if (name := name_in(entry.get(field)))]


def _names(entries: Entries, field: str) -> set[str]:
    return {name for _, name in _values(entries, field)}


def _unknown(uses: Uses, names: set[str], kind: str) -> Iterator[Fault]:
    unknown = [(path, name) for path, name in uses if name not in names]
    for rank, (path, name) in enumerate(unknown):
        hint = suggestion(name, names) if rank < _MOST_SUGGESTIONS else ""
        hint = hint if names else f"; the scenario has no {kind}s"
        yield fault(path, f"expected the name of a {kind}, got {name[:60]!r}{hint}")


def _duplicate_names(entries: Entries) -> Iterator[Fault]:
    first_use: dict[str, Path] = {}
    for path, name in _values(entries, "name"):
        if (earlier := first_use.setdefault(name, path)) != path:
            yield fault(path, f"duplicate name {name!r}, also at entry {earlier[-2]}; expected a new one")


def _usage_beside_routes(found: Sections, usage: Uses) -> Iterator[Fault]:
    routed = _names([each for each in found.products if each[1].get("routes") is not None], "name")
    for path, name in usage:
        if name in routed:
            yield fault(path, f"{name!r} has routes; expected its use of resources in each route's 'usage'")

"""Checks between the fields of a scenario.

They read the raw document, so that one answer lists them together with the faults of single values.
A value of the wrong type is passed over here: its own field reports it.
"""

from collections import Counter
from collections.abc import Iterator
from contextlib import suppress
from typing import Any

from pydantic import TypeAdapter

from schemas.errors import Fault, fault, suggestion
from schemas.periods import EXAMPLES, Bucket, first_day, period_labels
from schemas.scenario import MAX_PRODUCTS, MAX_RESOURCES, MAX_TIERS
from schemas.values import MAX_PERIODS, Horizon, Range, read_name
from schemas.workforce import MAX_CLASSES

MAX_USAGES = 100_000
# Each suggestion compares against every product name.
_MOST_SUGGESTIONS = 20
_FLAG = TypeAdapter(bool)

Path = tuple[str | int, ...]
Entries = list[tuple[Path, dict[str, Any]]]


def horizon_of(document: Any) -> Horizon:
    """The commonest length of demand is the horizon, so that the odd list out gets the blame."""
    demands = (product.get("demand") for _, product in _entries(document, MAX_PRODUCTS, "products"))
    lengths = Counter(
        len(each) for each in demands if isinstance(each, list) and 0 < len(each) <= MAX_PERIODS
    )
    length = lengths.most_common(1)[0][0] if lengths else None
    start, bucket = _member(document, "start"), _bucket(document)
    known = start is None or (bucket and isinstance(start, str) and first_day(start, bucket))
    labels = period_labels(start, bucket or "month", length) if length and known else None
    return Horizon(length, labels, bucket if start else None)


def relation_faults(document: Any) -> Iterator[Fault]:
    products = _entries(document, MAX_PRODUCTS, "products")
    classes = _entries(document, MAX_CLASSES, "workforce", "classes")
    resources = _entries(document, MAX_RESOURCES, "resources")
    yield from _start(document)
    for entries in (products, classes, resources):
        yield from _duplicate_names(entries)
    yield from _product_references(products, resources, _entries(document, MAX_TIERS, "tiers"))
    for path, first_class in classes[:1]:
        for place, share in _numbers(first_class.get("promotion"), (*path, "promotion")):
            if share and path[-1] == 0:
                yield fault(place, "the first class is the most senior and cannot be promoted; expected 0")
    with suppress(ValueError):
        if _FLAG.validate_python(_member(document, "rules", "whole_workers")):
            yield from _fractions_of_workers(document, classes)


def _start(document: Any) -> Iterator[Fault]:
    start, bucket = _member(document, "start"), _bucket(document)
    if bucket and isinstance(start, str) and not first_day(start, bucket):
        hints = [f"; for {other}s, set bucket to {other!r}" for other in EXAMPLES if first_day(start, other)]
        expected = f"expected a {bucket} such as {EXAMPLES[bucket]!r}"
        yield fault(["start"], f"{expected}, got {start[:60]!r}{''.join(hints)}")


def _duplicate_names(entries: Entries) -> Iterator[Fault]:
    first_use: dict[str, Path] = {}
    for path, entry in entries:
        name = _name(entry.get("name"))
        if name and first_use.setdefault(name, path) != path:
            earlier = first_use[name][-1]
            yield fault(
                (*path, "name"), f"duplicate name {name!r}, also at entry {earlier}; expected a new one"
            )


def _product_references(products: Entries, resources: Entries, tiers: Entries) -> Iterator[Fault]:
    references: list[tuple[Path, str]] = []
    for path, resource in resources:
        if isinstance(usage := resource.get("usage"), dict):
            references += [((*path, "usage", name), name) for name in usage]
    if len(references) > MAX_USAGES:
        yield fault(["resources"], f"expected at most {MAX_USAGES:,} usages in all, got {len(references):,}")
        return
    for path, tier in tiers:
        if name := _name(tier.get("product")):
            if tier.get("on") in ("hire", "fire", "overtime"):
                yield fault((*path, "product"), "expected only in a tier on 'inventory' or 'subcontract'")
            else:
                references.append(((*path, "product"), name))
    names = {name for _, product in products if (name := _name(product.get("name")))}
    unknown = [(path, name) for path, name in references if names and name not in names]
    for rank, (path, name) in enumerate(unknown):
        hint = suggestion(name, names) if rank < _MOST_SUGGESTIONS else ""
        yield fault(path, f"expected the name of a product, got {name[:60]!r}{hint}")


def _fractions_of_workers(document: Any, classes: Entries) -> Iterator[Fault]:
    counts = [
        (_member(document, "fixed", name), ("fixed", name), "a whole number") for name in ("hire", "fire")
    ]
    fields = {"initial": "a whole number", "attrition": "0 or 1", "promotion": "0 or 1"}
    per_class = [(entry.get(name), (*path, name), fields[name]) for path, entry in classes for name in fields]
    for value, path, expected in [*counts, *per_class]:
        for place, number in _numbers(value, path):
            if not number.is_integer():
                yield fault(place, f"expected {expected}, since rules.whole_workers is on; got {number}")


def _member(document: Any, *path: str) -> Any:
    for key in path:
        document = document.get(key) if isinstance(document, dict) else None
    return document


def _entries(document: Any, most: int, *path: str) -> Entries:
    entries = _member(document, *path)
    if not isinstance(entries, list) or len(entries) > most:
        return []
    return [((*path, index), entry) for index, entry in enumerate(entries) if isinstance(entry, dict)]


def _bucket(document: Any) -> Bucket | None:
    given = _member(document, "bucket")
    return next((bucket for bucket in EXAMPLES if bucket == ("month" if given is None else given)), None)


def _name(value: Any) -> str | None:
    with suppress(ValueError):
        return read_name(value)
    return None


def _numbers(value: Any, path: Path) -> Iterator[tuple[Path, float]]:
    members: list[tuple[Path, Any]] = [(path, value)]
    if isinstance(value, list):
        members = [((*path, index), member) for index, member in enumerate(value[:MAX_PERIODS])]
    elif isinstance(value, dict):
        members = [((*path, label), member) for label, member in value.items()]
    for place, member in members:
        with suppress(ValueError):
            yield place, Range().read(member)

"""Checks between the fields of a scenario.

Most read the raw document, so that one answer lists them together with the faults of single values.
A value of the wrong type is passed over here: its own field reports it.
"""

from collections import Counter
from collections.abc import Iterator
from contextlib import suppress
from typing import Any, get_args

from pydantic import TypeAdapter

from schemas.criteria import OF_SELLING
from schemas.errors import Fault, fault
from schemas.periods import EXAMPLES, Bucket, first_day, period_labels
from schemas.raw import Entries, entries, member, name_in, numbers
from schemas.scenario import MAX_PRODUCTS, OF_PEOPLE, Activity, Scenario
from schemas.sections import Sections, sections_of
from schemas.values import MAX_PERIODS, Horizon

_FLAG = TypeAdapter(bool)
_TWO_SIDED = ("inventory", "subcontract")


def horizon_of(document: Any) -> Horizon:
    """The commonest length of demand is the horizon, so that the odd list out gets the blame."""
    demands = (product.get("demand") for _, product in entries(document, MAX_PRODUCTS, "products"))
    lengths = Counter(
        len(each) for each in demands if isinstance(each, list) and 0 < len(each) <= MAX_PERIODS
    )
    length = lengths.most_common(1)[0][0] if lengths else None
    start, bucket = member(document, "start"), _bucket(document)
    known = start is None or (bucket and isinstance(start, str) and first_day(start, bucket))
    labels = period_labels(start, bucket or "month", length) if length and known else None
    return Horizon(length, labels, bucket if start else None)


def relation_faults(document: Any) -> Iterator[Fault]:
    found = sections_of(document)
    yield from _start(document)
    if found.products and all(each.get("demand") is None for _, each in found.products):
        yield fault((*found.products[0][0], "demand"), "missing; it is required of at least one product")
    if member(document, "minimize") is not None and member(document, "maximize") is not None:
        yield fault(["maximize"], "expected either 'minimize' or 'maximize', not both")
    yield from _routes(document, found)
    yield from _surcharges(found)
    yield from _classes(found)
    yield from _work_by_department(found)
    if member(document, "workforce") is None:
        yield from _workers_without_workforce(document)
    with suppress(ValueError):
        if _FLAG.validate_python(member(document, "rules", "whole_workers") or False):
            yield from _fractions_of_workers(document, found)


def criterion_faults(scenario: Scenario) -> Iterator[Fault]:
    uses = [(("goals", name), name) for name in scenario.goals]
    known = scenario.criteria
    for path, name in [(("maximize" if scenario.maximize else "minimize",), scenario.criterion), *uses]:
        if name not in known:
            needs = "a price or an ending_value" if name in OF_SELLING else "a forecast_error or a demand_sd"
            yield fault(path, f"the scenario has no {name}; that takes {needs} on some product")
    for name, level in scenario.goals.items():
        if level < 0 and name not in OF_SELLING:
            yield fault(("goals", name), f"expected a number from 0 to 1e+15, got {level:g}")


def _start(document: Any) -> Iterator[Fault]:
    start, bucket = member(document, "start"), _bucket(document)
    if bucket and isinstance(start, str) and not first_day(start, bucket):
        hints = [f"; for {other}s, set bucket to {other!r}" for other in EXAMPLES if first_day(start, other)]
        expected = f"expected a {bucket} such as {EXAMPLES[bucket]!r}"
        yield fault(["start"], f"{expected}, got {start[:60]!r}{''.join(hints)}")


def _bucket(document: Any) -> Bucket | None:
    given = member(document, "bucket")
    return next((bucket for bucket in EXAMPLES if bucket == ("month" if given is None else given)), None)


def _routes(document: Any, found: Sections) -> Iterator[Fault]:
    if not found.routes:
        return
    for path, product in found.products:
        for field, instead in (("labor_per_unit", "labor"), ("unit_cost", "unit_cost")):
            if product.get("routes") is not None and product.get(field) is not None:
                yield fault(
                    (*path, field), f"the product has routes; expected this as each route's {instead!r}"
                )
    length = horizon_of(document).length
    for path, route in (each for group in found.routes for each in group):
        for place, lead in numbers(route.get("lead_time"), (*path, "lead_time")):
            if length and lead >= length:
                past = f"a lead time of {lead:g} ends past the horizon, so nothing could arrive"
                yield fault(place, f"{past}; expected at most {length - 1}")


def _surcharges(found: Sections) -> Iterator[Fault]:
    for path, each in found.tiers + found.squares:
        if each.get("product") is not None and each.get("on") in OF_PEOPLE:
            yield fault((*path, "product"), f"expected only with an activity of products, not {each['on']!r}")
    one_sided = [name for name in get_args(Activity) if name not in _TWO_SIDED]
    for path, tier in found.tiers:
        if tier.get("below") is None:
            if tier.get("above") is None:
                yield fault((*path, "above"), "missing; either this or 'below' is required")
        elif tier.get("above") is not None:
            yield fault((*path, "below"), "expected either 'above' or 'below', not both")
        elif tier.get("on") in one_sided:
            yield fault((*path, "below"), "expected only in a tier on 'inventory' or 'subcontract'")
    for path, square in found.squares:
        for place, target in numbers(square.get("target"), (*path, "target")):
            if target and square.get("on") in one_sided:
                yield fault(
                    place, "expected 0; only 'inventory' and 'subcontract' can have a target above it"
                )


def _classes(found: Sections) -> Iterator[Fault]:
    departments = [name_in(each.get("department")) for _, each in found.classes]
    for position, (path, each) in enumerate(found.classes):
        if each.get("department") is None and any(departments):
            yield fault((*path, "department"), "missing; expected a department on all classes or on none")
        elif departments.index(departments[position]) == path[-1]:
            for place, share in numbers(each.get("promotion"), (*path, "promotion")):
                if share:
                    first = "the first class" + " of a department" * any(departments)
                    yield fault(place, f"{first} is the most senior and cannot be promoted; expected 0")
    for path, move in found.moves:
        if (name := name_in(move.get("to"))) and name == name_in(move.get("from")):
            yield fault((*path, "to"), "expected another class than 'from'")


def _work_by_department(found: Sections) -> Iterator[Fault]:
    departments = dict.fromkeys(filter(None, (name_in(each.get("department")) for _, each in found.classes)))
    if len(departments) < 2:
        return
    expected = f"with several departments, expected an object such as {{{next(iter(departments))!r}: 1}}"
    own_way = [(path, each) for path, each in found.products if each.get("routes") is None]
    for path, product in own_way:
        if product.get("labor_per_unit") is None:
            yield fault((*path, "labor_per_unit"), f"missing; {expected}")
    routes = [each for group in found.routes for each in group]
    for holders, field in ((own_way, "labor_per_unit"), (routes, "labor")):
        for path, each in holders:
            if not isinstance(each.get(field), dict | list):
                yield from (
                    fault(at, expected) for at, work in numbers(each.get(field), (*path, field)) if work
                )


def _workers_without_workforce(document: Any) -> Iterator[Fault]:
    for path in (("limits", "workforce_min"), ("fixed", "hire"), ("fixed", "fire")):
        if any(count for _, count in numbers(member(document, *path), path)):
            yield fault(path, "the scenario has no workforce; expected one, or no workers here")


def _fractions_of_workers(document: Any, found: Sections) -> Iterator[Fault]:
    fixed: Entries = [(("fixed",), member(document, "fixed"))]
    counts = (
        (fixed, ("hire", "fire")),
        (found.classes, ("initial", "fixed_hire", "fixed_fire")),
        (found.moves, ("fixed",)),
    )
    for holders, fields in counts:
        values = [(member(each, field), (*path, field)) for path, each in holders for field in fields]
        for place, count in (number for value in values for number in numbers(*value)):
            if not count.is_integer():
                yield fault(place, f"expected a whole number, since rules.whole_workers is on; got {count}")

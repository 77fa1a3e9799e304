"""A run's demand: within its horizon, and after it where stock must cover what follows."""

import math
from collections.abc import Mapping
from itertools import takewhile

from ledger.documents import Document, bucket_of, labels_of
from ledger.facts import CannotRun
from schemas.periods import period_labels
from schemas.values import MAX_PERIODS
from schemas.wording import listed


def own_demand(scenario: Document) -> dict[str, dict[str, float]]:
    """The scenario's own, by family and period."""
    labels = period_labels(scenario["start"], bucket_of(scenario), 2 * MAX_PERIODS)
    return {
        each["name"]: dict(zip(labels, each["demand"] + each.get("demand_after", []), strict=False))
        if "demand" in each
        else {}
        for each in scenario["products"]
    }


def periods_wanted(scenario: Document, start: str) -> list[str]:
    """Those of the horizon, and then as many as any product's stock has to cover."""
    count = len(labels_of(scenario)) + max(map(_cover, scenario["products"]))
    return period_labels(start, bucket_of(scenario), count)


def _cover(product: Document) -> int:
    cover = product.get("inventory_cover", 0)
    levels = cover.values() if isinstance(cover, dict) else cover if isinstance(cover, list) else [cover]
    return min(MAX_PERIODS, math.ceil(max((each or 0 for each in levels), default=0)))


def with_demand(
    document: Document, base: Document, forecast: Mapping[str, Mapping[str, float]]
) -> tuple[Document, list[str]]:
    """The scenario's own demand stands in where no source has a value. Raises CannotRun."""
    own, wanted, length = own_demand(base), periods_wanted(base, document["start"]), len(labels_of(base))
    components, products, gaps, short = _components(base), [], [], []
    for given in document["products"]:
        name, product = given["name"], {key: each for key, each in given.items() if key != "demand_after"}
        known = [forecast.get(label, {}).get(name, own[name].get(label)) for label in wanted]
        if name in components:
            known = [each or 0.0 for each in known]
        demand, after = known[:length], known[length : length + _cover(given)]
        if missing := [label for label, units in zip(wanted, demand, strict=False) if units is None]:
            gaps.append(f"{name} in {listed(missing, 24)}")
        if "demand" in given or any(demand):
            product["demand"] = demand
        if later := list(takewhile(lambda units: units is not None, after)):
            product["demand_after"] = later
        if len(later) < len(after):
            short.append(f"{name} in {wanted[length + len(later)]}")
        products.append(product)
    if gaps:
        raise CannotRun(
            f"There is no forecast for {listed(gaps, 20)}. Post one, with 0 where there is no demand."
        )
    doubts = (
        [f"Stock must cover {listed(short)}, which has no forecast; the last one repeats."] if short else []
    )
    return document | {"products": products}, doubts


def _components(scenario: Document) -> set[str]:
    """The products that need no forecast, since the scenario gives them no demand of their own."""
    products = scenario["products"]
    inputs = {
        name for each in products for route in each.get("routes", ()) for name in route.get("inputs", ())
    }
    return {
        each["name"]
        for each in products
        if "demand" not in each or (each["name"] in inputs and not any(each["demand"]))
    }

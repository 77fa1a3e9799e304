"""A scenario's routes and resources as arrays."""

from dataclasses import dataclass
from functools import cached_property, lru_cache
from typing import Any

import numpy as np
from numpy.typing import NDArray

from schemas.routes import Route
from schemas.scenario import Scenario
from worker.planning.tables import (
    Floats,
    Ids,
    Links,
    Mask,
    links_of,
    positions,
    summed_by,
    tables_of,
    work_of,
)


@dataclass(frozen=True)
class Routes:
    """Of all families, in their order."""

    names: list[str]
    family: Ids
    labor: Floats  # per unit, by route and department
    usage: Links  # to resources
    setup_usage: Links
    inputs: Links  # to families
    unit_cost: Floats
    lead_time: Floats
    min: Floats
    max: Floats
    setup_cost: Floats
    min_lot: Floats
    lot_multiple: Floats

    @cached_property
    def lead(self) -> Ids:
        return self.lead_time.astype(np.intp)

    @cached_property
    def may_start(self) -> Mask:
        periods = self.unit_cost.shape[1]
        return np.asarray(np.arange(periods) + self.lead[:, None] < periods)

    @cached_property
    def sets_up(self) -> Mask:
        """Where it matters whether anything at all is started."""
        uses = summed_by(self.setup_usage.owner, self.setup_usage.amount, len(self.names))
        return np.asarray(self.may_start & ((self.setup_cost > 0) | (self.min_lot > 0) | (uses > 0)))

    def on_arrival(self, by_start: NDArray[Any], nothing: float) -> NDArray[Any]:
        """The same grid by the period of arrival."""
        start = np.arange(by_start.shape[1]) - self.lead[:, None]
        return np.where(start >= 0, np.take_along_axis(by_start, np.maximum(start, 0), axis=1), nothing)


@dataclass(frozen=True)
class Resources:
    names: list[str]
    usage: Floats  # by resource and family
    stock_usage: Floats
    capacity: Floats
    extra_cost: Floats
    extra_capacity: Floats


def routes_of(scenario: Scenario, departments: list[str], periods: list[str]) -> Routes:
    owned = [(p, route) for p, product in enumerate(scenario.products) for route in product.routes or ()]
    if not owned:
        return _no_routes(tuple(departments), tuple(periods))
    resources, families = (
        positions([each.name for each in part]) for part in (scenario.resources, scenario.products)
    )
    return _routes(owned, resources, families, departments, periods)


@lru_cache(maxsize=64)
def _no_routes(departments: tuple[str, ...], periods: tuple[str, ...]) -> Routes:
    return _routes([], {}, {}, list(departments), list(periods))


def _routes(
    owned: list[tuple[int, Route]],
    resources: dict[str, int],
    families: dict[str, int],
    departments: list[str],
    periods: list[str],
) -> Routes:
    routes = [route for _, route in owned]
    return Routes(
        names=[each.name for each in routes],
        family=np.array([p for p, _ in owned], np.intp),
        labor=work_of([each.labor for each in routes], departments),
        usage=links_of([each.usage for each in routes], resources, periods),
        setup_usage=links_of([each.setup_usage for each in routes], resources, periods),
        inputs=links_of([each.inputs for each in routes], families, periods),
        **tables_of(routes, "/products/*/routes/*", periods),
    )


def resources_of(scenario: Scenario, periods: list[str]) -> Resources:
    resources, position = scenario.resources, positions([each.name for each in scenario.products])
    made, stocked = np.zeros((2, len(resources), len(position)))
    for r, each in enumerate(resources):
        for grid, usage in ((made, each.usage), (stocked, each.stock_usage)):
            grid[r, [position[name] for name in usage]] = list(usage.values())
    return Resources(
        [each.name for each in resources], made, stocked, **tables_of(resources, "/resources/*", periods)
    )

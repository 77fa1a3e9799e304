"""Four ways to guard against a wrong forecast. Each takes the place of the scenario's own."""

from collections.abc import Callable
from dataclasses import replace

import numpy as np

from schemas.criteria import OF_RISK
from worker.planning.factory import Factory
from worker.planning.layout import only_where
from worker.planning.tables import Floats, Mask, is_set, summed_by

# From a step's factory, and the deviation of its demand by family and period.
Buffer = Callable[[Factory, Floats], Factory]


def certain(factory: Factory) -> Factory:
    families = factory.families
    return replace(
        factory,
        families=replace(
            families, demand_sd=np.zeros(families.demand.shape), service_level=np.nan * families.demand
        ),
        criteria=[name for name in factory.criteria if name not in OF_RISK],
    )


def _plain(factory: Factory, _deviation: Floats) -> Factory:
    return _with(certain(factory), inventory_cover=np.nan * factory.families.demand)


def _half_a_period(factory: Factory, deviation: Floats) -> Factory:
    asked = _within_reach(factory) & factory.families.demand.any(axis=1, keepdims=True)
    return _with(_plain(factory, deviation), inventory_cover=only_where(asked, np.full(asked.shape, 0.5)))


def _service_level(factory: Factory, deviation: Floats) -> Factory:
    """The level alone sets the stock, so the risk is not weighed as well."""
    asked = _within_reach(factory) & (deviation > 0)
    levels = only_where(asked, np.full(asked.shape, 0.95))
    return _with(_plain(factory, deviation), demand_sd=deviation, service_level=levels)


def _risk_aware(factory: Factory, deviation: Floats) -> Factory:
    plain = _plain(factory, deviation)
    if not deviation.any():
        return plain
    return replace(_with(plain, demand_sd=deviation), criteria=[*plain.criteria, *OF_RISK])


BUFFERS: dict[str, Buffer] = {
    "plain": _plain,
    "half a period of cover": _half_a_period,
    "95% service level": _service_level,
    "risk-aware": _risk_aware,
}


def _with(factory: Factory, **tables: Floats) -> Factory:
    given = factory.families.given | tables.keys()
    return replace(factory, families=replace(factory.families, given=given, **tables))  # type: ignore[arg-type]


def _within_reach(factory: Factory) -> Mask:
    """Before anything can arrive, stock could be kept up only by turning customers away."""
    families, routes = factory.families, factory.routes
    arriving = summed_by(
        routes.family, routes.on_arrival(np.ones(routes.unit_cost.shape), 0), len(families.names)
    )
    return np.asarray((arriving > 0) | ~families.routed[:, None] | is_set(families.subcontract_cost))

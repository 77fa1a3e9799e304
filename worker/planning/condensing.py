"""A factory with fewer families and nearly the same prices for labor and capacity.

Families that cost about the same per unit of work to hold, buy in or delay behave alike. One real family
stands for each such group, and carries the whole group's workload.
"""

from dataclasses import dataclass, fields, replace
from typing import Any

import numpy as np

from worker.lp.program import Ids
from worker.planning.factory import Factory
from worker.planning.families import Families
from worker.planning.routes import Resources
from worker.planning.tables import Floats, or_else

_QUANTITIES = ("initial_inventory", "initial_backlog", "receipts")
_MAXIMA = ("subcontract_max", "inventory_max", "ending_inventory_max", "production_max")
_MINIMA = ("inventory_min", "ending_inventory_min", "production_min", "sales_min", "ending_backlog_max")
_ROUNDS = 4


@dataclass(frozen=True)
class Condensed:
    factory: Factory
    representatives: Ids  # for each of its families, the one in the whole factory


def condense(factory: Factory, count: int) -> Condensed:
    families = factory.families
    work = np.where(
        families.labor_per_unit > 0, families.labor_per_unit, 1e-6 * families.labor_per_unit.max() or 1
    )
    representatives, groups = _cluster(
        _traits(factory, work), work * (families.demand.sum(axis=1) + 1e-9), count
    )
    order = np.argsort(groups, kind="stable")
    starts = np.searchsorted(groups[order], np.arange(len(representatives)))
    in_units_of_group = work / work[representatives][groups]

    def summed(amounts: Floats) -> Floats:
        return np.add.reduceat((amounts.T * in_units_of_group).T[order], starts)

    arrays: dict[str, Any] = {
        field.name: getattr(families, field.name)[representatives]
        for field in fields(Families)
        if field.name not in ("names", "given")
    }
    for name in ("demand", "demand_sd", "demand_after", *families.given.intersection(_QUANTITIES + _MAXIMA)):
        arrays[name] = summed(getattr(families, name))
    for name in families.given.intersection(_MINIMA):
        arrays[name] = 0 * arrays[name] + summed(or_else(getattr(families, name), 0))
    few = Families([families.names[index] for index in representatives], families.given, **arrays)
    surcharges = [each for each in factory.surcharges if each.family is None]
    resources = _resources(factory, few, representatives)
    return Condensed(
        replace(factory, families=few, resources=resources, surcharges=surcharges), representatives
    )


def _resources(factory: Factory, few: Families, representatives: Ids) -> Resources:
    """Capacities are scaled so that each resource is as heavily loaded as in the whole factory."""
    resources = factory.resources
    either = resources.usage + resources.stock_usage
    load, condensed_load = (
        either @ factory.families.demand.sum(axis=1),
        either[:, representatives] @ few.demand.sum(axis=1),
    )
    ratio = np.divide(condensed_load, load, out=np.ones(len(load)), where=load > 0)[:, None]
    return replace(
        resources,
        usage=resources.usage[:, representatives],
        stock_usage=resources.stock_usage[:, representatives],
        capacity=resources.capacity * ratio,
        extra_capacity=resources.extra_capacity * ratio,
    )


def _traits(factory: Factory, work: Floats) -> Floats:
    """A row for each family; each trait is a rank from 0 to 1, or 2 where the family lacks that option."""
    families = factory.families
    losing = or_else(families.lost_sale_cost, 0) + or_else(families.price, 0)
    per_work = [
        families.holding_cost.mean(axis=1),
        (families.subcontract_cost - families.unit_cost).mean(axis=1),
        np.where(families.may_lose, losing - families.unit_cost, np.nan).mean(axis=1),
        families.backlog_cost.mean(axis=1),
        families.unit_cost.std(axis=1).round(9),
        *np.where(factory.resources.usage > 0, factory.resources.usage, np.nan),
        *(families.labor.T if len(factory.staff.departments) > 1 else ()),
    ]
    traits = np.array(per_work) / work
    ranks = [np.searchsorted(np.sort(trait), trait) / len(trait) for trait in traits]
    return np.where(np.isnan(traits), 2, ranks).T


def _cluster(traits: Floats, weights: Floats, count: int) -> tuple[Ids, Ids]:
    """Weighted k-means: the family nearest to each centre, and each family's group."""
    generator = np.random.default_rng(0)
    # A little noise tells identical families apart, so that no group is empty.
    traits = traits + generator.normal(0, 1e-4, traits.shape)
    centres = traits[generator.choice(len(traits), count, replace=False, p=weights / weights.sum())]
    for _ in range(_ROUNDS):
        distances = (centres**2).sum(axis=1) - 2 * np.einsum("pd,kd->pk", traits, centres)
        groups = np.unique(distances.argmin(axis=1), return_inverse=True)[1]
        totals = np.array([np.bincount(groups, weights * trait) for trait in traits.T])
        centres = (totals / np.bincount(groups, weights)).T
    nearest_first = np.lexsort((((traits - centres[groups]) ** 2).sum(axis=1), groups))
    return nearest_first[np.searchsorted(groups[nearest_first], np.arange(len(centres)))], groups

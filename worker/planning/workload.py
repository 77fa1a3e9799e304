"""The workload pattern of Shaikh's chapter VII: how the opening workforce would cope with the demand."""

import math
from dataclasses import dataclass

import numpy as np

from worker.planning.factory import Factory
from worker.planning.families import Families
from worker.planning.tables import Floats


@dataclass(frozen=True)
class Pattern:
    """In units of work. `regular` and `overtime` are by class and period."""

    load: Floats
    regular: Floats
    overtime: Floats
    overflow: Floats


@dataclass(frozen=True)
class Workload:
    regular_capacity: Floats
    overtime_capacity: Floats
    first: Pattern
    smoothed: Pattern  # the first itself when no work is worth moving


def workload_of(factory: Factory) -> Workload | None:
    """None where it does not apply: it knows one pool of labor, and one way to make each thing."""
    staff = factory.staff
    if not staff.is_one_ladder or factory.families.routed.any():
        return None
    regular = staff.initial[:, None] * staff.productivity
    overtime = staff.initial[:, None] * staff.overtime_per_worker
    work = net_demand(factory.families) * factory.families.labor_per_unit[:, None]
    first = _filled(work.sum(axis=0), regular, overtime)
    smoothed = first
    if first.overtime.any() or first.overflow.any():
        mover = _Mover(factory, first, regular, overtime, work.sum(axis=1))
        if mover.smooth():
            smoothed = _filled(mover.load(), regular, overtime)
    return Workload(regular, overtime, first, smoothed)


def net_demand(families: Families) -> Floats:
    """What must be made in each period if nothing is made early."""
    opening = (families.initial_backlog - families.initial_inventory)[:, None]
    needed = (families.demand - families.receipts).cumsum(axis=1) + opening
    reserve = np.fmax(families.inventory_min, 0)
    if "inventory_cover" in families.given:
        reserve = np.fmax(reserve, families.covering_stock)
    if "service_level" in families.given:
        reserve = np.fmax(reserve, families.safety_stock)
    reserve[:, -1] = np.fmax(reserve[:, -1], families.ending_inventory_min)
    so_far = np.maximum.accumulate(np.maximum(needed + reserve, 0), axis=1)
    so_far[:, 1:] -= so_far[:, :-1].copy()
    return np.asarray(so_far)


def _filled(load: Floats, regular: Floats, overtime: Floats) -> Pattern:
    """Regular time by seniority, then overtime by seniority; the rest overflows."""
    capacity = np.concatenate([regular, overtime, np.full((1, len(load)), np.inf)])
    left = np.empty_like(capacity)
    left[0], left[1:] = load, load - capacity[:-1].cumsum(axis=0)
    used = np.minimum(np.where(left > 1e-11 * load, left, 0), capacity)
    return Pattern(load, used[: len(regular)], used[len(regular) : -1], used[-1])


@dataclass(frozen=True)
class _Time:
    """Regular time, overtime or subcontracting, as lists by period and class: the loops below are scalar."""

    used: list[list[float]]
    capacity: list[list[float]]
    unit_cost: list[list[float]]


class _Mover:
    """The efficient use of resources (7.1): work moves to spare earlier capacity while that is cheaper."""

    def __init__(
        self, factory: Factory, pattern: Pattern, regular: Floats, overtime: Floats, work: Floats
    ) -> None:
        staff = factory.staff
        regular_cost = staff.wage / np.where(staff.productivity > 0, staff.productivity, 1)
        self._holding, buying = _costs_per_work(factory.families, work)
        self._regular = _Time(pattern.regular.T.tolist(), regular.T.tolist(), regular_cost.T.tolist())
        self._overtime = _Time(
            pattern.overtime.T.tolist(), overtime.T.tolist(), staff.overtime_cost.T.tolist()
        )
        self._overflow = _Time(pattern.overflow[:, None].tolist(), [], [[cost] for cost in buying])
        self._moved = False

    def smooth(self) -> bool:
        either_time = (self._regular, self._overtime)
        for source, targets in (
            (self._overflow, either_time),
            (self._overtime, (self._regular,)),
            (self._overflow, either_time),
        ):
            for period in reversed(range(1, len(source.used))):
                for rank in reversed(range(len(source.used[period]))):
                    for target in targets if source.used[period][rank] else ():
                        self._move(source, period, rank, target)
        return self._moved

    def load(self) -> Floats:
        times = zip(self._regular.used, self._overtime.used, self._overflow.used, strict=True)
        return np.array([sum(regular + overtime + overflow) for regular, overtime, overflow in times])

    def _move(self, source: _Time, period: int, rank: int, target: _Time) -> None:
        left, worth = source.used[period][rank], source.unit_cost[period][rank]
        for earlier in reversed(range(period)):
            worth -= self._holding[earlier]
            if left <= 0 or worth <= 0:
                break
            used, capacity = target.used[earlier], target.capacity[earlier]
            if used == capacity:
                continue
            for taker, cost in enumerate(target.unit_cost[earlier]):
                amount = min(left, capacity[taker] - used[taker])
                if amount > 0:
                    if cost >= worth:
                        break
                    used[taker] = capacity[taker] if amount < left else used[taker] + amount
                    left -= amount
                    self._moved = True
        source.used[period][rank] = left


def _costs_per_work(families: Families, work: Floats) -> tuple[list[float], list[float]]:
    """Holding, and buying instead of making, by period: means over the families, weighted by their work."""
    units = (work / np.where(families.labor_per_unit > 0, families.labor_per_unit, 1))[:, None]
    holding = (units * families.holding_cost).sum(axis=0) / work.sum()
    surcharge = families.subcontract_cost - families.unit_cost
    for_sale = ~np.isnan(surcharge)
    spent, bought = (
        np.where(for_sale, units * surcharge, 0).sum(axis=0),
        (for_sale * work[:, None]).sum(axis=0),
    )
    pairs = zip(spent.tolist(), bought.tolist(), strict=True)
    return holding.tolist(), [cost / amount if amount else math.inf for cost, amount in pairs]

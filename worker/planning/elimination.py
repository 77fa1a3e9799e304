"""Shaikh's rules (7.2): which options the workload pattern leaves open in each period."""

from collections.abc import Mapping, Sequence

import numpy as np

from schemas import result
from schemas.scenario import OPTIONS, Option
from worker.lp.digits import without_noise
from worker.lp.program import ABSENT, Ids, Mask
from worker.planning.factory import Factory
from worker.planning.formulation import Formulation
from worker.planning.tables import Floats
from worker.planning.workload import Pattern, Workload

# For each option, where it is open: by class and period, or in a single row.
Open = dict[Option, Mask]


def open_options(factory: Factory, workload: Workload, also: Mapping[str, Sequence[Option]]) -> Open:
    opened = _by_the_rules(workload, workload.first)
    if workload.smoothed is not workload.first:
        for option, cells in _by_the_rules(workload, workload.smoothed).items():
            opened[option] |= cells
    for period, label in enumerate(factory.periods if also else ()):
        for option in also.get(label, ()):
            opened[option][:, period] = True
    for option in OPTIONS:
        if option in factory.fixed:
            opened[option] |= factory.fixed[option] > 0
    if factory.staff.given & {"fixed_hire", "fixed_fire"}:
        opened["hire"] |= factory.staff.fixed_hire[-1:] > 0
        opened["fire"] |= factory.staff.fixed_fire > 0
    opened["overtime"] &= factory.staff.overtime_per_worker > 0
    opened["subcontract"] &= ~np.isnan(factory.families.subcontract_cost).all(axis=0)
    return opened


def _by_the_rules(workload: Workload, pattern: Pattern) -> Open:
    rising = _change_in_shortfall(workload, pattern) > 0
    shrinking = (pattern.regular < workload.regular_capacity * (1 - 1e-11)) & ~rising
    shrinking[-1] = ~rising
    overtime = pattern.overtime > 0
    overtime[0] |= rising
    return {
        "hire": rising[None],
        "fire": shrinking,
        "idle": shrinking.copy(),
        "overtime": overtime,
        "subcontract": pattern.overflow[None] > 0,
    }


def _change_in_shortfall(workload: Workload, pattern: Pattern) -> Floats:
    """Load minus regular capacity, against the period before; the first period against zero."""
    capacity = workload.regular_capacity.sum(axis=0)
    change = pattern.load - capacity
    change[1:] -= change[:-1].copy()
    return np.where(np.abs(change) > 1e-11 * (pattern.load + capacity), change, 0)


def closed_columns(formulation: Formulation, opened: Open) -> Ids:
    """For each quantity, the number of the closed option and period that it belongs to, or ABSENT."""
    v, periods = formulation.variables, np.arange(len(formulation.factory.periods))
    columns = (v.hired[-1:], v.fired, v.idle, v.overtime, v.subcontracted)
    closed = np.full(formulation.program.size + 1, ABSENT)
    for number, (option, ids) in enumerate(zip(OPTIONS, columns, strict=True)):
        closed[ids] = np.where(opened[option], ABSENT, periods + number * len(periods))
    return closed[:-1]


def workload_report(factory: Factory, workload: Workload, opened: Open) -> result.Workload:
    pattern, productivity = workload.smoothed, factory.staff.productivity[-1]
    output = np.where(productivity > 0, productivity, productivity.max() or np.inf)
    workers = (_change_in_shortfall(workload, workload.first) / output).tolist()
    sums = (pattern.regular, pattern.overtime, workload.regular_capacity)
    series = np.array([workload.first.load, pattern.overflow, *(each.sum(axis=0) for each in sums)])
    load, subcontract, regular, overtime, capacity = without_noise(series, float(series.max())).tolist()
    by_period = zip(*(opened[option].any(axis=0).tolist() for option in OPTIONS), strict=True)
    return result.Workload(
        load=load,
        capacity=capacity,
        regular=regular,
        overtime=overtime,
        subcontract=subcontract,
        options=[
            [option for option, is_open in zip(OPTIONS, each, strict=True) if is_open] for each in by_period
        ],
        suggested_limits=result.SuggestedLimits(
            hire=round(sum(each for each in workers if each > 0), 9),
            fire=round(sum(-each for each in workers if each < 0), 9),
        ),
    )

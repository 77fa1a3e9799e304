"""What no linear program can state: whole workers, seniority and the policies."""

import numpy as np

from worker.lp.program import ABSENT, Ids
from worker.planning.factory import Factory
from worker.planning.gauges import HELD
from worker.planning.layout import Layout, present
from worker.planning.tables import is_set
from worker.planning.variables import Variables


def whole_workers(b: Layout, factory: Factory, v: Variables) -> None:
    """W, H, F, moves, and those who leave or move up are whole numbers"""
    if factory.rules.whole_workers:
        # Headcounts first: once they are whole, the rest mostly follows.
        for columns in (v.workers.T, v.hired, v.fired, v.moved, v.left, v.promoted):
            b.whole(columns)


def seniority(b: Layout, factory: Factory, v: Variables) -> None:
    """Each rule is a choice at every line that divides a department's classes into seniors and juniors.

    Layoffs: no senior is fired, or no junior is left.
    Overtime: no junior works any, or all seniors are at their limit.
    Idle time: no senior has any, or all juniors are idle.
    """
    for ladder in factory.staff.ladders:
        if (count := len(ladder)) == 1:
            continue
        lines, members = np.arange(count - 1)[:, None], np.arange(count - 1)
        seniors, juniors = ladder[np.minimum(members, lines)], ladder[np.maximum(members, lines) + 1]
        rules = []
        if factory.rules.layoff_order == "seniority":
            rules.append((v.fired[seniors], v.workers[juniors]))
        if factory.rules.work_order == "seniority":
            rules.append((v.overtime[juniors], b.grids["overtime_capacity"][seniors]))
            rules.append((v.idle[seniors], b.grids["idle_capacity"][juniors]))
        if rules:
            # Earliest period first: the search takes them in this order.
            sides = (np.concatenate(side).transpose(2, 0, 1) for side in zip(*rules, strict=True))
            b.either(*(side.reshape(-1, count - 1) for side in sides))


def overtime_before_hiring(b: Layout, factory: Factory, v: Variables) -> None:
    """H[t] = 0, or else O[s] >= min(overtime capacity[s], limits.overtime[s]) / 2 for t-n <= s < t"""
    rules, staff = factory.rules, factory.staff
    if not rules.overtime_before_hiring or not staff.names:
        return
    shape, work = (len(factory.periods),), float(v.sizes.work.max())
    short = b.variables("overtime short", None, factory.allows_overtime, work)
    rows = b.equations("overtime enough", None, factory.allows_overtime, lower=0)
    b.terms(rows, v.overtime)
    b.terms(rows, short)
    b.terms(rows, v.workers, -staff.overtime_per_worker / 2)
    if "overtime" in factory.limits:
        b.terms(rows, _capacity_beyond_limit(b, factory, v, work), 0.5)
    decided = (staff.fixed_hire > 0) | (factory.fixed.get("hire", np.zeros(shape)) > 0)
    needed, so_far = rules.overtime_before_hiring, rules.overtime_so_far
    _only_after(
        b, "hiring", np.where(decided, ABSENT, v.hired), short, needed, so_far, (v.sizes.workers, work)
    )


def _capacity_beyond_limit(b: Layout, factory: Factory, v: Variables, work: float) -> Ids:
    """sum_j O[j,t] <= limit[t];  capacity[t] - beyond[t] + unused[t] = limit[t], where one of the two is 0

    A higher limit also asks for more overtime. So the limit is a column, held at the user's figure.
    """
    levels = factory.limits["overtime"]
    limit, beyond, unused = (
        b.variables(f"overtime {name}", None, is_set(levels), work) for name in ("limit", "beyond", "unused")
    )
    b.bound("/limits/overtime", limit, levels, HELD)
    rows = b.equations("limits/overtime", None, is_set(levels), upper=0)
    b.terms(rows, v.overtime)
    b.terms(rows, limit, -1)
    rows = b.equations("overtime allowed", None, is_set(levels), 0, 0)
    b.terms(rows, v.workers, factory.staff.overtime_per_worker)
    for columns, sign in ((beyond, -1), (unused, 1), (limit, -1)):
        b.terms(rows, columns, sign)
    b.either(beyond[is_set(levels), None], unused[is_set(levels), None])
    return beyond


def idle_before_firing(b: Layout, factory: Factory, v: Variables) -> None:
    """F[t] = 0, or else sum_j U[j,s] >= 1 for t-n <= s < t"""
    rules, staff, shape = factory.rules, factory.staff, (len(factory.periods),)
    if not rules.idle_before_firing or not staff.names:
        return
    short = b.variables("idle short", None, shape, v.sizes.workers)
    rows = b.equations("idle enough", None, shape, lower=1)
    b.terms(rows, v.idle)
    b.terms(rows, short)
    decided = (staff.fixed_fire > 0) | (factory.fixed.get("fire", np.zeros(shape)) > 0)
    needed, so_far = rules.idle_before_firing, rules.idle_so_far
    _only_after(
        b, "firing", np.where(decided, ABSENT, v.fired), short, needed, so_far, (v.sizes.workers,) * 2
    )


def _only_after(
    b: Layout, name: str, decisions: Ids, short: Ids, needed: int, so_far: int, typical: tuple[float, float]
) -> None:
    """A choice in each period: none of the decisions, or nothing short in the periods just before.

    `short` is absent in a period that can never count. `typical` is of the decisions, and of `short`.
    """
    periods = np.arange(len(short))
    back = periods[:, None] - periods
    before = (back > 0) & (back <= needed)
    closed = (periods + so_far < needed) | (before & ~present(short)).any(axis=1)
    chosen = ~closed & before.any(axis=1)
    taken = b.variables(f"{name} taken", None, chosen, typical[0])
    rows = b.equations(f"{name} gate", None, chosen | closed, 0, 0)
    b.terms(rows, decisions)
    b.terms(rows, taken, -1)
    missed = b.variables(f"{name} missed", None, chosen, typical[1])
    rows = b.equations(f"{name} run-up", None, chosen, 0, 0)
    b.terms(rows[:, None], np.where(before, short, ABSENT))
    b.terms(rows, missed, -1)
    b.either(taken[chosen, None], missed[chosen, None])

"""Headcount, work, and the limits on both."""

import numpy as np

from worker.lp.program import Floats, Ids
from worker.planning.factory import Factory
from worker.planning.layout import Layout, present
from worker.planning.variables import Variables


def headcount(b: Layout, factory: Factory, v: Variables) -> None:
    """W[j,t] = W[j,t-1] - left[j] - promoted[j] + promoted[j+1] + H[j,t] - F[j,t] + moves in - moves out

    Unless they are rounded, left = a[j] W[j,t-1], and promoted = r[j] (W[j,t-1] - left).
    """
    staff, (juniors, seniors) = factory.staff, factory.staff.promotions
    rounded = present(v.left)
    promoted = np.where(rounded, 0, (1 - staff.attrition) * staff.promotion)
    kept = np.where(rounded, 1, (1 - staff.attrition) * (1 - staff.promotion))
    opening = np.zeros(v.workers.shape)
    opening[:, 0] = kept[:, 0] * staff.initial
    opening[seniors, 0] += promoted[juniors, 0] * staff.initial[juniors]
    rows = b.equations("headcount", "classes", v.workers.shape, opening, opening)
    b.terms(rows, v.workers)
    b.terms(rows, v.fired)
    b.terms(rows, v.hired, -1)
    b.terms(rows[:, 1:], v.workers[:, :-1], -kept[:, 1:])
    b.terms(rows[seniors, 1:], v.workers[juniors, :-1], -promoted[juniors, 1:])
    if len(v.moved):
        b.terms(rows[staff.moves.source], v.moved)
        b.terms(rows[staff.moves.to], v.moved, -1)
    if factory.rules.whole_workers:
        b.terms(rows, v.left)
        b.terms(rows, v.promoted)
        b.terms(rows[seniors], v.promoted[juniors], -1)


def whole_turnover(b: Layout, factory: Factory, v: Variables) -> None:
    """|sum_s<=t (left[j,s] - a[j] W[j,s-1])| <= 1/2, and likewise promoted against r[j] (W[j,s-1] - left)

    No more leave and move up than were there.
    """
    if not factory.rules.whole_workers or not present(v.left).any():
        return
    staff = factory.staff

    def against_headcount(name: str, cells: Ids, share: Floats, *, exactly: bool) -> Ids:
        opening = np.zeros(cells.shape)
        opening[:, 0] = share[:, 0] * staff.initial
        rows = b.equations(name, "classes", present(cells), opening if exactly else -np.inf, opening)
        b.terms(rows, cells)
        b.terms(rows[:, 1:], v.workers[:, :-1], -share[:, 1:])
        return rows

    for name, cells, share in (("left", v.left, staff.attrition), ("promoted", v.promoted, staff.promotion)):
        rows = against_headcount(f"{name} so far", cells, share, exactly=True)
        drift = b.variables(f"{name} drift", "classes", present(cells), v.sizes.workers, -0.5, 0.5)
        b.terms(rows, drift, -1)
        b.terms(rows[:, 1:], drift[:, :-1])
    b.terms(b.grids["promoted so far"], v.left, staff.promotion)
    b.terms(against_headcount("turnover", v.left, np.ones(v.left.shape), exactly=False), v.promoted)


def labor(b: Layout, factory: Factory, v: Variables) -> None:
    """sum_p labor[p] X[p,t] + sum_r labor[r] R[r,t] + sum_j training_load[j,t] W[j,t]
    = sum_j (d[j,t] (W[j,t] - U[j,t]) + O[j,t]), in each department   (6.8)"""
    staff = factory.staff
    rows = b.equations("labor", "departments", (len(staff.departments), len(factory.periods)), 0, 0)
    for columns, work in ((v.produced, factory.families.labor), (v.started, factory.routes.labor)):
        if len(columns):
            entry, department = work.nonzero()
            b.terms(rows[department], columns[entry], work[entry, department, None])
    rows = rows[staff.department]
    b.terms(rows, v.workers, staff.training_load - staff.productivity)
    b.terms(rows, v.idle, staff.productivity)
    b.terms(rows, v.overtime, -1)


def idle_capacity(b: Layout, factory: Factory, v: Variables) -> None:
    """U[j,t] <= W[j,t]"""
    rows = b.equations("idle_capacity", "classes", v.idle.shape, upper=0)
    b.terms(rows, v.idle)
    b.terms(rows, v.workers, -1)


def overtime_capacity(b: Layout, factory: Factory, v: Variables) -> None:
    """O[j,t] <= f e d[j,t] W[j,t]   (6.12)"""
    rows = b.equations("overtime_capacity", "classes", v.overtime.shape, upper=0)
    b.terms(rows, v.overtime)
    b.terms(rows, v.workers, -factory.staff.overtime_per_worker)


def limits(b: Layout, factory: Factory, v: Variables) -> None:
    """sum_j of H, F, U, O or W against its limit   (6.11), (6.14), (6.15)"""
    limited = {"hire": v.hired, "fire": v.fired, "idle": v.idle, "overtime": v.overtime}
    for name, level in factory.limits.items():
        if name == "hire" and np.count_nonzero(factory.staff.may_hire) == len(level):
            b.bound("/limits/hire", v.hired[-1], level)
        elif name != "overtime" or not factory.rules.overtime_before_hiring:  # the policy places that one
            b.terms(b.limit(f"/limits/{name}", None, level), limited.get(name, v.workers))


def fixed_decisions(b: Layout, factory: Factory, v: Variables) -> None:
    """sum_j H[j,t] = fixed.hire[t];  sum_j F[j,t] = fixed.fire[t]"""
    for name, level in factory.fixed.items():
        b.terms(b.limit(f"/fixed/{name}", None, level), v.hired if name == "hire" else v.fired)


def class_bounds(b: Layout, factory: Factory, v: Variables) -> None:
    """H[j,t], W[j,t], F[j,t] and each move against their own bounds"""
    staff = factory.staff
    bounded = {"hire_max": v.hired, "workers_min": v.workers, "workers_max": v.workers}
    for name, columns in (bounded | {"fixed_hire": v.hired, "fixed_fire": v.fired}).items():
        if name in staff.given:
            b.terms(b.limit(f"/workforce/classes/*/{name}", "classes", getattr(staff, name)), columns)
    if len(v.moved):
        b.bound("/workforce/moves/*/max", v.moved, staff.moves.max)
        b.terms(b.limit("/workforce/moves/*/fixed", "moves", staff.moves.fixed), v.moved)

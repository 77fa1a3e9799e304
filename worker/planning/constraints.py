"""The rows of the fundamental model, one function for each kind. Numbers such as (6.8) are Shaikh's.

For period t, class j and family p: workers W, hired H, fired F, idle U, overtime work O, made X,
subcontracted S, closing stock I, backlog B, lost sales L.
"""

import numpy as np

from worker.lp.builder import Builder
from worker.lp.program import Ids
from worker.planning.factory import Factory, or_else
from worker.planning.variables import Variables

Rows = dict[str, Ids]


def headcount(builder: Builder, factory: Factory, v: Variables) -> Rows:
    """W[j,t] = (1-a[j])(1-r[j]) W[j,t-1] + (1-a[j+1]) r[j+1] W[j+1,t-1] + (H[t] if j is last) - F[j,t]"""
    staff = factory.staff
    promoted = (1 - staff.attrition) * staff.promotion
    kept = (1 - staff.attrition) * (1 - staff.promotion)
    opening = np.zeros(v.workers.shape)
    opening[:, 0] = kept[:, 0] * staff.initial
    opening[:-1, 0] += promoted[1:, 0] * staff.initial[1:]
    rows = builder.rows(v.workers.shape, opening, opening)
    builder.terms(rows, v.workers)
    builder.terms(rows, v.fired)
    builder.terms(rows[-1], v.hired, -1)
    builder.terms(rows[:, 1:], v.workers[:, :-1], -kept[:, 1:])
    builder.terms(rows[:-1, 1:], v.workers[1:, :-1], -promoted[1:, 1:])
    return {"headcount": rows}


def labor(builder: Builder, factory: Factory, v: Variables) -> Rows:
    """sum_p labor_per_unit[p] X[p,t] = sum_j (d[j,t] (W[j,t] - U[j,t]) + O[j,t])   (6.8)"""
    rows = builder.rows(v.hired.shape, 0, 0)
    builder.terms(rows, v.produced, factory.families.labor_per_unit[:, None])
    builder.terms(rows, v.workers, -factory.staff.productivity)
    builder.terms(rows, v.idle, factory.staff.productivity)
    builder.terms(rows, v.overtime, -1)
    return {"labor": rows}


def idle_capacity(builder: Builder, factory: Factory, v: Variables) -> Rows:
    """U[j,t] <= W[j,t]"""
    rows = builder.rows(v.idle.shape, upper=0)
    builder.terms(rows, v.idle)
    builder.terms(rows, v.workers, -1)
    return {"idle_capacity": rows}


def overtime_capacity(builder: Builder, factory: Factory, v: Variables) -> Rows:
    """O[j,t] <= f e d[j,t] W[j,t]   (6.12)"""
    rows = builder.rows(v.overtime.shape, upper=0)
    builder.terms(rows, v.overtime)
    builder.terms(rows, v.workers, -factory.staff.overtime_per_worker)
    return {"overtime_capacity": rows}


def stock(builder: Builder, factory: Factory, v: Variables) -> Rows:
    """X[p,t] + S[p,t] + L[p,t] + (I[p,t-1] - B[p,t-1]) - (I[p,t] - B[p,t]) = demand[p,t]   (6.10)"""
    families = factory.families
    due = families.demand.copy()
    due[:, 0] += families.initial_backlog - families.initial_inventory
    rows = builder.rows(due.shape, due, due)
    for source in (v.produced, v.subcontracted, v.lost, v.backlog):
        builder.terms(rows, source)
    builder.terms(rows, v.inventory, -1)
    builder.terms(rows[:, 1:], v.inventory[:, :-1])
    builder.terms(rows[:, 1:], v.backlog[:, :-1], -1)
    return {"stock": rows}


def shortage(builder: Builder, factory: Factory, v: Variables) -> Rows:
    """B[p,t] + L[p,t] <= B[p,t-1] + demand[p,t]

    For a family without lost sales, the stock balance implies this unless stock and backlog stand side by
    side, and they do so only to meet a minimum stock or when both are free.
    """
    families = factory.families
    side_by_side = (families.inventory_min >= 0) | (families.holding_cost + families.backlog_cost == 0)
    may_lose, may_wait = v.lost >= 0, v.backlog >= 0
    needed = (may_lose | may_wait) & (may_lose | (may_wait & side_by_side)).any(axis=1, keepdims=True)
    due = families.demand.copy()
    due[:, 0] += families.initial_backlog
    rows = builder.rows(needed, upper=due)
    if needed.any():
        builder.terms(rows, v.backlog)
        builder.terms(rows, v.lost)
        builder.terms(rows[:, 1:], v.backlog[:, :-1], -1)
    return {"shortage": rows}


def ending_stock(builder: Builder, factory: Factory, v: Variables) -> Rows:
    """ending_inventory_min[p] <= I[p,T] <= ending_inventory_max[p], where the column's own bound is taken"""
    families, rows = factory.families, {}
    for name, side in (("inventory_min", "lower"), ("inventory_max", "upper")):
        level = getattr(families, f"ending_{name}")
        both_set = ~np.isnan(level + getattr(families, name)[:, -1])
        if both_set.any():
            rows[f"ending_{name}"] = builder.rows(both_set, **{side: level})
            builder.terms(rows[f"ending_{name}"], v.inventory[:, -1])
    return rows


def resources(builder: Builder, factory: Factory, v: Variables) -> Rows:
    """sum_p usage[r,p] X[p,t] <= capacity[r,t]"""
    capacity, usage = factory.resources.capacity, factory.resources.usage
    if not len(capacity):
        return {}
    rows = builder.rows(~np.isnan(capacity), upper=capacity)
    resource, family = usage.nonzero()
    builder.terms(rows[resource], v.produced[family], usage[resource, family][:, None])
    return {"capacity": rows}


def limits(builder: Builder, factory: Factory, v: Variables) -> Rows:
    """sum_j of F, U, O or W against its limit (6.11), (6.14), (6.15); the hiring limit is H's own bound"""
    limited = {"fire": v.fired, "idle": v.idle, "overtime": v.overtime}
    rows = {}
    for name, level in factory.limits.items():
        if name != "hire":
            side = "lower" if name == "workforce_min" else "upper"
            rows[f"limits/{name}"] = builder.rows(~np.isnan(level), **{side: or_else(level, 0)})
            builder.terms(rows[f"limits/{name}"], limited.get(name, v.workers))
    return rows


def fixed_decisions(builder: Builder, factory: Factory, v: Variables) -> Rows:
    """H[t] = fixed.hire[t];  sum_j F[j,t] = fixed.fire[t]"""
    rows = {}
    for name, level in factory.fixed.items():
        rows[f"fixed/{name}"] = builder.rows(~np.isnan(level), level, level)
        builder.terms(rows[f"fixed/{name}"], v.hired if name == "hire" else v.fired)
    return rows


def goals(builder: Builder, factory: Factory, v: Variables) -> Rows:
    """criterion <= goal   (6.16)"""
    return {f"goals/{name}": builder.goal(name, level) for name, level in factory.goals.items()}


ALL = (
    headcount,
    labor,
    idle_capacity,
    overtime_capacity,
    stock,
    shortage,
    ending_stock,
    resources,
    limits,
    fixed_decisions,
    goals,
)

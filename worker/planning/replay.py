"""Checks a plan against its factory, period by period, with no knowledge of how it was found."""

from collections.abc import Iterator

import numpy as np

from worker.planning.factory import Decisions, Factory, Floats

# What must hold, by how much it is exceeded in each cell (NaN where it does not apply), and the tolerance.
Check = tuple[str, Floats, Floats | float]


def replay(factory: Factory, plan: Decisions, criteria: dict[str, float]) -> list[str]:
    """What the plan gets wrong; an empty list if nothing."""
    everything = np.concatenate([amounts.ravel() for amounts in vars(plan).values()])
    if not 0 <= everything.min() <= everything.max() < np.inf:
        return ["a quantity is negative or not a number"]
    headcount = max(plan.workers.max(), factory.staff.initial.max(), plan.hired.max())
    people = _tolerance(headcount)
    work = _tolerance(headcount * factory.staff.productivity.max())
    checks = (
        *_workforce(factory, plan, people, work),
        *_limits(factory, plan, people, work),
        *_rules(factory, plan, people, work),
        *_families(factory, plan),
    )
    faults = [
        f"{what} is broken in period {factory.periods[(excess > tolerance).nonzero()[-1].min()]}"
        for what, excess, tolerance in checks
        if np.count_nonzero(excess > tolerance)
    ]
    slack = _tolerance(criteria["total_cost"])
    for name, goal in factory.goals.items():
        if criteria[name] > goal + max(_tolerance(goal), slack if name.endswith("_cost") else people):
            faults.append(f"the goal for {name} is exceeded")
    return faults


def _tolerance(size: float) -> float:
    """1e-6, but less for small quantities, and more where a float cannot hold that many digits."""
    return max(min(1e-6, 1e-7 * size), 1e-10 * size)


def _tolerances(sizes: Floats) -> Floats:
    return np.maximum(np.minimum(1e-6, 1e-7 * sizes), 1e-10 * sizes)[:, None]


def _before(closing: Floats, opening: Floats) -> Floats:
    return np.concatenate([opening[:, None], closing[:, :-1]], axis=1)


def _workforce(factory: Factory, plan: Decisions, people: float, work: float) -> Iterator[Check]:
    staff = factory.staff
    stayed = _before(plan.workers, staff.initial) * (1 - staff.attrition)
    promoted = stayed * staff.promotion
    expected = stayed - promoted - plan.fired
    expected[:-1] += promoted[1:]
    expected[-1] += plan.hired
    yield "the headcount balance", np.abs(plan.workers - expected), people
    needed = (factory.families.labor_per_unit[:, None] * plan.produced).sum(axis=0)
    done = (staff.productivity * (plan.workers - plan.idle) + plan.overtime).sum(axis=0)
    yield "the labor balance", np.abs(needed - done), work
    yield "the bound of idle workers by headcount", plan.idle - plan.workers, people
    yield "overtime capacity", plan.overtime - staff.overtime_per_worker * plan.workers, work


def _limits(factory: Factory, plan: Decisions, people: float, work: float) -> Iterator[Check]:
    amounts = {"hire": plan.hired[None], "fire": plan.fired, "idle": plan.idle, "overtime": plan.overtime}
    for name, level in factory.limits.items():
        excess = amounts.get(name, plan.workers).sum(axis=0) - level
        yield (
            f"limits.{name}",
            -excess if name == "workforce_min" else excess,
            work if name == "overtime" else people,
        )
    for name, level in factory.fixed.items():
        yield f"fixed.{name}", np.abs(amounts[name].sum(axis=0) - level), people
    if factory.resources.names:
        used = factory.resources.usage @ plan.produced
        yield "a resource's capacity", used - factory.resources.capacity, _tolerances(used.max(axis=1))


def _rules(factory: Factory, plan: Decisions, people: float, work: float) -> Iterator[Check]:
    def among_juniors(amounts: Floats) -> Floats:
        return np.maximum.accumulate(amounts[:0:-1])[::-1]

    if factory.rules.layoff_order == "seniority":
        yield "the layoff order", np.minimum(plan.fired[:-1], among_juniors(plan.workers)), people
    if factory.rules.work_order == "seniority":
        spare = factory.staff.overtime_per_worker * plan.workers - plan.overtime
        yield "the order of overtime", np.minimum(spare[:-1], among_juniors(plan.overtime)), work
        busy = plan.workers - plan.idle
        yield "the order of idle time", np.minimum(plan.idle[:-1], among_juniors(busy)), people
    if factory.rules.whole_workers:
        counts = np.vstack([plan.hired, plan.workers, plan.fired])
        yield "the rule of whole workers", np.abs(counts - np.rint(counts)), 0


def _families(factory: Factory, plan: Decisions) -> Iterator[Check]:
    families = factory.families
    due = _before(plan.backlog, families.initial_backlog) + families.demand
    supply = _before(plan.inventory, families.initial_inventory) + plan.produced + plan.subcontracted
    units = _tolerances(np.maximum(due, supply).max(axis=1))
    short = plan.backlog + plan.lost
    yield "the stock balance", np.abs(supply + short - due - plan.inventory), units
    yield "the bound of shortage by demand", short - due, units
    for option, amounts, cost in (
        ("subcontracting", plan.subcontracted, families.subcontract_cost),
        ("backlog", plan.backlog, families.backlog_cost),
        ("lost sales", plan.lost, families.lost_sale_cost),
    ):
        yield f"the ban on {option} without a cost", amounts * np.isnan(cost), 0
    yield "subcontract_max", plan.subcontracted - families.subcontract_max, units
    yield (
        "the stock limit",
        np.fmax(families.inventory_min - plan.inventory, plan.inventory - families.inventory_max),
        units,
    )
    closing, at_the_end = plan.inventory[:, -1], np.zeros(due.shape)
    outside = np.fmax(families.ending_inventory_min - closing, closing - families.ending_inventory_max)
    at_the_end[:, -1] = np.fmax(outside, plan.backlog[:, -1])
    yield "the ending stock or backlog", at_the_end, units

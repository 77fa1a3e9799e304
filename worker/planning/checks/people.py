"""The replay's checks of headcount, work, limits and rules."""

from collections.abc import Iterator
from itertools import accumulate

import numpy as np

from worker.planning.checks.tolerance import Check, before, largest_headcount, tolerance
from worker.planning.factory import Decisions, Factory
from worker.planning.tables import Floats, Ids, Mask, summed_by


def checks(factory: Factory, plan: Decisions) -> Iterator[Check]:
    if factory.staff.names:
        headcount = largest_headcount(factory, plan)
        people, work = tolerance(headcount), tolerance(headcount * factory.staff.productivity.max())
        for check in (_headcount, _work, _limits, _seniority, _policies):
            yield from check(factory, plan, people, work)


def _headcount(factory: Factory, plan: Decisions, people: float, work: float) -> Iterator[Check]:
    staff, (juniors, seniors) = factory.staff, factory.staff.promotions
    opening = before(plan.workers, staff.initial)
    expected = opening - plan.left - plan.promoted + plan.hired - plan.fired
    expected[seniors] += plan.promoted[juniors]
    if len(plan.moved):
        expected += summed_by(staff.moves.to, plan.moved, len(expected))
        expected -= summed_by(staff.moves.source, plan.moved, len(expected))
    yield "the headcount balance", np.abs(plan.workers - expected), people
    yield "the ban on hiring into a class", plan.hired * ~staff.may_hire, 0
    if staff.given & {"attrition", "promotion"} or plan.left.any() or plan.promoted.any():
        for what, drift in (
            ("attrition", plan.left - staff.attrition * opening),
            ("promotion", plan.promoted - staff.promotion * (opening - plan.left)),
        ):
            yield what, np.abs(drift.cumsum(axis=1)) - 0.5 * factory.rules.whole_workers, people
    if factory.rules.whole_workers:
        counts = np.vstack([plan.hired, plan.workers, plan.fired, plan.moved, plan.left, plan.promoted])
        yield "the rule of whole workers", np.abs(counts - np.rint(counts)), 0
        yield "the bound of turnover by headcount", plan.left + plan.promoted - opening, 0


def _work(factory: Factory, plan: Decisions, people: float, work: float) -> Iterator[Check]:
    staff = factory.staff
    needed = factory.families.labor.T @ plan.produced + factory.routes.labor.T @ plan.started
    done = (
        staff.productivity * (plan.workers - plan.idle) + plan.overtime - staff.training_load * plan.workers
    )
    yield "the labor balance", np.abs(needed - [done[each].sum(axis=0) for each in staff.ladders]), work
    yield "the bound of idle workers by headcount", plan.idle - plan.workers, people
    yield "overtime capacity", plan.overtime - staff.overtime_per_worker * plan.workers, work


def _limits(factory: Factory, plan: Decisions, people: float, work: float) -> Iterator[Check]:
    staff = factory.staff
    amounts = {"hire": plan.hired, "fire": plan.fired, "idle": plan.idle, "overtime": plan.overtime}
    for name, level in factory.limits.items():
        excess = amounts.get(name, plan.workers).sum(axis=0) - level
        yield (
            f"limits.{name}",
            -excess if name == "workforce_min" else excess,
            work if name == "overtime" else people,
        )
    for name, level in factory.fixed.items():
        yield f"fixed.{name}", np.abs(amounts[name].sum(axis=0) - level), people
    if staff.given & {"hire_max", "workers_min", "workers_max", "fixed_hire", "fixed_fire"}:
        yield "a class's hire_max", plan.hired - staff.hire_max, people
        yield "a class's workers_min", staff.workers_min - plan.workers, people
        yield "a class's workers_max", plan.workers - staff.workers_max, people
        yield "a class's fixed_hire", np.abs(plan.hired - staff.fixed_hire), people
        yield "a class's fixed_fire", np.abs(plan.fired - staff.fixed_fire), people
    if len(plan.moved):
        yield "the limit on a move", plan.moved - staff.moves.max, people
        yield "a fixed move", np.abs(plan.moved - staff.moves.fixed), people


def _seniority(factory: Factory, plan: Decisions, people: float, work: float) -> Iterator[Check]:
    def beside_juniors(ladder: Ids, seniors: Floats, juniors: Floats) -> Floats:
        return np.minimum(seniors[ladder[:-1]], np.maximum.accumulate(juniors[ladder[:0:-1]])[::-1])

    for ladder in factory.staff.ladders:
        if factory.rules.layoff_order == "seniority":
            yield "the layoff order", beside_juniors(ladder, plan.fired, plan.workers), people
        if factory.rules.work_order == "seniority":
            spare = factory.staff.overtime_per_worker * plan.workers - plan.overtime
            yield "the order of overtime", beside_juniors(ladder, spare, plan.overtime), work
            yield (
                "the order of idle time",
                beside_juniors(ladder, plan.idle, plan.workers - plan.idle),
                people,
            )


def _policies(factory: Factory, plan: Decisions, people: float, work: float) -> Iterator[Check]:
    rules, staff, unset = factory.rules, factory.staff, np.nan
    if rules.overtime_before_hiring:
        capacity = (staff.overtime_per_worker * plan.workers).sum(axis=0)
        allowed = np.fmin(capacity, factory.limits.get("overtime", unset))
        counts = factory.allows_overtime & (plan.overtime.sum(axis=0) >= allowed / 2 - work)
        free = _after(counts, rules.overtime_before_hiring, rules.overtime_so_far)
        free = free | (staff.fixed_hire > 0) | (factory.fixed.get("hire", unset) > 0)
        yield "the policy of overtime before hiring", plan.hired * ~free, people
    if rules.idle_before_firing:
        free = _after(plan.idle.sum(axis=0) >= 1 - people, rules.idle_before_firing, rules.idle_so_far)
        free = free | (staff.fixed_fire > 0) | (factory.fixed.get("fire", unset) > 0)
        yield "the policy of idle time before layoffs", plan.fired * ~free, people


def _after(counts: Mask, needed: int, so_far: int) -> Mask:
    """The periods that follow enough in a row that count."""
    runs = list(accumulate(counts[:-1].tolist(), lambda run, counted: (run + 1) * counted, initial=so_far))
    return np.array(runs) >= needed

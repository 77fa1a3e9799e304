"""Makes a step's factory go on from what has happened, also in what a scenario has no field for."""

from dataclasses import replace

import numpy as np

from schemas.workforce import Rules
from worker.backtesting.record import Record
from worker.lp.program import Bounds
from worker.planning.checks.tolerance import before, tolerance
from worker.planning.factory import Factory
from worker.planning.families import Families
from worker.planning.formulation import Formulation
from worker.planning.layout import present
from worker.planning.staff import Staff
from worker.planning.surcharges import Surcharges
from worker.planning.tables import Floats, Mask


def resumed(window: Factory, record: Record) -> Factory:
    if not record.count:
        return window
    under_way = record.under_way[:, : len(window.periods)]
    both = zip(window.surcharges, record.factory.surcharges, strict=True)
    return replace(
        window,
        families=_families(window.families, record, under_way),
        staff=_staff(window.staff, record),
        surcharges=[
            _output_changes(own, whole, record, under_way) if own.kind == "output_changes" else own
            for own, whole in both
        ],
        rules=_rules(record) if window.staff.names else window.rules,
    )


def with_aged_stock(formulation: Formulation, record: Record) -> Formulation:
    """The model takes opening stock to have just arrived. Here each unit keeps its true age."""
    if "shelf_life" not in formulation.grids:
        return formulation
    families, program, rows = (
        formulation.factory.families,
        formulation.program,
        formulation.grids["shelf_life"],
    )
    ahead = np.arange(rows.shape[1])
    taken = np.where(ahead + 1 < families.shelf_life[:, None], families.initial_inventory[:, None], 0)
    fresh = np.column_stack([record.still_fresh(record.count + each) for each in ahead.tolist()])
    upper = program.bounds.upper.copy()
    upper[rows[present(rows)]] -= np.maximum(taken - fresh, 0)[present(rows)]
    return replace(formulation, program=replace(program, bounds=Bounds(program.bounds.lower, upper)))


def _families(families: Families, record: Record, under_way: Floats) -> Families:
    """What is under way comes as receipts, and still counts towards the bounds on production."""
    return replace(
        families,
        given=families.given
        | {"initial_inventory", "initial_backlog"}
        | ({"receipts"} if under_way.any() else set()),
        initial_inventory=record.closing("inventory"),
        initial_backlog=record.closing("backlog"),
        receipts=families.receipts + under_way,
        production_min=_rest_of(families.production_min, under_way),
        production_max=_rest_of(families.production_max, under_way),
    )


def _rest_of(levels: Floats, under_way: Floats) -> Floats:
    return np.where(under_way >= levels * (1 - 1e-9), 0, levels - under_way)


def _staff(staff: Staff, record: Record) -> Staff:
    """The part of a person that rounding has held back so far is added to the first period's turnover.

    Otherwise nobody would ever leave a class of ten that loses 3% a period.
    """
    staff = replace(staff, initial=record.closing("workers"))
    if not record.factory.rules.whole_workers or not staff.given & {"attrition", "promotion"}:
        return staff
    done, whole, past = record.done, record.factory.staff, slice(record.count)
    opening = before(done.workers, whole.initial)
    to_leave = (whole.attrition * opening - done.left)[:, past].sum(axis=1)
    to_move_up = (whole.promotion * (opening - done.left) - done.promoted)[:, past].sum(axis=1)
    attrition = _with_arrears(staff.attrition, to_leave, staff.initial)
    staying = staff.initial - np.rint(attrition[:, 0] * staff.initial)
    return replace(staff, attrition=attrition, promotion=_with_arrears(staff.promotion, to_move_up, staying))


def _with_arrears(shares: Floats, people: Floats, among: Floats) -> Floats:
    first = shares[:, 0] + np.where(among > 0, people.round(9) / np.maximum(among, 1), 0)
    return np.column_stack([first.clip(0, 1), shares[:, 1:]])


def _output_changes(own: Surcharges, whole: Surcharges, record: Record, under_way: Floats) -> Surcharges:
    """Output that is no longer to be decided, last period's and what is under way, moves the thresholds."""
    settled = np.column_stack([record.closing("produced"), under_way])
    settled = settled.sum(axis=0, keepdims=True) if own.family is None else settled[own.family]
    change = np.diff(settled, axis=1) * (1 if own.on == "output_rise" else -1)
    rate = whole.rate[:, record.count : record.count + under_way.shape[1]]
    return replace(own, rate=rate, threshold=own.threshold - change)


def _rules(record: Record) -> Rules:
    """Periods count for the policies as they do within a plan."""
    factory, done, rules = record.factory, record.done, record.factory.rules
    capacity = (factory.staff.overtime_per_worker * done.workers).sum(axis=0)
    allowed, people = np.fmin(capacity, factory.limits.get("overtime", np.nan)), float(done.workers.max())
    work = tolerance(people * float(factory.staff.productivity.max()))
    busy = factory.allows_overtime & (done.overtime.sum(axis=0) >= allowed / 2 - work)
    idle = done.idle.sum(axis=0) >= 1 - tolerance(people)
    return rules.model_copy(
        update={
            "overtime_so_far": _in_a_row(busy[: record.count], rules.overtime_so_far),
            "idle_so_far": _in_a_row(idle[: record.count], rules.idle_so_far),
        }
    )


def _in_a_row(counts: Mask, at_first: int) -> int:
    return len(counts) + at_first if counts.all() else int(counts[::-1].argmin())

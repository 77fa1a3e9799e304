"""The scenario that a run solves, from the plant, its forecast and its earlier plans."""

from collections.abc import Callable, Iterator, Sequence
from dataclasses import dataclass
from typing import Any

from ledger.calendar import Shift
from ledger.commitments import with_frozen, with_overtime_first
from ledger.opening import opened
from schemas.periods import moved, period_labels
from schemas.plants import EarlierRun, RunInput
from schemas.result import Opening
from schemas.wording import listed

Document = dict[str, Any]


class CannotRun(Exception):
    """The job fails, and this is its reason."""


@dataclass(frozen=True)
class Horizon:
    scenario: Document
    opening: Opening
    warnings: list[str]


def next_horizon(
    run: RunInput, planned: Sequence[EarlierRun], result_of: Callable[[EarlierRun], Document]
) -> Horizon:
    """`planned` are the earlier runs that have a plan, oldest first."""
    base = run.settings["scenario"]
    bucket = base.get("bucket", "month")
    if planned and run.start < planned[-1].start:
        raise CannotRun(
            f"The plant has already been planned from {planned[-1].start}, which is after {run.start}."
        )
    labels, closed = (
        period_labels(run.start, bucket, len(base["products"][0]["demand"])),
        moved(run.start, bucket, -1),
    )
    shift = Shift(base["start"], bucket, labels)
    document = _with_demand(shift.scenario(base), base, labels, run.forecast)
    # A run from the same start is being superseded, so it neither opens this one nor binds it.
    before = [each for each in planned if each.start < run.start]
    last = result_of(before[-1]) if before else None
    document, opening = opened(document, closed, run.actuals.get(closed, {}), last)
    warnings = _gap_warnings(opening, base["start"] == run.start, last)
    if run.settings.get("frozen") and last:
        document, capped = with_frozen(document, labels, run.settings["frozen"], last)
        warnings += capped
    if periods := run.settings.get("overtime_before_hiring"):
        history = _overtime_history(
            run, before, result_of, [moved(closed, bucket, -back) for back in range(periods)]
        )
        document = with_overtime_first(document, labels, periods, history)
    if carried := run.carried:
        goals = {name: level for name, level in carried.goals.items() if name != carried.minimize}
        limits = shift.with_carried_limits(document.get("limits", {}), base.get("limits", {}), carried)
        document |= {"minimize": carried.minimize, "goals": goals, "limits": limits}
    return Horizon(document, opening, [*warnings, *shift.warnings])


def _with_demand(
    document: Document, base: Document, labels: list[str], forecast: dict[str, dict[str, float]]
) -> Document:
    """The scenario's own demand stands in where no source has a value."""
    first_labels = period_labels(base["start"], base.get("bucket", "month"), len(labels))
    products, gaps = [], []
    for product in document["products"]:
        own = dict(zip(first_labels, product["demand"], strict=True))
        demand = [forecast.get(label, {}).get(product["name"], own.get(label)) for label in labels]
        products.append(product | {"demand": demand})
        if missing := [label for label, units in zip(labels, demand, strict=True) if units is None]:
            gaps.append(f"{product['name']} in {listed(missing, 24)}")
    if gaps:
        raise CannotRun(
            f"There is no forecast for {listed(gaps, 20)}. Post one, with 0 where there is no demand."
        )
    return document | {"products": products}


def _gap_warnings(opening: Opening, is_first_horizon: bool, last: Document | None) -> list[str]:
    if opening.source == "actuals" or (opening.period in last["periods"] if last else is_first_horizon):
        return []
    stand_in = f"the last plan's close of {last['periods'][-1]}" if last else "the scenario's opening state"
    return [f"No plan covers {opening.period}, so {stand_in} stands in for what its actuals leave out."]


def _overtime_history(
    run: RunInput,
    before: Sequence[EarlierRun],
    result_of: Callable[[EarlierRun], Document],
    periods: list[str],
) -> Iterator[float]:
    """As reported in the actuals, or else as the plan then in force had it."""
    for period in periods:
        overtime = run.actuals.get(period, {}).get("overtime")
        in_force = [each for each in before if each.start <= period]
        if overtime is None and in_force and period in (result := result_of(in_force[-1]))["periods"]:
            overtime = sum(
                each["overtime"][result["periods"].index(period)] for each in result["plan"]["classes"]
            )
        yield overtime or 0

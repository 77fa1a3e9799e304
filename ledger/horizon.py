"""The scenario that a run solves, from the plant, its forecast and its earlier plans."""

from collections.abc import Callable, Sequence
from dataclasses import dataclass

from ledger.calendar import Shift
from ledger.carrying import asked_goals
from ledger.commitments import with_frozen
from ledger.documents import Document, aimed_at, bucket_of, labels_of
from ledger.facts import CannotRun, RunEntry, RunInput
from ledger.opening import with_opening
from ledger.plans import PlannedPeriod, Plans
from ledger.policies import with_policies
from schemas.criteria import OF_RISK, OF_SELLING
from schemas.plants import PlantSettings
from schemas.reading import parse_scenario
from schemas.rolling import Opening
from schemas.wording import listed


@dataclass(frozen=True)
class Horizon:
    scenario: Document
    opening: Opening
    warnings: list[str]


def next_horizon(
    run: RunInput, planned: Sequence[RunEntry], read: Callable[[RunEntry, str], PlannedPeriod | None]
) -> Horizon:
    """`planned` are the earlier runs that have a plan, oldest first. `read` gives a period of one."""
    settings = PlantSettings(**run.settings)
    base = settings.scenario
    if planned and run.start < planned[-1].start:
        raise CannotRun(
            f"The plant has already been planned from {planned[-1].start}, which is after {run.start}."
        )
    # A run from the same start is being superseded, so it neither opens this one nor binds it.
    plans = Plans([each for each in planned if each.start < run.start], run.renamings, read)
    labels = labels_of(base, run.start)
    shift = Shift(base["start"], bucket_of(base), labels)
    document = _with_demand(shift.scenario(base), base, labels, run.forecast)
    document, opening, on_opening = with_opening(document, run, plans)
    if carried := run.carried:
        limits = shift.with_carried_limits(document.get("limits", {}), base.get("limits", {}), carried)
        document, on_aim = _with_aim(document | {"limits": limits}, carried.criterion, asked_goals(run))
        on_opening += on_aim
    document, on_frozen = with_frozen(document, labels, settings.frozen, plans)
    document = with_policies(document, labels, settings, run.actuals, plans)
    warnings = [*on_opening, *on_frozen, *run.warnings, *_left_behind(run, planned), *shift.warnings]
    return Horizon(document, opening, warnings)


def _with_demand(
    document: Document, base: Document, labels: list[str], forecast: dict[str, dict[str, float]]
) -> Document:
    """The scenario's own demand stands in where no source has a value."""
    first_labels, products, gaps = labels_of(base), [], []
    for product in document["products"]:
        # A product that has no demand of its own, such as a component, needs no forecast.
        own = (
            dict(zip(first_labels, product["demand"], strict=True))
            if "demand" in product
            else dict.fromkeys(labels, 0.0)
        )
        demand = [forecast.get(label, {}).get(product["name"], own.get(label)) for label in labels]
        products.append(product | {"demand": demand})
        if missing := [label for label, units in zip(labels, demand, strict=True) if units is None]:
            gaps.append(f"{product['name']} in {listed(missing, 24)}")
    if gaps:
        raise CannotRun(
            f"There is no forecast for {listed(gaps, 20)}. Post one, with 0 where there is no demand."
        )
    return document | {"products": products}


def _with_aim(document: Document, criterion: str, goals: dict[str, float]) -> tuple[Document, list[str]]:
    """A criterion can be lost with the plant's prices or its forecast error."""
    lacking = {criterion, *goals} & {*OF_SELLING, *OF_RISK}
    if lacking:
        lacking -= set(parse_scenario(aimed_at(document, None) | {"goals": {}}).criteria)
    document = aimed_at(document, None if criterion in lacking else criterion)
    document |= {"goals": {name: level for name, level in goals.items() if name not in lacking}}
    if not lacking:
        return document, []
    return document, [
        f"This horizon has no {listed(sorted(lacking))}, so what was decided on that is set aside."
    ]


def _left_behind(run: RunInput, planned: Sequence[RunEntry]) -> list[str]:
    carried = run.carried
    if not (carried and carried.left_behind and planned and planned[-1].accepted == carried.job):
        return []
    return [
        f"The accepted trial's edits of {listed(carried.left_behind)} are not carried. "
        "If they still hold, put them into the plant's scenario, forecasts or actuals."
    ]

"""The scenario that a run solves, from the plant, its forecast and its earlier plans."""

from collections.abc import Callable, Sequence
from dataclasses import dataclass

from ledger.accuracy import with_learned_error
from ledger.calendar import Shift
from ledger.carrying import asked_goals
from ledger.commitments import with_frozen
from ledger.demand import with_demand
from ledger.documents import Document, aimed_at, bucket_of, labels_of
from ledger.facts import CannotRun, RunEntry, RunInput
from ledger.opening import with_opening
from ledger.plans import PlannedPeriod, Plans
from ledger.policies import with_policies
from ledger.receipts import Pipeline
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
    document, on_demand = with_demand(shift.scenario(base), base, run.forecast)
    pipeline = Pipeline(run, plans)
    document, opening, on_opening = with_opening(pipeline.with_receipts(document), run, plans, pipeline)
    if settings.learn_error:
        document = with_learned_error(document, run.actuals, plans)
    if carried := run.carried:
        limits = shift.with_carried_limits(document.get("limits", {}), base.get("limits", {}), carried)
        document, on_aim = _with_aim(document | {"limits": limits}, carried.criterion, asked_goals(run))
        on_opening += on_aim
    document, on_frozen = with_frozen(document, labels, settings.frozen, plans)
    document = with_policies(document, labels, settings, run.actuals, plans)
    warnings = [
        *on_opening,
        *on_frozen,
        *run.warnings,
        *on_demand,
        *_left_behind(run, planned),
        *shift.warnings,
    ]
    return Horizon(document, opening, warnings)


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

"""Overtime before hiring, and idleness before firing.

The solver keeps both within a plan. Here it is told how the periods before the plan went.
"""

from collections.abc import Callable, Mapping
from dataclasses import dataclass

from ledger.documents import Document, bucket_of, classes_of, levels_of
from ledger.plans import PlannedPeriod, Plans
from schemas.periods import moved
from schemas.plants import Actuals, PlantSettings
from schemas.values import by_position


@dataclass(frozen=True)
class _Policy:
    name: str  # of the plant's setting, and of the scenario's rule
    so_far: str
    closes: str
    reported: Callable[[Actuals], bool | None]
    planned: Callable[[PlannedPeriod], bool]

    def periods(self, settings: PlantSettings) -> int:
        return int(max(getattr(settings, self.name), settings.scenario.get("rules", {}).get(self.name, 0)))


_POLICIES = (
    _Policy(
        "overtime_before_hiring",
        "overtime_so_far",
        "hire",
        lambda actuals: None if actuals.overtime is None else actuals.overtime > 0,
        lambda plan: plan.counts_as_overtime,
    ),
    _Policy(
        "idle_before_firing",
        "idle_so_far",
        "fire",
        lambda actuals: None if actuals.idle is None else actuals.idle >= 1,
        lambda plan: plan.counts_as_idle,
    ),
)


def look_back(settings: PlantSettings) -> int:
    return max(policy.periods(settings) for policy in _POLICIES)


def with_policies(
    document: Document,
    labels: list[str],
    settings: PlantSettings,
    actuals: Mapping[str, Actuals],
    plans: Plans,
) -> Document:
    """The first periods, which nothing can open in time, also show as a limit of 0."""
    for policy in _POLICIES:
        if not (periods := policy.periods(settings)) or not classes_of(document):
            continue
        so_far = min(periods, _in_a_row(policy, labels[0], settings, actuals, plans))
        rules = document.get("rules", {}) | {policy.name: periods, policy.so_far: so_far}
        document = document | {"rules": rules}
        if so_far < periods:
            limits = levels_of(document, "limits", policy.closes, labels)
            decided = [levels_of(document, "fixed", policy.closes, labels)]
            decided += [
                by_position(each.get(f"fixed_{policy.closes}"), labels) for each in classes_of(document)
            ]
            for index in range(min(periods - so_far, len(labels))):
                limits[index] = limits[index] if any(each[index] for each in decided) else 0.0
            document |= {"limits": document.get("limits", {}) | {policy.closes: limits}}
    return document


def _in_a_row(
    policy: _Policy, start: str, settings: PlantSettings, actuals: Mapping[str, Actuals], plans: Plans
) -> int:
    """Back from `start`: as reported, or else as planned, or else as the scenario says of its own past."""
    base, bucket = settings.scenario, bucket_of(settings.scenario)
    stated = base.get("rules", {}).get(policy.so_far)
    for count in range(policy.periods(settings)):
        label = moved(start, bucket, -1 - count)
        counts = policy.reported(actuals[label]) if label in actuals else None
        if counts is None and stated is not None and label < base["start"] <= start:
            counts = label >= moved(base["start"], bucket, -stated)
        if counts is None and (plan := plans.standing_for(label)):
            counts = policy.planned(plan)
        if not counts:
            return count
    return policy.periods(settings)

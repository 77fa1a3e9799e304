"""What a trial that is accepted in a study of a run hands on to later runs."""

import math
from collections.abc import Mapping, Sequence
from dataclasses import dataclass, field
from typing import Any

from ledger.comparing import differences
from ledger.documents import Document, bucket_of, labels_of, levels_of
from ledger.editing import steps_of
from ledger.facts import NotNow, RunInput
from schemas.criteria import sign_of
from schemas.errors import pointer
from schemas.plants import Carried
from schemas.values import Range
from schemas.workforce import Limits

Goals = dict[str, float]
Edits = Mapping[str, Any]  # new values by JSON Pointer


@dataclass(frozen=True)
class TrialStep:
    """One trial on the way to the accepted one, and what its parent had shown."""

    edits: Edits
    rebase: bool = False
    parent_goals: Mapping[str, float] = field(default_factory=dict)
    parent_repair: Edits = field(default_factory=dict)


@dataclass(frozen=True)
class Accepted:
    study: str
    number: int
    job: str
    scenario: Document  # as solved
    opening_goals: Goals  # those that the study began with, which the run may have loosened
    steps: Sequence[TrialStep]  # from trial 1
    points: Sequence[Edits]  # of every alternative that the study has offered


def asked_goals(run: RunInput) -> Goals:
    """The user's goals for a run, before any is loosened."""
    if run.carried is None:
        return dict(run.settings["scenario"].get("goals", {}))
    return {name: level for name, level in run.carried.goals.items() if name != run.carried.criterion}


def carried_from(run: RunInput, as_run: Document, trial: Accepted) -> Carried:
    """`as_run` is the run's scenario as solved. Raises NotNow."""
    if (trial.scenario.get("start"), bucket_of(trial.scenario)) != (as_run["start"], bucket_of(as_run)):
        raise NotNow(f"Trial {trial.number} plans other periods than its run, so it cannot take its place.")
    labels = labels_of(trial.scenario)
    limits = {name: _changed_limit(name, run.carried, as_run, trial) for name in Limits.model_fields}
    limits = {name: levels for name, levels in limits.items() if levels}
    handed_on = ("/limits", "/goals", "/minimize", "/maximize")
    others = [
        each.path for each in differences(as_run, trial.scenario) if not each.path.startswith(handed_on)
    ]
    return Carried(
        study=trial.study,
        trial=trial.number,
        job=trial.job,
        minimize=trial.scenario.get("minimize"),
        maximize=trial.scenario.get("maximize"),
        goals=users_goals(asked_goals(run), trial),
        limits=limits,
        until=labels[-1],
        constant=[name for name, levels in limits.items() if _is_constant(name, levels, trial.scenario)],
        left_behind=others[:100],
    )


def _is_constant(name: str, changed: Mapping[str, float | None], scenario: Document) -> bool:
    labels = labels_of(scenario)
    levels = dict(zip(labels, levels_of(scenario, "limits", name, labels), strict=True))
    return len({*(levels | dict(changed)).values()}) == 1


def _changed_limit(
    name: str, before: Carried | None, as_run: Document, trial: Accepted
) -> dict[str, float | None]:
    """A level that the trial left alone is the plant's own, a policy's 0, or carried already."""
    labels, run_labels = labels_of(trial.scenario), labels_of(as_run)
    was = dict(zip(run_labels, levels_of(as_run, "limits", name, run_labels), strict=True))
    inherited = before.limits.get(name, {}) if before else {}
    stated, changed = _periods_stated(name, trial.steps, labels), {}
    for label, level in zip(labels, levels_of(trial.scenario, "limits", name, labels), strict=True):
        if level != was.get(label) or (level == 0 and label in stated):
            changed[label] = level
        elif before and min(label, before.until) in inherited:
            is_as_carried = label <= before.until or level == 0
            changed[label] = inherited[min(label, before.until)] if is_as_carried else level
    return changed


def _periods_stated(name: str, steps: Sequence[TrialStep], labels: list[str]) -> set[str]:
    """Those for which the user gave this limit. A whole list may only be a copy of the run's."""
    stated = set[str]()
    for path, value in (edit for step in steps for edit in step.edits.items()):
        if path == "/limits" and isinstance(value, dict):
            path, value = pointer("limits", name), value.get(name)
        if path == pointer("limits", name):
            stated = set() if isinstance(value, list) else set(labels)
        elif path.startswith(pointer("limits", name, "")):
            period = steps_of(path)[2]
            stated |= {label for at, label in enumerate(labels) if period in (label, str(at))}
    return stated


def users_goals(asked: Goals, trial: Accepted) -> Goals:
    """The goals that the user chose, as against values that belong to one window's plans."""
    goals, in_force = dict(asked), dict(trial.opening_goals)
    for step in trial.steps:
        if step.rebase:
            goals, in_force = dict(asked), dict(trial.opening_goals)
        edits = _goal_edits(step.edits, list(goals))
        of_point, repair = _taken_from_a_point(edits, trial.points), _goal_edits(step.parent_repair, [])
        for name, level in edits.items():
            own = in_force.get(name)
            if level is None or (name in of_point and own is not None and not _within(name, level, own)):
                goals.pop(name, None)
                in_force.pop(name, None)
            elif name in of_point or _same(level, own):
                continue
            elif not _same(level, repair.get(name)) or _same(goals.get(name), step.parent_goals.get(name)):
                goals[name] = in_force[name] = level
    return goals


def _goal_edits(edits: Edits, existing: list[str]) -> dict[str, float | None]:
    levels: dict[str, Any] = {}
    for path, value in edits.items():
        if path == "/goals":
            levels = dict.fromkeys([*existing, *levels]) | (value or {})
        elif path.startswith("/goals/"):
            levels[steps_of(path)[1]] = value
    return {
        name: None if each is None else Range(least=-math.inf).read(each) for name, each in levels.items()
    }


def _taken_from_a_point(edits: Mapping[str, float | None], points: Sequence[Edits]) -> set[str]:
    """A point sets many goals at once. One that the user has changed before posting it is the user's."""
    best = set[str]()
    for point in points:
        levels = {name: level for name, level in _goal_edits(point, []).items() if level is not None}
        same = {name for name, level in levels.items() if _same(level, edits.get(name))}
        if levels.keys() <= edits.keys() and 2 * len(same) >= len(levels) and len(same) > len(best):
            best = same
    return best


def _same(one: float | None, other: float | None) -> bool:
    return one is not None and other is not None and math.isclose(one, other, rel_tol=1e-9, abs_tol=1e-9)


def _within(name: str, level: float, goal: float) -> bool:
    return sign_of(name) * (level - goal) <= 1e-6 * max(1, abs(goal))


@dataclass(frozen=True)
class Yardstick:
    """A window's best plan under its limits: the cheapest, or where there are prices the most profitable.

    What another plan gives up against it counts as a share of its total cost, since profit can be near 0.
    """

    criterion: str
    value: float
    total_cost: float

    def shortfall(self, criteria: Mapping[str, float]) -> float:
        return sign_of(self.criterion) * (criteria[self.criterion] - self.value)

    def premium(self, criteria: Mapping[str, float]) -> float:
        share = self.shortfall(criteria) / self.total_cost if self.total_cost > 0 else 0.0
        return share if share > 1e-9 else 0.0

    def allows(self, criteria: Mapping[str, float], premium: float, noise: float = 1e-9) -> bool:
        return self.shortfall(criteria) <= premium * self.total_cost + noise * max(1, self.total_cost)

    def bound(self, premium: float) -> float:
        return self.value + sign_of(self.criterion) * premium * self.total_cost

"""What a trial that is accepted in a study of a run hands on to later runs."""

from typing import Any

from ledger.comparing import differences
from schemas.plants import Carried
from schemas.relations import horizon_of
from schemas.scenario import Limits
from schemas.values import by_position

Document = dict[str, Any]


def carried_from(
    run: Document, trial: Document, goals: dict[str, float], before: Carried | None, study: str, number: int
) -> Carried:
    """`run` and `trial` are scenarios as solved. Limits that do not differ are the plant's own."""
    labels, run_labels = horizon_of(trial).labels or [], horizon_of(run).labels or []
    limits, constant = {}, []
    for name in Limits.model_fields:
        now = dict(zip(labels, by_position(trial.get("limits", {}).get(name), labels), strict=True))
        was = dict(zip(run_labels, by_position(run.get("limits", {}).get(name), run_labels), strict=True))
        changed = {
            label: level
            for label, level in now.items()
            if level != was.get(label) or _overrides(before, name, label)
        }
        if changed:
            limits[name] = changed
            constant += [name] if len(set(now.values())) == 1 else []
    handed_on = ("/limits", "/goals", "/minimize")
    others = [each.path for each in differences(run, trial) if not each.path.startswith(handed_on)]
    return Carried(
        study=study,
        trial=number,
        minimize=trial["minimize"],
        goals=goals,
        limits=limits,
        until=labels[-1],
        constant=constant,
        left_behind=others[:100],
    )


def _overrides(carried: Carried | None, name: str, label: str) -> bool:
    return bool(carried and min(label, carried.until) in carried.limits.get(name, ()))

"""The hiring and firing that earlier plans have frozen."""

import math

from ledger.documents import Document, classes_of, has_whole_workers, levels_of
from ledger.opening import whole
from ledger.plans import PlannedPeriod, Plans
from schemas.values import by_position
from schemas.wording import number

_NOISE = 1e-6


def with_frozen(
    document: Document, labels: list[str], count: int, plans: Plans
) -> tuple[Document, list[str]]:
    """The scenario's own `fixed` comes first, and a period that was never planned stays free."""
    classes = classes_of(document)
    if not (count and classes and plans.runs):
        return document, []
    hires, layoffs = (levels_of(document, "fixed", name, labels) for name in ("hire", "fire"))
    workers, warnings = [each["initial"] for each in classes], list[str]()
    for index, label in enumerate(labels[:count]):
        if (plan := plans.standing_for(label)) is None:
            break
        hired, fired = hires[index], layoffs[index]
        if hired is None:
            hired = _in_people(plan.hired, "hire", document, labels, index, warnings)
        workers = _after_turnover(workers, classes, labels, index)
        workers[-1] += hired
        if fired is None:
            wanted = _layoff(plan, sum(workers), label, warnings)
            fired = _in_people(wanted, "fire", document, labels, index, warnings)
        hires[index], layoffs[index] = hired, fired
        for rank in reversed(range(len(workers))):
            workers[rank], fired = max(0, workers[rank] - fired), max(0, fired - workers[rank])
    return document | {"fixed": {"hire": hires, "fire": layoffs}}, warnings


def _layoff(plan: PlannedPeriod, headcount: float, label: str, warnings: list[str]) -> float:
    """Those who have left by themselves need not be let go."""
    planned = sum(each.after for each in plan.workers.values())
    surplus = max(0.0, headcount - planned)
    if surplus >= plan.fired - _NOISE:
        return min(plan.fired, headcount)
    warnings.append(
        f"The frozen layoff of {number(plan.fired)} in {label} is cut to {number(surplus)}: "
        f"it stops at the planned headcount, {number(planned)}."
    )
    return surplus


def _in_people(
    count: float, name: str, document: Document, labels: list[str], index: int, warnings: list[str]
) -> float:
    """Under `whole_workers`, rounded, but never up past the limit that the plan kept."""
    if not has_whole_workers(document):
        return count
    rounded, limit = whole(count), levels_of(document, "limits", name, labels)[index]
    if limit is not None and count - _NOISE <= limit < rounded:
        rounded = math.floor(limit)
    if abs(rounded - count) > _NOISE:
        what = f"The frozen {'hire' if name == 'hire' else 'layoff'} of {number(count)} in {labels[index]}"
        warnings.append(f"{what} is rounded to {number(rounded)} whole workers.")
    return rounded


def _after_turnover(
    workers: list[float], classes: list[Document], labels: list[str], index: int
) -> list[float]:
    def shares(field: str) -> list[float]:
        return [by_position(each.get(field), labels)[index] or 0 for each in classes]

    stayed = [count * (1 - share) for count, share in zip(workers, shares("attrition"), strict=True)]
    promoted = [count * share for count, share in zip(stayed, shares("promotion"), strict=True)]
    return [
        count - up + joining for count, up, joining in zip(stayed, promoted, [*promoted[1:], 0], strict=True)
    ]

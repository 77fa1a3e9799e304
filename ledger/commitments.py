"""What the past binds a run to: frozen hiring and firing, and overtime before hiring."""

from collections.abc import Iterable
from itertools import takewhile
from typing import Any

from schemas.values import by_position
from schemas.wording import number

Document = dict[str, Any]


def with_frozen(
    document: Document, labels: list[str], count: int, last: Document
) -> tuple[Document, list[str]]:
    """The scenario's own `fixed` comes first, and a period that `last` never planned stays free."""
    fixed = {
        name: list(by_position(document.get("fixed", {}).get(name), labels)) for name in ("hire", "fire")
    }
    classes, warnings = document["workforce"]["classes"], []
    workers = [each["initial"] for each in classes]
    for index, label in enumerate(labels[:count]):
        if label not in last["periods"]:
            break
        at = last["periods"].index(label)
        hired, fired = fixed["hire"][index], fixed["fire"][index]
        hired = last["plan"]["hired"][at] if hired is None else hired
        workers = _after_turnover(workers, classes, labels, index)
        workers[-1] += hired
        if fired is None:
            planned = sum(each["fired"][at] for each in last["plan"]["classes"])
            fired = min(planned, sum(workers))
            if planned - fired > 1e-9 * planned:
                layoff = f"The frozen layoff of {number(planned)} in {label}"
                warnings.append(f"{layoff} is capped at the headcount, {number(fired)}.")
        fixed["hire"][index], fixed["fire"][index] = hired, fired
        for rank in reversed(range(len(workers))):
            workers[rank], fired = max(0, workers[rank] - fired), max(0, fired - workers[rank])
    return document | {"fixed": fixed}, warnings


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


def with_overtime_first(
    document: Document, labels: list[str], periods: int, history: Iterable[float]
) -> Document:
    """No hiring until there could have been `periods` of overtime in a row. `history` runs back in time."""
    worked = sum(1 for _ in takewhile(lambda overtime: overtime > 0, history))
    if worked >= periods:
        return document
    limits = list(by_position(document.get("limits", {}).get("hire"), labels))
    decided = by_position(document.get("fixed", {}).get("hire"), labels)
    for index in range(min(periods - worked, len(labels))):
        if not decided[index]:
            limits[index] = 0.0
    return document | {"limits": document.get("limits", {}) | {"hire": limits}}

"""The parts of a scenario document that a plant's rules look at.

A scenario stays a document here, because a run must hand on exactly what the user wrote.
"""

from typing import Any

from schemas.criteria import sign_of
from schemas.periods import Bucket, period_labels
from schemas.relations import horizon_of
from schemas.values import by_position

Document = dict[str, Any]


def bucket_of(scenario: Document) -> Bucket:
    bucket: Bucket = scenario.get("bucket") or "month"
    return bucket


def labels_of(scenario: Document, start: str | None = None) -> list[str]:
    """Of its own horizon, or of one as long from `start`."""
    length = horizon_of(scenario).length or 0
    return period_labels(start or scenario.get("start"), bucket_of(scenario), length)


def criterion_of(solved: Document) -> str:
    """Of a trial's scenario as solved, which always names one."""
    return str(solved.get("maximize") or solved["minimize"])


def sign_in(problem: Document, criterion: str) -> int:
    """-1 where more is better. A linear problem may call a criterion anything, and minimizes it."""
    return 1 if problem.get("kind") == "linear" else sign_of(criterion)


def aimed_at(problem: Document, criterion: str | None) -> Document:
    """With None, it aims at what it does by default."""
    rest = {key: value for key, value in problem.items() if key not in ("minimize", "maximize")}
    if criterion is None:
        return rest
    return rest | {"minimize" if sign_in(problem, criterion) > 0 else "maximize": criterion}


def classes_of(scenario: Document) -> list[Document]:
    return list(scenario.get("workforce", {}).get("classes", ()))


def longest_lead_time(scenario: Document) -> int:
    routes = (route for each in scenario["products"] for route in each.get("routes", ()))
    return max((route.get("lead_time", 0) for route in routes), default=0)


def has_whole_workers(scenario: Document) -> bool:
    return bool(scenario.get("rules", {}).get("whole_workers"))


def levels_of(scenario: Document, section: str, name: str, labels: list[str]) -> list[float | None]:
    """A limit or a fixed decision, as a new list."""
    return list(by_position(scenario.get(section, {}).get(name), labels))

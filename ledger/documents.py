"""The parts of a scenario document that a plant's rules look at.

A scenario stays a document here, because a run must hand on exactly what the user wrote.
"""

from typing import Any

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


def classes_of(scenario: Document) -> list[Document]:
    return list(scenario.get("workforce", {}).get("classes", ()))


def has_whole_workers(scenario: Document) -> bool:
    return bool(scenario.get("rules", {}).get("whole_workers"))


def levels_of(scenario: Document, section: str, name: str, labels: list[str]) -> list[float | None]:
    """A limit or a fixed decision, as a new list."""
    return list(by_position(scenario.get(section, {}).get(name), labels))

"""Moves a scenario to another horizon. Per-period values stay with their calendar periods."""

from typing import Any

from ledger.editing import PER_PERIOD
from schemas.errors import pointer
from schemas.periods import Bucket, period_labels
from schemas.plants import Carried
from schemas.values import ByPeriod, by_position

Document = dict[str, Any]
_MOST_NAMED = 20


class Shift:
    """Collects a warning for each list that had to be continued past its end."""

    def __init__(self, start: str | None, bucket: Bucket, labels: list[str]) -> None:
        self._start, self._bucket, self.labels = start, bucket, labels
        self._continued: list[str] = []

    @property
    def warnings(self) -> list[str]:
        more = len(self._continued) - _MOST_NAMED
        return self._continued[:_MOST_NAMED] + ([f"{more:,} more lists were continued."] if more > 0 else [])

    def scenario(self, document: Document) -> Document:
        """Demand is left as it is."""
        return {**self._walk(document, ""), "start": self.labels[0]}

    def _walk(self, value: Any, path: str) -> Any:
        if PER_PERIOD.fullmatch(path):
            return value if path.endswith("/demand") else self.value(value, path)
        if isinstance(value, dict):
            return {
                key: self._walk(each, path + pointer(key)) if isinstance(each, dict | list) else each
                for key, each in value.items()
            }
        return (
            [self._walk(each, path + pointer(n)) for n, each in enumerate(value)]
            if isinstance(value, list)
            else value
        )

    def value(self, value: ByPeriod | None, path: str) -> ByPeriod | None:
        if not isinstance(value, list) or not value:
            return value
        own = dict(zip(period_labels(self._start, self._bucket, len(value)), value, strict=True))
        # A decision already taken says nothing about later periods.
        if path.startswith("/fixed/"):
            return [own.get(label) for label in self.labels]
        if len(set(value)) > 1 and self.labels[-1] not in own and not self._is_early(self.labels[-1]):
            self._warn(path, list(own)[-1], value[-1])
        return [own.get(label, value[0 if self._is_early(label) else -1]) for label in self.labels]

    def _is_early(self, label: str) -> bool:
        return self._start is not None and label < self._start

    def _warn(self, path: str, last: str, value: float | None) -> None:
        shown = "none" if value is None else f"{value:g}"
        self._continued.append(f"{path} ends with {last}; its last value ({shown}) continues.")

    def with_carried_limits(self, limits: Document, own: Document, carried: Carried) -> Document:
        """Past the trial's end, a period that the plant's `own` limits name keeps what they say."""
        limits = dict(limits)
        for name, changed in carried.limits.items():
            levels = list(by_position(limits.get(name), self.labels))
            named = own[name] if isinstance(own.get(name), dict) else ()
            for index, label in enumerate(self.labels):
                if (source := min(label, carried.until)) in changed and (
                    source == label or label not in named
                ):
                    levels[index] = changed[source]
            if self.labels[-1] > carried.until and carried.until in changed and name not in carried.constant:
                self._warn(f"/limits/{name}", carried.until, changed[carried.until])
            limits[name] = levels
        return limits


def with_limits_of(earlier: Document, document: Document, labels: list[str]) -> tuple[Document, list[str]]:
    """Fills in an earlier scenario's limits in the periods where this one sets none."""
    dated = [
        (bool(each.get("start")), each.get("start") and each.get("bucket", "month"))
        for each in (earlier, document)
    ]
    if dated[0] != dated[1]:
        return document, [
            "The earlier job's periods are of another kind, so its limits were not carried over."
        ]
    shift = Shift(earlier.get("start"), earlier.get("bucket", "month"), labels)
    limits = dict(document.get("limits", {}))
    for name, value in earlier.get("limits", {}).items():
        own = by_position(limits.get(name), labels)
        if None in own:
            inherited = by_position(shift.value(value, f"/limits/{name}"), labels)
            limits[name] = [
                theirs if ours is None else ours for ours, theirs in zip(own, inherited, strict=True)
            ]
    return document | ({"limits": limits} if limits else {}), shift.warnings

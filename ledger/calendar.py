"""Moves a scenario to another horizon. Per-period values stay with their calendar periods."""

from typing import Any

from ledger.documents import Document
from schemas.catalogue import is_per_period, lever_at
from schemas.errors import pointer
from schemas.periods import Bucket, first_day, period_labels
from schemas.plants import Carried
from schemas.values import ByPeriod, by_position
from schemas.wording import listed

_MOST_NAMED = 20


def _is_one_off(path: str) -> bool:
    """A decision already taken, or an order already placed, says nothing about later periods."""
    lever = lever_at(f"{path}/0")
    return bool(lever and not lever.direction) or path.split("/")[1::2] == ["products", "receipts"]


class Shift:
    """Collects a warning for each list that is continued past its end, and each bound that runs out."""

    def __init__(self, start: str | None, bucket: Bucket, labels: list[str]) -> None:
        self._start, self._bucket, self.labels = start, bucket, labels
        self._continued: list[str] = []

    @property
    def warnings(self) -> list[str]:
        more = len(self._continued) - _MOST_NAMED
        return self._continued[:_MOST_NAMED] + (
            [f"{more:,} more values end within the horizon."] if more > 0 else []
        )

    def scenario(self, document: Document) -> Document:
        """Demand is left as it is."""
        return {**self._walk(document, ""), "start": self.labels[0]}

    def _walk(self, value: Any, path: str) -> Any:
        if is_per_period(path):
            return value if path.split("/")[1::2] == ["products", "demand"] else self.value(value, path)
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
        if isinstance(value, dict):
            self._check_end(value, path)
        if not isinstance(value, list) or not value:
            return value
        own = dict(zip(period_labels(self._start, self._bucket, len(value)), value, strict=True))
        if _is_one_off(path):
            return [own.get(label) for label in self.labels]
        if len(set(value)) > 1 and self.labels[-1] not in own and not self._is_early(self.labels[-1]):
            self._warn(path, list(own)[-1], value[-1])
        return [own.get(label, value[0 if self._is_early(label) else -1]) for label in self.labels]

    def _check_end(self, value: dict[str, float | None], path: str) -> None:
        lever = lever_at(f"{path}/0")
        dated = [key for key, each in value.items() if each is not None and first_day(key, self._bucket)]
        if not (lever and lever.direction and dated):
            return
        last, levels = max(dated), zip(self.labels, by_position(value, self.labels), strict=True)
        if unbounded := [label for label, level in levels if level is None and label > last]:
            lapse = "is unlimited" if lever.direction > 0 else "no longer holds"
            self._continued.append(
                f"{path} runs out after {last}, and {lapse} in {listed(unbounded)}. "
                "Give it later periods, a `default`, or keys such as `jan` that repeat each year."
            )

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
            keyed = own[name] if isinstance(own.get(name), dict) else {}
            named = by_position(keyed | {"default": None}, self.labels)
            for index, label in enumerate(self.labels):
                if (source := min(label, carried.until)) in changed and (
                    source == label or named[index] is None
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

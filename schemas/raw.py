"""Looks into a document that has not been validated. Whatever has the wrong type is passed over."""

from collections.abc import Iterator
from contextlib import suppress
from typing import Any

from schemas.values import MAX_PERIODS, Range, read_name

Path = tuple[str | int, ...]
Entries = list[tuple[Path, dict[str, Any]]]


def member(document: Any, *path: str) -> Any:
    for key in path:
        document = document.get(key) if isinstance(document, dict) else None
    return document


def entries(document: Any, most: int, *path: str, within: Path = ()) -> Entries:
    found = member(document, *path)
    if not isinstance(found, list) or len(found) > most:
        return []
    return [((*within, *path, index), entry) for index, entry in enumerate(found) if isinstance(entry, dict)]


def name_in(value: Any) -> str | None:
    if value is not None:
        with suppress(ValueError):
            return read_name(value)
    return None


def numbers(value: Any, path: Path) -> Iterator[tuple[Path, float]]:
    members: list[tuple[Path, Any]] = [] if value is None else [(path, value)]
    if isinstance(value, list):
        members = [((*path, index), each) for index, each in enumerate(value[:MAX_PERIODS])]
    elif isinstance(value, dict):
        members = [((*path, label), each) for label, each in value.items()]
    for place, each in members:
        with suppress(ValueError):
            yield place, Range().read(each)

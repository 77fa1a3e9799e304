"""Whether a draft has the shape that cells can hold."""

from collections.abc import Iterator
from typing import Any

from schemas import catalogue
from schemas.catalogue import ScenarioField
from schemas.errors import BadInput, describe, fault
from schemas.raw import Path, name_in
from service.files.scenarios import layout


def check_shape(document: Any, periods: int) -> None:
    """A draft may lack values, or have wrong ones. What no cell can hold is refused, so nothing is lost."""
    if faults := [fault(path, detail) for path, detail in _misfits(document, "", (), periods)]:
        raise BadInput(faults)


def _misfits(holder: Any, pattern: str, path: Path, periods: int) -> Iterator[tuple[Path, str]]:
    if not isinstance(holder, dict):
        yield path, f"expected an object, got {describe(holder)}"
        return
    for key, value in holder.items():
        field, here = catalogue.fields().get(f"{pattern}/{key}") if "/" not in key else None, (*path, key)
        if field is None:
            yield here, "unknown field"
        elif value is None:
            continue
        elif field.kind == "section":
            yield from _misfits(value, field.path, here, periods)
        elif field.kind == "list" and isinstance(value, list):
            for index, each in enumerate(value):
                yield from _misfits(each, f"{field.path}/*", (*here, index), periods)
        elif not _fits(field, value, periods):
            yield here, f"no cell can hold {describe(value)} here; correct it first"


def _fits(field: ScenarioField, value: Any, periods: int, *, is_entry: bool = False) -> bool:
    if field.kind == "map" and not is_entry:
        if isinstance(value, dict):
            return all(_fits(field, each, periods, is_entry=True) for each in value.values())
        return layout.may_be_one_number(field) and not isinstance(value, list)
    if not isinstance(value, list | dict):
        if field is layout.kind_of(field).naming:
            return value == "" or bool(name_in(value))
        return field.kind not in ("list", "numbers")
    if any(isinstance(each, list | dict) for each in (value.values() if isinstance(value, dict) else value)):
        return False
    if isinstance(value, dict):
        return field.per_period and field.kind != "numbers"
    return len(value) <= periods if field.per_period else field.kind == "numbers" or layout.holds_words(field)

"""Edits of a scenario by JSON Pointer, in which every per-period field reads as a list."""

import copy
import re
from collections.abc import Mapping
from typing import Any

from schemas.catalogue import fields, is_per_period
from schemas.errors import BadInput, Fault, fault, pointer, suggestion
from schemas.relations import horizon_of
from schemas.values import by_position

_SECTIONS = ("limits", "fixed", "goals", "rules", "options", "constraints")


def steps_of(path: str) -> list[str]:
    return [step.replace("~1", "/").replace("~0", "~") for step in path.split("/")[1:]]


def edited(document: dict[str, Any], changes: Mapping[str, Any]) -> dict[str, Any]:
    """A copy with the changes made, in order. Values are not checked; a fault points to its change."""
    document, faults = copy.copy(document), []
    labels = horizon_of(document).labels or []
    for path, value in changes.items():
        try:
            if not path.startswith("/") or path == "/kind":
                raise ValueError("expected a JSON Pointer to a value in the scenario, such as /limits/hire/0")
            _set(document, steps_of(path), copy.deepcopy(value), labels)
        except ValueError as error:
            faults.append(fault([path], str(error)))
        if path.startswith(("/start", "/bucket")) or path.endswith(("/demand", "/products")):
            labels = horizon_of(document).labels or labels
    if faults:
        raise BadInput(faults)
    return document


def blame_edits(faults: list[Fault], changes: Mapping[str, Any]) -> list[Fault]:
    """Faults of an edited scenario, each pointing to the edit that caused it where one did."""
    blamed = []
    for each in faults:
        related = (
            path
            for path in changes
            if f"{each.pointer}/".startswith(f"{path}/") or path.startswith(f"{each.pointer}/")
        )
        cause = next(related, next(iter(changes)) if len(changes) == 1 else None)
        detail = each.detail if cause == each.pointer else f"{each.pointer}: {each.detail}"
        blamed.append(fault([cause] if cause else [], detail))
    return blamed


def _set(document: dict[str, Any], steps: list[str], value: Any, labels: list[str]) -> None:
    """Copies each container on the way, so that the original document is left as it was."""
    holder: Any = document
    for depth, step in enumerate(steps[:-1]):
        key, here = _key(holder, step, steps[:depth]), pointer(*steps[: depth + 1])
        member = holder.get(key) if isinstance(holder, dict) else holder[key]
        if labels and is_per_period(here) and depth == len(steps) - 2:
            given = 0.0 if member is None and steps[::2][:2] == ["products", "demand"] else member
            holder[key] = _with_period(given, steps[-1], value, labels)
            return
        holder[key] = copy.copy(member) if member is not None else _left_out(steps[: depth + 1], holder)
        holder = holder[key]
    if isinstance(holder, list) and steps[-1] == "-":
        holder.append(value)
    elif isinstance(holder, list) and value is None:
        del holder[_key(holder, steps[-1], steps[:-1])]
    else:
        holder[_key(holder, steps[-1], steps[:-1])] = value


def _left_out(steps: list[str], holder: Any) -> Any:
    """An empty list, map or section where the scenario may have one."""
    field = fields().get(pointer(*("*" if step.isdigit() else step for step in steps)))
    if field and field.kind == "list":
        return []
    if (field and field.kind in ("map", "section")) or steps == ["constraints"]:
        return {}
    hint = suggestion(steps[-1], [*holder, *_SECTIONS])
    raise ValueError(f"the scenario has nothing at {pointer(*steps)}{hint}")


def _key(holder: Any, step: str, before: list[str]) -> Any:
    if isinstance(holder, dict):
        return step
    if not isinstance(holder, list):
        raise ValueError(f"{pointer(*before)} is a single value, with nothing inside it")
    if not re.fullmatch("0|[1-9][0-9]{0,8}", step) or int(step) >= len(holder):
        raise ValueError(f"expected an index from 0 to {len(holder) - 1} after {pointer(*before)}")
    return int(step)


def period_index(step: str, labels: list[str]) -> int:
    if re.fullmatch("0|[1-9][0-9]{0,2}", step) and int(step) < len(labels):
        return int(step)
    if step in labels and not step.isdigit():
        return labels.index(step)
    raise ValueError(f"expected the index of a period, from 0 to {len(labels) - 1}")


def _with_period(field: Any, step: str, value: Any, labels: list[str]) -> list[Any]:
    values = list(by_position(field, labels))
    values += [None] * (len(labels) - len(values))
    values[period_index(step, labels)] = value
    return values

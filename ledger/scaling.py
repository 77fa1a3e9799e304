"""Changes by a factor or by an amount, at JSON Pointers in which * stands for every entry."""

from collections.abc import Mapping
from dataclasses import dataclass
from typing import Any

from ledger.editing import period_index, steps_of
from schemas import catalogue
from schemas.errors import BadInput, fault, pointer, suggestion
from schemas.relations import horizon_of
from schemas.values import by_position

Document = dict[str, Any]
# A product with routes has these on its routes, so their defaults do not hold for it.
_OF_ROUTES = ("labor_per_unit", "unit_cost")


def scaled(document: Document, factors: Mapping[str, float]) -> Document:
    """A copy, with the changes made in order. A fault points to its change."""
    return _with_changes(document, {path: _Change(factor=each) for path, each in factors.items()})


def increased(document: Document, amounts: Mapping[str, float]) -> Document:
    return _with_changes(document, {path: _Change(amount=each) for path, each in amounts.items()})


def reaches(path: str, place: str) -> bool:
    """Whether a change at `path` touches the value at `place`, something within it, or what holds it."""
    return bool(place) and all(a in ("*", b) for a, b in zip(steps_of(path), steps_of(place), strict=False))


@dataclass
class _Change:
    factor: float = 1
    amount: float = 0
    count: int = 0  # of the numbers that it has met

    def of(self, number: float) -> float:
        self.count += 1
        changed = number * self.factor + self.amount
        # 720 x 1.1 is 792, not 792.0000000000001.
        return number if changed == number else float(f"{changed:.15g}")

    def throughout(self, value: Any) -> Any:
        if isinstance(value, dict):
            return {key: self.throughout(each) for key, each in value.items()}
        if isinstance(value, list):
            return [self.throughout(each) for each in value]
        return self.of(value) if isinstance(value, int | float) and not isinstance(value, bool) else value


def _with_changes(document: Document, changes: Mapping[str, _Change]) -> Document:
    labels, faults = horizon_of(document).labels or [], []
    for path, change in changes.items():
        try:
            if not path.startswith("/"):
                raise ValueError("expected a JSON Pointer into the scenario, such as /products/*/demand")
            walk = _Walk(change, labels, is_linear=document.get("kind") == "linear")
            document = walk.within(document, steps_of(path), "", "")
            if not change.count:
                raise ValueError("the scenario has no number here to change; give it one with `set`")
        except ValueError as error:
            faults.append(fault([path], str(error)))
    if faults:
        raise BadInput(faults)
    return document


@dataclass(frozen=True)
class _Walk:
    """Copies each container on its way. `here` is a pointer, and `general` the same in the catalogue."""

    change: _Change
    labels: list[str]
    is_linear: bool

    def within(self, value: Any, steps: list[str], here: str, general: str) -> Any:
        field = None if self.is_linear else catalogue.fields().get(general)
        if not self.is_linear and catalogue.is_per_period(here):
            return self._by_period(value, steps, here, self._default(field))
        if not steps:
            if general.endswith("/*") or (field and field.kind not in ("number", "numbers", "map")):
                raise ValueError(f"expected a pointer to numbers, but {here[:200]} is something else")
            return self.change.throughout(self._default(field) if value is None else value)
        if isinstance(value, list):
            return self._entries(value, steps, here, general + "/*" * bool(field and field.kind == "list"))
        if value is not None and not isinstance(value, dict):
            raise ValueError(f"{here} is a single value, with nothing inside it")
        if self.is_linear or (field and field.kind == "map"):
            return self._named(value, steps, here)
        is_missing_list = value is None and field is not None and field.kind != "section"
        return None if is_missing_list else self._member(value, steps, here, general)

    def _default(self, field: catalogue.ScenarioField | None) -> float | None:
        """What holds where the field is left out, if the change would move it."""
        if field is None or not isinstance(field.default, float):
            return None
        return field.default if field.default or self.change.amount else None

    def _by_period(self, value: Any, steps: list[str], here: str, default: float | None) -> Any:
        if len(steps) > 1:
            raise ValueError(f"{here} has one number for each period, with nothing inside it")
        if steps and steps != ["*"]:
            values, at = list(by_position(value, self.labels)), period_index(steps[0], self.labels)
            values[at] = self.change.throughout(default if values[at] is None else values[at])
            return value if values[at] is None else values
        if isinstance(value, list):
            value = [default if each is None else each for each in value]
        elif isinstance(value, dict) and default is not None and value.get("default") is None:
            value = value | {"default": default}
        return self.change.throughout(default if value is None else value)

    def _entries(self, entries: list[Any], steps: list[str], here: str, general: str) -> list[Any]:
        step, entries = steps[0], list(entries)
        is_index = step.isascii() and step.isdigit() and len(step) < 10 and int(step) < len(entries)
        if step != "*" and not is_index:
            raise ValueError(f"expected * or an index from 0 to {len(entries) - 1} after {here}")
        for at in range(len(entries)) if step == "*" else [int(step)]:
            entries[at] = self.within(entries[at], steps[1:], f"{here}/{at}", general)
        return entries

    def _named(self, members: Document | None, steps: list[str], here: str) -> Document | None:
        if members is None:
            return None
        names = members if steps[0] == "*" else members.keys() & {steps[0]}
        return members | {
            name: self.within(members[name], steps[1:], here + pointer(name), "") for name in names
        }

    def _member(self, section: Document | None, steps: list[str], here: str, general: str) -> Document | None:
        name, given = steps[0], section or {}
        known = [each.name for path, each in catalogue.fields().items() if path == f"{general}/{each.name}"]
        if name != "*" and name not in known:
            hint = suggestion(name, known) or f"; expected one of {', '.join(known)}"
            raise ValueError(f"unknown field {name[:60]!r}{hint}")
        if section is None or (name in _OF_ROUTES and "routes" in given):
            return section
        names = list(given) if name == "*" else [name]
        changed = {
            each: self.within(given.get(each), steps[1:], f"{here}/{each}", f"{general}/{each}")
            for each in names
        }
        return given | {each: value for each, value in changed.items() if value is not None}

"""A scenario's values as arrays. Periods run along the last axis, and NaN means "not set"."""

from collections.abc import Mapping, Sequence
from dataclasses import dataclass
from functools import lru_cache
from typing import Any

import numpy as np
from numpy.typing import NDArray

from schemas import catalogue
from schemas.inputs import Input
from schemas.values import ByPeriod, by_position

Floats = NDArray[np.float64]
Ids = NDArray[np.intp]
Mask = NDArray[np.bool_]

_CONSTANT = {float, int, type(None)}
_NO_IDS = np.empty(0, np.intp)


@dataclass(frozen=True)
class Links:
    """Amounts that join entries of one list, the owners, to those of another, by link and period."""

    owner: Ids
    other: Ids
    amount: Floats

    def __len__(self) -> int:
        return len(self.owner)

    def total(self, by_owner: Floats, others: int) -> Floats:
        return summed_by(self.other, self.amount * by_owner[self.owner], others)


def links_of(maps: Sequence[Mapping[str, Any]], position: Mapping[str, int], periods: list[str]) -> Links:
    triples = [
        (owner, position[name], value) for owner, each in enumerate(maps) for name, value in each.items()
    ]
    if not triples:
        return Links(_NO_IDS, _NO_IDS, np.empty((0, len(periods))))
    owners, others, values = zip(*triples, strict=True)
    return Links(np.array(owners), np.array(others), table(values, periods, 0.0))


def summed_by(groups: Ids, amounts: Floats, count: int) -> Floats:
    totals = np.zeros((count, amounts.shape[1]))
    np.add.at(totals, groups, amounts)
    return totals


def or_else(numbers: Floats, default: Floats | float) -> Floats:
    return np.where(np.isnan(numbers), default, numbers)


def is_set(numbers: Floats) -> Mask:
    return ~np.isnan(numbers)


def positions(names: Sequence[str]) -> dict[str, int]:
    return {name: index for index, name in enumerate(names)}


def table(values: Sequence[ByPeriod | None], periods: list[str], default: Any = None) -> Floats:
    if set(map(type, values)) <= _CONSTANT:
        found = np.array(values, np.float64)[:, None].repeat(len(periods), axis=1)
    else:
        found = np.array([by_position(value, periods) for value in values], np.float64)
    return or_else(found, default) if isinstance(default, float) else found


def given_in(entries: Sequence[Input]) -> set[str]:
    return set().union(*(each.model_fields_set for each in entries))


def tables_of(entries: Sequence[Input], section: str, periods: list[str]) -> dict[str, Floats]:
    """Every number of a section such as /products/*, by entry and, where it may vary, by period."""
    tables, fields = dict(_defaults(section, len(entries), len(periods))), catalogue.fields()
    given = {name: [each.__dict__[name] for each in entries] for name in given_in(entries) & tables.keys()}
    # Most fields are one number for all periods, and are converted together.
    constant = {name: values for name, values in given.items() if set(map(type, values)) == {float}}
    if constant:
        spread = np.array(list(constant.values()))[:, :, None].repeat(len(periods), axis=2)
        for name, grid in zip(constant, spread, strict=True):
            tables[name] = grid if tables[name].ndim == 2 else grid[:, 0]
    for name in given.keys() - constant.keys():
        field, values = fields[f"{section}/{name}"], given[name]
        tables[name] = (
            table(values, periods, field.default) if field.per_period else np.array(values, np.float64)
        )
    return tables


@lru_cache(maxsize=64)
def _defaults(section: str, count: int, periods: int) -> dict[str, Floats]:
    """Most fields are left out everywhere. These views of a single number cannot be written to."""
    return {
        field.name: np.broadcast_to(
            np.array(field.default, np.float64), (count, periods) if field.per_period else (count,)
        )
        for path, field in catalogue.fields().items()
        if path == f"{section}/{field.name}" and field.kind == "number"
    }


def work_of(values: Sequence[float | dict[str, float]], departments: list[str]) -> Floats:
    """By entry and department. Without a workforce there are none, and work is ignored."""
    rows = [
        [each.get(name, 0) for name in departments] if isinstance(each, dict) else [each] * len(departments)
        for each in values
    ]
    return np.array(rows, np.float64).reshape(len(values), len(departments))

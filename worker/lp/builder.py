"""Assembles a Program from whole blocks of columns, rows and terms."""

import math
from collections.abc import Iterable
from itertools import accumulate

import numpy as np

from worker.lp.program import (
    ABSENT,
    TYPICAL,
    Bounds,
    Choices,
    Floats,
    Ids,
    Mask,
    Program,
    Terms,
    median_size,
    power_of_two,
)

Numbers = Floats | float
# A block is a full grid of this shape, or the true cells of a mask.
Cells = tuple[int, ...] | Mask
_NO_IDS = np.empty(0, np.intp)


class Builder:
    """Ids come back as grids with ABSENT in the gaps. Terms and costs on an absent id are dropped."""

    def __init__(self) -> None:
        self._size = 0
        self._blocks: list[tuple[Ids, Mask | bool, Numbers, Numbers, Numbers]] = []
        self._units: Floats = np.empty(0)
        self._terms: list[tuple[Ids, Ids, Numbers]] = []
        self._costs: list[tuple[str, Ids, Numbers]] = []
        self._sums: dict[str, tuple[str, ...]] = {}
        self._goals: list[tuple[Ids, str]] = []
        self._choices = Choices(_NO_IDS.reshape(0, 1), _NO_IDS.reshape(0, 1))
        self._whole: list[Ids] = [_NO_IDS]

    @classmethod
    def extending(cls, program: Program) -> "Builder":
        """A builder that starts from all of a program; its quantities keep their ids."""
        builder, ids = cls(), np.arange(program.size)
        builder._size, builder._units = program.size, program.unit
        builder._blocks.append((ids, program.is_row, program.bounds.lower, program.bounds.upper, 0))
        builder.terms(program.terms.rows, program.terms.columns, program.terms.weights)
        builder.either(program.choices.first, program.choices.second)
        builder.whole(program.whole)
        for name, costs in program.criteria.items():
            builder.cost(name, ids, costs)
        return builder

    def columns(self, cells: Cells, typical: Numbers, lower: Numbers = 0, upper: Numbers = np.inf) -> Ids:
        """`typical` is the size of value to expect, to within a factor of a thousand or so."""
        return self._add(cells, False, lower, upper, typical)

    def rows(self, cells: Cells, lower: Numbers = -np.inf, upper: Numbers = np.inf) -> Ids:
        return self._add(cells, True, lower, upper, 0)

    def terms(self, rows: Ids, columns: Ids, weights: Numbers = 1) -> None:
        """The three are broadcast together. A row names each column at most once."""
        self._terms.append((rows, columns, weights))

    def cost(self, criterion: str, columns: Ids, amounts: Numbers = 1) -> None:
        self._costs.append((criterion, columns, amounts))

    def total(self, criterion: str, parts: Iterable[str]) -> None:
        self._sums[criterion] = tuple(parts)

    def goal(self, criterion: str, level: float) -> Ids:
        row = self.rows((1,), upper=level)
        self._goals.append((row, criterion))
        return row

    def either(self, first: Ids, second: Ids) -> None:
        self._choices = Choices(first, second)

    def whole(self, columns: Ids) -> None:
        self._whole.append(columns.ravel())

    def build(self) -> Program:
        # One spare cell at the end takes whatever is written to ABSENT.
        lower, upper, unit = np.empty((3, self._size + 1))
        is_row = np.empty(self._size + 1, np.bool_)
        for ids, *fields in self._blocks:
            is_row[ids], lower[ids], upper[ids], unit[ids] = fields
        unit = power_of_two(unit[:-1]) / TYPICAL
        unit[: len(self._units)] = self._units
        criteria = self._criteria()
        for row, criterion in self._goals:
            columns = criteria[criterion].nonzero()[0]
            self.terms(row, columns, criteria[criterion][columns])
        terms = self._sorted_terms()
        unit = np.where(is_row[:-1], row_units(terms, unit), unit)
        unit[: len(self._units)] = self._units
        for row, criterion in self._goals:
            # By its largest term, a goal beside one prohibitive cost would hold only roughly.
            size = max(median_size(criteria[criterion] * unit), abs(upper[row[0]]) / (4 * TYPICAL))
            unit[row] = power_of_two(np.array([size]))
        bounds = Bounds(lower[:-1], upper[:-1])
        return Program(bounds, is_row[:-1], terms, unit, criteria, self._choices, np.concatenate(self._whole))

    def _add(self, cells: Cells, is_row: bool, lower: Numbers, upper: Numbers, typical: Numbers) -> Ids:
        count = math.prod(cells) if isinstance(cells, tuple) else int(np.count_nonzero(cells))
        new = np.arange(self._size, self._size + count)
        if isinstance(cells, tuple):
            ids = new.reshape(cells)
        else:
            ids = np.full(cells.shape, ABSENT)
            ids[cells] = new
        if count:
            self._size += count
            self._blocks.append((ids, is_row, lower, upper, typical))
        return ids

    def _criteria(self) -> dict[str, Floats]:
        criteria = {name: np.zeros(self._size + 1) for name in dict.fromkeys(each[0] for each in self._costs)}
        for name, columns, amounts in self._costs:
            criteria[name][columns] = amounts
        for name, parts in self._sums.items():
            criteria[name] = sum((criteria[part] for part in parts), np.zeros(self._size + 1))
        return {name: costs[:-1] for name, costs in criteria.items()}

    def _sorted_terms(self) -> Terms:
        shapes = [r.shape if r.shape == c.shape else np.broadcast(r, c).shape for r, c, _ in self._terms]
        ends = list(accumulate(map(math.prod, shapes), initial=0))
        rows, columns, weights = np.empty(ends[-1], np.intp), np.empty(ends[-1], np.intp), np.empty(ends[-1])
        for shape, start, end, block in zip(shapes, ends, ends[1:], self._terms, strict=False):
            rows[start:end].reshape(shape)[...] = block[0]
            columns[start:end].reshape(shape)[...] = block[1]
            weights[start:end].reshape(shape)[...] = block[2]
        kept = ((rows != ABSENT) & (columns != ABSENT) & (weights != 0)).nonzero()[0]
        order = kept[np.argsort(rows[kept] * self._size + columns[kept], kind="stable")]
        return Terms(rows[order], columns[order], weights[order])


def row_units(terms: Terms, unit: Floats) -> Floats:
    """For each row, the unit that makes its largest term about one."""
    largest = np.zeros(len(unit))
    np.maximum.at(largest, terms.rows, np.abs(terms.weights) * unit[terms.columns])
    return power_of_two(largest)

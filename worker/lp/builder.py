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
    Curves,
    Floats,
    Ids,
    Mask,
    Program,
    Terms,
    Tightener,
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
        self._narrowings: list[tuple[int, Ids, Floats]] = []
        self._choices: list[tuple[Ids, Ids]] = []
        self._switches: list[tuple[Ids, Ids]] = []
        self._curves: list[Curves] = []
        self.tightener: Tightener | None = None
        self._whole: list[Ids] = [_NO_IDS]
        self._local: list[Ids] = [_NO_IDS]

    @classmethod
    def extending(cls, program: Program) -> "Builder":
        """A builder that starts from all of a program; its quantities keep their ids."""
        builder, ids = cls(), np.arange(program.size)
        builder._size, builder._units = program.size, program.unit
        builder._blocks.append((ids, program.is_row, program.bounds.lower, program.bounds.upper, 0))
        builder.terms(program.terms.rows, program.terms.columns, program.terms.weights)
        choices, rules = program.choices, len(program.choices) - program.choices.switches
        builder.either(choices.first[:rules], choices.second[:rules])
        builder.switch(choices.switched, choices.flags)
        builder._curves, builder.tightener = [program.curves] if program.curves else [], program.tightener
        builder.whole(program.whole)
        builder.local(program.local)
        for name, costs in program.criteria.items():
            builder.cost(name, ids, costs)
        return builder

    def columns(self, cells: Cells, typical: Numbers, lower: Numbers = 0, upper: Numbers = np.inf) -> Ids:
        """`typical` is the size of value to expect, to within a factor of a thousand or so."""
        return self._add(cells, False, lower, upper, typical)

    def rows(self, cells: Cells, lower: Numbers = -np.inf, upper: Numbers = np.inf) -> Ids:
        return self._add(cells, True, lower, upper, 0)

    def terms(self, rows: Ids, columns: Ids, weights: Numbers = 1) -> None:
        """The three are broadcast together. Terms of one row and column add up."""
        if rows.size and columns.size:
            self._terms.append((rows, columns, weights))

    def cost(self, criterion: str, columns: Ids, amounts: Numbers = 1) -> None:
        self._costs.append((criterion, columns, amounts))

    def total(self, criterion: str, parts: Iterable[str]) -> None:
        self._sums[criterion] = tuple(parts)

    def goal(self, criterion: str, level: float) -> Ids:
        row = self.rows((1,), upper=level)
        self._goals.append((row, criterion))
        return row

    def narrow(self, columns: Ids, direction: int, levels: Floats) -> None:
        """Sets upper bounds (1), lower ones (-1) or both (0), where `levels` is a number."""
        self._narrowings.append((direction, np.where(np.isnan(levels), ABSENT, columns), levels))

    def either(self, first: Ids, second: Ids) -> None:
        self._choices.append((first, second))

    def switch(self, columns: Ids, flags: Ids) -> None:
        """Each column is 0 unless its flag, a column from 0 to 1, is 1."""
        present = flags != ABSENT
        self._switches.append((columns[present][:, None], flags[present][:, None]))

    def whole(self, columns: Ids) -> None:
        self._whole.append(columns[columns != ABSENT])

    def local(self, rows: Ids) -> None:
        self._local.append(rows[rows != ABSENT])

    def curve(self, rows: Ids, threshold: Floats, width: Numbers, *, squared: bool, likely: Numbers) -> Ids:
        """The heights of convex curves, on which costs can be put. `Curves` explains the arguments."""
        present = rows != ABSENT
        heights = self.columns(present, 1.0, upper=0)
        parts = np.broadcast_arrays(rows, heights, threshold, width, squared, likely)
        if present.any():
            self._curves.append(Curves(*(each[present] for each in parts)))
        return heights

    def build(self) -> Program:
        # One spare cell at the end takes whatever is written to ABSENT.
        lower, upper, unit = np.empty((3, self._size + 1))
        is_row = np.empty(self._size + 1, np.bool_)
        for ids, *fields in self._blocks:
            is_row[ids], lower[ids], upper[ids], unit[ids] = fields
        for direction, ids, levels in self._narrowings:
            for side in {1: [upper], -1: [lower], 0: [lower, upper]}[direction]:
                side[ids] = levels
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
        choices, whole = self._all_choices(), np.concatenate(self._whole)
        parts = zip(*(vars(each).values() for each in self._curves), strict=True)
        curves = Curves(*map(np.concatenate, parts)) if self._curves else None
        return Program(
            bounds,
            is_row[:-1],
            terms,
            unit,
            criteria,
            choices,
            whole,
            curves,
            np.concatenate(self._local),
            self.tightener,
        )

    def _all_choices(self) -> Choices:
        blocks = [block for block in self._choices + self._switches if len(block[0])]
        if not blocks:
            return Choices(_NO_IDS.reshape(0, 1), _NO_IDS.reshape(0, 1))
        places = np.arange(max(first.shape[1] for first, _ in blocks))
        first, second = (
            np.concatenate([ids[:, np.minimum(places, ids.shape[1] - 1)] for ids in side])
            for side in zip(*blocks, strict=True)
        )
        return Choices(first, second, sum(len(flags) for _, flags in self._switches))

    def _add(self, cells: Cells, is_row: bool, lower: Numbers, upper: Numbers, typical: Numbers) -> Ids:
        count = math.prod(cells) if isinstance(cells, tuple) else int(np.count_nonzero(cells))
        new, shape = (
            np.arange(self._size, self._size + count),
            cells if isinstance(cells, tuple) else cells.shape,
        )
        if count == math.prod(shape):
            ids = new.reshape(shape)
        else:
            ids = np.full(shape, ABSENT)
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
        cells = rows[kept] * self._size + columns[kept]
        order = np.argsort(cells, kind="stable")
        cells, order = cells[order], kept[order]
        if (cells[1:] == cells[:-1]).any():
            firsts = np.diff(cells, prepend=-1).nonzero()[0]
            weights[order[firsts]] = np.add.reduceat(weights[order], firsts)
            order = order[firsts][weights[order[firsts]] != 0]
        return Terms(rows[order], columns[order], weights[order])


def row_units(terms: Terms, unit: Floats) -> Floats:
    """For each row, the unit that makes its largest term about one."""
    largest = np.zeros(len(unit))
    np.maximum.at(largest, terms.rows, np.abs(terms.weights) * unit[terms.columns])
    return power_of_two(largest)

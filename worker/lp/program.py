"""A linear program with several criteria, as arrays.

Columns and rows share one numbering, as *quantities*: a column is a decision, a row is a weighted sum of
columns, and each has bounds, a value and a dual. Values, duals and costs are vectors over all quantities.
"""

from collections.abc import Mapping, Sequence
from dataclasses import dataclass, field
from functools import cached_property
from typing import Any, Protocol

import numpy as np
from numpy.typing import NDArray

Floats = NDArray[np.float64]
Ids = NDArray[np.intp]
Mask = NDArray[np.bool_]

ABSENT = -1
# Solvers see a typical value as about this, which makes their absolute tolerances tight relative ones.
TYPICAL = 1024.0


@dataclass(frozen=True)
class Bounds:
    lower: Floats
    upper: Floats

    def holding(self, at_lower: Ids | Mask, at_upper: Ids | Mask) -> "Bounds":
        lower, upper = self.lower.copy(), self.upper.copy()
        upper[at_lower] = self.lower[at_lower]
        lower[at_upper] = self.upper[at_upper]
        return Bounds(lower, upper)

    def admit(self, values: Floats, near: Floats) -> bool:
        return bool(((self.lower - near <= values) & (values <= self.upper + near)).all())

    def lie_within(self, wider: "Bounds") -> bool:
        return bool((wider.lower <= self.lower).all() and (self.upper <= wider.upper).all())


@dataclass(frozen=True)
class Terms:
    """The matrix, sorted by row and then by column."""

    rows: Ids
    columns: Ids
    weights: Floats


@dataclass(frozen=True)
class Choices:
    """Either-or rules, one to a line: all of `first` or all of `second` must be at rest.

    A column rests at its lower bound, and a row at its upper bound. Short lines repeat an id.
    The last few are switches: a column is 0, or else its flag, which rests at its upper bound, is 1.
    """

    first: Ids
    second: Ids
    switches: int = 0

    @property
    def switched(self) -> Ids:
        return self.first[len(self) - self.switches :, 0]

    @property
    def flags(self) -> Ids:
        return self.second[len(self) - self.switches :, 0]

    def __len__(self) -> int:
        return len(self.first)


@dataclass(frozen=True)
class Curves:
    """Convex costs. Each is a shape of how far a row passes its threshold, measured in widths.

    Its height is a column, which stands in criteria and goals. Here that column is held at 0 and the row is
    free, so that the program by itself is a relaxation; `worker.lp.tangents` joins the two.
    """

    rows: Ids
    heights: Ids
    threshold: Floats
    width: Floats
    squared: Mask  # or else it has the shape of the normal loss
    likely: Floats  # where an optimum is expected, in widths


@dataclass(frozen=True)
class Cuts:
    """Rows that every acceptable solution keeps, numbered from 0."""

    terms: Terms
    upper: Floats


class Tightener(Protocol):
    """Knows enough of what the switches stand for to make their relaxation tighter."""

    def cuts(self, values: Floats, bounds: Bounds) -> Cuts:
        """Some that these values break."""

    def maxima(self, costs: Sequence[Floats]) -> tuple[Ids, Floats]:
        """Columns, and values that the best solution under these objectives, in order, need not exceed."""


@dataclass(frozen=True)
class Program:
    bounds: Bounds
    is_row: Mask
    terms: Terms
    unit: Floats  # a power of two for each quantity; solvers work in these units
    criteria: Mapping[str, Floats]
    choices: Choices
    whole: Ids  # columns that take whole numbers only
    curves: Curves | None = None
    # Rows that each concern a small part of the program. Without them, only a few shared rows are left.
    local: Ids = field(default_factory=lambda: np.empty(0, np.intp))
    tightener: Tightener | None = None

    @property
    def size(self) -> int:
        return len(self.is_row)

    @cached_property
    def columns(self) -> Ids:
        return (~self.is_row).nonzero()[0]

    @cached_property
    def rows(self) -> Ids:
        return self.is_row.nonzero()[0]

    @cached_property
    def is_local(self) -> Mask:
        is_local = np.zeros(self.size, np.bool_)
        is_local[self.local] = True
        return is_local

    @cached_property
    def term_lines(self) -> Ids:
        """For each term, its row's position among the rows."""
        return np.asarray(self.is_row.cumsum() - 1)[self.terms.rows]

    @cached_property
    def scaled_weights(self) -> Floats:
        terms = self.terms
        return np.asarray(terms.weights * self.unit[terms.columns] / self.unit[terms.rows])

    @property
    def is_discrete(self) -> bool:
        return bool(len(self.choices) or len(self.whole))

    @cached_property
    def rests_high(self) -> Mask:
        high = self.is_row.copy()
        high[self.choices.flags] = True
        return high

    @cached_property
    def rest(self) -> Floats:
        return np.where(self.rests_high, self.bounds.upper, self.bounds.lower)

    def costs_of(self, what: str | int) -> Floats:
        """The costs under which the objective is a criterion, or the value of one quantity."""
        if isinstance(what, str):
            return self.criteria[what]
        costs = np.zeros(self.size)
        if self.is_row[what]:
            span = slice(*self.terms.rows.searchsorted([what, what + 1]))
            costs[self.terms.columns[span]] = self.terms.weights[span]
        else:
            costs[what] = 1
        return costs

    def row_sums(self, values: Floats) -> Floats:
        return sums(self.terms.rows, self.terms.weights * values[self.terms.columns], self.size)

    def column_sums(self, by_row: Floats) -> Floats:
        return sums(self.terms.columns, self.terms.weights * by_row[self.terms.rows], self.size)


def sums(groups: Ids, amounts: Floats, size: int) -> Floats:
    return np.bincount(groups, amounts, size).astype(np.float64, copy=False)


def pick(vector: NDArray[Any], ids: Ids) -> NDArray[Any]:
    """The entries at `ids`, with zero where an id is ABSENT."""
    return np.where(ids == ABSENT, 0, vector[ids])


def power_of_two(sizes: Floats) -> Floats:
    """Scaling by a power of two loses no digits. Zero becomes one."""
    return np.ldexp(1.0, np.frexp(sizes)[1])


def median_size(amounts: Floats) -> float:
    """The middle of the non-zero magnitudes, which one prohibitive cost does not move."""
    sizes = np.abs(amounts[amounts != 0])
    if not len(sizes):
        return 1.0
    sizes.partition(len(sizes) // 2)
    return float(sizes[len(sizes) // 2])

"""A program with each curve replaced by some of its tangents.

The tangents are not rows. The stretch on which each is the highest is a bounded column, a *piece*, that costs
the tangent's slope. The simplex fills the cheap pieces first, and passes a piece without a pivot.
"""

from collections.abc import Callable
from dataclasses import dataclass, replace
from functools import cached_property

import numpy as np

from worker.lp import shapes
from worker.lp.builder import Builder
from worker.lp.mathopt import AT_LOWER, AT_UPPER, BASIC, Basis
from worker.lp.program import ABSENT, TYPICAL, Bounds, Curves, Floats, Ids, Mask, Program

_FIRST_ON_A_SQUARE = np.array([1 / 256, 1 / 64, 1 / 16, 1 / 4, 1, 4])
_FIRST_AROUND_LIKELY = np.array([-1.2, -0.4, -1e-5, 1e-5, 0.4, 1.2])


def at_likely_places(program: Program, bounds: Bounds) -> Bounds:
    """A linear stand-in for the curves: none may pass the place where it is expected to settle."""
    if (curves := program.curves) is None:
        return bounds
    upper = bounds.upper.copy()
    upper[curves.rows] = np.where(curves.squared, np.inf, curves.threshold + curves.likely * curves.width)
    return Bounds(bounds.lower, upper)


def first_points(curves: Curves) -> Floats:
    around = np.minimum(curves.likely[:, None] + _FIRST_AROUND_LIKELY, shapes.DEVIATIONS)
    points = np.where(curves.squared[:, None], _FIRST_ON_A_SQUARE, around)
    return with_points(curves, np.zeros((len(points), 1)), points)


def with_points(curves: Curves, points: Floats, more: Floats) -> Floats:
    """For each curve, where its tangents touch: rising from 0, and filled up with NaN."""
    useful = more > np.where(curves.squared, 0, shapes.FAINT_UNTIL)[:, None]
    merged = np.sort(np.hstack([points, np.where(useful, more, np.nan)]), axis=1)
    merged[:, 1:][np.diff(merged, axis=1) < 1e-8 + 1e-6 * merged[:, 1:]] = np.nan
    merged.sort(axis=1)
    return merged[:, : np.count_nonzero(merged >= 0, axis=1).max()]


@dataclass(frozen=True)
class Place:
    """A basis that outlasts any one set of tangents."""

    of_base: Basis
    u: Floats  # how far each curve is filled
    inside: Mask  # a piece, which is then basic; the other curves stand at a corner


@dataclass(frozen=True)
class Tangents:
    """All quantities of `base` keep their ids in `program`. Arrays are by curve and piece."""

    base: Program
    curves: Curves
    points: Floats

    @cached_property
    def slopes(self) -> Floats:
        return self._on_points(shapes.slope)

    @cached_property
    def _heights(self) -> Floats:
        return self._on_points(shapes.height)

    def _on_points(self, shape: Callable[[Mask, Floats], Floats]) -> Floats:
        present, found = self.points >= 0, np.full(self.points.shape, np.nan)
        found[present] = shape(self.curves.squared[present.nonzero()[0]], self.points[present])
        return found

    @cached_property
    def ends(self) -> Floats:
        """Where each tangent meets the next."""
        left, right, steeper = self.points[:, :-1], self.points[:, 1:], self.slopes[:, 1:]
        below = steeper * (right - left) - np.diff(self._heights, axis=1)
        meeting = np.clip(left + below / np.maximum(np.diff(self.slopes, axis=1), 1e-300), left, right)
        return np.pad(np.where(np.isnan(right), np.inf, meeting), ((0, 0), (0, 1)), constant_values=np.inf)

    @property
    def program(self) -> Program:
        return self._built[0]

    @property
    def pieces(self) -> Ids:
        return self._built[1]

    @cached_property
    def _built(self) -> tuple[Program, Ids]:
        base, curves = self.base, self.curves
        bounds = Bounds(base.bounds.lower, base.bounds.upper.copy())
        bounds.upper[curves.rows] = curves.threshold
        builder = Builder.extending(replace(base, bounds=bounds, curves=None))
        width, starts = curves.width[:, None], np.pad(self.ends[:, :-1], ((0, 0), (1, 0)))
        lengths = (self.ends - np.where(starts < np.inf, starts, 0)) * width
        typical = base.unit[curves.rows, None] * TYPICAL / 2
        pieces, rates = builder.columns(~np.isnan(self.points), typical, upper=lengths), self.slopes / width
        builder.terms(curves.rows[:, None], pieces, -1)
        for name, costs in base.criteria.items():
            if costs[curves.heights].any():
                builder.cost(name, pieces, costs[curves.heights, None] * rates)
        for row, weights in rows_with_curves(base, curves).items():
            builder.terms(np.array([row]), pieces, weights[:, None] * rates)
        return builder.build(), pieces

    def narrowed(self, bounds: Bounds) -> Bounds:
        """Bounds on the base's quantities, as bounds of the program."""
        own, size = self.program.bounds, self.base.size
        upper = np.concatenate([bounds.upper, own.upper[size:]])
        upper[self.curves.rows] = self.curves.threshold
        return Bounds(np.concatenate([bounds.lower, own.lower[size:]]), upper)

    def filled(self, values: Floats) -> Floats:
        """By curve and piece, in widths."""
        return np.where(self.pieces == ABSENT, 0, values[self.pieces]) / self.curves.width[:, None]

    def reached(self, values: Floats) -> Floats:
        """How far along each curve a solution lies."""
        curves = self.curves
        beyond = (values[curves.rows] - curves.threshold) / curves.width
        return np.asarray(np.maximum(beyond + self.filled(values).sum(axis=1), 0))

    def charged(self, values: Floats) -> Floats:
        """The height that a solution pays for."""
        return np.asarray(np.nansum(self.filled(values) * self.slopes, axis=1))

    def error(self, u: Floats) -> Floats:
        """How far each curve lies above its highest tangent."""
        highest = np.fmax.reduce(self._heights + self.slopes * (u[:, None] - self.points), axis=1)
        return np.asarray(np.maximum(shapes.height(self.curves.squared, u) - highest, 0))

    def bracket(self, u: Floats) -> tuple[Floats, Floats]:
        """The nearest points on either side; past the last one, twice as far."""
        low = np.where(self.points <= u[:, None], self.points, 0).max(axis=1)
        high = np.where(self.points > u[:, None], self.points, np.inf).min(axis=1)
        return low, np.where(high < np.inf, high, 2 * u)

    def basis_at(self, place: Place) -> Basis:
        of_base, u, inside = place.of_base, place.u, place.inside
        before = np.where(inside[:, None], self.ends <= u[:, None], self.points < u[:, None])
        before &= self.ends < np.inf
        statuses = np.where(before, AT_UPPER, AT_LOWER)
        statuses[inside, np.count_nonzero(before, axis=1)[inside]] = BASIC
        return np.concatenate([of_base, statuses[self.pieces != ABSENT].astype(np.int8)])


def rows_with_curves(program: Program, curves: Curves) -> dict[int, Floats]:
    """The goals that have heights in them, each with its weight for every curve."""
    curve_of, terms = np.full(program.size, ABSENT), program.terms
    curve_of[curves.heights] = np.arange(len(curves.heights))
    which = (curve_of[terms.columns] != ABSENT).nonzero()[0]
    rows, owners, weights = terms.rows[which], curve_of[terms.columns[which]], terms.weights[which]
    return {
        row: np.bincount(owners[rows == row], weights[rows == row], len(curves.heights)).astype(np.float64)
        for row in np.unique(rows).tolist()
    }

"""A program on its true curves, as equations among bounded variables. In scaled units.

The variables are the columns that can move, and one for each row that has room to. A row with a single such
column is no equation: its bounds and its curve go to that column.
"""

import numpy as np
from scipy.sparse import csr_array, eye_array, hstack

from worker.lp import shapes
from worker.lp.objective import Objective
from worker.lp.program import ABSENT, Bounds, Curves, Floats, Program, sums

# Closer than this, two bounds leave no interior.
_NARROWEST = 1e-7


class Smooth:
    """Minimize costs x + curves(x), where matrix x = target and lower <= x <= upper."""

    def __init__(self, program: Program, curves: Curves, objective: Objective, bounds: Bounds) -> None:
        self._program, terms, weights = program, program.terms, program.scaled_weights
        lower, upper = bounds.lower / program.unit, bounds.upper / program.unit
        # Each quantity is offset + rate x of its owner, or has no owner and stays at its offset.
        while True:
            moves = ~program.is_row & (upper - lower > _NARROWEST)
            offset = np.where(moves | program.is_row, 0, lower)
            offset += sums(terms.rows, weights * offset[terms.columns], program.size)
            live = moves[terms.columns]
            moved_by = np.bincount(terms.rows[live], minlength=program.size)
            single = live & (moved_by[terms.rows] == 1)
            rows, columns, rates = terms.rows[single], terms.columns[single], weights[single]
            ends = (np.array([lower[rows], upper[rows]]) - offset[rows]) / rates
            np.maximum.at(lower, columns, ends.min(axis=0))
            np.minimum.at(upper, columns, ends.max(axis=0))
            if (upper - lower > _NARROWEST)[columns].all():
                break
        matters = (lower > -np.inf) | (upper < np.inf)
        matters[curves.rows] = True
        is_equation = matters & (moved_by > 1)
        equations, has_room = is_equation.nonzero()[0], is_equation & (upper - lower > _NARROWEST)
        self._columns = moves.nonzero()[0]
        variables = np.concatenate([self._columns, has_room.nonzero()[0]])
        owner, rate = np.full(program.size, ABSENT), np.ones(program.size)
        owner[variables] = np.arange(len(variables))
        owner[rows], rate[rows] = owner[columns], rates
        kept = live & is_equation[terms.rows]
        cells = (is_equation.cumsum() - 1)[terms.rows[kept]], owner[terms.columns[kept]]
        own = csr_array((weights[kept], cells), shape=(len(equations), len(self._columns)))
        self.matrix = hstack([own, -eye_array(len(equations), format="csc")[:, has_room[equations]]], "csr")
        self.target = np.where(has_room, 0, lower - offset)[equations]
        self.lower, self.upper = (lower - offset)[variables], (upper - offset)[variables]
        self.costs, self.is_local = objective.scaled[variables], program.is_local[equations]
        self._offset = offset
        weight, stretch = objective.costs[curves.heights] / objective.unit, program.unit[curves.rows]
        felt = (owner[curves.rows] != ABSENT) & (weight > 0)
        self._owners, self._weights, self._squared = (
            owner[curves.rows][felt],
            weight[felt],
            curves.squared[felt],
        )
        self._rates = (rate[curves.rows] * stretch / curves.width)[felt]
        self._starts = ((offset[curves.rows] * stretch - curves.threshold) / curves.width)[felt]

    def derivatives(self, x: Floats) -> tuple[Floats, Floats]:
        """The first and the second, of the whole objective."""
        u, pull = self._starts + self._rates * x[self._owners], self._weights * self._rates
        slopes = np.where(u > 0, shapes.slope(self._squared, u), 0)
        return (
            self.costs + sums(self._owners, pull * slopes, len(x)),
            sums(self._owners, pull * self._rates * shapes.bend(self._squared, u), len(x)),
        )

    def values(self, x: Floats) -> Floats:
        """Of all the program's quantities, in its own units."""
        program = self._program
        columns = np.where(program.is_row, 0, self._offset)
        columns[self._columns] = x[: len(self._columns)]
        columns *= program.unit
        return columns + program.row_sums(columns)

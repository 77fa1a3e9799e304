"""How far a bound can move before the optimal basis changes, for many bounds from one factorization."""

import numpy as np
from scipy.sparse import coo_array
from scipy.sparse.linalg import splu

from worker.lp.mathopt import AT_LOWER, AT_UPPER, BASIC
from worker.lp.program import Bounds, Program
from worker.lp.simplex import Vertex

_PIVOT = 1e-9


class Ranging:
    """Works in scaled units, on the system (terms - rows) = 0."""

    def __init__(self, program: Program, vertex: Vertex, face: Bounds) -> None:
        terms, unit, rows = program.terms, program.unit, program.rows
        weights = np.concatenate(
            [terms.weights * unit[terms.columns] / unit[terms.rows], -np.ones(len(rows))]
        )
        cells = (
            np.searchsorted(rows, np.concatenate([terms.rows, rows])),
            np.concatenate([terms.columns, rows]),
        )
        self._matrix = coo_array((weights, cells), shape=(len(rows), program.size)).tocsc()
        self._unit, self._basis = unit, vertex.basis
        basic = (vertex.basis == BASIC).nonzero()[0]
        self._factors = splu(self._matrix[:, basic], permc_spec="COLAMD", diag_pivot_thresh=0.01, relax=1)
        values = vertex.values[basic]
        self._room = (values - face.lower[basic]) / unit[basic], (face.upper[basic] - values) / unit[basic]
        free = vertex.movable(face).nonzero()[0]
        self._free_columns = self._matrix[:, free].T.tocsr()
        self._may_rise, self._may_fall = vertex.basis[free] != AT_UPPER, vertex.basis[free] != AT_LOWER

    def reach(self, quantity: int, direction: float) -> float | None:
        """How far the quantity goes with its dual unchanged; None if that takes pivots to tell."""
        if self._basis[quantity] == BASIC:
            return None
        span = slice(*self._matrix.indptr[quantity : quantity + 2])
        column = np.zeros(self._matrix.shape[0])
        column[self._matrix.indices[span]] = -direction * self._matrix.data[span]
        rates = self._factors.solve(column)
        moving = (np.abs(rates) > _PIVOT).nonzero()[0]
        if not len(moving):
            return np.inf
        steps = np.where(rates[moving] > 0, self._room[1][moving], self._room[0][moving]) / np.abs(
            rates[moving]
        )
        blocker = moving[steps.argmin()]
        if len(self._may_rise):
            column = np.zeros(len(rates))
            column[blocker] = np.sign(rates[blocker])
            relief = self._free_columns @ self._factors.solve(column, trans="T")
            if ((relief > _PIVOT) & self._may_rise).any() or ((relief < -_PIVOT) & self._may_fall).any():
                return None
        return float(steps.min() * self._unit[quantity])

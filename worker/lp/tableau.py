"""The simplex tableau at one basis, a column or a row at a time. In scaled units.

The dictionary has solved the local rows. What is left of the basis is its *core*: the few basic quantities
that are still independent, against as many dependents that are not basic. Only the core is factorized, so a
column costs the same however large the program is.
"""

from dataclasses import dataclass

import numpy as np
from scipy.sparse.linalg import splu

from worker.lp.dictionary import Sparse, dictionary_at
from worker.lp.mathopt import BASIC, Basis
from worker.lp.program import ABSENT, Floats, Ids, Mask, Program

NEGLIGIBLE = 1e-9
# From this many entries on, sorting them costs more than a pass over all quantities.
_MANY = 3_000


@dataclass(frozen=True)
class Vector:
    """A few entries, by the ids of quantities in rising order."""

    ids: Ids
    values: Floats

    @classmethod
    def of(cls, *parts: tuple[Ids, Floats]) -> "Vector":
        """The sum of the parts."""
        ids, values = (
            np.concatenate([ids for ids, _ in parts]),
            np.concatenate([values for _, values in parts]),
        )
        if len(ids) < _MANY:
            ids, places = np.unique(ids, return_inverse=True)
            values = np.bincount(places, values, len(ids)).astype(np.float64)
            return cls(ids[kept := np.abs(values) > 1e-13], values[kept])
        values = np.bincount(ids, values).astype(np.float64, copy=False)
        return cls(ids := (np.abs(values) > 1e-13).nonzero()[0], values[ids])

    def at(self, ids: Ids) -> Floats:
        if not len(self.ids):
            return np.zeros(len(ids))
        places = np.minimum(self.ids.searchsorted(ids), len(self.ids) - 1)
        return np.where(self.ids[places] == ids, self.values[places], 0)

    def __getitem__(self, quantity: int) -> float:
        return float(self.at(np.array([quantity]))[0])

    def plus(self, factor: float, other: "Vector") -> "Vector":
        return Vector.of((self.ids, self.values), (other.ids, factor * other.values)) if factor else self

    def times(self, factor: float) -> "Vector":
        return Vector(self.ids, factor * self.values)


class Tableau:
    """Raises RuntimeError if SuperLU finds the core singular."""

    def __init__(self, program: Program, basis: Basis) -> None:
        dictionary = dictionary_at(program, basis)
        self._matrix, self.rows, self._dependents = (
            dictionary.matrix,
            dictionary.by_row,
            dictionary.dependents,
        )
        is_tight = basis[self._dependents] != BASIC
        self._tight, self._core = (
            is_tight.nonzero()[0],
            (dictionary.is_independent & (basis == BASIC)).nonzero()[0],
        )
        of_core = self._matrix[:, self._core].tocsr()
        self._factors = splu(of_core[self._tight].tocsc(), relax=1) if len(self._core) else None
        # Whatever moves the core moves these too. Every other dependent is moved only by its own terms.
        self._hot = (~is_tight & (np.diff(of_core.indptr) > 0)).nonzero()[0]
        self._spill, self.hot = of_core[self._hot], np.concatenate([self._dependents[self._hot], self._core])
        self._line = np.full(program.size, ABSENT)
        self._line[self._dependents] = np.arange(len(self._dependents))
        self._in_tight, self._in_hot = np.full((2, len(self._dependents)), ABSENT)
        self._in_tight[self._tight], self._in_hot[self._hot] = (
            np.arange(len(self._tight)),
            np.arange(len(self._hot)),
        )

    def columns(self, quantities: Ids) -> tuple[Floats, tuple[Ids, Ids, Floats]]:
        """How the basic quantities move as each of these rises by 1.

        First the `hot` ones, by quantity. Then the others: the quantity's position, their id, their rate.
        """
        starts, counts = (
            self._matrix.indptr[quantities],
            np.diff(self._matrix.indptr[[quantities, quantities + 1]], axis=0)[0],
        )
        which = np.arange(len(quantities)).repeat(counts)
        places = np.arange(len(which)) + (starts - counts.cumsum() + counts)[which]
        lines, entries = self._matrix.indices[places], self._matrix.data[places]
        tight, hot = self._in_tight[lines], self._in_hot[lines]
        pushed = np.zeros((len(self._tight), len(quantities)), order="F")
        pushed[tight[tight != ABSENT], which[tight != ABSENT]] = -entries[tight != ABSENT]
        own = (self._line[quantities] != ABSENT).nonzero()[0]
        pushed[self._in_tight[self._line[quantities[own]]], own] = 1
        of_core = self._factors.solve(pushed) if self._factors else pushed
        rates = np.vstack([self._spill @ of_core, of_core])
        rates[hot[hot != ABSENT], which[hot != ABSENT]] += entries[hot != ABSENT]
        cold = (tight == ABSENT) & (hot == ABSENT)
        return rates, (which[cold], self._dependents[lines[cold]], entries[cold])

    def column(self, quantity: int) -> Vector:
        """With a 1 for the quantity itself."""
        own = np.array([quantity])
        rates, (_, ids, entries) = self.columns(own)
        moving = np.abs(rates[:, 0]) > 1e-13
        return Vector.of((own, np.ones(1)), (ids, entries), (self.hot[moving], rates[moving, 0]))

    def row(self, basic: int, rows: Sparse) -> Vector:
        """How a basic quantity moves with each that is not, with a -1 for itself. `rows` may lack columns."""
        line, parts = self._line[basic], [(np.array([basic]), -np.ones(1))]
        if line == ABSENT:
            pulled = (self._core == basic) * 1.0
        else:
            span = slice(*rows.indptr[line : line + 2])
            parts.append((rows.indices[span], rows.data[span]))
            hot = self._in_hot[line]
            if hot == ABSENT:
                return Vector.of(*parts)
            pulled = self._spill[[hot]].toarray()[0]
        assert self._factors
        weights = self._factors.solve(pulled, trans="T")
        used = np.abs(weights) > 1e-13
        through = -(rows[self._tight[used]].T @ weights[used])
        through[self._core] = 0
        ids = (np.abs(through) > 1e-13).nonzero()[0]
        own = [(at, np.where(np.isin(at, self._core) & (at != basic), 0, values)) for at, values in parts]
        return Vector.of(*own, (ids, through[ids]), (self._dependents[self._tight[used]], weights[used]))

    def rows_among(self, kept: Mask) -> Sparse:
        rows = self.rows.copy()
        rows.data[~kept[rows.indices]] = 0
        rows.eliminate_zeros()
        return rows

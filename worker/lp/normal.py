"""Solves A D A' y = b for one matrix A under changing diagonals D, as an interior point method must.

Unless materials join them, each family's rows make a short chain with a narrow band. These are eliminated
first, all in step. What is left for the few shared rows is small and dense.
"""

from collections import deque
from collections.abc import Callable

import numpy as np
from scipy.linalg import cho_factor, cho_solve, cho_solve_banded, cholesky_banded
from scipy.sparse import csr_array
from scipy.sparse.csgraph import connected_components, reverse_cuthill_mckee

from worker.lp.dictionary import Sparse, TooDense
from worker.lp.program import Floats, Ids, Mask

_MOST_PAIRS = 30_000_000
_MOST_SHARED = 2_500
# A chain's length times the depth of its band. Each of these costs a call to NumPy.
_MOST_LINKS = 4_000
# Rows that repeat each other would leave a pivot of zero.
_FIRMER = 1 + 1e-15


class NormalEquations:
    def __init__(self, matrix: Sparse, is_local: Mask) -> None:
        """Raises TooDense if the matrix has another structure."""
        self._local_rows, self._shared_rows = is_local.nonzero()[0], (~is_local).nonzero()[0]
        if not len(self._local_rows) or len(self._shared_rows) > _MOST_SHARED:
            raise TooDense
        local, shared = matrix[self._local_rows].tocsc(), matrix[self._shared_rows].tocsc()
        self._local = links = _Product(local, local)
        chain, step = _chains(links.pattern)
        self._count, self._length = int(chain.max()) + 1, int(step.max()) + 1
        self._places = chain * self._length + step
        below = self._places[links.rows] - self._places[links.columns]
        self._depth, self._lower = int(below.max()) + 1, (below >= 0).nonzero()[0]
        if self._length * self._depth > _MOST_LINKS or self._count * self._length > 4 * len(self._places):
            raise TooDense
        self._in_band = (self._places[links.columns] * self._depth + below)[self._lower]
        self._shared, self._border = _Product(shared, shared), _Product(local, shared)
        self._coupling, self._by_step = self._border_by_step(chain, step)

    def factorized(self, diagonal: Floats) -> Callable[[Floats], Floats]:
        """Raises LinAlgError when rounding has got the better of it."""
        band, border = self._band_factor(diagonal), self._border.at(diagonal)
        corner = self._shared.at(diagonal).toarray()
        corner.flat[:: len(corner) + 1] *= _FIRMER
        corner[np.ix_(self._coupling, self._coupling)] -= self._through_chains(band, border.data)
        factor, transposed = cho_factor(corner.T, overwrite_a=True, check_finite=False), border.T

        def local(target: Floats) -> Floats:
            padded = np.zeros(band.shape[1])
            padded[self._places] = target
            return np.asarray(cho_solve_banded((band, True), padded, check_finite=False)[self._places])

        def solve(target: Floats) -> Floats:
            own, found = target[self._local_rows], np.empty(len(target))
            shared = target[self._shared_rows] - transposed @ local(own)
            found[self._shared_rows] = shared = cho_solve(factor, shared, check_finite=False)
            found[self._local_rows] = local(own - border @ shared)
            return found

        return solve

    def _band_factor(self, diagonal: Floats) -> Floats:
        band = np.zeros((self._count * self._length, self._depth))
        band[:, 0] = 1  # shorter chains are padded
        band.ravel()[self._in_band] = self._local.at(diagonal).data[self._lower]
        band[:, 0] *= _FIRMER
        return np.asarray(cholesky_banded(band.T, overwrite_ab=True, lower=True, check_finite=False))

    def _through_chains(self, band: Floats, border: Floats) -> Floats:
        """border' local^-1 border, among the coupling rows, by forward substitution."""
        factor = band.reshape(self._depth, self._count, self._length).transpose(0, 2, 1).copy()
        total, recent = np.zeros((len(self._coupling),) * 2), deque[Floats](maxlen=self._depth - 1)
        for step, (width, cells, entries) in enumerate(self._by_step):
            row = np.zeros((width, self._count))
            row.ravel()[cells] = border[entries]
            for back, earlier in enumerate(recent, 1):
                row[: len(earlier)] -= factor[back, step - back] * earlier
            row *= 1 / factor[0, step]
            recent.appendleft(row)
            total[:width, :width] += row @ row.T
        return total

    def _border_by_step(self, chain: Ids, step: Ids) -> tuple[Ids, list[tuple[int, Ids, Ids]]]:
        """The coupling rows as the chains reach them. For each step: how many so far, and its entries."""
        order = np.argsort(step[self._border.rows], kind="stable")
        rows, shared = self._border.rows[order], self._border.columns[order]
        coupling = shared[np.sort(np.unique(shared, return_index=True)[1])]
        place = np.zeros(len(self._shared_rows), np.intp)
        place[coupling] = np.arange(len(coupling))
        ends = step[rows].searchsorted(np.arange(self._length), "right")
        widths = np.maximum.accumulate(np.append(0, place[shared] + 1))[ends].tolist()
        cells = place[shared] * self._count + chain[rows]
        return coupling, list(zip(widths, np.split(cells, ends), np.split(order, ends), strict=False))


def _chains(links: Sparse) -> tuple[Ids, Ids]:
    """For each row, its chain and its place in that."""
    chain = connected_components(links, directed=False)[1].astype(np.intp)
    order = reverse_cuthill_mckee(links, symmetric_mode=True)
    order, lengths = order[np.argsort(chain[order], kind="stable")], np.bincount(chain)
    step = np.empty(len(order), np.intp)
    step[order] = np.arange(len(order)) - (lengths.cumsum() - lengths).repeat(lengths)
    return chain, step


class _Product:
    """left D right', whose entries are linear in D and always in the same places."""

    def __init__(self, left: Sparse, right: Sparse) -> None:
        columns = np.arange(left.shape[1]).repeat(np.diff(left.indptr))
        partners = np.diff(right.indptr)[columns]
        if partners.sum() > _MOST_PAIRS:
            raise TooDense
        # Each entry of `left` meets every entry of `right` in its column.
        one = np.arange(left.nnz).repeat(partners)
        other = np.arange(len(one)) - (partners.cumsum() - partners - right.indptr[columns]).repeat(partners)
        self._shape, width = (left.shape[0], right.shape[0]), max(1, right.shape[0])
        of_pair = left.indices[one].astype(np.intp) * width + right.indices[other]
        # Asking for the index too selects a stable sort, which is the faster on what is nearly in order.
        cells, _, cell = np.unique(of_pair, return_index=True, return_inverse=True)
        products = left.data[one] * right.data[other]
        self._entries = csr_array((products, (cell, columns[one])), (len(cells), left.shape[1]))
        self.rows, self.columns = np.divmod(cells, width)
        starts = self.rows.searchsorted(np.arange(left.shape[0] + 1))
        self.pattern = csr_array((np.ones(len(cells)), self.columns, starts), self._shape)

    def at(self, diagonal: Floats) -> Sparse:
        """Its entries are in the order of `rows` and `columns`."""
        return csr_array((self._entries @ diagonal, self.pattern.indices, self.pattern.indptr), self._shape)

"""A program with its local rows solved for one basic column each.

A program gives each row as a sum of columns. Here a local row has changed places with a basic column, as in a
pivot, so that each of as many *dependent* quantities as there are rows is a sum of the *independent* ones.
In a factory, moving one independent column then reads: meet this demand from that other source.
Everything here is in scaled units.
"""

from dataclasses import dataclass
from functools import cached_property
from typing import Any

import numpy as np
from scipy.sparse import csc_array, csr_array, eye_array
from scipy.sparse.csgraph import connected_components, maximum_bipartite_matching

from worker.lp.mathopt import BASIC, Basis
from worker.lp.program import ABSENT, Floats, Ids, Mask, Program

Sparse = Any
# Entries of the inverse for each row. Long chains of stock or of materials can pass it.
_MOST_FILL = 60
_SMALLEST_PIVOT = 1e-4


class TooDense(Exception):
    """The dictionary would be far larger than the program."""


@dataclass(frozen=True)
class Dictionary:
    dependents: Ids  # one for each row of the program, in order
    matrix: Sparse  # by dependent and quantity, stored by column; the dependents' own columns are empty
    is_local: Mask  # by dependent
    shared_columns: Mask  # those in no local row

    @cached_property
    def coupling(self) -> Ids:
        """The positions of the shared rows that local columns stand in."""
        return np.asarray((~self.is_local & (self._local_terms[1] > 0)).nonzero()[0])

    @cached_property
    def price_scale(self) -> Floats:
        """For each coupling row, the price that adds about 1 to the cost of its columns."""
        sizes, counts = self._local_terms
        return np.asarray(counts[self.coupling] / sizes[self.coupling])

    @cached_property
    def exposure(self) -> Floats:
        """How much each quantity's cost can change when all those prices move that far."""
        moves = np.zeros(len(self.dependents))
        moves[self.coupling] = self.price_scale
        return np.asarray(self.sizes @ moves + 1e-12)

    @cached_property
    def _local_terms(self) -> tuple[Floats, Floats]:
        """For each dependent, the summed sizes of its terms in local quantities, and their number."""
        matrix, local = self.matrix, (self.is_independent & ~self.shared_columns) * 1.0
        pattern = csc_array((np.ones(matrix.nnz), matrix.indices, matrix.indptr), shape=matrix.shape)
        return self.sizes.T @ local, pattern @ local

    @cached_property
    def by_row(self) -> Sparse:
        return self.matrix.tocsr()

    @cached_property
    def sizes(self) -> Sparse:
        """The magnitudes of the entries, by quantity and dependent."""
        matrix = self.matrix
        return csr_array((np.abs(matrix.data), matrix.indices, matrix.indptr), shape=matrix.shape[::-1])

    @cached_property
    def transposed(self) -> Sparse:
        return self.matrix.T

    @cached_property
    def is_independent(self) -> Mask:
        independent = np.ones(self.matrix.shape[1], np.bool_)
        independent[self.dependents] = False
        return independent


def dictionary_at(program: Program, basis: Basis) -> Dictionary:
    """Any basis will do, even a singular one: a row that finds no column of its own stays as it is."""
    terms, rows, size = program.terms, program.rows, program.size
    line, weights = program.term_lines, program.scaled_weights
    pivots = _pivots(program, basis)
    solved, count = line[pivots], len(pivots)
    dependents, factor = rows.copy(), np.ones(len(rows))
    dependents[solved], factor[solved] = terms.columns[pivots], -1 / weights[pivots]
    place = np.full(size, ABSENT)
    place[dependents[solved]] = np.arange(count)
    # Each dependent, as a sum of independents and of the solved columns.
    entries, target = weights * factor[line], place[terms.columns]
    among_solved = target != ABSENT
    direct = _by_row(line, terms.columns, entries, ~among_solved, (len(rows), size))
    direct += _by_row(solved, rows[solved], -factor[solved], np.ones(count, np.bool_), direct.shape)
    among_solved[pivots] = False
    indirect = _by_row(line, target, entries, among_solved, (len(rows), count))
    matrix = (direct + indirect @ (_closure(indirect[solved]) @ direct[solved])).tocsc()
    matrix.data[np.abs(matrix.data) < 1e-12] = 0
    matrix.eliminate_zeros()
    is_local, shared = program.is_local[rows], ~program.is_row
    shared[terms.columns[is_local[line]]] = False
    return Dictionary(dependents, matrix, is_local, shared)


def _pivots(program: Program, basis: Basis) -> Ids:
    """The positions of terms, at most one to a row and to a column, that make a triangular matrix."""
    terms, line, basic, count = program.terms, program.term_lines, basis == BASIC, len(program.rows)
    usable = ((program.is_local & ~basic)[terms.rows] & basic[terms.columns]).nonzero()[0]
    lines, columns = line[usable], terms.columns[usable]
    large = np.abs(program.scaled_weights[usable]) > _SMALLEST_PIVOT
    pattern = _by_row(lines, columns, np.ones(len(usable)), large, (count, program.size))
    matched = maximum_bipartite_matching(pattern, perm_type="column")[lines] == columns
    owner = np.full(program.size, ABSENT)
    owner[columns[matched]] = lines[matched]
    needs = _by_row(lines, owner[columns], np.ones(len(usable)), owner[columns] != ABSENT, (count, count))
    cycle = connected_components(needs, connection="strong")[1]
    return np.asarray(usable[matched & (np.bincount(cycle)[cycle] == 1)[lines]])


def _closure(steps: Sparse) -> Sparse:
    """The inverse of 1 - steps, which has no cycles: the sum of its powers, in doubling strides."""
    total = eye_array(steps.shape[0], format="csr") + steps
    while (steps := steps @ steps).nnz:
        total = total + total @ steps
        if total.nnz > _MOST_FILL * steps.shape[0]:
            raise TooDense
    return total


def _by_row(lines: Ids, columns: Ids, entries: Floats, kept: Mask, shape: tuple[int, int]) -> Sparse:
    """`lines` are in order."""
    starts = np.zeros(shape[0] + 1, np.int32)
    np.cumsum(np.bincount(lines[kept], minlength=shape[0]), out=starts[1:])
    return csr_array((entries[kept], columns[kept].astype(np.int32), starts), shape=shape)

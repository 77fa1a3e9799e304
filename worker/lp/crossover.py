"""From an optimum on the true curves to tangents and a basis at which GLOP has next to nothing left to do.

More quantities lie between their bounds at such an optimum than a basis can hold. The curves left out get a
corner just where they are, and the others a tangent. The basis is then all but optimal.
"""

import numpy as np
from scipy.linalg import lu_factor
from scipy.sparse import csr_array
from scipy.sparse.csgraph import connected_components, maximum_bipartite_matching
from threadpoolctl import ThreadpoolController

from worker.lp import shapes
from worker.lp.clock import Clock
from worker.lp.dictionary import Dictionary, TooDense, dictionary_at
from worker.lp.interior import Interior
from worker.lp.mathopt import AT_LOWER, AT_UPPER, BASIC
from worker.lp.objective import Objective
from worker.lp.program import ABSENT, Bounds, Curves, Floats, Ids, Mask, Program
from worker.lp.smooth import Smooth
from worker.lp.tangents import Place

_MOST_ENTRIES = 40_000_000
_ROWS_AT_A_TIME = 300
_THREADS = ThreadpoolController()


def estimated_place(
    program: Program, curves: Curves, objective: Objective, bounds: Bounds, clock: Clock
) -> Place | None:
    """None where the method does not suit the program, or does not converge, as when nothing is feasible."""
    try:
        smooth = Smooth(program, curves, objective, bounds)
        # The dense parts are small: more threads would double the time, and take other jobs' cores.
        with _THREADS.limit(limits=1), np.errstate(all="ignore"):
            found = Interior(smooth).optimum(clock)
            return found and _place(program, curves, bounds, smooth.values(found[0]), found[1] * program.unit)
    except TooDense:
        return None


def _place(program: Program, curves: Curves, bounds: Bounds, values: Floats, near: Floats) -> Place:
    u = np.maximum(values[curves.rows] - curves.threshold, 0) / curves.width
    above, below = values - bounds.lower, bounds.upper - values
    between, bent = (above > near) & (below > near), np.zeros(program.size, np.bool_)
    bent[curves.rows] = u > np.where(curves.squared, 1e-7, shapes.FAINT_UNTIL)
    # A curve's row is basic here when, among its tangents, one of its pieces is.
    basic = _independent(program, between & ~bent, bent)
    basis = np.where(basic & ~bent, BASIC, np.where((below < above) | bent, AT_UPPER, AT_LOWER))
    return Place(basis.astype(np.int8), u, (basic & bent)[curves.rows])


def _independent(program: Program, needed: Mask, optional: Mask) -> Mask:
    """A basis with all that is `needed`, if there is one, and filled up from the `optional` rows."""
    chosen = _matched(program, needed, optional) | (program.is_row & needed)
    dictionary = dictionary_at(program, np.where(chosen, BASIC, AT_LOWER).astype(np.int8))
    basic, untouched = ~dictionary.is_independent, np.ones(program.size, np.bool_)
    vacant = (~chosen[dictionary.dependents]).nonzero()[0]
    for lines in _batches(dictionary, vacant, needed | optional):
        # What touches no earlier batch cannot undo it.
        rates, holders = dictionary.by_row[lines].tocsc(), dictionary.dependents[lines]
        touches = np.diff(rates.indptr) > 0
        candidates = (touches & ~basic & (needed | (optional & untouched))).nonzero()[0]
        untouched &= ~touches
        if len(candidates) * len(lines) > _MOST_ENTRIES:
            raise TooDense
        # A row keeps its place only if nothing else can take it.
        table = np.vstack([rates[:, candidates].T.toarray(), np.eye(len(lines))])
        candidates = np.append(candidates, holders)
        weights = np.select([needed, optional], [1e6, 1], 1e-8)[candidates, None]
        basic[holders], basic[candidates[_pivot_rows(table * weights)]] = False, True
    return basic


def _batches(dictionary: Dictionary, vacant: Ids, candidates: Mask) -> list[Ids]:
    """Local rows that share a candidate stay together. The shared rows come last."""
    local, shared = vacant[dictionary.is_local[vacant]], vacant[~dictionary.is_local[vacant]]
    if len(local) <= _ROWS_AT_A_TIME:
        return [vacant] if len(vacant) else []
    links = abs(dictionary.by_row[local][:, candidates.nonzero()[0]])
    group = connected_components(links @ links.T, directed=False)[1]
    batch = (np.bincount(group).cumsum() // _ROWS_AT_A_TIME)[group]
    batches = [local[batch == each] for each in np.unique(batch)]
    return [*batches[:-1], np.append(batches[-1], shared)]


def _pivot_rows(table: Floats) -> Ids:
    """As many independent rows as there are columns. Elimination takes the largest entries first."""
    order = np.arange(len(table))
    for place, other in enumerate(lu_factor(table, overwrite_a=True, check_finite=False)[1]):
        order[[place, other]] = order[[other, place]]
    return order[: table.shape[1]]


def _matched(program: Program, needed: Mask, optional: Mask) -> Mask:
    """A quantity for as many local rows as can have one, among them as many needed ones as can be."""
    terms, local, size = program.terms, program.local, program.size
    inside = program.is_local[terms.rows] & ~needed[terms.rows] & needed[terms.columns]
    lines, columns, own = terms.rows[inside], terms.columns[inside], local[optional[local]]
    first = _matching(lines, columns, size)
    full = _matching(np.append(lines, own), np.append(columns, own), size)
    # The two differ along alternating paths. Where `full` serves one more row, it drops nothing of `first`.
    rows = np.concatenate([(each != ABSENT).nonzero()[0] for each in (first, full)])
    partners = size + np.concatenate([each[each != ABSENT] for each in (first, full)])
    paths = csr_array((np.ones(len(rows)), (rows, partners)), (2 * size, 2 * size))
    path = connected_components(paths, directed=False)[1][:size]
    gains = np.zeros(2 * size, np.bool_)
    gains[path[(first == ABSENT) & (full != ABSENT)]] = True
    taken, chosen = np.where(gains[path], full, first), np.zeros(size, np.bool_)
    chosen[taken[taken != ABSENT]] = True
    return chosen


def _matching(rows: Ids, partners: Ids, size: int) -> Ids:
    links = csr_array((np.ones(len(rows)), (rows.astype(np.int32), partners.astype(np.int32))), (size, size))
    return np.asarray(maximum_bipartite_matching(links, perm_type="column"))

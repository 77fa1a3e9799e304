"""The small program that is left of a dictionary when all but a few independent quantities stay put.

A dependent that only one open quantity moves is no row of it, but a bound on that one. In scaled units.
"""

from dataclasses import dataclass

import numpy as np

from worker.lp.dictionary import Dictionary
from worker.lp.mathopt import AT_LOWER, AT_UPPER, BASIC, Basis, Reply
from worker.lp.program import Bounds, Choices, Floats, Ids, Mask, Program, Terms

_CROSSING = 1e-9
_NO_IDS = np.empty(0, np.intp)


@dataclass(frozen=True)
class _Side:
    """One bound of each open quantity: where it is, and which quantity's bound it really is."""

    level: Floats
    owner: Ids
    rate: Floats  # at which the owner moves with the open quantity


class Excerpt:
    """`program` numbers the open quantities, then the dependents that remain rows, then the oversteps."""

    def __init__(
        self, dictionary: Dictionary, opened: Ids, at_rest: Floats, bounds: Bounds, elastic: Ids
    ) -> None:
        """`at_rest` has the value of every independent quantity that is not open, and 0 elsewhere.

        The `elastic` dependents get a column that adds to them, and one that takes from them.
        """
        self._dictionary, self.opened, self._at_rest = dictionary, opened, at_rest
        dependents, part = dictionary.dependents, dictionary.matrix[:, opened]
        lines, columns, rates = part.indices, np.arange(len(opened)).repeat(np.diff(part.indptr)), part.data
        offset = dictionary.matrix @ at_rest
        least, most = bounds.lower[dependents] - offset, bounds.upper[dependents] - offset
        moved_by, bounded = np.bincount(lines, minlength=len(dependents)), (least > -np.inf) | (most < np.inf)
        is_row = bounded & ((moved_by > 1) | ((moved_by == 0) & ((least > 1e-8) | (most < -1e-8))))
        is_row[elastic] = True
        while True:
            single = ((bounded & ~is_row)[lines]).nonzero()[0]
            at, of, rate = lines[single], columns[single], rates[single]
            ends = np.where(rate > 0, [least[at], most[at]], [most[at], least[at]]) / rate
            self._low = _tightest(1, bounds.lower[opened], opened, of, ends[0], dependents[at], rate)
            self._high = _tightest(-1, bounds.upper[opened], opened, of, ends[1], dependents[at], rate)
            # Bounds that cross stay rows, so that the solver can prove what is wrong.
            if not (crossed := self._low.level > self._high.level + _CROSSING).any():
                break
            is_row[at[crossed[of]]] = True
        self._folded = of, dependents[at], rate
        self._lines = is_row.nonzero()[0]
        kept, size, steps = is_row[lines], len(opened) + len(self._lines), 2 * len(elastic)
        rows = len(opened) + self._lines.searchsorted(np.concatenate([lines[kept], elastic, elastic]))
        columns = np.concatenate([columns[kept], size + np.arange(steps)])
        weights, order = (
            np.append(rates[kept], np.repeat([1.0, -1.0], len(elastic))),
            np.argsort(rows, kind="stable"),
        )
        lower = [np.minimum(self._low.level, self._high.level), least[self._lines], np.zeros(steps)]
        upper = [self._high.level, most[self._lines], np.full(steps, np.inf)]
        self.program = Program(
            Bounds(np.concatenate(lower), np.concatenate(upper)),
            np.repeat([False, True, False], [len(opened), len(self._lines), steps]),
            Terms(rows[order], columns[order], weights[order]),
            np.ones(size + steps),
            {},
            Choices(_NO_IDS.reshape(0, 1), _NO_IDS.reshape(0, 1)),
            _NO_IDS,
        )

    def start(self, basis: Basis) -> Basis:
        """An open quantity that is basic because a folded dependent is at a bound now stands at that one."""
        statuses, (of, owners, rates) = basis[self.opened], self._folded
        held = (basis[owners] != BASIC) & (statuses[of] == BASIC)
        statuses[of[held]] = np.where((basis[owners] == AT_UPPER) == (rates > 0), AT_UPPER, AT_LOWER)[held]
        return np.concatenate([statuses, basis[self._dictionary.dependents[self._lines]]])

    def values(self, reply: Reply) -> Floats:
        values = self._at_rest.copy()
        values[self.opened] = reply.values[: len(self.opened)]
        values[self._dictionary.dependents] = self._dictionary.matrix @ values
        return values

    def duals(self, own: Floats, costs: Floats | float, high: Mask) -> Floats:
        """Of all quantities, from the excerpt's `own`. The `high` open ones press on their upper bound."""
        dictionary, count = self._dictionary, len(self.opened)
        duals = np.zeros(len(self._at_rest))
        duals[dictionary.dependents[self._lines]] = own[self.program.rows]
        owner, rate = self._pressed(high)
        duals[owner] = own[:count] / rate
        of_dependents, of_open = duals[dictionary.dependents], duals[self.opened]
        duals = costs - dictionary.transposed @ of_dependents
        duals[dictionary.dependents], duals[self.opened] = of_dependents, of_open
        return np.asarray(duals)

    def presses_high(self, reply: Reply) -> Mask:
        count = len(self.opened)
        statuses, own = reply.basis[:count], reply.duals[:count]
        is_fixed = self._low.level >= self._high.level
        return np.asarray(np.where(is_fixed, own < 0, statuses == AT_UPPER))

    def basis(self, reply: Reply, closed: Basis, high: Mask) -> Basis:
        """`closed` has the statuses of the quantities that stayed put."""
        basis, own, count = closed.copy(), reply.basis, len(self.opened)
        basis[self._dictionary.dependents], basis[self.opened] = BASIC, BASIC
        basis[self._dictionary.dependents[self._lines]] = own[self.program.rows]
        (owner, rate), nonbasic = self._pressed(high), own[:count] != BASIC
        basis[owner[nonbasic]] = np.where(high == (rate > 0), AT_UPPER, AT_LOWER)[nonbasic]
        return basis

    def _pressed(self, high: Mask) -> tuple[Ids, Floats]:
        low_side, high_side = self._low, self._high
        return np.where(high, high_side.owner, low_side.owner), np.where(high, high_side.rate, low_side.rate)


def _tightest(
    sign: int, own: Floats, opened: Ids, of: Ids, ends: Floats, owners: Ids, rates: Floats
) -> _Side:
    """`sign` is 1 for lower bounds. In a tie, an open quantity's own bound is taken."""
    level = sign * own
    np.maximum.at(level, of, sign * ends)
    owner, rate = opened.copy(), np.ones(len(opened))
    wins = (sign * ends == level[of]) & (level > sign * own)[of]
    owner[of[wins]], rate[of[wins]] = owners[wins], rates[wins]
    return _Side(sign * level, owner, rate)

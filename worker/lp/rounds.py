"""One solve by excerpts: which quantities are open, and the basis so far. In scaled units.

With few columns open, the shared rows' prices would swing wildly, or the excerpt be infeasible. So each
coupling row may be overstepped at a cost, which holds its price within a *leash* of the expected one. The
leash is let out for as long as it pulls.
"""

import numpy as np
from scipy.sparse.linalg import lsqr, splu

from worker.lp.clock import Clock
from worker.lp.dictionary import Dictionary
from worker.lp.excerpt import Excerpt
from worker.lp.mathopt import AT_LOWER, AT_UPPER, BASIC, Basis, Ending, Glop, Reply
from worker.lp.program import Bounds, Floats, Mask
from worker.lp.simplex import WARM, Halted, at_bounds, usable

# In typical costs of a column.
_FIRST_LEASH = 0.1
_LONGEST_LEASH = 100


class Rounds:
    def __init__(
        self,
        dictionary: Dictionary,
        costs: Floats,
        bounds: Bounds,
        basis: Basis,
        prices: Floats | None,
        primal: bool,
    ) -> None:
        self._dictionary, self._bounds, self._primal = dictionary, bounds, primal
        self._costs = costs + dictionary.transposed @ costs[dictionary.dependents]
        self._costs[dictionary.dependents] = 0
        self._closed, self.basis = at_bounds(basis, bounds), basis
        self.is_open = dictionary.is_independent & (basis == BASIC)
        movable = dictionary.is_independent & (bounds.lower < bounds.upper)
        self._may_rise = movable & (self._closed != AT_UPPER)
        self._may_fall = movable & (self._closed != AT_LOWER)
        at_rest = np.where(self._closed == AT_UPPER, bounds.upper, bounds.lower)
        self._at_rest = np.where(dictionary.is_independent & np.isfinite(at_rest), at_rest, 0)
        self._expect(
            self._duals_at(self._prices_of_basis() if prices is None else prices[dictionary.dependents])
        )
        # A start that is still feasible has prices that say little about the new objective.
        self._leash = np.inf if primal else _FIRST_LEASH
        self._overstepping: Basis = np.full(2 * len(dictionary.coupling), AT_LOWER, np.int8)

    @property
    def is_pulled(self) -> bool:
        return bool((self._overstepping == BASIC).any())

    def open_first(self, count: int) -> None:
        """The shared columns, all that could mend a local quantity out of bounds, and the narrowest."""
        dictionary, bounds, movable = self._dictionary, self._bounds, self._may_rise | self._may_fall
        self.is_open |= dictionary.shared_columns & movable
        values, dependents = dictionary.matrix @ self._at_rest, dictionary.dependents
        outside = (values < bounds.lower[dependents] - 1e-8) | (values > bounds.upper[dependents] + 1e-8)
        if (outside := outside & dictionary.is_local).any():
            self.is_open |= movable & (dictionary.sizes @ outside > 0)
        self._open_narrowest(~self.is_open & (self._margins < _LONGEST_LEASH), count)

    def solve(self, clock: Clock, most_pivots: int = -1) -> tuple[Excerpt, Reply]:
        opened, dictionary = self.is_open.nonzero()[0], self._dictionary
        self._at_rest[opened] = 0
        leashed = dictionary.coupling if self._leash < np.inf else dictionary.coupling[:0]
        excerpt = Excerpt(dictionary, opened, self._at_rest, self._bounds, leashed)
        small, slack = excerpt.program, self._leash * dictionary.price_scale
        overstepping = np.concatenate([slack + self._expected, slack - self._expected])[: 2 * len(leashed)]
        costs = np.concatenate([self._costs[opened], np.zeros(len(small.rows)), overstepping])
        statuses = np.concatenate([excerpt.start(self.basis), self._overstepping[: len(overstepping)]])
        start = usable(statuses, small.bounds, len(small.rows))
        for dual in (not self._primal, self._primal):
            if not clock.remaining:
                raise Halted(Ending.OUT_OF_TIME)
            settings = {**WARM, "use_dual_simplex": dual, "max_number_of_iterations": most_pivots}
            reply = Glop(small, costs, small.bounds).solve(
                settings, start, clock.remaining, clock.interrupter
            )
            clock.effort.iterations += reply.iterations
            if reply.ending == Ending.OPTIMAL or reply.ray.any():
                break
            if reply.ending != Ending.OUT_OF_TIME and len(leashed):
                self.let_out(np.inf)
                return self.solve(clock, most_pivots)
            if reply.ending in (Ending.OUT_OF_TIME, Ending.UNBOUNDED):
                raise Halted(reply.ending)
        # New columns leave the solution feasible.
        self._primal = reply.ending == Ending.OPTIMAL
        return excerpt, reply

    def take(self, excerpt: Excerpt, reply: Reply) -> Floats:
        """The duals of all quantities; or, if the excerpt is infeasible, their weights in the proof."""
        if reply.ending == Ending.INFEASIBLE:
            weights = reply.ray - excerpt.program.column_sums(reply.ray)
            return excerpt.duals(weights, 0.0, weights[: len(excerpt.opened)] < 0)
        high = excerpt.presses_high(reply)
        self.basis = excerpt.basis(reply, self._closed, high)
        if self._leash < np.inf:
            self._overstepping = reply.basis[len(reply.basis) - len(self._overstepping) :]
        return excerpt.duals(reply.duals, self._costs, high)

    def paying(self, duals: Floats) -> Mask:
        noise = 1e-9 + 1e-14 * np.abs(duals[self._dictionary.dependents]).max()
        pays = (self._may_rise & (duals < -noise)) | (self._may_fall & (duals > noise))
        return np.asarray(pays & ~self.is_open)

    def open_more(self, paying: Mask, duals: Floats | None, count: int) -> None:
        """Until few pay, the prices are not to be trusted, and narrowness is judged at the expected ones."""
        if duals is None or np.count_nonzero(paying) > count:
            self._open_narrowest(paying, count)
            return
        self.is_open |= paying
        self._expect(duals)
        # What nearly pays often does pay in the next round, and a round costs more than a column.
        self._open_narrowest(~self.is_open & (self._margins < _LONGEST_LEASH), count // 3)
        if self.is_pulled:
            self.let_out((3 if paying.any() else 20) * self._leash)

    def let_out(self, leash: float) -> None:
        self._leash = leash if leash <= _LONGEST_LEASH else np.inf
        if self._leash == np.inf:
            rows = np.tile(self._dictionary.dependents[self._dictionary.coupling], 2)
            self.basis = self.basis.copy()
            self.basis[rows[self._overstepping == BASIC]] = BASIC
            self._overstepping = np.full_like(self._overstepping, AT_LOWER)

    def _open_narrowest(self, among: Mask, count: int) -> None:
        ids = among.nonzero()[0]
        self.is_open[
            ids if len(ids) <= count else ids[np.argpartition(self._margins[ids], count)[:count]]
        ] = True

    def _expect(self, duals: Floats) -> None:
        """A margin is how far the prices would have to move from these before a quantity pays."""
        dictionary = self._dictionary
        self._expected = duals[dictionary.dependents[dictionary.coupling]]
        margins = np.full(len(duals), np.inf)
        np.divide(duals, dictionary.exposure, out=margins, where=self._may_rise)
        falling = self._may_fall.nonzero()[0]
        margins[falling] = np.minimum(margins[falling], -duals[falling] / dictionary.exposure[falling])
        self._margins = margins

    def _prices_of_basis(self) -> Floats:
        dictionary = self._dictionary
        tight, basic = (self.basis[dictionary.dependents] != BASIC).nonzero()[0], self.is_open.nonzero()[0]
        core, prices = dictionary.matrix[:, basic].T[:, tight].tocsc(), np.zeros(len(dictionary.dependents))
        if len(tight) and len(basic):
            try:
                prices[tight] = splu(core).solve(self._costs[basic])
            except (RuntimeError, ValueError):  # a guess need not be a true basis
                prices[tight] = lsqr(core, self._costs[basic], iter_lim=200)[0]
        return prices

    def _duals_at(self, prices: Floats) -> Floats:
        duals = self._costs - self._dictionary.transposed @ prices
        duals[self._dictionary.dependents] = prices
        return np.asarray(duals)

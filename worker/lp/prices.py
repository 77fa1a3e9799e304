"""What loosening each lever really gains, and how far.

A degenerate optimum has many sets of duals, and a lever gains only the least that any of them gives it. A
dual is the true rate exactly as far as the lever can move while all else that has a dual stays put. Where
that is no distance at all, the tangent cone at the optimum gives the true rate, with duals that do hold.
"""

from collections.abc import Iterable, Iterator
from contextlib import suppress
from dataclasses import dataclass
from functools import cached_property
from typing import TYPE_CHECKING

import numpy as np

from worker.lp.clock import Clock
from worker.lp.levers import Levers
from worker.lp.mathopt import Basis, Ending
from worker.lp.objective import Objective, Vertex
from worker.lp.program import ABSENT, TYPICAL, Bounds, Floats, Ids, Mask
from worker.lp.simplex import Halted, Simplex

if TYPE_CHECKING:
    from worker.lp.ranging import Rate

_TOUCHING = 1e-6  # in scaled units
# Below this many levers times quantities, a factorization of our own costs more than asking GLOP.
_MUCH_WORK = 50_000


@dataclass(frozen=True)
class Price:
    lever: int
    gain: float
    up_to: float


class Cone:
    """The directions in which an optimum can move: only the bounds that it touches, shifted to zero."""

    def __init__(self, simplex: Simplex, vertex: Vertex, bounds: Bounds, levers: Levers) -> None:
        program, values = simplex.program, vertex.values
        near = _TOUCHING * program.unit
        at_lower = (bounds.lower > -np.inf) & ((values - bounds.lower <= near) | (vertex.duals > 0))
        at_upper = (bounds.upper < np.inf) & ((bounds.upper - values <= near) | (vertex.duals < 0))
        self._bounds = Bounds(np.where(at_lower, 0.0, -np.inf), np.where(at_upper, 0.0, np.inf))
        self._simplex, self._vertex, self._levers = simplex.like(program), vertex, levers
        self.touched: Mask = np.where(levers.direction > 0, at_upper[levers.ids], at_lower[levers.ids])

    def loosening(self, which: Ids, clock: Clock) -> Vertex:
        """The best direction with these levers loosened. Its duals are duals of the optimum too."""
        levers = self._levers
        steps = levers.direction[which] * TYPICAL * self._simplex.program.unit[levers.ids[which]]
        bounds = levers.moved(self._bounds, which, steps)
        vertex = self._simplex.solve(self._vertex.objective, bounds, clock, basis=self._vertex.basis)
        if vertex is None:
            raise Halted(Ending.TROUBLE)
        return vertex


class Pricing:
    """`vertex` is optimal within `bounds`. Only `eligible` levers are priced."""

    def __init__(
        self, simplex: Simplex, vertex: Vertex, bounds: Bounds, levers: Levers, eligible: Mask
    ) -> None:
        self._simplex, self._vertex, self._bounds, self.levers = simplex, vertex, bounds, levers
        self.program, self.eligible = simplex.program, eligible
        self.pressed: Mask = eligible & levers.pressed_by(vertex.duals)
        # For each lever that gains less than its dual: what its true duals press on too, and no longer.
        self.shifts: dict[int, tuple[Ids, Ids]] = {}
        self._face = self._face_of(vertex.duals)
        self._basis: Basis | None = vertex.basis

    @cached_property
    def cone(self) -> Cone:
        return Cone(self._simplex, self._vertex, self._bounds, self.levers)

    def prices(self, clock: Clock) -> Iterator[Price]:
        """In the order of the levers. Raises Halted if time runs out."""
        levers, suspects = self.levers, self.pressed.copy()
        for lever, rate in self._rates(suspects.nonzero()[0]):
            if not clock.remaining:
                raise Halted(Ending.OUT_OF_TIME)
            if not suspects[lever]:
                continue
            gain, reach = self._asked(lever, clock) if rate is None else (rate.gain, rate.reach)
            if rate is not None and len(rate.changed.ids):
                self._note_shift(lever, rate.changed.ids, rate.changed.values)
            if lever in self.shifts:
                suspects[self.shifts[lever][1]] = False
            if reach > 0 and suspects[lever]:
                reach = min(reach, abs(levers.loosest[lever] - levers.level[lever]))
                yield Price(lever, gain, levers.level[lever] + levers.direction[lever] * reach)

    def _rates(self, suspects: Ids) -> Iterator[tuple[int, "Rate | None"]]:
        rates: Iterable[Rate | None] = [None] * len(suspects)
        if len(suspects) and len(suspects) * self.program.size >= _MUCH_WORK:
            # SciPy takes longer to import than a small plant to solve.
            from worker.lp.dictionary import TooDense
            from worker.lp.ranging import Ranging

            with suppress(RuntimeError, TooDense):
                ranging = Ranging(self._simplex.program, self._vertex, self._bounds)
                rates = ranging.rates(self.levers.ids[suspects], self.levers.direction[suspects])
        return zip(suspects.tolist(), rates, strict=True)

    def _asked(self, lever: int, clock: Clock) -> tuple[float, float]:
        """A lever's gain and reach, from GLOP."""
        quantity, duals = self.levers.ids[lever], self._vertex.duals
        reach = self._reach_on(self._face, lever, clock)
        if reach <= _TOUCHING * self._simplex.program.unit[quantity]:
            duals = self.cone.loosening(np.array([lever]), clock).duals
            changed = (np.sign(duals) != np.sign(self._vertex.duals)).nonzero()[0]
            self._note_shift(lever, changed, duals[changed])
            pays = duals[quantity] * self.levers.direction[lever] < 0
            reach = self._reach_on(self._face_of(duals), lever, clock) if pays else 0
        return abs(duals[quantity]), reach

    def _note_shift(self, lever: int, quantities: Ids, duals: Floats) -> None:
        on_side = self._lever_on[:, quantities]
        now = np.array([duals > 0, duals < 0])[on_side != ABSENT]
        which = on_side[on_side != ABSENT]
        self.shifts[lever] = which[now & ~self.pressed[which]], which[~now & self.pressed[which]]

    @cached_property
    def _lever_on(self) -> Ids:
        """The eligible lever on each quantity's lower bound, and on its upper one."""
        levers, which = self.levers, self.eligible.nonzero()[0]
        table = np.full((2, self.program.size), ABSENT)
        table[(levers.direction[which] > 0) * 1, levers.ids[which]] = which
        return table

    def _face_of(self, duals: Floats) -> Bounds:
        bounds = self._bounds
        return bounds.holding((duals > 0) & (bounds.lower > -np.inf), (duals < 0) & (bounds.upper < np.inf))

    def _reach_on(self, face: Bounds, lever: int, clock: Clock) -> float:
        levers, quantity = self.levers, int(self.levers.ids[lever])
        furthest = Objective.of(self._simplex.program, {quantity: -levers.direction[lever]})
        bounds = levers.without(face, np.array([lever]))
        try:
            vertex = self._simplex.solve(furthest, bounds, clock, basis=self._basis, primal=True)
        except Halted as halt:
            if halt.ending == Ending.UNBOUNDED:
                return np.inf
            raise
        if vertex is None:
            raise Halted(Ending.TROUBLE)
        return float(-vertex.value - levers.direction[lever] * levers.level[lever])

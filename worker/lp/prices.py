"""What loosening each lever really gains, and how far.

A degenerate optimum has many sets of duals, and a lever gains only the least that any of them gives it. A
dual is the true rate exactly as far as the lever can move while all else that has a dual stays put. Where
that is no distance at all, the tangent cone at the optimum gives the true rate, with duals that do hold.
"""

from collections.abc import Iterator
from contextlib import suppress
from dataclasses import dataclass
from functools import cached_property

import numpy as np

from worker.lp.clock import Clock
from worker.lp.levers import Levers
from worker.lp.mathopt import Basis, Ending
from worker.lp.program import TYPICAL, Bounds, Floats, Ids, Mask
from worker.lp.simplex import Halted, Objective, Simplex, Vertex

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
        self.eligible = eligible
        # For each set of duals seen so far, the levers that it presses on.
        self.pressed = [eligible & levers.pressed_by(vertex.duals)]
        self._face = self._face_of(vertex.duals)
        self._basis: Basis | None = vertex.basis

    @cached_property
    def cone(self) -> Cone:
        return Cone(self._simplex, self._vertex, self._bounds, self.levers)

    def prices(self, clock: Clock) -> Iterator[Price]:
        """In the order of the levers. Raises Halted if time runs out."""
        levers, suspects = self.levers, self.pressed[0].copy()
        reaches = self._reaches(suspects.nonzero()[0], clock)
        for lever, reach in reaches:
            if not suspects[lever]:
                continue
            quantity, duals = levers.ids[lever], self._vertex.duals
            if reach is None:
                reach = self._reach_on(self._face, lever, clock)
            if reach <= _TOUCHING * self._simplex.program.unit[quantity]:
                duals = self.cone.loosening(np.array([lever]), clock).duals
                self.pressed.append(self.eligible & levers.pressed_by(duals))
                suspects &= self.pressed[-1]
                reach = self._reach_on(self._face_of(duals), lever, clock) if suspects[lever] else 0
            if reach > 0:
                reach = min(reach, abs(levers.loosest[lever] - levers.level[lever]))
                yield Price(
                    lever, abs(duals[quantity]), levers.level[lever] + levers.direction[lever] * reach
                )

    def _reaches(self, suspects: Ids, clock: Clock) -> Iterator[tuple[int, float | None]]:
        ranging = None
        if len(suspects) * self._simplex.program.size >= _MUCH_WORK:
            from worker.lp.ranging import Ranging  # SciPy takes longer to import than a small plant to solve

            with suppress(RuntimeError):  # a basis that SuperLU finds singular
                ranging = Ranging(self._simplex.program, self._vertex, self._face)
        for lever in suspects.tolist():
            if not clock.remaining:
                raise Halted(Ending.OUT_OF_TIME)
            yield (
                lever,
                ranging.reach(self.levers.ids[lever], self.levers.direction[lever]) if ranging else None,
            )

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

"""Nears the optimum on the true curves from inside the bounds, by Mehrotra's predictor and corrector.

It takes some dozens of steps, and proves nothing. It tells where the tangents belong.
"""

from collections.abc import Callable
from dataclasses import dataclass

import numpy as np
from scipy.linalg import LinAlgError
from scipy.sparse import csr_array

from worker.lp.clock import Clock
from worker.lp.normal import NormalEquations
from worker.lp.program import TYPICAL, Floats
from worker.lp.smooth import Smooth

_MOST_STEPS = 200
# In scaled units: of a bound's slack times its dual, and of the conditions for an optimum.
_LAST_GAP = 1e-9
_LAST_ERROR = 1e-6
# In multiples of those: what still serves as an estimate, and what shows that nothing is feasible.
_NEAR_ENOUGH = 1e4
_ASTRAY = 1e6
_TO_THE_BOUND = 0.99
_MOST_CORRECTIONS = 2


@dataclass(frozen=True)
class Point:
    """Or a direction. Slacks and duals are by bound."""

    values: Floats
    prices: Floats
    slacks: Floats
    duals: Floats

    def reach(self, direction: "Point") -> Floats:
        """The share of a whole step that the slacks can go and stay positive, and that the duals can."""
        falls = -np.array([(direction.slacks / self.slacks).min(), (direction.duals / self.duals).min()])
        return np.asarray(_TO_THE_BOUND / np.maximum(falls, _TO_THE_BOUND))

    def moved(self, direction: "Point", shares: Floats) -> "Point":
        primal, dual = shares
        return Point(
            self.values + primal * direction.values,
            self.prices + dual * direction.prices,
            self.slacks + primal * direction.slacks,
            self.duals + dual * direction.duals,
        )


class Interior:
    def __init__(self, smooth: Smooth) -> None:
        """Raises TooDense."""
        self._smooth, self._matrix, self._transposed = smooth, smooth.matrix, smooth.matrix.T.tocsr()
        self._normal = NormalEquations(smooth.matrix, smooth.is_local)
        low, high = (smooth.lower > -np.inf).nonzero()[0], (smooth.upper < np.inf).nonzero()[0]
        bounded, signs = np.concatenate([low, high]), np.repeat([1.0, -1.0], [len(low), len(high)])
        # A bound's slack is its side times the values, less its level.
        self._sides = csr_array((signs, bounded, np.arange(len(signs) + 1)), (len(signs), len(smooth.costs)))
        self._levels = np.concatenate([smooth.lower[low], -smooth.upper[high]])
        self._pushes, self._bounded = self._sides.T.tocsr(), bounded
        # The workforce costs as much as all families together. Unweighted, its bounds would stop every step.
        sizes, costs = abs(self._matrix), np.abs(smooth.costs)
        likely_prices = (sizes.sign() @ costs) / sizes.sum(axis=1)
        self._weights = np.maximum(np.maximum(costs, sizes.T @ likely_prices), 1)[bounded]
        self._total_weight = float(self._weights.sum())

    def optimum(self, clock: Clock) -> tuple[Floats, float] | None:
        """The values, and the distance within which one stands at its bound. None if it got nowhere near."""
        point, best, least = self._start(), None, np.inf
        for _ in range(_MOST_STEPS):
            gradient, bend = self._smooth.derivatives(point.values)
            unmet = self._smooth.target - self._matrix @ point.values
            reduced, gap = gradient - self._transposed @ point.prices, self._gap(point)
            error = max(
                np.abs(reduced - self._pushes @ point.duals).max(), 1e-2 * np.abs(unmet).max(initial=0)
            )
            distance = max(gap / _LAST_GAP, error / _LAST_ERROR)
            if distance < least:
                best, least = (point.values, max(gap, _LAST_GAP) ** 0.5), distance
            if distance <= 1 or not distance < _ASTRAY * least or not clock.remaining:
                break
            try:
                point = self._step(point, gap, self._directions(point, bend, unmet, reduced))
            except LinAlgError:
                break
        return best if least < _NEAR_ENOUGH else None

    def _start(self) -> Point:
        smooth = self._smooth
        room = np.minimum(TYPICAL / 2, (smooth.upper - smooth.lower) / 2)
        values = np.clip(0, smooth.lower + room, smooth.upper - room)
        slacks = self._sides @ values - self._levels
        return Point(values, np.zeros(len(smooth.target)), slacks, TYPICAL / 4 * self._weights / slacks)

    def _gap(self, point: Point) -> float:
        return float(point.slacks @ point.duals) / self._total_weight

    def _directions(
        self, point: Point, bend: Floats, unmet: Floats, reduced: Floats
    ) -> Callable[[Floats], Point]:
        """Newton's direction, for any aim of slacks times duals."""
        stiffness = point.duals / point.slacks
        give = 1 / (bend + np.bincount(self._bounded, stiffness, len(bend)) + 1e-12)
        solve = self._normal.factorized(give)

        def towards(aim: Floats) -> Point:
            wanted = aim / point.slacks
            pull = self._pushes @ wanted - reduced
            prices = solve(unmet - self._matrix @ (give * pull))
            values = give * (pull + self._transposed @ prices)
            slacks = self._sides @ values
            return Point(values, prices, slacks, wanted - point.duals - stiffness * slacks)

        return towards

    def _step(self, point: Point, gap: float, towards: Callable[[Floats], Point]) -> Point:
        bold = towards(np.zeros(len(point.slacks)))
        ahead = self._gap(point.moved(bold, point.reach(bold)))
        # Closing the gap long before the curves have settled would only spoil the equations.
        aim = max(gap * (ahead / gap) ** 3, 0.1 * _LAST_GAP) * self._weights
        target = aim - bold.slacks * bold.duals
        direction = towards(target)
        reach = point.reach(direction)
        # Gondzio's corrections: the few bounds that would stop a longer step are led back to the middle.
        for _ in range(_MOST_CORRECTIONS if reach.min() < 0.7 else 0):
            further = point.moved(direction, np.minimum(reach + 0.3, 1))
            products = further.slacks * further.duals
            target = target + np.maximum(np.clip(products, 0.1 * aim, 10 * aim) - products, -10 * aim)
            corrected = towards(target)
            if (longer := point.reach(corrected)).sum() < reach.sum() + 0.02:
                break
            direction, reach = corrected, longer
        return point.moved(direction, reach)

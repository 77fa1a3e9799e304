"""The bounds of a program that its user may move."""

from dataclasses import dataclass

import numpy as np

from worker.lp.program import Bounds, Floats, Ids, Mask

# In a repair, a lever gives way only when all those of a later rank cannot help.
DEMAND, LIMIT, GOAL = 0, 1, 2


@dataclass(frozen=True)
class Levers:
    """A lever is known by its position in these arrays. No two are the same side of one quantity."""

    ids: Ids
    direction: Floats  # 1: an upper bound, loosened upwards; -1: a lower bound; 0: both, a fixed value
    level: Floats
    loosest: Floats  # where loosening ends
    rank: Ids
    size: Floats  # what a change is measured against
    counted: Mask  # bounds a whole number, so it moves in whole steps

    def __len__(self) -> int:
        return len(self.ids)

    def moved(self, bounds: Bounds, which: Ids, to: Floats) -> Bounds:
        """A fixed value that is moved at all is set free."""
        lower, upper = bounds.lower.copy(), bounds.upper.copy()
        ids, direction = self.ids[which], self.direction[which]
        upper[ids[direction > 0]], lower[ids[direction < 0]] = to[direction > 0], to[direction < 0]
        lower[ids[direction == 0]], upper[ids[direction == 0]] = -np.inf, np.inf
        return Bounds(lower, upper)

    def without(self, bounds: Bounds, which: Ids) -> Bounds:
        return self.moved(bounds, which, self.loosest[which])

    def pressed_by(self, duals: Floats) -> Mask:
        """Which levers have a dual, or a weight in a proof of infeasibility, on their own side."""
        weights = duals[self.ids]
        return np.asarray(np.where(self.direction == 0, weights != 0, weights * self.direction < 0))

"""Bounds on the second side of every choice, from the starter's estimates.

That side is the drastic one, such as letting all juniors go. Most can be ruled out without a solve.
"""

from contextlib import suppress

import numpy as np

from worker.lp.choices import at_rest
from worker.lp.clock import Clock
from worker.lp.objective import Objective
from worker.lp.program import Floats
from worker.lp.simplex import Halted, Simplex

# Probing stops once this many more sides have withstood it than not.
_PATIENCE = 12


def second_side_floors(simplex: Simplex, objective: Objective, enough: float, clock: Clock) -> Floats:
    """For each choice, a value that no solution on its second side is below."""
    program, starter, in_vain = simplex.program, simplex.starter, 0
    floors = np.full(len(program.choices), -np.inf)
    sides = [frozenset(side) for side in program.choices.second.tolist()]
    with suppress(Halted):
        for choice in sorted(range(len(sides)), key=lambda each: len(sides[each])):
            if starter is None or in_vain >= _PATIENCE:
                break
            if floors[choice] <= enough:
                bounds = at_rest(program, program.bounds, program.choices.second[choice])
                floor = starter.bound(objective, bounds, enough, clock)
                # A side that holds all of this one at rest, and more, is no better.
                wider = [sides[choice] <= side for side in sides]
                floors[wider] = np.maximum(floors[wider], floor)
                in_vain += 1 if floor <= enough else -1
    return floors

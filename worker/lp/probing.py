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


def second_side_floors(simplex: Simplex, objective: Objective, enough: float, clock: Clock) -> Floats:
    """For each choice, a value that no solution on its second side is below."""
    program, starter = simplex.program, simplex.starter
    floors = np.full(len(program.choices), -np.inf)
    sides = [frozenset(side) for side in program.choices.second.tolist()]
    beyond: dict[frozenset[int], float] = {}
    with suppress(Halted):
        # A side that holds all of another at rest, and more, is no better than that one.
        for choice in sorted(range(len(sides)), key=lambda each: len(sides[each])) if starter else ():
            floor = max((value for side, value in beyond.items() if side <= sides[choice]), default=-np.inf)
            if starter and floor <= enough:
                bounds = at_rest(program, program.bounds, program.choices.second[choice])
                floor = starter.bound(objective, bounds, enough, clock)
                if floor > enough:
                    beyond[sides[choice]] = floor
            floors[choice] = floor
    return floors

"""Levers that cannot all hold, none of them superfluous."""

from dataclasses import dataclass

import numpy as np

from worker.lp.clock import Clock
from worker.lp.levers import Levers
from worker.lp.mathopt import Ending
from worker.lp.objective import Objective
from worker.lp.optimize import optimize
from worker.lp.program import Ids, Mask
from worker.lp.simplex import Halted, Simplex


@dataclass(frozen=True)
class Conflict:
    levers: Ids
    minimal: bool  # false if time ran out first


def blamed(simplex: Simplex, objective: Objective, levers: Levers, kept: Mask, clock: Clock) -> Mask | None:
    """None if a solution keeps these levers; otherwise some of them that already leave none."""
    bounds = levers.without(simplex.program.bounds, (~kept).nonzero()[0])
    crossed = (bounds.lower > bounds.upper).nonzero()[0]
    if len(crossed):
        return np.asarray(kept & (levers.ids == crossed[0]))
    loosened = simplex.within(bounds)
    outcome = optimize(loosened, [objective], clock, any_will_do=True)
    if outcome.best:
        return None
    if outcome.ending != Ending.INFEASIBLE:
        raise Halted(outcome.ending)
    proof = loosened.proof_of_infeasibility(bounds)
    return kept if proof is None else kept & levers.pressed_by(proof)


def find_conflict(simplex: Simplex, objective: Objective, levers: Levers, clock: Clock) -> Conflict:
    """Drops levers while the rest stay infeasible, in blocks that halve when one of them is needed."""
    kept, needed = np.ones(len(levers), np.bool_), np.zeros(len(levers), np.bool_)
    block = 0
    try:
        first = blamed(simplex, objective, levers, kept, clock)
        kept = kept if first is None else first
        block = 1 if np.count_nonzero(kept) < len(levers) else max(1, len(levers) // 2)
        while len(undecided := (kept & ~needed).nonzero()[0]):
            trial, dropped = kept.copy(), undecided[-block:]
            trial[dropped] = False
            if (smaller := blamed(simplex, objective, levers, trial, clock)) is not None:
                kept, block = smaller, 2 * block
            elif len(dropped) == 1:
                needed[dropped] = True
            else:
                block = len(dropped) // 2
    except Halted:
        return Conflict(kept.nonzero()[0], minimal=False)
    return Conflict(kept.nonzero()[0], minimal=True)

"""Solves with some columns closed, and reopens those that the duals say are needed."""

import numpy as np

from worker.lp.clock import Clock
from worker.lp.mathopt import AT_LOWER, Basis
from worker.lp.objective import Objective, Vertex
from worker.lp.program import ABSENT, Bounds, Ids, Mask, Program
from worker.lp.simplex import Simplex, Starter

_NEARLY = 0.5


class WorkingSimplex(Simplex):
    """Gives the optimum of the whole program. `groups` numbers the closed columns; a group reopens as one."""

    def __init__(self, program: Program, groups: Ids, starter: Starter | None = None) -> None:
        super().__init__(program, starter)
        self._groups = groups
        self.closed: Mask = groups != ABSENT

    def open_everything(self) -> None:
        self.closed = np.zeros_like(self.closed)

    def _run(
        self,
        objective: Objective,
        bounds: Bounds,
        clock: Clock,
        basis: Basis | None,
        primal: bool,
        budget: int = -1,
    ) -> Vertex | None:
        if basis is not None and self.closed.any():
            self._reopen(self.closed & (basis != AT_LOWER))
        while self.closed.any():
            narrowed = Bounds(bounds.lower, np.where(self.closed, bounds.lower, bounds.upper))
            vertex = super()._run(objective, narrowed, clock, basis, primal, budget)
            held_back = narrowed.upper < bounds.upper
            if vertex is None:
                # The proof of infeasibility prices the columns too. Only with all of them open is it trusted.
                proof = self.proof_of_infeasibility(narrowed)
                helpful = held_back & (proof is not None and proof < 0)
                self._reopen(helpful if helpful.any() else self.closed)
            elif not (held_back & (vertex.duals < 0)).any():
                return vertex
            else:
                # What nearly pays often does pay in the next round, and a round costs more than a column.
                self._reopen(held_back & (vertex.duals < _NEARLY * np.abs(objective.costs)))
            basis, primal = None, vertex is not None
        return super()._run(objective, bounds, clock, basis, primal, budget)

    def _reopen(self, columns: Mask) -> None:
        stays_closed = np.ones(self._groups.max() + 1, np.bool_)
        stays_closed[self._groups[columns]] = False
        self.closed = self.closed & stays_closed[self._groups]

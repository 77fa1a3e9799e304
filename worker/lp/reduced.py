"""Solves a large program by handing GLOP only the part that is in doubt.

Near the optimum, most local columns are far from changing: their reduced costs are wide. They stay where they
are, and GLOP gets the shared rows and the narrow ones. All are then priced again at its duals, and those that
would pay are opened, the narrowest first, until none would. So the optimum is that of the whole program.
"""

from dataclasses import dataclass

import numpy as np

from worker.lp.clock import Clock
from worker.lp.dictionary import Dictionary, TooDense, dictionary_at
from worker.lp.mathopt import BASIC, Basis, Ending
from worker.lp.objective import Objective, Vertex
from worker.lp.program import Bounds, Floats, Program
from worker.lp.rounds import Rounds
from worker.lp.simplex import Extent, Halted, Simplex, Starter

# How many quantities are opened at a time: this many, and this share of the local rows.
_FEWEST_OPENED = 800
_SHARE_OPENED = 0.03
# Once this share of the columns is open, GLOP gets them all.
_LARGEST_SHARE = 0.6
_FEW_PIVOTS = 30
_MOST_ROUNDS = 40
# A warm start is given up for a new guess if it still has much to open after this many rounds, or if one
# round takes more pivots than a third of what is opened at a time.
_ROUNDS_BEFORE_RESTART = 2


@dataclass(frozen=True)
class Assembled:
    """The answer for the whole program, put together from that for an excerpt."""

    program: Program
    ending: Ending
    values: Floats
    duals: Floats
    basis: Basis
    ray: Floats
    seconds: float
    has_basis: bool = True


class ReducedSimplex(Simplex):
    def __init__(self, program: Program, starter: Starter | None = None, *, leashed: bool = True) -> None:
        super().__init__(program, starter)
        self._leashed = leashed
        self._dictionary: Dictionary | None = None
        self._tight = 0  # the dependents that were not basic when it was made
        self._was_near = False  # the last start to its optimum; then the next is likely to be too
        self._batch = _FEWEST_OPENED + int(_SHARE_OPENED * len(program.local))

    @staticmethod
    def like(program: Program) -> Simplex:
        return ReducedSimplex(program)

    @staticmethod
    def for_estimate(program: Program) -> Simplex:
        return ReducedSimplex(program, leashed=False)

    def whole(self) -> Simplex:
        return Simplex(self.program, self.starter)

    def _run(
        self,
        objective: Objective,
        bounds: Bounds,
        clock: Clock,
        basis: Basis | None,
        primal: bool,
        budget: int = -1,
    ) -> Vertex | None:
        if basis is None and self._last and self._last.has_basis:
            basis = self._last.basis
        if basis is not None:
            try:
                found = self._by_excerpts(objective, bounds, clock, basis, primal, impatient=budget > 0)
            except TooDense:
                found = basis
            if isinstance(found, Assembled):
                self._last = found
                if found.ending == Ending.OPTIMAL:
                    return Vertex(objective, bounds, found)
                if self.proof_of_infeasibility(bounds) is not None:
                    return None
            basis = found.basis if isinstance(found, Assembled) else found
        self.extent = None
        return super()._run(objective, bounds, clock, basis, primal, budget)

    def _by_excerpts(
        self,
        objective: Objective,
        bounds: Bounds,
        clock: Clock,
        basis: Basis,
        primal: bool,
        *,
        impatient: bool,
    ) -> Assembled | Basis:
        """Where it gives up, the basis that it had reached."""
        program, started, batch = self.program, clock.elapsed, self._batch
        scaled = Bounds(bounds.lower / program.unit, bounds.upper / program.unit)
        prices, self._expected = self._expected, None
        prices = None if prices is None else prices * program.unit / objective.unit
        rounds = Rounds(self._dictionary_for(basis), objective.scaled, scaled, basis, prices, primal)
        if not self._leashed:
            rounds.let_out(np.inf)
        rounds.open_first(batch // 8 if self._was_near else batch)
        pivots = clock.effort.iterations
        at_first = int(np.count_nonzero(rounds.is_open))
        for number in range(_MOST_ROUNDS):
            excerpt, reply = rounds.solve(clock, self._batch // 3 if impatient else -1)
            if reply.ending not in (Ending.OPTIMAL, Ending.INFEASIBLE):
                break
            duals, feasible = rounds.take(excerpt, reply), reply.ending == Ending.OPTIMAL
            paying = rounds.paying(duals)
            count = np.count_nonzero(paying)
            if not count and not (feasible and rounds.is_pulled):
                self._was_near = clock.effort.iterations - pivots < _FEW_PIVOTS
                opened, nothing = len(excerpt.opened), np.zeros(program.size)
                self.extent = Extent(opened, len(excerpt.program.rows), opened - at_first)
                values = np.where(program.is_row, 0, excerpt.values(reply)) if feasible else nothing
                ray = nothing if feasible else np.where(program.is_row, duals, 0)
                return Assembled(
                    program, reply.ending, values, duals, rounds.basis, ray, clock.elapsed - started
                )
            if impatient and number >= _ROUNDS_BEFORE_RESTART and count > batch:
                raise Halted(Ending.OUT_OF_TIME)
            rounds.open_more(paying, duals if feasible else None, batch)
            if np.count_nonzero(rounds.is_open) > _LARGEST_SHARE * len(program.columns):
                break
            batch = 2 * batch if count > batch else batch
        return rounds.basis

    def _dictionary_for(self, basis: Basis) -> Dictionary:
        """One made for another basis serves as long as the two differ in few places."""
        dictionary = self._dictionary
        if (
            dictionary is None
            or np.count_nonzero(basis[dictionary.dependents] != BASIC) > self._tight + self._batch / 2
        ):
            self._dictionary = dictionary = dictionary_at(self.program, basis)
            self._tight = int(np.count_nonzero(basis[dictionary.dependents] != BASIC))
        return dictionary

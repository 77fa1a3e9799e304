"""Solves one program with GLOP again and again, under changing costs and bounds."""

import copy
from contextlib import suppress
from dataclasses import dataclass, replace
from typing import Any, Protocol

import numpy as np

from worker.lp.clock import Clock
from worker.lp.mathopt import AT_LOWER, AT_UPPER, BASIC, FREE, Basis, Ending, Glop, Reply
from worker.lp.objective import Answer, Objective, Vertex
from worker.lp.program import Bounds, Floats, Program

# Programs come scaled. Presolve would discard the basis, and can mistake unbounded for infeasible.
WARM = {"use_preprocessing": False, "use_scaling": False, "initial_basis": "NONE"}
_SECOND_OPINIONS: list[dict[str, Any]] = [
    {"use_preprocessing": False, "use_scaling": True, "use_dual_simplex": False},
    {"use_preprocessing": True, "use_scaling": True, "use_dual_simplex": True},
    {**WARM, "use_dual_simplex": False, "change_status_to_imprecise": False},
]
# A warm start that needs more pivots than this is given up for a new guess.
_PIVOTS_BEFORE_RESTART = 400


class Halted(Exception):
    """A solve ended with neither an optimum nor a proof that nothing is feasible."""

    def __init__(self, ending: Ending) -> None:
        super().__init__(ending.name)
        self.ending = ending


@dataclass(frozen=True)
class Extent:
    """What GLOP was handed, where that was not all; and how much of it was opened by its price."""

    variables: int
    constraints: int
    reopened: int


@dataclass(frozen=True)
class Guess:
    basis: Basis
    prices: Floats | None = None  # of the shared rows, where the basis does not tell them


class Starter(Protocol):
    """Knows the program's structure well enough to guess where the optimum lies."""

    def guess(self, objective: Objective, bounds: Bounds, clock: Clock) -> Guess | None: ...

    def bound(self, objective: Objective, bounds: Bounds, enough: float, clock: Clock) -> float:
        """A value that no solution is below. It may stop trying once it has passed `enough`."""


class Simplex:
    def __init__(self, program: Program, starter: Starter | None = None) -> None:
        self.program, self.starter = program, starter
        self.extent: Extent | None = None
        self._glop: Glop | None = None
        self._expected: Floats | None = None  # prices for the next solve
        self._last: Answer | None = None

    def solve(
        self,
        objective: Objective,
        bounds: Bounds,
        clock: Clock,
        *,
        basis: Basis | None = None,
        primal: bool = False,
    ) -> Vertex | None:
        """None when nothing is feasible. Goes on from `basis`, or else from the last solve.

        `primal` suits a start that is still feasible; otherwise the dual simplex is faster.
        """
        if (bounds.lower > bounds.upper).any():
            return None
        if primal or self.starter is None:
            return self._run(objective, bounds, clock, basis, primal)
        if basis is not None or self._last is not None:
            try:
                return self._run(objective, bounds, clock, basis, False, _PIVOTS_BEFORE_RESTART)
            except Halted as halt:
                if halt.ending != Ending.OUT_OF_TIME:
                    raise
        steadied = objective.steadied
        guess = self.starter.guess(steadied, bounds, clock)
        self._expected = guess.prices if guess else None
        vertex = self._run(steadied, bounds, clock, guess.basis if guess else None, False)
        return (
            self._run(objective, bounds, clock, None, True)
            if vertex and steadied is not objective
            else vertex
        )

    def proof_of_infeasibility(self, bounds: Bounds) -> Floats | None:
        """GLOP's last proof, if it holds for these bounds: a sum of the rows that no values can satisfy."""
        if self._last is None:
            return None
        program, ray = self.program, self._last.ray
        weights = ray / program.unit
        weights -= program.column_sums(weights)
        weights[np.abs(weights * program.unit) <= 1e-11 * np.abs(ray).max()] = 0
        used = weights.nonzero()[0]
        least = weights[used] * np.where(weights[used] > 0, bounds.lower[used], bounds.upper[used])
        return weights if least.sum() > 1e-6 * np.abs(ray).max() + 1e-10 * np.abs(least).sum() else None

    def nearest_basis(self, objective: Objective, clock: Clock) -> Basis | None:
        """For an infeasible program: where the dual simplex stops."""
        with suppress(Halted):
            self.solve(objective, self.program.bounds, clock)
        return self._last.basis if self._last and self._last.has_basis else None

    def within(self, bounds: Bounds) -> "Simplex":
        """The same program under other bounds of its own, on the same GLOP."""
        other = copy.copy(self)
        other.program = replace(self.program, bounds=bounds)
        return other

    @staticmethod
    def like(program: Program) -> "Simplex":
        """A new simplex of the same kind, for a program made from this one."""
        return Simplex(program)

    @staticmethod
    def for_estimate(program: Program) -> "Simplex":
        """Likewise, for a start whose values are nearly right, though its prices may not be."""
        return Simplex(program)

    def whole(self) -> "Simplex":
        """One that hands GLOP everything. Proofs of infeasibility come more readily from that."""
        return self

    def open_everything(self) -> None:
        """Called before a search: closing columns by their prices proves only a linear optimum."""

    def _run(
        self,
        objective: Objective,
        bounds: Bounds,
        clock: Clock,
        basis: Basis | None,
        primal: bool,
        budget: int = -1,
    ) -> Vertex | None:
        if not clock.remaining:
            raise Halted(Ending.OUT_OF_TIME)
        if self._glop is None:
            self._glop = Glop(self.program, objective.scaled, bounds)
        else:
            self._glop.change(objective.scaled, bounds)
        start = None if basis is None else usable(basis, bounds, len(self.program.rows))
        settings = {**WARM, "use_dual_simplex": not primal, "max_number_of_iterations": budget}
        self._last = reply = self._glop.solve(settings, start, clock.remaining, clock.interrupter)
        clock.effort.iterations += reply.iterations
        if reply.ending in (Ending.TROUBLE, Ending.UNBOUNDED):
            return self.solve_afresh(objective, bounds, clock)
        return _vertex(objective, bounds, reply)

    def solve_afresh(self, objective: Objective, bounds: Bounds, clock: Clock) -> Vertex | None:
        """A second opinion: a new GLOP, with other settings, until one of them gives a verdict."""
        if (bounds.lower > bounds.upper).any():
            return None
        for settings in _SECOND_OPINIONS:
            self._glop = Glop(self.program, objective.scaled, bounds)
            self._last = reply = self._glop.solve(settings, None, clock.remaining, clock.interrupter)
            clock.effort.iterations += reply.iterations
            if reply.ending != Ending.TROUBLE:
                break
            self._glop = None
        return _vertex(objective, bounds, reply)


def _vertex(objective: Objective, bounds: Bounds, reply: Reply) -> Vertex | None:
    if reply.ending == Ending.INFEASIBLE:
        return None
    if reply.ending != Ending.OPTIMAL:
        raise Halted(reply.ending)
    return Vertex(objective, bounds, reply)


def usable(basis: Basis, bounds: Bounds, rows: int) -> Basis:
    """MathOpt insists on as many basic quantities as rows. GLOP itself repairs a singular basis."""
    basic = basis == BASIC
    surplus = int(np.count_nonzero(basic)) - rows
    if surplus > 0:
        basic[basic.nonzero()[0][:surplus]] = False
    elif surplus < 0:
        basic[(~basic).nonzero()[0][surplus:]] = True
    return np.where(basic, BASIC, at_bounds(basis, bounds)).astype(np.int8)


def at_bounds(basis: Basis, bounds: Bounds) -> Basis:
    """The bound at which each quantity would stand if it were not basic."""
    has_lower, has_upper = bounds.lower > -np.inf, bounds.upper < np.inf
    statuses = np.full(len(basis), AT_LOWER, np.int8)
    statuses[~has_lower] = FREE
    statuses[has_upper & ((basis == AT_UPPER) | ~has_lower)] = AT_UPPER
    return statuses

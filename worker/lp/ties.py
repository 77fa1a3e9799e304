"""Minimizes several objectives in order, each only among the optima of those before it."""

from collections.abc import Iterator, Sequence
from dataclasses import dataclass
from functools import cached_property

from worker.lp.clock import Clock
from worker.lp.mathopt import Basis, Ending
from worker.lp.objective import Objective, Vertex
from worker.lp.program import Bounds, Floats
from worker.lp.simplex import Halted, Simplex

Score = tuple[float, ...]


@dataclass(frozen=True)
class Candidate:
    first: Vertex  # optimal for the first objective, so its duals are the ones to report
    last: Vertex  # after the tie-breaks
    objectives: Sequence[Objective]
    ties_settled: bool = True

    @cached_property
    def score(self) -> Score:
        return tuple(objective.at(self.last) for objective in self.objectives)

    @property
    def values(self) -> Floats:
        return self.last.values


def descend(
    simplex: Simplex,
    objectives: Sequence[Objective],
    bounds: Bounds,
    clock: Clock,
    basis: Basis | None = None,
    primal: bool = False,
) -> Iterator[Vertex]:
    """One vertex for each objective, until the optimum is unique; none if nothing is feasible.

    Holding what has a dual at its bound keeps earlier objectives exactly, with no tolerance to give away.
    """
    vertex = simplex.solve(objectives[0], bounds, clock, basis=basis, primal=primal)
    for objective in objectives[1:]:
        if vertex is None:
            return
        yield vertex
        bounds = vertex.face(bounds)
        if not vertex.movable(bounds).any():
            return
        vertex = simplex.solve(objective, bounds, clock, primal=True)
    if vertex is not None:
        yield vertex


def best_within(
    simplex: Simplex,
    objectives: Sequence[Objective],
    bounds: Bounds,
    clock: Clock,
    basis: Basis | None = None,
    primal: bool = False,
) -> Candidate | None:
    vertices = []
    try:
        for vertex in descend(simplex, objectives, bounds, clock, basis, primal):
            vertices.append(vertex)
    except Halted as halt:
        if not vertices:
            raise
        return Candidate(vertices[0], vertices[-1], objectives, ties_settled=halt.ending == Ending.UNBOUNDED)
    return Candidate(vertices[0], vertices[-1], objectives) if vertices else None


def compare(objectives: Sequence[Objective], score: Score, other: Score) -> int:
    """Negative if `score` is better, positive if worse, zero if they tie as far as both go."""
    for objective, value, other_value in zip(objectives, score, other, strict=False):
        if abs(value - other_value) > objective.margin(other_value):
            return -1 if value < other_value else 1
    return 0

"""Branch and bound over either-or choices, on GLOP.

A choice enters only when a node's solution breaks it, and each branch just holds some quantities at rest.
So there is no big-M to guess, and every node starts from its parent's basis.
"""

import heapq
import itertools
from collections.abc import Sequence
from contextlib import suppress
from dataclasses import dataclass, field

import numpy as np

from worker.lp.choices import at_rest, between, broken_choices, fractional_columns, worst_choice
from worker.lp.clock import Clock
from worker.lp.mathopt import Basis
from worker.lp.program import Bounds, Ids, Program
from worker.lp.simplex import Halted, Objective, Simplex, Vertex
from worker.lp.ties import Candidate, Score, best_within, compare, descend


@dataclass(frozen=True)
class Findings:
    best: Candidate | None
    bound: float  # no acceptable solution is better than this in the first objective
    complete: bool


@dataclass(order=True, frozen=True)
class _Node:
    score: Score  # its parent's, so a bound on its own
    newest_first: int
    resting: Ids = field(compare=False)
    basis: Basis = field(compare=False)


def search_choices(
    simplex: Simplex,
    objectives: Sequence[Objective],
    root: Candidate,
    best: Candidate | None,
    ruled_out: Ids,
    clock: Clock,
) -> Findings:
    """`ruled_out` are quantities that are at rest in every acceptable solution."""
    tree = _Tree(simplex, objectives, best, clock)
    tree.branch(ruled_out, root.last, root.score)
    with suppress(Halted):
        tree.explore()
    bounds = [node.score[0] for node in tree.open] + ([tree.best.score[0]] if tree.best else [])
    return Findings(tree.best, min(bounds, default=np.inf), complete=not tree.open)


class _Tree:
    def __init__(
        self, simplex: Simplex, objectives: Sequence[Objective], best: Candidate | None, clock: Clock
    ) -> None:
        self.best = best
        self.open: list[_Node] = []
        self._simplex, self._objectives, self._clock = simplex, objectives, clock
        self._program = simplex.program
        self._order = itertools.count(0, -1)

    def explore(self) -> None:
        while self.open:
            node = heapq.heappop(self.open)
            try:
                if self._against_best(node.score) <= 0:
                    self._visit(node)
            except Halted:
                self.open.append(node)
                raise

    def branch(self, resting: Ids, vertex: Vertex, score: Score) -> None:
        choice, choices = worst_choice(self._program, vertex.values), self._program.choices
        for side in (choices.second[choice], choices.first[choice]):
            child = _Node(score, next(self._order), np.concatenate([resting, side]), vertex.basis)
            heapq.heappush(self.open, child)

    def _visit(self, node: _Node) -> None:
        self._clock.effort.nodes += 1
        bounds = at_rest(self._program, self._program.bounds, node.resting)
        vertices: list[Vertex] = []
        for vertex in descend(self._simplex, self._objectives, bounds, self._clock, node.basis):
            vertices.append(vertex)
            score = tuple(each.value for each in vertices)
            standing = self._against_best(score)
            if standing > 0:
                return
            if (
                standing < 0
                and not vertex.objective.steadied_by
                and len(broken_choices(self._program, vertex.values))
            ):
                self.branch(node.resting, vertex, score)
                return
        if not vertices:
            return
        candidate = Candidate(vertices[0], vertices[-1], self._objectives)
        if self._against_best(candidate.score) >= 0:
            return
        if len(broken_choices(self._program, candidate.values)):
            self.branch(node.resting, candidate.last, candidate.score)
        else:
            self.best = candidate

    def _against_best(self, score: Score) -> int:
        return compare(self._objectives, score, self.best.score) if self.best else -1


def first_plan(
    simplex: Simplex, objectives: Sequence[Objective], root: Candidate, clock: Clock
) -> Candidate | None:
    """An acceptable solution: from the starter's choices if it has any, or else from the relaxation."""
    program = simplex.program
    with suppress(Halted):
        if simplex.starter and len(broken_choices(program, root.values)):
            share = min(0.15 * clock.remaining, 5 * clock.elapsed)
            bounds = simplex.starter.promising_choices(clock.within(share))
            start = bounds and best_within(simplex, objectives, bounds, clock, root.last.basis)
            if bounds and start and (found := _dive(simplex, objectives, start, bounds, clock)):
                return found
        return _dive(simplex, objectives, root, program.bounds, clock)
    return None


def _dive(
    simplex: Simplex, objectives: Sequence[Objective], start: Candidate, bounds: Bounds, clock: Clock
) -> Candidate | None:
    """Mends one thing at a time, and never goes back on an earlier step."""
    reached: Candidate | None = start
    while reached and (steps := _next_steps(simplex.program, bounds, reached.last)):
        basis = reached.last.basis
        for bounds in steps:
            if reached := best_within(simplex, objectives, bounds, clock, basis):
                break
    return reached


def _next_steps(program: Program, bounds: Bounds, vertex: Vertex) -> list[Bounds]:
    """Ways to mend what a solution breaks, the boldest first."""
    first, second = program.choices.first, program.choices.second
    if len(broken := broken_choices(program, vertex.values)):
        sides = (first[broken[0] :].ravel(), first[broken[0]], second[broken[0]])
        return [at_rest(program, bounds, side) for side in sides]
    if len(column := fractional_columns(program, vertex.values)[:1]):
        value = vertex.values[column]
        down, up = (
            between(bounds, column, value - np.inf, np.floor(value)),
            between(bounds, column, np.ceil(value), value + np.inf),
        )
        return [down, up] if value[0] % 1 < 0.5 else [up, down]
    return []

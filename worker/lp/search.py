"""Branch and bound over either-or choices and whole numbers, on GLOP.

A choice enters only when a node's solution breaks it, and each branch just holds some quantities at rest.
So there is no big-M to guess, and every node starts from its parent's basis.
"""

import heapq
import itertools
from collections.abc import Callable, Sequence
from contextlib import suppress
from dataclasses import dataclass, field

import numpy as np

from worker.lp.choices import (
    at_rest,
    between,
    broken_choices,
    fractional_columns,
    is_acceptable,
    resting_sides,
    takes_first,
    worst_choice,
)
from worker.lp.clock import Clock
from worker.lp.mathopt import Basis, Ending
from worker.lp.objective import Objective, Vertex
from worker.lp.probing import second_side_floors
from worker.lp.program import Bounds, Floats, Ids, Program
from worker.lp.simplex import Halted, Simplex
from worker.lp.ties import Candidate, Score, best_within, compare, descend

# Of the time that is left, where SCIP may have to follow.
SHARE_BEFORE_SCIP = 0.6


@dataclass(frozen=True)
class Search:
    simplex: Simplex
    objectives: Sequence[Objective]
    root: Candidate  # the relaxation's optimum
    any_will_do: bool
    # Takes the place of the simplex where each node is to be solved on the true curves.
    on_curves: Callable[[Bounds, Clock], Candidate | None] | None = None

    def best_within(self, bounds: Bounds, clock: Clock, basis: Basis) -> Candidate | None:
        if self.on_curves:
            return self.on_curves(bounds, clock)
        return best_within(self.simplex, self.objectives, bounds, clock, basis)


@dataclass(frozen=True)
class Findings:
    best: Candidate | None
    bound: float  # no acceptable solution is better than this in the first objective
    complete: bool


@dataclass(frozen=True)
class _Narrowing:
    """What the branches so far have decided."""

    resting: Ids
    rounded: tuple[tuple[int, float, float], ...] = ()  # a whole column, and the range left to it

    def bounds(self, program: Program) -> Bounds:
        bounds = at_rest(program, program.bounds, self.resting)
        for column, least, most in self.rounded:
            bounds.lower[column], bounds.upper[column] = (
                max(bounds.lower[column], least),
                min(bounds.upper[column], most),
            )
        return bounds

    def branches(self, program: Program, values: Floats) -> list[tuple["_Narrowing", int | None]]:
        """The last is tried first. Each comes with the choice whose second side it takes, if any."""
        if len(broken_choices(program, values)):
            choice = worst_choice(program, values)
            sides = ((program.choices.second[choice], choice), (program.choices.first[choice], None))
            return [
                (_Narrowing(np.concatenate([self.resting, side]), self.rounded), of) for side, of in sides
            ]
        columns = fractional_columns(program, values)
        column = int(columns[np.abs(values[columns] % 1 - 0.5).argmin()])
        ranges = ((column, -np.inf, np.floor(values[column])), (column, np.ceil(values[column]), np.inf))
        return [(_Narrowing(self.resting, (*self.rounded, each)), None) for each in ranges]


@dataclass(order=True, frozen=True)
class _Node:
    score: Score  # its parent's, so a bound on its own
    newest_first: int
    narrowing: _Narrowing = field(compare=False)
    basis: Basis = field(compare=False)


def search_tree(
    search: Search, best: Candidate | None, ruled_out: Ids, clock: Clock, most_nodes: float = np.inf
) -> Findings:
    """`ruled_out` are quantities that are at rest in every acceptable solution."""
    tree = _Tree(search, best, clock)
    if (
        search.simplex.starter
        and best
        and not search.any_will_do
        and len(broken_choices(search.simplex.program, search.root.values))
    ):
        tree.probe(search.root)
    tree.branch(_Narrowing(ruled_out), search.root.last, search.root.score)
    with suppress(Halted):
        tree.explore(clock.effort.nodes + most_nodes)
    bounds = [node.score[0] for node in tree.open] + ([tree.best.score[0]] if tree.best else [])
    return Findings(tree.best, min(bounds, default=np.inf), complete=not tree.open)


def why_stopped(clock: Clock) -> Ending:
    """Of a search that ended without a proof."""
    return Ending.TROUBLE if clock.remaining > 0.5 * clock.limit else Ending.OUT_OF_TIME


class _Tree:
    def __init__(self, search: Search, best: Candidate | None, clock: Clock) -> None:
        self.best, self._search = best, search
        self.open: list[_Node] = []
        self._simplex, self._objectives, self._clock = search.simplex, search.objectives, clock
        self._program, self._any_will_do = search.simplex.program, search.any_will_do
        self._order = itertools.count(0, -1)
        self._floors = np.full(len(self._program.choices), -np.inf)  # of each choice's second side

    @property
    def _enough(self) -> float:
        """What a bound must pass for its branch to be given up."""
        value = self.best.score[0] if self.best else np.inf
        return value + 100 * self._objectives[0].margin(value)

    def probe(self, root: Candidate) -> None:
        """Bounds every second side, and tries the most promising one for a better solution."""
        simplex, objectives, program = self._simplex, self._objectives, self._program
        clock = self._clock.within(0.4 * self._clock.remaining)
        clock.progress.searched(self.best.score[0] if self.best else None, root.score[0])
        self._floors = second_side_floors(simplex, objectives[0], self._enough, clock)
        choice = int(np.where(np.isfinite(self._floors), self._floors, np.inf).argmin())
        if self._floors[choice] < self._enough:
            with suppress(Halted):
                bounds = at_rest(program, self._forced(program.bounds), program.choices.second[choice])
                start = self._search.best_within(bounds, clock, root.last.basis)
                found = start and _dive(self._search, start, bounds, clock)
                if found and self._against_best(found.score) < 0:
                    self.best = found

    def _forced(self, bounds: Bounds) -> Bounds:
        hopeless = self._floors > self._enough
        return (
            at_rest(self._program, bounds, self._program.choices.first[hopeless].ravel())
            if hopeless.any()
            else bounds
        )

    def explore(self, last_node: float) -> None:
        while self.open and self._clock.effort.nodes < last_node and not (self.best and self._any_will_do):
            node = heapq.heappop(self.open)
            self._clock.progress.searched(self.best.score[0] if self.best else None, node.score[0])
            try:
                if self._against_best(node.score) <= 0:
                    self._visit(node)
            except Halted:
                self.open.append(node)
                raise

    def branch(self, narrowing: _Narrowing, vertex: Vertex, score: Score) -> None:
        for child, second_side_of in narrowing.branches(self._program, vertex.values):
            floor = -np.inf if second_side_of is None else float(self._floors[second_side_of])
            floor -= 100 * self._objectives[0].margin(floor)
            bound = (floor,) if floor > score[0] else score
            heapq.heappush(self.open, _Node(bound, next(self._order), child, vertex.basis))

    def _visit(self, node: _Node) -> None:
        self._clock.effort.nodes += 1
        bounds = self._forced(node.narrowing.bounds(self._program))
        on_curves = self._search.on_curves
        candidate = on_curves(bounds, self._clock) if on_curves else self._descended(node, bounds)
        if candidate is None or self._against_best(candidate.score) >= 0:
            return
        if is_acceptable(self._program, candidate.values):
            self.best = candidate
        else:
            self.branch(node.narrowing, candidate.last, candidate.score)

    def _descended(self, node: _Node, bounds: Bounds) -> Candidate | None:
        """None if the node is dealt with before all its ties are broken."""
        vertices: list[Vertex] = []
        for vertex in descend(
            self._simplex, self._objectives, bounds, self._clock, self._start(node, bounds)
        ):
            vertices.append(vertex)
            score = tuple(each.value for each in vertices)
            standing = self._against_best(score)
            if standing > 0:
                return None
            if (
                standing < 0
                and not vertex.objective.steadied_by
                and not is_acceptable(self._program, vertex.values)
            ):
                self.branch(node.narrowing, vertex, score)
                return None
        return Candidate(vertices[0], vertices[-1], self._objectives) if vertices else None

    def _start(self, node: _Node, bounds: Bounds) -> Basis:
        """Where the best solution so far lies within a node, the node's optimum is likely to be near it."""
        if self.best and self._simplex.starter and bounds.admit(self.best.values, 1e-6 * self._program.unit):
            return self.best.last.basis
        return node.basis

    def _against_best(self, score: Score) -> int:
        return compare(self._objectives, score, self.best.score) if self.best else -1


def first_plan(search: Search, clock: Clock) -> Candidate | None:
    """An acceptable solution. On a large program every solve counts, so all first sides are tried at once."""
    program, root = search.simplex.program, search.root
    with suppress(Halted):
        if search.simplex.starter and len(broken_choices(program, root.values)):
            bounds = at_rest(program, program.bounds, program.choices.first.ravel())
            start = search.best_within(bounds, clock, root.last.basis)
            if start and (found := _dive(search, start, bounds, clock)):
                return found
        return _dive(search, root, program.bounds, clock)
    return None


def _dive(search: Search, start: Candidate, bounds: Bounds, clock: Clock) -> Candidate | None:
    """Mends what is broken in steps, and never goes back on an earlier step."""
    reached: Candidate | None = start
    while reached and (steps := _next_steps(search.simplex.program, bounds, reached.last)):
        basis = reached.last.basis
        for bounds in steps:
            if reached := search.best_within(bounds, clock, basis):
                break
    return reached


def _next_steps(program: Program, bounds: Bounds, vertex: Vertex) -> list[Bounds]:
    """Ways to mend what a solution breaks, the boldest first."""
    first, second = program.choices.first, program.choices.second
    broken, rules = broken_choices(program, vertex.values), len(first) - program.choices.switches
    if len(broken) and broken[0] < rules:
        sides = (first[broken[0] : rules].ravel(), first[broken[0]], second[broken[0]])
        return [at_rest(program, bounds, side) for side in sides]
    if len(broken):
        # Every switch that is in use goes on. One at a time would take a solve for each.
        return [at_rest(program, bounds, second[broken].ravel())]
    if len(columns := fractional_columns(program, vertex.values)):
        values = vertex.values[columns]
        bounds = between(
            bounds, program.whole, np.ceil(bounds.lower[program.whole]), np.floor(bounds.upper[program.whole])
        )
        # Rounding must not break a choice that nothing could mend afterwards.
        bounds = at_rest(program, bounds, resting_sides(program, takes_first(program, vertex.values)))
        nearest, counts = np.rint(values), dict.fromkeys([len(columns), (len(columns) + 3) // 4, 1])
        other = nearest[:1] + np.sign(values[:1] - nearest[:1])
        steps = [between(bounds, columns[:count], nearest[:count], nearest[:count]) for count in counts]
        return [*steps, between(bounds, columns[:1], other, other)]
    return []

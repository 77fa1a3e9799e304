"""A program with many curves, solved from an estimate of its optimum; and likewise each node of a search.

With thousands of curves, any change of prices moves them all. A new estimate then gets to the optimum sooner
than pivots from the last one do.
"""

from collections import deque
from collections.abc import Sequence
from dataclasses import replace

from worker.lp.choices import is_acceptable, settled_as
from worker.lp.clock import Clock
from worker.lp.mathopt import Ending
from worker.lp.objective import Objective
from worker.lp.outcome import Outcome
from worker.lp.program import Bounds, Curves, Ids, Program
from worker.lp.refining import Refiner
from worker.lp.search import Search, first_plan, search_tree, why_stopped
from worker.lp.simplex import Simplex
from worker.lp.tangents import at_likely_places, rows_with_curves
from worker.lp.ties import Candidate, compare

# Measured: with fewer curves, a dozen rounds of tangents are over as soon as an estimate.
FEWEST_CURVES = 700


def start(refiner: Refiner, simplex: Simplex, objective: Objective, bounds: Bounds, clock: Clock) -> bool:
    """Whether an estimate was found. Failing that, the simplex's starter guesses."""
    program, curves = refiner.tangents.base, refiner.tangents.curves
    if _suits(program, curves):
        from worker.lp.crossover import estimated_place  # SciPy takes long to import

        place = estimated_place(program, curves, objective.steadied, bounds, clock)
        if place:
            refiner.start_at(place, simplex.for_estimate)
            return True
    if simplex.starter:
        guess = simplex.starter.guess(objective.steadied, at_likely_places(program, bounds), clock)
        if guess is not None:
            refiner.start_from(guess.basis)
    return False


def _suits(program: Program, curves: Curves) -> bool:
    """Setups need SCIP's cuts. A goal on curves is often at their least, and so leaves no interior."""
    return (
        len(curves.rows) >= FEWEST_CURVES
        and not program.choices.switches
        and not rows_with_curves(program, curves)
    )


class EstimatedSearch:
    def __init__(
        self, simplex: Simplex, curves: Curves, objectives: Sequence[Objective], *, any_will_do: bool
    ) -> None:
        self._simplex, self._curves, self._objectives = simplex, curves, objectives
        self._any_will_do = any_will_do
        self._solved = deque[tuple[Bounds, Candidate]](maxlen=3)

    def best(self, refiner: Refiner, root: Candidate, ruled_out: Ids, clock: Clock) -> Outcome:
        search = Search(self._simplex, self._objectives, root, self._any_will_do, self._node)
        findings = search_tree(search, first_plan(search, clock), ruled_out, clock)
        stopped = why_stopped(clock)
        if (best := findings.best) is None:
            return Outcome(Ending.INFEASIBLE if findings.complete else stopped, None, findings.bound)
        if compare(self._objectives, best.score, (findings.bound,)) <= 0:
            return refiner.proven(replace(best, ties_settled=findings.complete))
        return Outcome(stopped, best, findings.bound, refiner.understated(best))

    def _node(self, bounds: Bounds, clock: Clock) -> Candidate | None:
        """The optimum within these bounds; or if that is acceptable, perhaps a better one outside them."""
        program = self._simplex.program
        for wider, known in self._solved:
            if bounds.lie_within(wider) and bounds.admit(known.values[: program.size], 1e-7 * program.unit):
                return known
        refiner = Refiner(program, self._curves, self._objectives, goals_only=self._any_will_do)
        start(refiner, self._simplex, self._objectives[0], bounds, clock)
        found = refiner.settle(bounds, clock)
        if found is None or not is_acceptable(program, found.values):
            return found
        # With its choices fixed and nothing else, no dual is an artefact of the search.
        settled = settled_as(program, found.values)
        if not settled.lie_within(bounds):
            found = self._node(settled, clock) or found
        elif not bounds.lie_within(settled):
            found = refiner.settle(settled, clock) or found
        self._solved.append((bounds, found))
        return found

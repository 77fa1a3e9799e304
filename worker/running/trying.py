"""Solving a trial of a study, whose goals are partly the user's and partly taken from earlier plans."""

from collections.abc import Callable
from dataclasses import dataclass, replace
from typing import TypeVar

from ledger.documents import Document
from ledger.trials import Reached, TrialInput
from schemas.errors import pointer
from schemas.reading import AnyProblem, parse_problem
from schemas.result import ConflictingLever, Result
from worker.lp.clock import Clock
from worker.solving import Answer, Memory, answer

_Lever = TypeVar("_Lever", bound=ConflictingLever)
_BY_THE_STUDY = (
    "A plan is possible, but not within the goals that the study took from earlier plans. "
    "Start afresh with `rebase`, or apply the repair."
)


@dataclass(frozen=True)
class Tried:
    scenario: Document  # as solved
    answer: Answer
    automatic: list[str]  # the goals that were taken from plans


def try_trial(
    trial: TrialInput,
    reached: Reached,
    memory: Memory | None,
    clock_for: Callable[[AnyProblem], Clock] = lambda problem: Clock(problem.options.time_limit),
) -> Tried:
    """`reached` has the criteria of the trial's ancestors."""
    scenario, own = trial.to_solve(reached), trial.own_goals(reached)
    automatic = [name for name, level in scenario["goals"].items() if own.get(name) != level]
    problem = parse_problem(scenario)
    clock = clock_for(problem)
    found = answer(problem, clock, memory)
    if found.result.status == "infeasible" and automatic:
        options = scenario.get("options", {}) | {"prices": False}
        without = answer(parse_problem(scenario | {"goals": own, "options": options}), clock, memory)
        found = replace(found, result=_explained(found.result, without.result, automatic))
    return Tried(scenario, found, automatic)


def _explained(result: Result, without: Result, automatic: list[str]) -> Result:
    """Automatic goals are to blame only if there is a plan `without` them.

    The repair keeps its steps for them, as it has to give a plan with them in force.
    """
    paths = {pointer("goals", name) for name in automatic}

    def own_first(levers: list[_Lever] | None) -> list[_Lever] | None:
        return levers and sorted(levers, key=lambda lever: lever.path in paths)

    fields: dict[str, object] = {
        "conflict": own_first(result.conflict),
        "repair_steps": own_first(result.repair_steps),
        "shortfall": without.shortfall,
        "stats": without.stats,  # of the one clock, and so of both solves
    }
    if without.status == "infeasible":
        warnings = list(dict.fromkeys(result.warnings + without.warnings))
        fields |= {"conflict": without.conflict, "reason": without.reason, "warnings": warnings}
    elif without.criteria or without.status == "unbounded":
        fields["reason"] = _BY_THE_STUDY
    return result.model_copy(update=fields)

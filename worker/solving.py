"""A scenario or a linear problem in, a replayed result out."""

import math
from collections.abc import Callable
from dataclasses import dataclass
from typing import Any

import numpy as np

from schemas.criteria import sign_of
from schemas.linear import LinearProblem
from schemas.reading import AnyProblem
from schemas.result import Alternatives, Result, Stats
from schemas.scenario import Scenario
from schemas.slips import slips
from schemas.studies import AlternativesRequest
from worker.deciding.advice import infeasibility_fields, price_fields
from worker.deciding.alternatives import Exploration
from worker.deciding.linear import LinearSubject
from worker.deciding.subject import FailedReplay, Subject
from worker.lp.clock import Clock
from worker.lp.mathopt import Ending
from worker.lp.optimize import optimize
from worker.lp.outcome import Outcome
from worker.lp.simplex import Simplex
from worker.lp.ties import Candidate
from worker.planning.baselines import baselines
from worker.planning.elimination import open_options, workload_report
from worker.planning.factory import factory_of
from worker.planning.formulation import formulate
from worker.planning.memory import remember
from worker.planning.models import solve_model
from worker.planning.reasons import assumptions
from worker.planning.subject import FactorySubject
from worker.planning.workload import workload_of

Memory = dict[str, Any]
_Found = tuple[dict[str, Any], Callable[[], Memory | None], bool]

_TOO_LATE = "The time limit ran out before a plan was found; raise options.time_limit."
_IMPRECISE = "The numbers are too far apart in size for the solver to settle the question."
_UNPROVEN = "The time limit ran out before this plan was proven the best; gap says how far off it can be."
_TIES_OPEN = "No plan is better in {}, but the search among equally good plans was cut short."
_BY_RULES_ONLY = {
    "optimal": {
        "status": "feasible",
        "reason": "This is the best plan among the options that the rules leave open.",
    },
    "infeasible": {
        "status": "no_plan",
        "reason": "The options that the rules leave open give no plan; the working model may find one.",
    },
}


@dataclass(frozen=True)
class Answer:
    result: Result
    memory: Callable[[], Memory | None]  # a start for a later solve
    started_warm: bool


def solve(problem: AnyProblem, clock: Clock | None = None) -> Result:
    return answer(problem, clock).result


def answer(problem: AnyProblem, clock: Clock | None = None, memory: Memory | None = None) -> Answer:
    clock = clock or Clock(problem.options.time_limit)
    clock.progress.stage, clock.progress.gap = "solving", None
    if isinstance(problem, LinearProblem):
        fields, later, warm = _solve_linear(problem, clock, memory)
    else:
        fields, later, warm = _solve_factory(problem, clock, memory)
    stats = Stats(seconds=round(clock.elapsed, 6), **vars(clock.effort))
    name = problem.criterion
    maximized = isinstance(problem, Scenario) and sign_of(name) < 0
    fields |= {"minimize": None, "maximize": name} if maximized else {"minimize": name}
    return Answer(Result(stats=stats, **fields), later, warm)


def alternatives(
    problem: AnyProblem, request: AlternativesRequest, clock: Clock | None = None
) -> Alternatives:
    clock = clock or Clock(problem.options.time_limit)
    clock.progress.stage = "exploring"
    if request.method == "baselines" and isinstance(problem, Scenario):
        fields = baselines(problem, clock)
    else:
        fields = Exploration(subject_of(problem), problem, request, clock).fields()
    stats = Stats(seconds=round(clock.elapsed, 6), **vars(clock.effort))
    return Alternatives(method=request.method, criteria=request.criteria or [], stats=stats, **fields)


def subject_of(problem: AnyProblem) -> Subject:
    return (
        LinearSubject(problem)
        if isinstance(problem, LinearProblem)
        else FactorySubject(formulate(factory_of(problem)))
    )


def _solve_linear(problem: LinearProblem, clock: Clock, memory: Memory | None) -> _Found:
    subject = LinearSubject(problem)
    simplex, start = subject.simplex(), subject.recall(memory)
    outcome = optimize(simplex, subject.objectives(), clock, start=start)
    fields = _fields(subject, simplex, outcome, clock, prices=problem.options.prices)
    return (
        fields | {"periods": []},
        lambda: subject.remember(outcome.best) if outcome.best else memory,
        bool(start),
    )


def _solve_factory(scenario: Scenario, clock: Clock, memory: Memory | None) -> _Found:
    factory, options = factory_of(scenario), scenario.options
    formulation, workload = formulate(factory), workload_of(factory)
    opened = open_options(factory, workload, options.open) if workload else None
    # Reading the solution back takes a few times as long as writing the program did.
    clock = clock.sparing(min(5 * clock.elapsed, 0.1 * clock.limit))
    solved = solve_model(options.model, formulation, opened, memory, clock)
    narrow, best = options.model == "rules_only" and workload is not None, solved.outcome.best
    fields = _fields(
        solved.subject, solved.simplex, solved.outcome, clock, prices=options.prices, narrow=narrow
    )
    if narrow:
        fields |= _BY_RULES_ONLY.get(fields["status"], {})
    fields |= {
        "periods": factory.periods,
        "workload": workload_report(factory, workload, opened) if workload and opened else None,
        "warnings": [*slips(scenario), *assumptions(factory), *fields.get("warnings", ())],
        "model": solved.model,
    }
    return fields, lambda: remember(formulation, best) if best else memory, solved.started_warm


def _fields(
    subject: Subject, simplex: Simplex, outcome: Outcome, clock: Clock, *, prices: bool, narrow: bool = False
) -> dict[str, Any]:
    """`narrow`: options are closed by rule, so infeasibility says nothing about the levers."""
    best = outcome.best
    if best is None:
        status, reason = _without_plan(subject, outcome.ending)
        advice = (
            infeasibility_fields(subject, simplex, clock) if status == "infeasible" and not narrow else {}
        )
        return {"status": status, "reason": reason, **advice}
    try:
        fields = subject.report(best)
        _check_claim(subject, outcome, best, fields["criteria"][subject.criterion])
    except FailedReplay as failure:
        return {"status": "no_plan", "reason": f"The solver's plan failed its check: {failure}."}
    fields |= {
        "status": "optimal",
        "gap": outcome.gap if math.isfinite(outcome.gap) else None,
        "warnings": [],
    }
    if outcome.ending != Ending.OPTIMAL:
        fields |= {
            "status": "feasible",
            "reason": _UNPROVEN if outcome.ending == Ending.OUT_OF_TIME else _IMPRECISE,
        }
    if prices:
        clock.progress.stage, clock.progress.gap = "pricing", fields["gap"]
        levers = subject.levers
        # Minimum stocks shape the workload pattern, so moving one would change the rules' options.
        eligible = subject.in_force() & (levers.direction > 0) if narrow else np.ones(len(levers), np.bool_)
        fields |= price_fields(subject, simplex, best, eligible, clock)
        fields["prices_complete"] &= not narrow
    if not best.ties_settled:
        fields["warnings"].append(_TIES_OPEN.format(subject.criterion))
    return fields


def _without_plan(subject: Subject, ending: Ending) -> tuple[str, str]:
    if ending == Ending.INFEASIBLE:
        return "infeasible", subject.why_infeasible()
    if ending == Ending.UNBOUNDED:
        return "unbounded", subject.why_unbounded()
    return "no_plan", _TOO_LATE if ending == Ending.OUT_OF_TIME else _IMPRECISE


def _check_claim(subject: Subject, outcome: Outcome, best: Candidate, value: float) -> None:
    """An unproven plan may be better than the solver thinks, as when it paid for an unused setup."""
    sign = subject.sign(subject.criterion)
    excess, tolerance = sign * value - outcome.value, 1000 * best.first.objective.margin(value)
    if excess > tolerance or (-excess > tolerance and outcome.ending == Ending.OPTIMAL):
        raise FailedReplay(f"{subject.criterion} comes to {value}, not {sign * outcome.value}")

"""A scenario in, a replayed result out."""

from typing import Any

import numpy as np

from schemas.result import Result, Stats
from schemas.scenario import CRITERIA, Scenario
from worker.lp.clock import Clock
from worker.lp.digits import without_noise
from worker.lp.mathopt import Ending
from worker.lp.optimize import Outcome
from worker.lp.ties import Candidate
from worker.planning.costing import costs_by_kind, criteria_of
from worker.planning.elimination import open_options, workload_report
from worker.planning.formulation import Formulation, formulate
from worker.planning.models import solve_model
from worker.planning.plant import plant_of
from worker.planning.replay import replay
from worker.planning.reporting import decisions_of, duals_of, plan_of
from worker.planning.workload import workload_of

_WITHOUT_PLAN = {
    Ending.INFEASIBLE: "No plan meets the demand within the limits, goals and rules.",
    Ending.OUT_OF_TIME: "The time limit ran out before a plan was found; raise options.time_limit.",
}
_UNPROVEN = "The time limit ran out before this plan was proven the best; gap says how far off it can be."
_IMPRECISE = "The scenario's numbers are too far apart in size for the solver to settle the question."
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
_TIES_OPEN = "No plan is better in {}, but the search among equally good plans was cut short."


def solve(scenario: Scenario, clock: Clock | None = None) -> Result:
    clock = clock or Clock(scenario.options.time_limit)
    plant = plant_of(scenario)
    formulation, workload = formulate(plant), workload_of(plant)
    opened = open_options(plant, workload, scenario.options.open)
    # Reading the solution back takes a few times as long as writing the program did.
    solving = clock.sparing(min(5 * clock.elapsed, 0.1 * clock.limit))
    solved = solve_model(scenario.options.model, formulation, opened, solving)
    outcome = solved.outcome
    if outcome.best is None:
        status = "infeasible" if outcome.ending == Ending.INFEASIBLE else "no_plan"
        fields = {"status": status, "reason": _WITHOUT_PLAN.get(outcome.ending, _IMPRECISE)}
    else:
        fields = _with_plan(solved.formulation, outcome, outcome.best)
    if scenario.options.model == "rules_only":
        fields |= _BY_RULES_ONLY.get(fields["status"], {})
    return Result(
        minimize=scenario.minimize,
        periods=plant.periods,
        workload=workload_report(plant, workload, opened),
        model=solved.model,
        stats=Stats(seconds=round(clock.elapsed, 6), **vars(clock.effort)),
        **fields,
    )


def _with_plan(formulation: Formulation, outcome: Outcome, best: Candidate) -> dict[str, Any]:
    plant = formulation.plant
    decisions = decisions_of(formulation, best.values)
    costs = costs_by_kind(plant, decisions)
    criteria = criteria_of(decisions, costs)
    faults = replay(plant, decisions, criteria)
    claimed, value = best.first.value, criteria[plant.minimize]
    if abs(claimed - value) > 1000 * best.first.objective.margin(value):
        faults.append(f"{plant.minimize} comes to {value}, not {claimed}")
    if faults:
        return {"status": "no_plan", "reason": f"The solver's plan failed its check: {'; '.join(faults)}."}
    proven = outcome.ending == Ending.OPTIMAL
    values = without_noise(np.array([criteria[name] for name in CRITERIA]), 0)
    return {
        "status": "optimal" if proven else "feasible",
        "reason": None if proven else _UNPROVEN if outcome.ending == Ending.OUT_OF_TIME else _IMPRECISE,
        "gap": outcome.gap,
        "criteria": dict(zip(CRITERIA, values.tolist(), strict=True)),
        "plan": plan_of(plant, decisions, costs),
        "duals": duals_of(formulation, best.first.duals),
        "warnings": [] if best.ties_settled else [_TIES_OPEN.format(plant.minimize)],
    }

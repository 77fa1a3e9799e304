"""The work of each kind of job: from its stored input to the parts that are stored with it."""

import json
from collections.abc import Callable
from dataclasses import dataclass, replace
from typing import Any

from pydantic_core import to_json

from ledger.calendar import with_limits_of
from ledger.comparing import movement
from ledger.facts import CannotRun
from ledger.gains import digest_of
from ledger.horizon import next_horizon
from ledger.plans import RunNotes, planned_period
from ledger.trials import TrialInput
from schemas.errors import BadInput
from schemas.plants import Carried
from schemas.reading import AnyProblem, parse_problem, parse_scenario
from schemas.rolling import RollingResult, WarmStart
from schemas.scenario import Scenario
from schemas.studies import AlternativesRequest, Digest
from store.earlier import EarlierPlans
from store.jobs import StoredJob
from store.store import Tenant
from worker.lp.clock import Clock
from worker.rolling.goals import Solved, premium_of, solve_run
from worker.running.explaining import why_moved
from worker.running.trying import try_trial
from worker.solving import Answer, Memory, alternatives, answer

Parts = dict[str, bytes]


@dataclass(frozen=True)
class Work:
    tenant: Tenant
    input: Any
    warm_start: str | None
    clock_for: Callable[[AnyProblem], Clock]

    def memory(self, job_id: str | None) -> Memory | None:
        (job,) = self.tenant.jobs.get_many([job_id], "memory") if job_id else [None]
        return job.parsed("memory") if job else None

    def reached(self, trial: TrialInput) -> list[dict[str, float] | None]:
        """The criteria of each trial in the lineage that has any."""
        jobs = self.tenant.jobs.get_many([step.job for step in trial.lineage], "digest")
        return [((job and job.parsed("digest")) or {}).get("criteria") for job in jobs]


def parts_of(found: Answer, digest: Digest | None = None, solved: dict[str, Any] | None = None) -> Parts:
    digest = digest or Digest(status=found.result.status, criteria=found.result.criteria)
    parts = {"result": found.result.model_dump_json(), "digest": digest.model_dump_json()}
    parts |= {
        name: json.dumps(value) for name, value in (("memory", found.memory()), ("solved", solved)) if value
    }
    return {name: text.encode() for name, text in parts.items()}


def plan(work: Work) -> Parts:
    problem = parse_problem(work.input)
    if work.warm_start is None:
        return parts_of(answer(problem, work.clock_for(problem)))
    (earlier,) = work.tenant.jobs.get_many([work.warm_start], "input", "solved", "result")
    if earlier is None:
        raise CannotRun("The job to start from was deleted before this one could take its limits.")
    document, warnings = work.input, list[str]()
    if isinstance(problem, Scenario) and (source := earlier.scenario()) and source.get("kind") != "linear":
        document, warnings = with_limits_of(source, document, problem.periods)
    memory = work.memory(work.warm_start)
    found = answer(parse_problem(document), work.clock_for(problem), memory)
    start = WarmStart(job=work.warm_start, basis=found.started_warm, opening=None)
    return _rolling_parts(Solved(document, found, {}, warnings), start, earlier.parsed("result"))


def run(work: Work) -> Parts:
    asked = work.tenant.runs.input_of(work.input)
    earlier = EarlierPlans(work.tenant.jobs, asked.earlier)
    try:
        horizon = next_horizon(asked, earlier.planned, earlier.period)
        scenario = parse_scenario(horizon.scenario)
    except BadInput as error:
        raise CannotRun(
            f"The plant's scenario does not fit the horizon from {asked.start}: {error}"
        ) from None
    last_job, last = earlier.last()
    clock, memory = work.clock_for(scenario), work.memory(last_job)
    premiums, doubts = _premiums(asked.carried, earlier, clock)
    premium = next(iter(premiums.values()), 0.0) if asked.carried else None
    solved = solve_run(scenario, premium, clock, memory)
    reasons = why_moved(work.tenant, asked, earlier, solved, clock)
    solved = replace(solved, fields=solved.fields | {"why_moved": reasons})
    start = WarmStart(job=last_job, basis=solved.answer.started_warm, opening=horizon.opening)
    parts = _rolling_parts(replace(solved, warnings=horizon.warnings + solved.warnings + doubts), start, last)
    result = solved.answer.result.model_dump(include={"periods", "plan"})
    notes = RunNotes(
        first_period=planned_period(solved.scenario, result, asked.start) if result["plan"] else None,
        last_label=scenario.periods[-1],
        premiums=premiums,
        goals_without_ceiling=solved.goals_without_ceiling,
    )
    return parts | {"notes": notes.model_dump_json().encode()}


def _premiums(
    carried: Carried | None, earlier: EarlierPlans, clock: Clock
) -> tuple[dict[str, float], list[str]]:
    """By the job of the accepted trial: what it cost above its own window's cheapest plan, as a share."""
    if carried is None:
        return {}, []
    if carried.job and (known := earlier.premium_of(carried.job)) is not None:
        return {carried.job: known}, []
    trial = earlier.solved(carried.job) if carried.job else None
    share = premium_of(*trial, clock.within(0.25 * clock.limit)) if trial else None
    if carried.job and share is not None:
        return {carried.job: share}, []
    cause = "could not be worked out in time" if trial else "was lost with its study"
    return {}, [f"What the accepted trial cost above the cheapest plan {cause}, so this run allows nothing."]


def _rolling_parts(solved: Solved, start: WarmStart, last: dict[str, Any] | None) -> Parts:
    result = solved.answer.result
    moved = movement(last, result.model_dump(include={"periods", "plan"})) if last else None
    fields = dict(result) | solved.fields | {"warnings": solved.warnings + result.warnings}
    rolling = RollingResult(**fields, scenario=solved.scenario, warm_start=start, changes=moved)
    return parts_of(replace(solved.answer, result=rolling), solved=solved.scenario)


def trial(work: Work) -> Parts:
    asked = work.tenant.studies.with_ancestry(TrialInput.model_validate(work.input))
    reached = work.reached(asked)[:-1]
    parent_id = asked.lineage[-2].job if len(asked.lineage) > 1 else None
    tried = try_trial(asked, reached, work.memory(parent_id or work.warm_start), work.clock_for)
    solved, found = tried.scenario, tried.answer
    parent: StoredJob | None = (
        work.tenant.jobs.get_many([parent_id], "solved", "result")[0] if parent_id else None
    )
    before = (parent.parsed("solved"), parent.parsed("result")) if parent and parent.parts["result"] else None
    outcome = {"status": found.result.status, "criteria": found.result.criteria}
    digest = digest_of(solved, outcome, before, rebase=asked.lineage[-1].rebase, automatic=tried.automatic)
    return parts_of(found, digest, solved) | {"inherited": to_json(asked.left_by_ancestors(reached))}


def explore(work: Work) -> Parts:
    base, request = (
        work.tenant.studies.with_ancestry(TrialInput.model_validate(work.input["trial"])),
        AlternativesRequest(**work.input["request"]),
    )
    problem = parse_problem(base.to_explore(work.reached(base), request))
    return {"result": alternatives(problem, request, work.clock_for(problem)).model_dump_json().encode()}


KINDS: dict[str, Callable[[Work], Parts]] = {
    "plan": plan,
    "trial": trial,
    "alternatives": explore,
    "run": run,
}

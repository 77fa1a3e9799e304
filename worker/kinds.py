"""The work of each kind of job: from its stored input to the parts that are stored with it."""

import json
from collections.abc import Callable
from dataclasses import dataclass
from typing import Any

from schemas.reading import AnyProblem, parse_problem
from schemas.studies import AlternativesRequest, Digest
from schemas.trials import TrialInput, digest_of
from store.jobs import StoredJob
from store.store import Tenant
from worker.alternatives import alternatives
from worker.lp.clock import Clock
from worker.solving import Answer, Memory, answer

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
    return parts_of(answer(problem, work.clock_for(problem), work.memory(work.warm_start)))


def trial(work: Work) -> Parts:
    asked = TrialInput.model_validate(work.input)
    solved = asked.to_solve(work.reached(asked)[:-1])
    problem, parent_id = parse_problem(solved), asked.lineage[-2].job if len(asked.lineage) > 1 else None
    found = answer(problem, work.clock_for(problem), work.memory(parent_id or work.warm_start))
    parent: StoredJob | None = (
        work.tenant.jobs.get_many([parent_id], "solved", "result")[0] if parent_id else None
    )
    before = (parent.parsed("solved"), parent.parsed("result")) if parent and parent.parts["result"] else None
    outcome = {"status": found.result.status, "criteria": found.result.criteria}
    return parts_of(found, digest_of(solved, outcome, before, rebase=asked.lineage[-1].rebase), solved)


def explore(work: Work) -> Parts:
    base, request = (
        TrialInput.model_validate(work.input["trial"]),
        AlternativesRequest(**work.input["request"]),
    )
    problem = parse_problem(base.to_explore(work.reached(base), keep_goals=request.keep_goals))
    return {"result": alternatives(problem, request, work.clock_for(problem)).model_dump_json().encode()}


KINDS: dict[str, Callable[[Work], Parts]] = {"plan": plan, "trial": trial, "alternatives": explore}

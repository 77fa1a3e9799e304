"""One tenant's studies. A study lists its trials and alternatives; what they found is in their jobs."""

import json
from collections.abc import Callable
from itertools import pairwise
from typing import Any

from ledger.carrying import Accepted, TrialStep
from ledger.trials import (
    Goals,
    GoalsByOrigin,
    TrialInput,
    changes_goals_by_level,
    first_trial,
    next_trial,
    with_default_criteria,
    with_goals_as_values,
)
from schemas.reading import AnyProblem, parse_problem
from schemas.studies import (
    MAX_TRIALS,
    AcceptRequest,
    AlternativesJob,
    AlternativesRequest,
    Study,
    StudyPage,
    StudySummary,
    TrialRequest,
)
from store.connection import (
    FORMAT,
    JOB,
    SEQUENCE,
    NotFound,
    WrongState,
    now,
    page_of,
    tenant_key,
)
from store.entries import Entries
from store.idempotency import Request
from store.jobs import Jobs, NewJob, StoredJob, new_id
from store.lanes import lane_for
from store.runs import Runs, has_plan
from store.study_records import SUMMARY, Record, summary_of, trial_entry, trial_view, with_outcome


class Studies:
    def __init__(self, redis: Any, jobs: Jobs, runs: Runs) -> None:
        self._redis, self._jobs, self._runs = redis, jobs, runs
        self._index = tenant_key(jobs.tenant, "studies")

    def key(self, study_id: str) -> str:
        return tenant_key(self._jobs.tenant, "study", study_id)

    def create(
        self, problem: AnyProblem, name: str | None, source: StoredJob | None, request: Request | None
    ) -> str:
        study_id, job_id = new_id(), new_id()
        trial, name = first_trial(problem, job_id), name or problem.name
        fields = {"name": name, "study": study_id, "warm_start": source.summary.id if source else None}
        job = NewJob(
            "trial", trial.model_dump_json().encode(), lane_for(problem, trial=True), fields, id=job_id
        )
        record = {
            "format": FORMAT,
            "name": name,
            "kind": problem.kind,
            "currency": trial.scenario.get("currency"),
            "created_at": now(self._redis),
            "source": source and source.summary.id,
            "plant": source.summary.plant if source and source.summary.kind == "run" else None,
            "trial:1": trial_entry(1, job_id, None, trial, TrialRequest()),
        }
        position = self._redis.incr(SEQUENCE)

        def write(pipeline: Any) -> str:
            self._jobs.admit(pipeline)
            pipeline.multi()
            pipeline.hset(
                self.key(study_id), mapping={name: value for name, value in record.items() if value}
            )
            pipeline.zadd(self._index, {study_id: position})
            self._jobs.stage(pipeline, job)
            return self.key(study_id)

        return self._jobs.transact(request, write).removeprefix(self.key(""))

    def add_trial(self, study_id: str, asked: TrialRequest, request: Request | None) -> str:
        """The new trial's job. It waits for every ancestor that has not ended."""

        def make(record: Record, parent: dict[str, Any], before: TrialInput) -> tuple[NewJob, str, str]:
            job_id, number = new_id(), len(record.trials) + 1
            settled = self._with_goals_as_values(asked, before) if changes_goals_by_level(asked) else asked
            trial, problem = next_trial(before, settled, job_id)
            job = _job(
                record, "trial", trial.cut().model_dump_json(), before, lane_for(problem, trial=True), job_id
            )
            return job, f"trial:{number}", trial_entry(number, job_id, parent["number"], trial, settled)

        return self._add(study_id, asked.parent, make, request)

    def _with_goals_as_values(self, asked: TrialRequest, parent: TrialInput) -> TrialRequest:
        if (goals := self.goals_after(parent)) is None:
            raise WrongState("A goal cannot be scaled or added to until the trial before has ended.")
        return with_goals_as_values(asked, goals)

    def goals_after(self, trial: TrialInput) -> Goals | None:
        """Those that a trial made from this one starts with, once they are known."""
        if not self._jobs.get(trial.lineage[-1].job).summary.has_ended:
            return None
        trial = self.with_ancestry(trial)
        jobs = self._jobs.get_many([step.job for step in trial.lineage], "digest")
        if any(job and job.summary.state in ("queued", "running") for job in jobs):
            return None
        return trial.goals([((job and job.parsed("digest")) or {}).get("criteria") for job in jobs])

    def with_ancestry(self, trial: TrialInput) -> TrialInput:
        """Goes back to the nearest ancestor that was solved, and so has noted the goals that it inherited."""
        while trial.is_cut:
            earliest = trial.lineage[0].job
            if inherited := self._jobs.get(earliest, "inherited").parsed("inherited"):
                return trial.inheriting(GoalsByOrigin(**inherited))
            trial = trial.joined_to(self.input_of({"job": earliest}))
        return trial

    def add_alternatives(self, study_id: str, asked: AlternativesRequest, request: Request | None) -> str:
        def make(record: Record, parent: dict[str, Any], trial: TrialInput) -> tuple[NewJob, str, str]:
            problem = parse_problem(trial.scenario)
            settled = with_default_criteria(asked, problem).to_document() | {"from": parent["number"]}
            work = json.dumps({"trial": trial.model_dump(), "request": settled})
            job = _job(record, "alternatives", work, trial, "large", new_id())
            return (
                job,
                f"alternatives:{len(record.alternatives) + 1}",
                json.dumps({"job": job.id, "request": settled}),
            )

        return self._add(study_id, asked.parent, make, request)

    def _add(
        self,
        study_id: str,
        number: int | None,
        make: Callable[[Record, dict[str, Any], TrialInput], tuple[NewJob, str, str]],
        request: Request | None,
    ) -> str:
        def write(pipeline: Any) -> str:
            record = self.record(study_id)
            if max(len(record.trials), len(record.alternatives)) >= MAX_TRIALS:
                raise WrongState(f"A study holds {MAX_TRIALS:,} trials. Open a new one from a trial's job.")
            parent = record.trial(number, "from")
            job, field, entry = make(record, parent, self.input_of(parent))
            self._jobs.admit(pipeline)
            pipeline.multi()
            pipeline.hset(self.key(study_id), field, entry)
            self._jobs.stage(pipeline, job)
            return JOB + job.id

        return self._jobs.transact(request, write, self.key(study_id)).removeprefix(JOB)

    def accept(self, study_id: str, asked: AcceptRequest, request: Request | None) -> None:
        """In a study of a run, the plant records it too, or nothing is recorded."""
        number = asked.trial
        acceptance = json.dumps(
            {"trial": number, "by": asked.by, "note": asked.note or None, "at": now(self._redis)}
        )

        def write(pipeline: Any) -> str:
            record = self.record(study_id)
            trial = record.trial(number, "trial")
            if not has_plan(self._jobs.get(trial["job"], "digest")):
                raise WrongState(f"Trial {number} has no plan to accept.")
            plant = self._runs.plant_of(pipeline, record.summary.plant, record.source)
            fields = plant and self._runs.acceptance(plant, record.source, self._accepted(record, trial))
            pipeline.multi()
            pipeline.hset(self.key(study_id), mapping={"accepted": number, "acceptance": acceptance})
            if plant and fields:
                plant.stage(pipeline, fields)
            return self.key(study_id)

        self._jobs.transact(request, write, self.key(study_id))

    def rename(self, study_id: str, name: str) -> None:
        """Its jobs bear its name too."""

        def write(pipeline: Any) -> str:
            record = self.record(study_id)
            pipeline.multi()
            pipeline.hset(self.key(study_id), "name", name)
            for entry in (*record.trials, *record.alternatives):
                pipeline.hset(JOB + entry["job"], "name", name)
            return self.key(study_id)

        self._jobs.transact(None, write, self.key(study_id))

    def _accepted(self, record: Record, trial: dict[str, Any]) -> Accepted:
        lineage, trials = [trial], list(record.trials)
        while parent := lineage[-1]["from"]:
            lineage.append(trials[parent - 1])
        lineage.reverse()
        offers = self._jobs.get_many([each["job"] for each in record.alternatives], "result")
        points = (each for job in offers if job for each in (job.parsed("result") or {}).get("points", ()))
        return Accepted(
            study=record.summary.id,
            number=trial["number"],
            job=trial["job"],
            scenario=self._jobs.get(trial["job"], "solved").parsed("solved"),
            opening_goals=self.input_of(trial).first_goals,
            steps=[self._step(entry, parent["job"]) for parent, entry in pairwise(lineage)],
            points=[point["trial"]["set"] for point in points if point["trial"]],
        )

    def _step(self, entry: dict[str, Any], parent: str) -> TrialStep:
        digest, repair = self._jobs.get(parent, "digest").parsed("digest") or {}, None
        if digest.get("status") == "infeasible":
            repair = self._jobs.get(parent, "result").parsed("result")["repair"]
        return TrialStep(entry["set"], entry["rebase"], digest.get("goals") or {}, repair or {})

    def delete(self, study_id: str) -> None:
        """Trials that a plant has accepted pass to the plant."""

        def write(pipeline: Any) -> None:
            record = self.record(study_id)
            jobs = [entry["job"] for entry in reversed([*record.trials, *record.alternatives])]
            plant = self._runs.plant_of(pipeline, record.summary.plant, record.source)
            pipeline.multi()
            pipeline.delete(self.key(study_id))
            pipeline.zrem(self._index, study_id)
            adopted = self._runs.stage_adoption(plant, pipeline, jobs) if plant else []
            for job in jobs:
                if job not in adopted:
                    self._jobs.stage_removal(pipeline, job)

        self._jobs.free(write, self.key(study_id))

    def input_of(self, trial: dict[str, Any]) -> TrialInput:
        return TrialInput.model_validate(self._jobs.get(trial["job"], "input").parsed("input"))

    def record(self, study_id: str) -> Record:
        key, names = self.key(study_id), (*SUMMARY, "source")
        values = zip(names, self._redis.hmget(key, names), strict=True)
        if not (fields := {name: value.decode() for name, value in values if value is not None}):
            raise NotFound("There is no study with this id.")
        trials, alternatives = (Entries(self._redis, key, kind) for kind in ("trial", "alternatives"))
        return Record(summary_of(study_id, fields), fields.get("source"), trials, alternatives)

    def get(self, study_id: str) -> Study:
        record = self.record(study_id)
        jobs = self._jobs.get_many([each["job"] for each in (*record.trials, *record.alternatives)], "digest")
        by_id = {job.summary.id: job for job in jobs if job}
        if len(by_id) < len(jobs):
            raise NotFound("The study has just been deleted.")
        return Study(
            **dict(with_outcome(record.summary, by_id[record.trial(record.summary.accepted, "")["job"]])),
            trials=[trial_view(each, by_id[each["job"]]) for each in record.trials],
            alternatives=[
                AlternativesJob(**each, state=by_id[each["job"]].summary.state)
                for each in record.alternatives
            ],
        )

    def page(self, cursor: str | None, limit: int) -> StudyPage:
        ids, following = page_of(self._redis, self._index, cursor, limit)
        pipeline = self._redis.pipeline(transaction=False)
        for study_id in ids:
            pipeline.hmget(self.key(study_id), SUMMARY)
        records = (
            {n: v.decode() for n, v in zip(SUMMARY, each, strict=True) if v} for each in pipeline.execute()
        )
        items = [
            summary_of(study_id, fields) for study_id, fields in zip(ids, records, strict=True) if fields
        ]
        jobs = self._jobs.get_many([self._leading_job(each) for each in items], "digest")
        return StudyPage(items=list(map(with_outcome, items, jobs)), next_cursor=following)

    def _leading_job(self, study: StudySummary) -> str:
        """Of the accepted trial, or else of the last; empty if the study has just been deleted."""
        key = self.key(study.id)
        number = study.accepted or len(Entries(self._redis, key, "trial"))
        entry = self._redis.hget(key, f"trial:{number}")
        return str(json.loads(entry)["job"]) if entry else ""


def _job(record: Record, kind: str, work: str, parent: TrialInput, lane: Any, job_id: str) -> NewJob:
    fields = {"name": record.summary.name, "study": record.summary.id}
    return NewJob(kind, work.encode(), lane, fields, [step.job for step in parent.lineage], job_id)

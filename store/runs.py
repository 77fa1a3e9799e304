"""A plant's runs, and the decisions taken on them. A run that fails changes nothing."""

from collections.abc import Sequence
from typing import Any

from ledger import standing
from ledger.accuracy import accuracy
from ledger.actuals import needed_actuals
from ledger.carrying import Accepted, carried_from
from ledger.demand import own_demand, periods_wanted
from ledger.documents import bucket_of, longest_lead_time
from ledger.facts import Decision, RunEntry, RunInput
from ledger.forecasts import window
from ledger.naming import since
from schemas.errors import BadInput
from schemas.plants import AccuracyReport, Run, RunPage, period_faults
from schemas.schedules import catch_up, start_of
from store.connection import JOB, NotFound, now, tenant_key
from store.idempotency import Request
from store.jobs import NewJob, StoredJob, moment
from store.lanes import lane_for
from store.migration import trial_job
from store.plants import Plants
from store.records import Fields, PlantRecord


def has_plan(job: StoredJob | None) -> bool:
    return bool(job and (job.parsed("digest") or {}).get("criteria"))


def outcome_of(job: StoredJob | None) -> standing.Outcome:
    return "planned" if has_plan(job) else "unfinished" if job and not job.summary.has_ended else "no plan"


class Runs:
    def __init__(self, plants: Plants) -> None:
        self._plants, self._jobs = plants, plants.jobs

    def of(self, record: PlantRecord) -> standing.Runs:
        """Those that still mattered when the plant was last changed."""
        return self._with_outcomes([RunEntry(**each) for each in record.read("standing", [])])

    def _with_outcomes(self, runs: Sequence[RunEntry]) -> standing.Runs:
        jobs = self._jobs.get_many([each.job for each in runs], "digest")
        outcomes = {run.job: outcome_of(job) for run, job in zip(runs, jobs, strict=True)}
        return standing.Runs(sorted(runs, key=lambda run: run.number), outcomes)

    def request(self, key: str, start: str | None, request: Request | None) -> str:
        """The run's job."""

        def write(record: PlantRecord, pipeline: Any) -> str:
            runs = self.of(record)
            label = start or runs.next_start(record.settings.scenario)
            if faults := period_faults("start", label, record.scenario):
                raise BadInput(faults)
            runs.check_start(label)
            self._jobs.admit(pipeline)
            run = self._stage(record, pipeline, runs, label, "request")
            if keys := self._plants.key_fields(record, f"run:{run.number}", request):
                record.stage(pipeline, keys)
            return run.job

        return self._plants.change(key, request, write)

    def fire(self, key: str) -> None:
        """Runs the schedule if it is due. The run and the next firing are written together, or not at all."""

        def write(record: PlantRecord, pipeline: Any) -> None:
            schedule, due = record.settings.schedule, record.summary.next_run_at
            if schedule and due and due <= (time := moment(now(record.redis))):
                firing, following = catch_up(schedule, due, time)
                start = start_of(schedule, firing, bucket_of(record.settings.scenario))
                self._stage(record, pipeline, self.of(record), start, "schedule")
                self._plants.stage_next_firing(pipeline, key, int(1000 * following.timestamp()))

        self._plants.change(key, None, write)

    def _stage(
        self, record: PlantRecord, pipeline: Any, runs: standing.Runs, start: str, trigger: str
    ) -> RunEntry:
        job = NewJob(
            "run",
            _input(record, start, runs.relevant).model_dump_json().encode(),
            lane_for(record.scenario),
            {"name": record.scenario.name, "currency": record.scenario.currency, "plant": record.summary.key},
            [each.job for each in runs.standing if runs.outcome(each) == "unfinished"],
        )
        number, naming = record.read("runs", 0) + 1, len(record.lineage.renamings)
        run = RunEntry(
            job=job.id,
            start=start,
            number=number,
            trigger=trigger,
            naming=naming,
            lead_time=longest_lead_time(record.settings.scenario),
        )
        pipeline.multi()
        record.stage(pipeline, {"runs": number, f"run:{number}": run, "standing": [*runs.relevant, run]})
        self._jobs.stage(pipeline, job)
        return run

    def input_of(self, stored: dict[str, Any]) -> RunInput:
        """A run that was queued in format 1 lacks the older actuals, and its decision's trial."""
        asked = RunInput(**stored)
        jobs = [] if asked.has_older_actuals else self._jobs.get_many([each.job for each in asked.earlier])
        if not (plant := next((job.summary.plant for job in jobs if job), None)):
            return asked
        # Not migrated here: workers are upgraded first, while the earlier release still serves the API.
        record, _ = self._plants.as_stored(plant)
        older = needed_actuals(record.all_actuals(), record.settings, asked.start)
        carried = asked.carried and asked.carried.model_copy(
            update={"job": trial_job(record, self._jobs.tenant, asked.carried)}
        )
        return asked.model_copy(update={"actuals": older | asked.actuals, "carried": carried})

    def withdraw(self, key: str, job: str) -> None:
        def write(record: PlantRecord, pipeline: Any) -> None:
            run, runs = _entry(record, job), self.of(record)
            runs.check_withdrawal(run)
            # The run that it had superseded stands again.
            others = [each for each in runs.relevant if each.start != run.start]
            others += [each for each in record.all_runs() if each.start == run.start and each.job != job]
            fields = {
                f"run:{run.number}": run.model_copy(update={"withdrawn": True, "accepted": None}),
                "standing": self._with_outcomes(others).relevant,
                "decisions": [each for each in record.decisions if each.run != job],
            }
            pipeline.multi()
            record.stage(pipeline, fields)
            self._plants.stage_freeing_keys(record, pipeline, f"run:{run.number}")
            for study in {each.carried.study for each in record.decisions if each.run == job}:
                pipeline.hdel(tenant_key(self._jobs.tenant, "study", study), "accepted")

        self._plants.change(key, None, write)
        self._jobs.cancel(job)

    def plant_of(self, pipeline: Any, key: str | None, run: str | None) -> PlantRecord | None:
        """Watched from now on. None if the plant has been deleted, even if another now has its key."""
        if key is None or run is None:
            return None
        pipeline.watch(self._plants.redis_key(key))
        return self._plants.record(key) if self._jobs.get_many([run])[0] else None

    def acceptance(self, record: PlantRecord, job: str | None, trial: Accepted) -> Fields:
        """What to write to the plant when a trial is accepted in a study of this run. Raises NotNow."""
        run, runs = _entry(record, job), self.of(record)
        if record.carried and record.carried.job == run.accepted == trial.job:
            return {}
        runs.check_acceptance(run)
        stored = self._jobs.get(run.job, "input", "solved")
        carried = carried_from(RunInput(**stored.parsed("input")), stored.parsed("solved"), trial)
        run = run.model_copy(update={"accepted": trial.job, "lead_time": longest_lead_time(trial.scenario)})
        return {
            f"run:{run.number}": run,
            "standing": [*(each for each in runs.relevant if each.job != run.job), run],
            "decisions": [*record.decisions, Decision(run=run.job, carried=carried)],
        }

    def stage_adoption(self, record: PlantRecord, pipeline: Any, jobs: list[str]) -> list[str]:
        """Of a deleted study's jobs, those that the plant has accepted become its own."""
        accepted = {each.accepted for each in record.all_runs()} | {
            each.carried.job for each in record.decisions
        }
        adopted = [job for job in jobs if job in accepted]
        record.stage(pipeline, {"adopted": record.read("adopted", []) + adopted})
        for job in adopted:
            pipeline.hdel(JOB + job, "study")
            pipeline.hset(JOB + job, "plant", record.summary.key)
        return adopted

    def accuracy(self, record: PlantRecord) -> AccuracyReport:
        ordered = {each.period: each.demand for each in record.all_actuals() if each.demand}
        runs = (
            (self._jobs.get(run.job, "solved").parsed("solved"), since(record.lineage.renamings, run.naming))
            for run in self.of(record).planned
            if run.start <= max(ordered, default="")
        )
        return AccuracyReport(items=accuracy([each.name for each in record.scenario.products], runs, ordered))

    def page(self, record: PlantRecord, cursor: str | None, limit: int) -> RunPage:
        entries, following = record.page("run", cursor, limit)
        runs, current, items = [RunEntry(**each) for each in entries], self.of(record).standing, []
        for run, job in zip(runs, self._jobs.get_many([each.job for each in runs], "digest"), strict=True):
            if job:
                digest, summary = job.parsed("digest") or {}, job.summary
                figures = {name: digest.get(name) for name in ("status", "criteria")}
                figures |= {name: getattr(summary, name) for name in ("state", "error", "created_at")}
                superseded = standing.is_superseded(run, outcome_of(job), current)
                items.append(
                    Run(**run.model_dump(exclude={"naming", "lead_time"}), **figures, superseded=superseded)
                )
        return RunPage(items=items, next_cursor=following)


def _input(record: PlantRecord, start: str, earlier: list[RunEntry]) -> RunInput:
    settings = record.settings
    forecast, warnings = window(
        record.book(periods_wanted(settings.scenario, start)), own_demand(settings.scenario)
    )
    return RunInput(
        start=start,
        settings=settings.model_dump(exclude_unset=True, exclude={"item_map", "renamed"}),
        forecast=forecast,
        actuals=needed_actuals(record.all_actuals(), settings, start),
        carried=record.carried,
        earlier=earlier,
        has_older_actuals=True,
        restated=record.lineage.restated,
        renamings=record.lineage.renamings,
        warnings=warnings,
    )


def _entry(record: PlantRecord, job: str | None) -> RunEntry:
    if (run := next((each for each in record.all_runs() if each.job == job), None)) is None:
        raise NotFound("The plant has no run with this job.")
    return run

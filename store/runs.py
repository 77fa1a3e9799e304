"""A plant's runs. The plant's state is whatever its runs' plans say, so a run that fails changes nothing."""

from typing import Any

from ledger.carrying import carried_from
from schemas.errors import BadInput
from schemas.periods import moved, period_labels
from schemas.plants import EarlierRun, Run, RunInput, RunPage, period_faults
from schemas.schedules import catch_up, start_of
from store.connection import NotFound, WrongState, now
from store.idempotency import Request
from store.jobs import NewJob, StoredJob, moment
from store.lanes import lane_for
from store.observations import current_forecast
from store.plants import PlantRecord, Plants

# Enough to look back over the longest overtime policy.
_MOST_STARTS = 200


def has_plan(job: StoredJob | None) -> bool:
    return bool(job and (job.parsed("digest") or {}).get("criteria"))


class Runs:
    def __init__(self, plants: Plants) -> None:
        self._plants, self._jobs = plants, plants.jobs

    def standing(self, record: PlantRecord) -> list[EarlierRun]:
        """Oldest first: the runs that have not ended, and for each start the newest run with a plan."""
        runs = [EarlierRun(**each) for each in record.read("standing", [])]
        planned: set[str] = set()
        kept = []
        for run, job in reversed(
            list(zip(runs, self._jobs.get_many([each.job for each in runs], "digest"), strict=True))
        ):
            if job and run.start not in planned and (has_plan(job) or not job.summary.has_ended):
                kept.append(run)
                planned |= {run.start} if has_plan(job) else set()
        recent = set(sorted({run.start for run in kept})[-_MOST_STARTS:])
        return [run for run in reversed(kept) if run.start in recent]

    def next_start(self, record: PlantRecord) -> str:
        standing, scenario = self.standing(record), record.scenario
        return moved(standing[-1].start, scenario.bucket, 1) if standing else scenario.periods[0]

    def request(self, key: str, start: str | None, request: Request | None) -> str:
        """The run's job."""

        def write(record: PlantRecord, pipeline: Any) -> str:
            label = start or self.next_start(record)
            if faults := period_faults("start", label, record.scenario):
                raise BadInput(faults)
            if label < (latest := max((each.start for each in self.standing(record)), default=label)):
                raise WrongState(
                    f"The latest run starts in {latest}; an earlier period cannot be planned again."
                )
            self._jobs.admit(pipeline)
            return self._stage(record, pipeline, label, "request")

        return self._plants.change(key, request, write)

    def fire(self, key: str) -> None:
        """Runs the schedule if it is due. The run and the next firing are written together, or not at all."""

        def write(record: PlantRecord, pipeline: Any) -> None:
            schedule, due, time = record.schedule, record.summary.next_run_at, moment(now(record.redis))
            if schedule and due and due <= time:
                firing, following = catch_up(schedule, due, time)
                self._stage(record, pipeline, start_of(schedule, firing, record.scenario.bucket), "schedule")
                self._plants.stage_next_firing(pipeline, key, int(1000 * following.timestamp()))

        self._plants.change(key, None, write)

    def _stage(self, record: PlantRecord, pipeline: Any, start: str, trigger: str) -> str:
        scenario, standing, number = record.scenario, self.standing(record), record.read("runs", 0) + 1
        back = range(1, 1 + max(1, record.settings.get("overtime_before_hiring", 0)))
        closed = [moved(start, scenario.bucket, -periods) for periods in back]
        actuals = zip(closed, record.read_many([f"actuals:{period}" for period in closed]), strict=True)
        work = RunInput(
            start=start,
            settings={name: value for name, value in record.settings.items() if name != "item_map"},
            forecast=current_forecast(record, period_labels(start, scenario.bucket, len(scenario.periods))),
            actuals={period: known for period, known in actuals if known},
            carried=record.carried,
            earlier=standing,
        )
        fields = {"name": scenario.name, "plant": record.summary.key}
        job = NewJob(
            "run",
            work.model_dump_json().encode(),
            lane_for(scenario),
            fields,
            [each.job for each in standing],
        )
        entry = {"job": job.id, "start": start}
        pipeline.multi()
        record.stage(
            pipeline, {"runs": number, f"run:{number}": entry | {"number": number, "trigger": trigger}}
        )
        record.stage(pipeline, {"standing": [*(each.model_dump() for each in standing), entry]})
        self._jobs.stage(pipeline, job)
        return job.id

    def acceptance(
        self, pipeline: Any, key: str, jobs: tuple[str, str], goals: dict[str, float], place: tuple[str, int]
    ) -> tuple[PlantRecord, dict[str, Any]] | None:
        """What to write to the plant when a trial is accepted; None unless the study is of its last run.

        `jobs` are the run's and the trial's; `place` is the study and the trial's number.
        """
        run, trial = jobs
        pipeline.watch(self._plants.redis_key(key))
        try:
            record = self._plants.record(key)
        except NotFound:
            return None
        standing = self.standing(record)
        if not standing or standing[-1].job != run:
            return None
        as_run, as_trial = (self._jobs.get(job, "solved").parsed("solved") for job in (run, trial))
        if (as_trial.get("start"), as_trial.get("bucket")) != (as_run["start"], as_run.get("bucket")):
            return None
        inherited = RunInput(**self._jobs.get(run, "input").parsed("input")).carried
        standing[-1] = standing[-1].model_copy(update={"accepted": trial})
        carried = carried_from(as_run, as_trial, goals, inherited, *place)
        return record, {"carried": carried.model_dump(), "standing": [each.model_dump() for each in standing]}

    def page(self, record: PlantRecord, cursor: str | None, limit: int) -> RunPage:
        entries, following = record.page("run", cursor, limit)
        standing = self.standing(record)
        current, starts = {each.job for each in standing}, {each.start for each in standing}
        items = []
        for entry, job in zip(
            entries, self._jobs.get_many([each["job"] for each in entries], "digest"), strict=True
        ):
            if job:
                digest, summary = job.parsed("digest") or {}, job.summary
                figures = {name: digest.get(name) for name in ("status", "criteria")}
                figures |= {name: getattr(summary, name) for name in ("state", "error", "created_at")}
                superseded = has_plan(job) and entry["job"] not in current and entry["start"] in starts
                items.append(Run(**entry, **figures, superseded=superseded))
        return RunPage(items=items, next_cursor=following)

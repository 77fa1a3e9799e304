"""The plans of a plant's earlier runs, as a worker reads them."""

from collections.abc import Sequence

from ledger.documents import Document
from ledger.facts import RunEntry
from ledger.plans import PlannedPeriod, RunNotes, planned_period
from ledger.standing import Runs
from store.jobs import Jobs
from store.runs import outcome_of


class EarlierPlans:
    def __init__(self, jobs: Jobs, runs: Sequence[RunEntry]) -> None:
        self._jobs, self._runs = jobs, runs
        ended = zip(runs, jobs.get_many([each.job for each in runs], "digest"), strict=True)
        outcomes = {run.job: outcome_of(job) for run, job in ended}
        self.planned = Runs(runs, outcomes).planned
        # Results can be large, so only the last one read is held.
        self._held: tuple[str, tuple[Document, Document] | None] | None = None

    def period(self, run: RunEntry, label: str) -> PlannedPeriod | None:
        if not run.accepted and (notes := self._notes(run)):
            if label == run.start:
                return notes.first_period
            if label > notes.last_label:
                return None
        found = self.solved(self._job_with_plan(run))
        return planned_period(*found, label) if found else None

    def last(self) -> tuple[str | None, Document | None]:
        """The job and the result of the newest plan."""
        job = self._job_with_plan(self.planned[-1]) if self.planned else None
        found = self.solved(job) if job else None
        return job, found[1] if found else None

    def solved(self, job_id: str) -> tuple[Document, Document] | None:
        """A job's scenario and result."""
        if self._held is None or self._held[0] != job_id:
            (job,) = self._jobs.get_many([job_id], "solved", "result")
            self._held = job_id, (job.parsed("solved"), job.parsed("result")) if job else None
        return self._held[1]

    def premium_of(self, trial: str) -> float | None:
        """If the run before this one has worked it out."""
        notes = self._notes(self._runs[-1]) if self._runs else None
        return notes.premiums.get(trial) if notes else None

    def _job_with_plan(self, run: RunEntry) -> str:
        """Format 1 lost an accepted trial with its study; the run's own plan is then all that there is."""
        return run.accepted if run.accepted and self._jobs.get_many([run.accepted])[0] else run.job

    def _notes(self, run: RunEntry) -> RunNotes | None:
        (job,) = self._jobs.get_many([run.job], "notes")
        return RunNotes.model_validate_json(text) if job and (text := job.parts["notes"]) else None

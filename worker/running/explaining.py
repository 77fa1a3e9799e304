"""Reads a plant's last run, so that a new one can say why it moved."""

import logging
from dataclasses import replace

from ledger.documents import Document
from ledger.facts import RunInput
from ledger.horizon import next_horizon
from ledger.stations import LastRun, stations
from schemas.rolling import WhyMoved
from store.earlier import EarlierPlans
from store.store import Tenant
from worker.lp.clock import Clock, Effort, Progress
from worker.rolling.goals import Solved
from worker.rolling.reasons import account

_log = logging.getLogger(__name__)
_LEAST_SECONDS = 8.0


def why_moved(
    tenant: Tenant, run: RunInput, earlier: EarlierPlans, solved: Solved, clock: Clock
) -> WhyMoved | None:
    """Takes at most as long again as the run has, or a few seconds, and never passes its time limit."""
    if not (earlier.planned and solved.answer.result.criteria):
        return None
    clock.progress.stage = "explaining"
    clock = replace(clock.within(max(_LEAST_SECONDS, clock.elapsed)), effort=Effort(), progress=Progress())

    def horizon(mix: RunInput) -> Document:
        planned = [each for each in earlier.planned if each.start <= mix.start]
        return next_horizon(mix, planned, earlier.period).scenario

    try:
        last = _last_run(tenant, earlier)
        return account(last, solved, lambda: stations(last, run, solved.scenario, horizon), clock)
    except Exception:
        # The plan is sound without its explanation.
        _log.exception("A run's move from the last could not be explained.")
        return None


def _last_run(tenant: Tenant, earlier: EarlierPlans) -> LastRun:
    entry, (job, _) = earlier.planned[-1], earlier.last()
    found = earlier.solved(job or entry.job)
    if found is None:
        raise LookupError("The last plan has been deleted.")
    asked = tenant.runs.input_of(tenant.jobs.get(entry.job, "input").parsed("input"))
    return LastRun(entry, asked, *found)

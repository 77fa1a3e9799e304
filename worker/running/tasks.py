"""What a worker does with a message: claim the job, do its work, store the outcome."""

import json
import logging
import time
from collections.abc import Callable
from contextlib import suppress
from functools import partial

from redis import RedisError

from ledger.facts import CannotRun
from store import logs
from store.claims import Claim
from store.connection import NewerFormat, NotFound, check_format
from store.jobs import unpack
from store.store import Store
from worker.running.budget import Budget
from worker.running.kinds import KINDS, Parts, Work
from worker.running.lease import Lease, leased

log = logging.getLogger(__name__)


def run_job(store: Store, worker: str, budget: Budget, job_id: str) -> None:
    """If Redis fails, the job is left to the reconciler."""
    logs.context.set({"job_id": job_id})
    with logs.surviving("The worker"):
        if claim := store.claims.claim(job_id, worker):
            logs.note(request_id=claim.request_id, tenant=claim.tenant)
            started = time.perf_counter()
            with leased(store.claims, claim, budget) as lease:
                state, ending = _outcome(store, claim, lease)
            stored = _persistently(ending, store.claims.lease_seconds)
            fields = {"kind": claim.kind, "milliseconds": round(1000 * (time.perf_counter() - started))}
            log.info("Job %s", state if stored else "given up: the claim is gone", extra={"fields": fields})


def _outcome(store: Store, claim: Claim, lease: Lease) -> tuple[str, Callable[[], bool]]:
    try:
        parts = _work(store, claim, lease)
    except RedisError:
        raise
    except (CannotRun, NewerFormat, NotFound) as error:
        reason = str(error)
    except MemoryError:
        reason = "The scenario needs more memory than the worker has."
    except Exception as error:
        log.exception("The job's work raised an exception")
        reason = f"A fault in mcapp ({type(error).__name__}); see the worker's log."
    else:
        status = json.loads(parts["digest"])["status"] if "digest" in parts else "none"
        return "succeeded", partial(store.claims.succeed, claim, parts, status)
    return "failed", partial(store.claims.fail, claim, reason)


def _work(store: Store, claim: Claim, lease: Lease) -> Parts:
    check_format(claim.format)
    stored = json.loads(unpack(claim.packed_input))
    return KINDS[claim.kind](Work(store.tenant(claim.tenant), stored, claim.warm_start, lease.clock_for))


def _persistently(write: Callable[[], bool], seconds: float) -> bool:
    """Rides out a restart of Redis, which is cheaper than solving again."""
    deadline = time.monotonic() + seconds
    while time.monotonic() < deadline:
        with suppress(RedisError):
            return write()
        time.sleep(0.5)
    return write()

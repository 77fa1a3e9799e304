"""What a worker does with a message: claim the job, do its work, store the outcome."""

import json
import logging
import time
from collections.abc import Callable
from dataclasses import replace
from functools import partial

from redis import RedisError

from schemas.reading import AnyProblem
from store.claims import Claim
from store.connection import NewerFormat, check_format
from store.jobs import unpack
from store.store import Store
from worker.kinds import KINDS, Parts, Work
from worker.rolling.horizon import CannotRun
from worker.lease import Lease, leased
from worker.lp.clock import Clock

log = logging.getLogger(__name__)


def run_job(store: Store, worker: str, job_id: str) -> None:
    claim = store.claims.claim(job_id, worker)
    if claim is None:
        return
    try:
        with leased(store.claims, claim) as lease:
            result = _work(store, claim, lease)
        ending = partial(store.claims.succeed, claim, result)
    except RedisError:
        log.warning("Job %s could not read from Redis; it runs again when its lease ends", job_id)
        return
    except (CannotRun, NewerFormat) as error:
        ending = partial(store.claims.fail, claim, str(error))
    except MemoryError:
        ending = partial(store.claims.fail, claim, "The scenario needs more memory than the worker has.")
    except Exception as error:
        log.exception("Job %s failed", job_id)
        ending = partial(
            store.claims.fail, claim, f"A fault in mcapp ({type(error).__name__}); see the worker's log."
        )
    _persistently(ending, store.claims.lease_seconds)


def _work(store: Store, claim: Claim, lease: Lease) -> Parts:
    def clock_for(problem: AnyProblem) -> Clock:
        lease.clock = replace(lease.clock, limit=problem.options.time_limit)
        return lease.clock

    check_format(claim.format)
    stored = json.loads(unpack(claim.packed_input))
    return KINDS[claim.kind](Work(store.tenant(claim.tenant), stored, claim.warm_start, clock_for))


def _persistently(write: Callable[[], bool], seconds: float) -> None:
    """Rides out a restart of Redis, which is cheaper than solving again."""
    deadline = time.monotonic() + seconds
    while True:
        try:
            write()
        except RedisError:
            if time.monotonic() > deadline:
                raise
            time.sleep(0.5)
        else:
            return

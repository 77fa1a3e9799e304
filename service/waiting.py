"""`Prefer: wait=N` (RFC 7240): holds an answer until the job has ended."""

import re
import threading
import time
from typing import Any

from flask import after_this_request, request
from redis import RedisError

from service.readers import leave_seat
from service.requests import store, tenant
from store.jobs import StoredJob

THREADS = 512
LONGEST_WAIT_SECONDS = 300
# Past this many waiters in one process the preference is ignored, which keeps threads free for others.
_seats = threading.BoundedSemaphore(THREADS - 64)
_WAIT = re.compile(r'(?:^|,)\s*wait\s*=\s*"?([0-9]+(?:\.[0-9]+)?)', re.IGNORECASE)


def job_after_wait(job_id: str, prefer: str | None, *parts: str) -> StoredJob:
    leave_seat()
    after_this_request(_varies_with_prefer)
    wish = _WAIT.search(prefer or "")
    if not wish or not _seats.acquire(blocking=False):
        return tenant().jobs.get(job_id, *parts)
    try:
        return _wait(job_id, parts, time.monotonic() + min(float(wish[1]), LONGEST_WAIT_SECONDS))
    finally:
        _seats.release()


def _varies_with_prefer(response: Any) -> Any:
    response.vary.add("Prefer")
    return response


def _wait(job_id: str, parts: tuple[str, ...], deadline: float) -> StoredJob:
    with store().endings.watch(job_id) as ended:
        job = tenant().jobs.get(job_id, *parts)
        while not job.summary.has_ended and (left := deadline - time.monotonic()) > 0:
            ended.wait(min(left, 1.0))
            ended.clear()
            try:
                job = tenant().jobs.get(job_id, *parts)
            except RedisError:
                if request.method != "POST":
                    raise
                break  # The job is stored, so the answer is what was last known of it.
        return job

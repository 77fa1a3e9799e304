"""`Prefer: wait=N` (RFC 7240): holds an answer until the job has ended."""

import re
import threading
import time

from service.requests import store
from store.jobs import StoredJob

THREADS = 512
LONGEST_WAIT_SECONDS = 300
# Past this many waiters in one process the preference is ignored, which keeps threads free for others.
_seats = threading.BoundedSemaphore(THREADS - 64)
_WAIT = re.compile(r'(?:^|,)\s*wait\s*=\s*"?([0-9]+(?:\.[0-9]+)?)', re.IGNORECASE)


def job_after_wait(job_id: str, prefer: str | None) -> StoredJob | None:
    wish = _WAIT.search(prefer or "")
    if not wish or not _seats.acquire(blocking=False):
        return store().jobs.get(job_id)
    try:
        return _wait(job_id, time.monotonic() + min(float(wish[1]), LONGEST_WAIT_SECONDS))
    finally:
        _seats.release()


def _wait(job_id: str, deadline: float) -> StoredJob | None:
    with store().endings.watch(job_id) as ended:
        while True:
            ended.clear()
            job = store().jobs.get(job_id)
            left = deadline - time.monotonic()
            if job is None or job.summary.has_ended or left <= 0:
                return job
            ended.wait(min(left, 1.0))

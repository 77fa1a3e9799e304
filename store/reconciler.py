"""Brings the queue back in line with the job records. Any number of these may run at once."""

from typing import Any

from store.connection import EXPIRING, LANES, LEASES, QUEUED, now
from store.queue import Queue
from store.transitions import Transitions

MOST_ATTEMPTS = 3
# Time for a message to get from the API to the queue, or from the queue to a claim.
_GRACE_MILLISECONDS = 3000
_BATCH = 500
_GAVE_UP = (
    f"The worker died or hung each of the {MOST_ATTEMPTS} times that this job was tried. "
    "The scenario may need more memory than a worker has."
)
_TAKE_LOST = """
local lost = redis.call('ZRANGEBYSCORE', KEYS[1], '-inf', '(' .. ARGV[1], 'LIMIT', 0, ARGV[3])
for _, id in ipairs(lost) do redis.call('ZADD', KEYS[1], ARGV[2], id) end
return lost
"""


class Reconciler:
    def __init__(self, redis: Any, queue: Queue, transitions: Transitions, job_ttl_seconds: int) -> None:
        self._job_ttl = 1000 * job_ttl_seconds
        self._redis, self._queue, self._transitions = redis, queue, transitions
        self._take_lost = redis.register_script(_TAKE_LOST)

    def run_once(self, *, leases: bool = True) -> None:
        time = now(self._redis)
        # First, since it is the one step that a full server still allows.
        for job_id in self._redis.zrangebyscore(EXPIRING, "-inf", time - self._job_ttl, start=0, num=_BATCH):
            self._transitions.run("delete", job_id.decode())
        for job_id in self._redis.zrangebyscore(LEASES, "-inf", time, start=0, num=_BATCH) if leases else ():
            self._queue.nudge_all(self._transitions.run("recover", job_id.decode(), MOST_ATTEMPTS, _GAVE_UP))
        for lane in LANES:
            # Messages leave in order, so a job sent before the oldest one still waiting has lost its message.
            sent_before = min(self._queue.oldest_sent_at(lane) or time, time - _GRACE_MILLISECONDS)
            for job_id in self._take_lost(keys=[QUEUED + lane], args=[sent_before, time, _BATCH]):
                self._queue.nudge(job_id.decode(), lane, time)

"""Connections to Redis, and the names of all that is kept there."""

from typing import Any

import redis
from redis.backoff import NoBackoff
from redis.retry import Retry

# Written into every record. A later release must go on reading this version.
FORMAT = 1
TIMEOUT_SECONDS = 2.0

SEQUENCE = "mcapp:sequence"
JOBS = "mcapp:jobs"  # job ids, by sequence number
QUEUED = "mcapp:queued"  # job ids, by when their last message was sent
LEASES = "mcapp:leases"  # job ids, by when their lease ends
ENDINGS = "mcapp:endings"  # a channel of job ids


class NewerFormat(Exception):
    def __init__(self, version: int) -> None:
        super().__init__(f"This record has format {version}, from a later release; this one reads {FORMAT}.")


def job_key(job_id: str) -> str:
    return f"mcapp:job:{job_id}"


def connect(url: str) -> Any:
    """Typed as Any because redis-py declares every reply as "a value or an awaitable"."""
    # One more try, at once, gets past a pooled connection that Redis closed when it restarted.
    retry = Retry(NoBackoff(), 1, supported_errors=(redis.ConnectionError,))
    return redis.Redis.from_url(
        url,
        socket_timeout=TIMEOUT_SECONDS,
        socket_connect_timeout=TIMEOUT_SECONDS,
        retry=retry,
        protocol=2,
        max_connections=2048,
    )


def check_format(version: bytes | int) -> None:
    if int(version) > FORMAT:
        raise NewerFormat(int(version))


def milliseconds(redis_time: tuple[int, int]) -> int:
    """All times come from Redis's clock, so that machines need not agree on theirs."""
    return redis_time[0] * 1000 + redis_time[1] // 1000

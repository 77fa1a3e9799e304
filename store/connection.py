"""Connections to Redis, and the names of all that is kept there."""

from typing import Any, Literal, get_args

import redis
from redis.backoff import NoBackoff
from redis.retry import Retry

from store.address import read_address

# Written into every record. A later release must go on reading this version.
FORMAT = 2
TIMEOUT_SECONDS = 2.0

# Each lane is a queue of its own, so that large jobs cannot hold up small ones.
Lane = Literal["trials", "small", "large"]
LANES: tuple[Lane, ...] = get_args(Lane)

SEQUENCE = "mcapp:sequence"
JOB = "mcapp:job:"
TENANT = "mcapp:tenant:"
QUEUED = "mcapp:queued:"  # and a lane: job ids, by when their last message was sent
LEASES = "mcapp:leases"  # job ids, by when their lease ends
ENDINGS = "mcapp:endings"  # a channel of job ids
SCHEDULE = "mcapp:schedule"  # [tenant, plant], by the next firing
DELIVERY = "mcapp:delivery:"
DELIVERIES = "mcapp:deliveries"  # delivery ids, by when they are due
WAITING = "mcapp:waiting"  # queued job ids, by when they were accepted
EXPIRING = "mcapp:expiring"  # the ids of plain jobs, by when they ended
BROKER = "mcapp:celery:"  # Celery's queues, which hold nothing that the records do not
KEYS = "mcapp:keys"
METRICS = "mcapp:metrics"
SOLVE_BUCKETS = (10, 30, 100, 300, 1000, 3000, 10_000, 30_000, 100_000, 300_000)  # in milliseconds
DEFAULT_TENANT = "default"


class NewerFormat(Exception):
    def __init__(self, version: int) -> None:
        super().__init__(f"This record has format {version}, from a later release; this one reads {FORMAT}.")


class NotFound(Exception):
    pass


class WrongState(Exception):
    """The request is sound, but not for the resource as it now is."""


class TooManyWaiting(Exception):
    pass


def tenant_key(tenant: str, *parts: str) -> str:
    return TENANT + ":".join([tenant, *parts])


def connect(url: str, timeout: float = TIMEOUT_SECONDS, *, accepts_replica: bool = False) -> Any:
    """Typed as Any because redis-py declares every reply as "a value or an awaitable"."""
    # One more try, at once, gets past a pooled connection to a server that has restarted or been demoted.
    retry = Retry(NoBackoff(), 1, supported_errors=(redis.ConnectionError,))
    pool = read_address(url).pool(
        accepts_replica=accepts_replica,
        socket_timeout=timeout,
        socket_connect_timeout=TIMEOUT_SECONDS,
        retry=retry,
        max_connections=2048,
    )
    return redis.Redis.from_pool(pool)


def check_format(version: bytes | int) -> None:
    if int(version) > FORMAT:
        raise NewerFormat(int(version))


def now(client: Any) -> int:
    """In milliseconds. All times come from Redis's clock, so that machines need not agree on theirs."""
    seconds, microseconds = client.time()
    return int(seconds * 1000 + microseconds // 1000)


def page_of(client: Any, index: str, cursor: str | None, limit: int) -> tuple[list[str], str | None]:
    """Members of a sorted set, highest score first, and the cursor of the next page."""
    highest = f"({cursor}" if cursor else "+inf"
    found = client.zrevrangebyscore(index, highest, "-inf", start=0, num=limit + 1, withscores=True)
    following = str(int(found[limit - 1][1])) if len(found) > limit else None
    return [member.decode() for member, _ in found[:limit]], following

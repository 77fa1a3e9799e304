"""Makes something once for each idempotency key, however often and however close together it is asked for."""

import hashlib
import json
from collections.abc import Callable
from dataclasses import dataclass
from typing import Any

from store.connection import FORMAT, check_format

KEPT_SECONDS = 7 * 24 * 3600


class KeyReused(Exception):
    pass


@dataclass(frozen=True)
class Request:
    route: str
    key: str
    body: bytes

    @property
    def redis_key(self) -> str:
        return "mcapp:idempotency:" + hashlib.sha256(json.dumps([self.route, self.key]).encode()).hexdigest()


def once(redis: Any, request: Request | None, write: Callable[[Any], str], *watched: str) -> str:
    """The Redis key of what this request made, now or earlier.

    `write` gets a pipeline on which it may read, then calls `multi()`, queues its commands, and returns the
    key of what it makes. It runs again if a watched key changes meanwhile.
    """
    fingerprint = hashlib.sha256(request.body).hexdigest() if request else ""

    def attempt(pipeline: Any) -> str:
        if request and (earlier := pipeline.get(request.redis_key)):
            record = json.loads(earlier)
            check_format(record["format"])
            if record["body"] != fingerprint:
                raise KeyReused
            if pipeline.exists(record["made"]):
                return str(record["made"])
        made = write(pipeline)
        if request:
            record = {"format": FORMAT, "body": fingerprint, "made": made}
            pipeline.set(request.redis_key, json.dumps(record), ex=KEPT_SECONDS)
        return made

    keys = [*watched, request.redis_key] if request else watched
    return str(redis.transaction(attempt, *keys, value_from_callable=True))

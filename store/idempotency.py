"""Makes something once for each idempotency key, however often and however close together it is asked for."""

import hashlib
import json
from collections.abc import Callable
from dataclasses import dataclass
from typing import Any

from store.connection import FORMAT, check_format, tenant_key

KEPT_SECONDS = 7 * 24 * 3600


class KeyReused(Exception):
    pass


@dataclass(frozen=True)
class Request:
    route: str
    key: str
    body: bytes

    def redis_key(self, tenant: str) -> str:
        return tenant_key(
            tenant, "idempotency", hashlib.sha256(json.dumps([self.route, self.key]).encode()).hexdigest()
        )


def once(
    redis: Any, tenant: str, request: Request | None, write: Callable[[Any], str], *watched: str
) -> tuple[str, list[Any]]:
    """The Redis key of what this request made, now or earlier, and the replies to the commands that made it.

    `write` gets a pipeline on which it may read, then calls `multi()`, queues its commands, and returns the
    key of what it makes, with any detail after a #. It runs again if a watched key changes meanwhile.
    """
    key, fingerprint = (
        (request.redis_key(tenant), hashlib.sha256(request.body).hexdigest()) if request else ("", "")
    )
    made = ""

    def attempt(pipeline: Any) -> None:
        nonlocal made
        if key and (earlier := pipeline.get(key)):
            record = json.loads(earlier)
            check_format(record["format"])
            if record["body"] != fingerprint:
                raise KeyReused
            made = record["made"]
            if pipeline.exists(made.partition("#")[0]):
                return
        made = write(pipeline)
        if key:
            pipeline.set(
                key, json.dumps({"format": FORMAT, "body": fingerprint, "made": made}), ex=KEPT_SECONDS
            )

    replies = redis.transaction(attempt, *filter(None, [*watched, key]))
    return made, replies

"""Whether a Redis server is fit for mcapp."""

from collections.abc import Iterator
from typing import Any

from redis import RedisError, ResponseError

from store.address import NOTHING
from store.connection import ENDINGS

_NEEDS = "make sure that it has appendonly yes and maxmemory-policy noeviction"


def check_writable(client: Any) -> None:
    """Raises RedisError. A replica answers PING, so that would not do."""
    client.delete(NOTHING)


def risks(client: Any) -> Iterator[str]:
    """How this server could lose a job that was accepted, or be slow to tell of its end."""
    try:
        yield from _of_settings(client)
        yield from _of_channel(client)
    except RedisError as error:
        yield f"Redis could not be checked ({type(error).__name__}); {_NEEDS}"


def _of_settings(client: Any) -> Iterator[str]:
    try:
        # INFO is open where CONFIG often is not.
        info = client.info()
    except ResponseError:
        info = {}
    if "maxmemory_policy" not in info or "aof_enabled" not in info:
        yield f"Redis could not be checked, as it refuses INFO or leaves parts out; {_NEEDS}"
    if info.get("maxmemory_policy", "noeviction") != "noeviction":
        yield "Redis can evict keys; set maxmemory-policy to noeviction"
    if not info.get("aof_enabled", True):
        yield "Redis does not persist each write; set appendonly to yes"


def _of_channel(client: Any) -> Iterator[str]:
    try:
        client.publish(ENDINGS, "")
    except ResponseError:
        yield f"Redis refuses to publish on {ENDINGS}, so waiting clients are answered up to a second late"

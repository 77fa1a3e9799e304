"""Reads MCAPP_REDIS_URL, for the store and for Celery alike, into connections that follow a failover."""

import time
from collections.abc import Mapping, Sequence
from dataclasses import dataclass
from pathlib import Path
from typing import Any
from urllib.parse import parse_qsl, unquote, urlencode, urlsplit

import redis
from redis.sentinel import Sentinel

# Never set. Deleting it is a write that changes nothing, and that a full server allows.
NOTHING = "mcapp:nothing"
_FILES = ("ssl_ca_certs", "ssl_ca_path", "ssl_certfile", "ssl_keyfile")
_SENTINEL_PORT = 26379
_SENTINEL_SECONDS = 0.5
# The store's code depends on these, so a URL cannot change them.
_FIXED = {"protocol": 2, "decode_responses": False, "legacy_responses": True}
# redis-py declares no types for these.
_Connection: Any = redis.connection.AbstractConnection
_parse_url: Any = redis.connection.parse_url


class OnReplica(redis.ConnectionError):
    pass


@dataclass
class Primary:
    """What the connections of one pool know of the server that takes writes."""

    sentinel: Any = None
    name: str = ""
    place: tuple[str, int] | None = None
    moved_at: float = 0.0

    def locate(self) -> tuple[str, int]:
        place: tuple[str, int] = self.sentinel.discover_master(self.name)
        if place != self.place:
            self.place, self.moved_at = place, time.monotonic()
        return place


class _ToPrimary(_Connection):  # type: ignore[misc]
    """Refuses a replica. Once one connection finds its server demoted, all of its pool connect anew."""

    primary: Primary
    accepts_replica: bool
    _opened_at = 0.0

    def connect(self) -> None:
        if self._sock and self._opened_at < self.primary.moved_at:
            self.disconnect()
        super().connect()

    def _connect(self) -> Any:
        if self.primary.sentinel:
            self.host, self.port = self.primary.locate()
        self._opened_at = time.monotonic()
        return super()._connect()

    def on_connect_check_health(self, check_health: bool = True) -> None:
        super().on_connect_check_health(check_health)
        if not self.accepts_replica:
            self.send_command("DEL", NOTHING, check_health=False)
            try:
                self.read_response()
            except redis.ResponseError:
                return  # It refuses writes for another reason, and can still be read.

    def read_response(self, *arguments: Any, **options: Any) -> Any:
        try:
            return super().read_response(*arguments, **options)
        except redis.ResponseError as error:
            # A demoted server also ends blocking commands; and Redis 6 wraps an error within a script.
            is_demoted = str(error).startswith("UNBLOCKED") or "-READONLY" in str(error)
            if not is_demoted and not isinstance(error, redis.ReadOnlyError):
                raise
            self.primary.moved_at = time.monotonic()
            self.disconnect()
            raise OnReplica("The server is a replica, and takes no writes.") from None


@dataclass(frozen=True, repr=False)
class Address:
    transport: type  # redis-py's class for TCP, TLS or a unix socket
    options: Mapping[str, Any]
    sentinels: Sequence[tuple[str, int]] = ()
    primary_name: str = ""
    sentinel_options: Mapping[str, Any] | None = None

    def pool(self, *, accepts_replica: bool = False, mixins: Sequence[type] = (), **defaults: Any) -> Any:
        sentinel = self.sentinels and Sentinel(self.sentinels, sentinel_kwargs=self.sentinel_options)
        shared = {"primary": Primary(sentinel, self.primary_name), "accepts_replica": accepts_replica}
        connection = type("Connection", (*mixins, _ToPrimary, self.transport), shared)
        return redis.ConnectionPool(connection, **{**defaults, **self.options, **_FIXED})


def read_address(url: str) -> Address:
    """Raises ValueError, with a message that quotes no password."""
    address = _through_sentinels(url) if urlsplit(url).scheme.endswith("+sentinel") else _direct(url)
    for name, value in address.options.items():
        try:
            redis.ConnectionPool(address.transport, **{name: value}).make_connection()
        except (TypeError, ValueError, redis.RedisError):
            raise ValueError(
                f"the option {name!r} is unknown, has a wrong value, or is not for this scheme"
            ) from None
    return address


def with_absolute_paths(url: str) -> str:
    start, mark, query = url.partition("?")
    options = [(name, Path(each).absolute() if name in _FILES else each) for name, each in parse_qsl(query)]
    return start + mark + urlencode(options)


def _direct(url: str) -> Address:
    options, parts = _parse_url(url), urlsplit(url)
    if parts.scheme != "unix" and parts.path.strip("/") and "db" not in options:
        raise ValueError("expected the number of a database after the host")
    if options.get("port") == 0:
        raise ValueError("expected a port from 1 to 65535")
    return Address(options.pop("connection_class", redis.Connection), options)


def _through_sentinels(url: str) -> Address:
    parts = urlsplit(url.replace("[", "%5B").replace("]", "%5D"))
    login, at, hosts = parts.netloc.rpartition("@")
    name, _, database = parts.path.strip("/").partition("/")
    places = [urlsplit(f"//{unquote(each)}") for each in hosts.split(",")]
    if not name or not all(each.hostname for each in places):
        raise ValueError("expected redis+sentinel://HOST:PORT,HOST:PORT/NAME/DB, with the primary's NAME")
    scheme = parts.scheme.removesuffix("+sentinel")
    server = _direct(f"{scheme}://{login}{at}primary/{database}?{parts.query}")
    options = dict(server.options)
    own = {each: options.pop(f"sentinel_{each}", None) for each in ("username", "password")}
    own |= {each: value for each, value in options.items() if each.startswith("ssl_")}
    own |= {"ssl": scheme == "rediss", "protocol": 2}
    own |= {"socket_timeout": _SENTINEL_SECONDS, "socket_connect_timeout": _SENTINEL_SECONDS}
    sentinels = [(str(each.hostname), each.port or _SENTINEL_PORT) for each in places]
    return Address(server.transport, options, sentinels, unquote(name), own)

"""Kombu's Redis transport, on the store's own reading of the URL. Kombu would read it differently."""

from typing import Any

from kombu.transport import redis as kombu_redis

from store.address import read_address
from store.connection import TIMEOUT_SECONDS


class Channel(kombu_redis.Channel):  # type: ignore[misc]
    def _get_pool(self, asynchronous: bool = False) -> Any:
        channel = self

        class Polled:
            """The event loop must hear that a socket which it polls has gone."""

            def disconnect(self, *arguments: Any, **options: Any) -> None:
                super().disconnect(*arguments, **options)  # type: ignore[misc]
                if channel._registered:
                    channel._on_connection_disconnect(self)

        return read_address(self.connection.client.transport_options["url"]).pool(
            mixins=[Polled] if asynchronous else [],
            socket_timeout=TIMEOUT_SECONDS,
            socket_connect_timeout=TIMEOUT_SECONDS,
        )


class Transport(kombu_redis.Transport):  # type: ignore[misc]
    Channel = Channel

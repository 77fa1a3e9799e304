"""Sends one webhook delivery: signed, to a checked address, following no redirect."""

import http.client
import socket
import ssl
import threading
from collections.abc import Sequence
from contextlib import ExitStack, closing, suppress
from datetime import UTC, datetime
from urllib.parse import urlsplit

from standardwebhooks import Webhook

from schemas.webhooks import Network, is_allowed
from store.webhooks import Due

_CONNECT_SECONDS = 5
_ANSWER_SECONDS = 10


class ForbiddenAddress(OSError):
    pass


def deliver(due: Due, allowed: Sequence[Network]) -> tuple[int | None, str | None]:
    """The status that came back, and what went wrong if anything did."""
    sent_at = datetime.now(UTC)
    headers = {
        "Content-Type": "application/json",
        "User-Agent": "mcapp",
        "webhook-id": due.id,
        "webhook-timestamp": str(int(sent_at.timestamp())),
        "webhook-signature": Webhook(due.hook.secret).sign(due.id, sent_at, due.body),
    }
    try:
        status = _post(due.hook.url, due.body.encode(), headers, allowed)
    except ForbiddenAddress as error:
        return None, str(error)
    except (OSError, ValueError, http.client.HTTPException) as error:
        return None, f"No answer: {getattr(error, 'strerror', None) or type(error).__name__}."
    if 200 <= status < 300:
        return status, None
    return status, "Redirects are not followed." if 300 <= status < 400 else "Expected a 2xx status."


def _post(url: str, body: bytes, headers: dict[str, str], allowed: Sequence[Network]) -> int:
    parts = urlsplit(url)
    host, secure = parts.hostname or "", parts.scheme == "https"
    with ExitStack() as cleanup:
        plain = cleanup.enter_context(_connect(host, parts.port or (443 if secure else 80), allowed))
        plain.settimeout(_ANSWER_SECONDS)
        # A time limit on the whole exchange too: a receiver could otherwise answer a byte at a time.
        cutoff = threading.Timer(_ANSWER_SECONDS, _hang_up, [cleanup.enter_context(plain.dup())])
        cutoff.start()
        cleanup.callback(cutoff.cancel)
        connection = cleanup.enter_context(closing(http.client.HTTPConnection(host)))
        connection.sock = (
            ssl.create_default_context().wrap_socket(plain, server_hostname=host) if secure else plain
        )
        target = (parts.path or "/") + (f"?{parts.query}" if parts.query else "")
        connection.request("POST", target, body, headers | {"Host": parts.netloc})
        return connection.getresponse().status


def _hang_up(connection: socket.socket) -> None:
    with suppress(OSError):
        connection.shutdown(socket.SHUT_RDWR)


def _connect(host: str, port: int, allowed: Sequence[Network]) -> socket.socket:
    """Connects to the very address that was checked, so a name cannot change its meaning in between."""
    found = socket.getaddrinfo(host, port, type=socket.SOCK_STREAM)
    addresses = [
        address
        for address in dict.fromkeys(str(each[4][0]) for each in found)
        if is_allowed(address, allowed)
    ]
    if not addresses:
        raise ForbiddenAddress("The address is private, and MCAPP_WEBHOOK_NETWORKS does not allow it.")
    if len(addresses) > 1:
        with suppress(OSError):
            return socket.create_connection((addresses[0], port), _CONNECT_SECONDS)
    return socket.create_connection((addresses[-1], port), _CONNECT_SECONDS)

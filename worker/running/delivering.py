"""Sends one webhook delivery: signed, to a checked address, following no redirect."""

import http.client
import socket
import ssl
import threading
from collections.abc import Sequence
from contextlib import ExitStack, closing, suppress
from datetime import UTC, datetime
from email.utils import parsedate_to_datetime
from http import HTTPStatus
from urllib.parse import urlsplit

from standardwebhooks import Webhook

from schemas.webhooks import Network, is_allowed
from store.webhooks import Due, Outcome

_CONNECT_SECONDS = 5
_ANSWER_SECONDS = 15


class ForbiddenAddress(OSError):
    pass


def deliver(due: Due, allowed: Sequence[Network]) -> Outcome:
    sent_at = datetime.now(UTC)
    headers = {
        "Content-Type": "application/json",
        "User-Agent": "mcapp",
        "webhook-id": due.id,
        "webhook-timestamp": str(int(sent_at.timestamp())),
        "webhook-signature": Webhook(due.hook.secret).sign(due.id, sent_at, due.body),
    }
    try:
        status, retry_after = _post(due.hook.url, due.body.encode(), headers, allowed)
    except ForbiddenAddress as error:
        return Outcome(None, str(error))
    except (OSError, ValueError, http.client.HTTPException) as error:
        return Outcome(None, f"No answer: {getattr(error, 'strerror', None) or type(error).__name__}.")
    if 200 <= status < 300:
        return Outcome(status, None)
    if status == HTTPStatus.GONE:
        return Outcome(status, "The receiver wants no more, so the webhook is disabled.")
    reason = "Redirects are not followed." if 300 <= status < 400 else "Expected a 2xx status."
    return Outcome(status, reason, seconds_until(retry_after, datetime.now(UTC)))


def seconds_until(retry_after: str, now: datetime) -> float | None:
    """The header holds a number of seconds or a date. None if it holds neither."""
    with suppress(ValueError, OverflowError):
        if retry_after.strip().isdigit():
            return float(retry_after)
        date = parsedate_to_datetime(retry_after)
        return max(0, (date.replace(tzinfo=date.tzinfo or UTC) - now).total_seconds())
    return None


def _post(url: str, body: bytes, headers: dict[str, str], allowed: Sequence[Network]) -> tuple[int, str]:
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
        answer = connection.getresponse()
        return answer.status, answer.getheader("Retry-After", "")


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

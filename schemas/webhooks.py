"""Webhooks and their deliveries, and which addresses they may go to."""

import ipaddress
import socket
from collections.abc import Sequence
from contextlib import suppress
from datetime import datetime
from typing import Literal
from urllib.parse import urlsplit

from pydantic import Field, field_validator

from schemas.inputs import Input
from schemas.jobs import Kind
from schemas.outputs import Output

Network = ipaddress.IPv4Network | ipaddress.IPv6Network
# IPv6 addresses whose last four bytes are an IPv4 address that packets end up at.
_WRAPPING = [ipaddress.IPv6Network(each) for each in ("::ffff:0:0/96", "64:ff9b::/96")]
_GLOBAL_UNICAST = ipaddress.IPv6Network("2000::/3")


class WebhookRequest(Input):
    url: str = Field(max_length=2000)
    kinds: list[Kind] = Field(
        ["plan", "run"], min_length=1, max_length=4, description="The jobs to be told of."
    )

    @field_validator("url")
    @classmethod
    def _is_http(cls, url: str) -> str:
        parts = urlsplit(url)
        plain = url.isascii() and url.isprintable() and " " not in url
        if not plain or parts.scheme not in ("http", "https") or not parts.hostname or parts.port == 0:
            raise ValueError("expected an http or https URL, in ASCII and without spaces")
        if parts.username is not None:
            raise ValueError("expected a URL without a user name; deliveries are signed instead")
        return url


class Webhook(Output):
    id: str
    url: str
    kinds: list[Kind]
    created_at: datetime
    disabled_at: datetime | None = Field(
        None, description="When it answered 410 Gone. Nothing is sent to it after that."
    )


class NewWebhook(Webhook):
    secret: str = Field(description="For checking signatures. It is shown only here.")


class WebhookPage(Output):
    items: list[Webhook]
    next_cursor: str | None


class Attempt(Output):
    at: datetime
    status: int | None
    error: str | None


class Delivery(Output):
    id: str = Field(description="The `webhook-id` header, the same in every attempt.")
    type: str
    job: str
    state: Literal["pending", "delivered", "failed"]
    attempts: list[Attempt]
    next_attempt_at: datetime | None


class DeliveryPage(Output):
    items: list[Delivery]
    next_cursor: str | None


def is_allowed(text: str, allowed: Sequence[Network]) -> bool:
    """Whether an IP address is public, or in a network that the operator allows."""
    address = ipaddress.ip_address(text.partition("%")[0])
    if isinstance(address, ipaddress.IPv6Address):
        if any(address in network for network in _WRAPPING):
            address = ipaddress.IPv4Address(address.packed[-4:])
        elif address.sixtofour or address.teredo or address not in _GLOBAL_UNICAST:
            return any(address in network for network in allowed)
    return (address.is_global and not address.is_multicast) or any(address in network for network in allowed)


def literal_address(url: str) -> str | None:
    """The address that a URL names without any look-up, in whatever spelling."""
    host = (urlsplit(url).hostname or "").rstrip(".")
    if host == "localhost" or host.endswith(".localhost"):
        return "127.0.0.1"
    with suppress(OSError):
        return socket.inet_ntoa(socket.inet_aton(host))
    with suppress(ValueError):
        return str(ipaddress.ip_address(host))
    return None

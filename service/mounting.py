"""Paths as proxies and clients send them: under a prefix, and with a slash within a plant's key."""

import re
from collections.abc import Sequence
from contextlib import suppress
from ipaddress import IPv6Address, ip_address
from typing import Any
from urllib.parse import quote, unquote

from flask import Flask, Response, request

from schemas.webhooks import Network

Environ = dict[str, Any]

# Not //host, which a client would take for another site.
_PREFIX = re.compile(r"(/[^/\\?#]+)*")
_PLANTS = "/v1/plants/"
_ESCAPED = "mcapp.escaped_key"


def url_prefix() -> str:
    return quote(request.script_root)


def register(app: Flask, script_name: str, proxies: Sequence[Network]) -> None:
    inner = app.wsgi_app

    def mounted(environ: Environ, start_response: Any) -> Any:
        forwarded = environ.get("HTTP_X_FORWARDED_PREFIX") if _is_from(environ, proxies) else None
        if prefix := environ.get("SCRIPT_NAME") or script_name or forwarded:
            _mount(environ, unquote(prefix, "latin-1").rstrip("/"))
        _keep_slashes_in_key(environ)
        return inner(environ, start_response)

    app.wsgi_app = mounted  # type: ignore[method-assign]

    @app.url_value_preprocessor
    def read_key(_: str | None, values: dict[str, Any] | None) -> None:
        if values and request.environ.get(_ESCAPED):
            values["key"] = unquote(values["key"])

    @app.after_request
    def prefix_location(response: Response) -> Response:
        if (response.location or "").startswith("/"):
            response.location = url_prefix() + response.location
        return response


def _is_from(environ: Environ, proxies: Sequence[Network]) -> bool:
    with suppress(ValueError):
        peer = ip_address(environ.get("REMOTE_ADDR", ""))
        peer = (isinstance(peer, IPv6Address) and peer.ipv4_mapped) or peer
        return any(peer in network for network in proxies)
    return False


def _mount(environ: Environ, prefix: str) -> None:
    """Some proxies pass the prefix on and some take it off; a probe never has it."""
    path = environ["PATH_INFO"]
    environ["SCRIPT_NAME"] = prefix = prefix if _PREFIX.fullmatch(prefix) else ""
    if f"{path}/".startswith(f"{prefix}/"):
        environ["PATH_INFO"] = path.removeprefix(prefix) or "/"


def _keep_slashes_in_key(environ: Environ) -> None:
    """The server has decoded %2F, which would split the key. It is escaped again until the route is found."""
    path, sent = environ["PATH_INFO"], environ.get("RAW_URI", "").partition("?")[0]
    key = unquote(sent.partition(_PLANTS)[2].partition("/")[0], "latin-1")
    if "/" in key and path.startswith(_PLANTS + key):
        escaped = key.replace("%", "%25").replace("/", "%2F")
        environ["PATH_INFO"], environ[_ESCAPED] = _PLANTS + escaped + path.removeprefix(_PLANTS + key), True

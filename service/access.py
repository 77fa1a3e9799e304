"""Who is asking: the key, its tenant, and what it may do."""

import re

from flask import Flask, abort, g, request
from werkzeug.datastructures import WWWAuthenticate
from werkzeug.exceptions import Unauthorized

from service.requests import store
from store import logs
from store.connection import DEFAULT_TENANT

_LOOPBACK = re.compile(r"(localhost|127\.0\.0\.1|\[::1\])(:[0-9]+)?", re.IGNORECASE)


def register(app: Flask, *, on_loopback: bool) -> None:
    """`on_loopback`: under `mcapp up`, which needs no key until the first one is created."""

    @app.before_request
    def identify() -> None:
        is_api = request.path.startswith("/v1/")
        if store().settings.auth == "off":
            g.tenant = DEFAULT_TENANT
        elif on_loopback and (is_api or _is_foreign()) and not store().keys.ever_created():
            if _is_foreign():
                # Any web page can make a browser call loopback, by address or by a name that it controls.
                abort(403, "Until an API key is created, only this machine's own address may be used.")
            g.tenant = DEFAULT_TENANT
        elif is_api:
            g.tenant = _tenant_of_key()
        if is_api:
            logs.note(tenant=g.tenant)


def _is_foreign() -> bool:
    host, origin = request.headers.get("Host", ""), request.headers.get("Origin")
    return not _LOOPBACK.fullmatch(host) or origin not in (None, f"http://{host}")


def _tenant_of_key() -> str:
    scheme, _, text = request.headers.get("Authorization", "").partition(" ")
    key = store().keys.find(text.strip()) if scheme.lower() == "bearer" else None
    if key is None:
        detail = "Send a valid API key as `Authorization: Bearer KEY`; `mcapp keys create` makes one."
        raise Unauthorized(detail, www_authenticate=WWWAuthenticate("bearer"))
    if key.read_only and request.method not in ("GET", "HEAD", "OPTIONS"):
        abort(403, "This key is read-only.")
    return key.tenant

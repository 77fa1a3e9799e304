"""Gives each request an id, and a line in the log."""

import logging
import re
import time
import uuid

from flask import Flask, Response, g, request

from store import logs

_USABLE_ID = re.compile(r"[A-Za-z0-9._-]{1,64}")

log = logging.getLogger(__name__)


def register(app: Flask) -> None:
    @app.before_request
    def begin() -> None:
        given = request.headers.get("X-Request-Id", "")
        g.started, g.request_id = (
            time.perf_counter(),
            given if _USABLE_ID.fullmatch(given) else uuid.uuid4().hex,
        )
        logs.context.set({"request_id": g.request_id})

    @app.after_request
    def end(response: Response) -> Response:
        response.headers["X-Request-Id"] = g.request_id
        response.headers["X-Content-Type-Options"] = "nosniff"
        if "accept_mimetypes" in vars(request):  # The route has looked at the header.
            response.vary.add("Accept")
        if request.path.startswith("/v1/"):
            # The route and not the path, which can hold a plant's name.
            fields = {"method": request.method, "route": request.url_rule, "status": response.status_code}
            fields["milliseconds"] = round(1000 * (time.perf_counter() - g.started))
            log.info("Request answered", extra={"fields": fields})
        return response

"""A request that has stored something does not answer with an error: its client would send it again."""

import json
import logging
from urllib.parse import quote

from flask import Flask, Response, request
from redis import RedisError, ResponseError

from service.problems import store_unavailable
from service.requests import store
from store.connection import JOB
from store.jobs import receipt

log = logging.getLogger(__name__)


def register(app: Flask) -> None:
    @app.before_request
    def begin() -> None:
        receipt.set(None)

    @app.after_request
    def stand_by_it(response: Response) -> Response:
        if (made := receipt.get()) and response.status_code >= 500:
            response = _bare_answer(made)
        if request.method in ("POST", "PUT", "PATCH", "DELETE") and response.status_code < 300:
            return _replicated(response)
        return response


def _bare_answer(made: str) -> Response:
    """For when what was stored cannot be read back."""
    key, _, detail = made.partition("#")
    job = key.removeprefix(JOB) if key.startswith(JOB) else detail if request.path.endswith("/runs") else None
    body = {"detail": "This is stored, but cannot be shown just now. Do not send it again; GET its Location."}
    if job:
        location, body = f"/v1/jobs/{job}", body | {"job" if request.path.endswith("/trials") else "id": job}
    elif ":study:" in key:
        study = key.rpartition(":")[2]
        location, body = f"/v1/studies/{study}", body | {"id": study}
    else:
        location = quote(request.path, safe="/%" if "%2F" in request.path else "/")
    return Response(
        json.dumps(body), 202, {"Location": location, "Retry-After": "2"}, mimetype="application/json"
    )


def _replicated(response: Response) -> Response:
    try:
        if not store().wait_for_replicas():
            log.warning("Fewer than MCAPP_REDIS_REPLICAS replicas have confirmed a write")
    except ResponseError as error:
        log.warning("Replicas could not be asked to confirm a write: %s", type(error).__name__)
    except RedisError as error:
        # The primary has gone, and may have taken the write with it.
        return store_unavailable(error)
    return response

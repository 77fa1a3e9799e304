"""Every error as an RFC 9457 problem document."""

import logging
from collections.abc import Sequence
from http import HTTPStatus

from flask import Flask, Response, request
from pydantic import ValidationError
from redis import RedisError
from werkzeug.exceptions import HTTPException

from ledger.facts import NotNow
from schemas.errors import BadInput, Fault, Problem, TooLarge, Unreadable, fault
from service.files.importing.workbooks import Overloaded
from store.connection import NewerFormat, NotFound, TooManyWaiting, WrongState
from store.idempotency import KeyReused

MEDIA_TYPE = "application/problem+json"

log = logging.getLogger(__name__)


def problem(status: int, detail: str, errors: Sequence[Fault] = ()) -> Response:
    document = Problem(title=HTTPStatus(status).phrase, status=status, detail=detail, errors=list(errors))
    return Response(document.model_dump_json(), status, mimetype=MEDIA_TYPE)


def bad_parameters(error: ValidationError) -> Response:
    faults = [fault((), f"parameter {each['loc'][0]!r}: {each['msg']}") for each in error.errors()]
    return _bad_input(BadInput(faults))


def register(app: Flask) -> None:
    app.register_error_handler(BadInput, _bad_input)
    app.register_error_handler(Overloaded, lambda error: _try_later(503, str(error)))
    app.register_error_handler(HTTPException, _http_error)
    app.register_error_handler(KeyReused, _key_reused)
    app.register_error_handler(NewerFormat, lambda error: problem(409, str(error)))
    app.register_error_handler(WrongState, lambda error: problem(409, str(error)))
    app.register_error_handler(NotNow, lambda error: problem(409, str(error)))
    app.register_error_handler(NotFound, lambda error: problem(404, str(error)))
    app.register_error_handler(TooManyWaiting, lambda error: _try_later(429, str(error)))
    app.register_error_handler(RedisError, store_unavailable)


def _bad_input(error: BadInput) -> Response:
    status = 413 if isinstance(error, TooLarge) else 400 if isinstance(error, Unreadable) else 422
    return problem(status, str(error), error.faults)


def _http_error(error: HTTPException) -> Response:
    detail = error.description or ""
    if error is request.routing_exception and request.path.startswith("/v1/plants/"):
        detail += " If the plant's key has a slash in it, write that as %2F."
    response = problem(error.code or 500, detail)
    response.headers.update((name, value) for name, value in error.get_headers() if name != "Content-Type")
    return response


def _key_reused(_: KeyReused) -> Response:
    detail = "This Idempotency-Key was first sent with a different body; a new request needs a new key."
    return problem(422, detail, [fault((), detail)])


def store_unavailable(error: RedisError) -> Response:
    log.warning("Redis is unavailable: %s", type(error).__name__)
    return _try_later(503, "The store is unavailable. Try again, with the same Idempotency-Key for a POST.")


def _try_later(status: int, detail: str) -> Response:
    response = problem(status, detail)
    response.headers["Retry-After"] = "2"
    return response

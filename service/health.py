"""/healthz, /readyz and /metrics, which need no key."""

from typing import Literal

from flask import Response
from flask_openapi import APIBlueprint
from prometheus_client import CONTENT_TYPE_LATEST, generate_latest
from pydantic import BaseModel

from service.openapi import BAD_PARAMETER, NEEDS_STORE, content
from service.requests import store
from store.checks import check_writable
from store.metrics import Metrics

routes = APIBlueprint("health", __name__, abp_tags=[{"name": "Health"}])


_OPEN: dict[str, list[str]] = {"security": []}


class Health(BaseModel):
    status: Literal["ok"] = "ok"


@routes.get(
    "/healthz",
    openapi_extensions=_OPEN,
    responses={200: content(Health, description="The process answers."), **BAD_PARAMETER},
)
def live() -> dict[str, str]:
    """Is this API process alive?"""
    return Health().model_dump()


@routes.get(
    "/readyz",
    openapi_extensions=_OPEN,
    responses={200: content(Health, description="The store takes writes."), **NEEDS_STORE},
)
def ready() -> dict[str, str]:
    """Can this API process take jobs?"""
    check_writable(store().redis)
    return Health().model_dump()


@routes.get(
    "/metrics", openapi_extensions=_OPEN, responses={200: {"content": {"text/plain": {}}}, **NEEDS_STORE}
)
def metrics() -> Response:
    """Prometheus metrics, for the whole service"""
    return Response(generate_latest(Metrics(store().redis)), content_type=CONTENT_TYPE_LATEST)

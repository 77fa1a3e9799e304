"""/healthz and /readyz"""

from typing import Literal

from flask_openapi import APIBlueprint
from pydantic import BaseModel

from service.openapi import BAD_PARAMETER, EVERY_ROUTE, content
from service.requests import store

routes = APIBlueprint("health", __name__, abp_tags=[{"name": "Health"}])


class Health(BaseModel):
    status: Literal["ok"] = "ok"


@routes.get("/healthz", responses={200: content(Health, description="The process answers."), **BAD_PARAMETER})
def live() -> dict[str, str]:
    """Is this API process alive?"""
    return Health().model_dump()


@routes.get("/readyz", responses={200: content(Health, description="The store answers."), **EVERY_ROUTE})
def ready() -> dict[str, str]:
    """Can this API process take jobs?"""
    store().redis.ping()
    return Health().model_dump()

"""The OpenAPI document's shared parts, and its offline page."""

from pathlib import Path
from typing import Any

import flask_openapi_swagger
from flask import Blueprint, Response, render_template_string
from flask_openapi import OpenAPI
from flask_openapi_swagger.templates import swagger_html_string
from pydantic import BaseModel
from pydantic.json_schema import models_json_schema

from schemas.errors import Problem
from service.mounting import url_prefix
from service.problems import MEDIA_TYPE

_SCHEMAS = "#/components/schemas/"
_SWAGGER_FILES = Path(flask_openapi_swagger.__file__).parent / "templates" / "swagger"
_described: list[type[BaseModel]] = [Problem]


def content(*models: type[BaseModel], description: str = "", example: Any = None) -> dict[str, Any]:
    """A request body or a response. Routes read bodies themselves, to report faults by JSON Pointer."""
    _described.extend(models)
    references = [{"$ref": _SCHEMAS + model.__name__} for model in models]
    media = {"schema": references[0] if len(models) == 1 else {"anyOf": references}, "example": example}
    return {"description": description or models[0].__name__, "content": {"application/json": media}}


def problems(reasons: dict[int, str]) -> dict[str | int, Any]:
    media = {MEDIA_TYPE: {"schema": {"$ref": _SCHEMAS + Problem.__name__}}}
    return {status: {"description": reason, "content": media} for status, reason in reasons.items()}


BAD_PARAMETER = problems({422: "A wrong value; `errors` points to each one."})
NEEDS_STORE = BAD_PARAMETER | problems({503: "The store is unavailable."})
EVERY_ROUTE = NEEDS_STORE | problems({401: "No valid key.", 403: "A read-only key, or a foreign origin."})
BAD_BODY = problems(
    {400: "The body cannot be read.", 413: "The body is too large.", 429: "Too many jobs wait."}
)


def register(app: OpenAPI) -> None:
    pages = Blueprint("docs", __name__, static_folder=_SWAGGER_FILES, static_url_path="/swagger")

    @pages.get("/openapi.json")
    def document() -> Response:
        models = [(model, "validation") for model in dict.fromkeys(_described)]
        _, schemas = models_json_schema(models, ref_template=_SCHEMAS + "{model}")  # type: ignore[arg-type]
        components = app.api_doc["components"] | {"schemas": schemas["$defs"]}
        whole = app.api_doc | {"components": components, "servers": [{"url": url_prefix() or "/"}]}
        return app.json.response(whole)  # type: ignore[return-value]

    @pages.get("/docs")
    def page() -> str:
        # Without this setting the page asks an outside service to validate the document.
        config = {"validatorUrl": None, "layout": "BaseLayout"}
        return render_template_string(
            swagger_html_string, doc_url="openapi.json", swagger_config=config, oauth_config=None
        )

    app.register_blueprint(pages)

"""The Flask application."""

from importlib.metadata import version

from flask import redirect
from flask_openapi import OpenAPI

from schemas.documents import MAX_BYTES
from schemas.settings import Settings
from service import health, jobs, openapi, plants, problems, studies, webhooks
from store.store import Store


def create_app(settings: Settings) -> OpenAPI:
    app = OpenAPI(
        __name__,
        info={"title": "mcapp", "version": version("mcapp"), "summary": "Aggregate production planning"},
        doc_ui=False,
        static_folder=None,
        validation_error_callback=problems.bad_parameters,
    )
    app.openapi_version = "3.1.0"
    app.json.sort_keys = False  # type: ignore[attr-defined]
    app.config["MAX_CONTENT_LENGTH"] = MAX_BYTES + 1
    app.extensions["store"] = Store(settings)
    problems.register(app)
    for resource in (jobs, studies, plants, webhooks, health):
        app.register_api(resource.routes)
    openapi.register(app)
    app.add_url_rule("/", "home", lambda: redirect("/docs"))
    return app

"""The Flask application."""

from importlib.metadata import version

from flask_openapi import OpenAPI

from schemas.documents import MAX_BYTES
from schemas.settings import Settings
from service import (
    access,
    drafts,
    health,
    jobs,
    mounting,
    openapi,
    page,
    plants,
    problems,
    readers,
    receipts,
    studies,
    tracing,
    webhooks,
)
from store.store import Store


def create_app(settings: Settings, *, on_loopback: bool = False, script_name: str = "") -> OpenAPI:
    app = OpenAPI(
        __name__,
        info={"title": "mcapp", "version": version("mcapp"), "summary": "Aggregate production planning"},
        security_schemes={"key": {"type": "http", "scheme": "bearer"}},
        openapi_extensions={"security": [{"key": []}]},
        doc_ui=False,
        static_folder=None,
        validation_error_callback=problems.bad_parameters,
    )
    app.openapi_version = "3.1.0"
    app.json.sort_keys = False  # type: ignore[attr-defined]
    app.config["MAX_CONTENT_LENGTH"] = MAX_BYTES + 1
    app.extensions["store"] = Store(settings)
    mounting.register(app, script_name, settings.trusted_proxies)
    tracing.register(app)
    receipts.register(app)
    access.register(app, on_loopback=on_loopback)
    readers.register(app, settings.file_readers)
    problems.register(app)
    for resource in (jobs, studies, drafts, plants, webhooks, health):
        app.register_api(resource.routes)
    openapi.register(app)
    app.register_blueprint(page.routes)
    return app

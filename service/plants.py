"""/v1/plants"""

import hashlib
from collections.abc import Sequence
from typing import Any
from urllib.parse import quote

from flask import Response, request
from flask_openapi import APIBlueprint
from pydantic import BaseModel, Field

from ledger.naming import folded
from ledger.uploads import options_for, remembered_options
from schemas.documents import check_size, read_json
from schemas.errors import BadInput, fault
from schemas.forecasts import Forecast, ForecastBody, ImportOptions
from schemas.inputs import validate
from schemas.jobs import Job, NewName
from schemas.plants import (
    AccuracyReport,
    Actuals,
    ActualsPage,
    ForecastInFull,
    ForecastPage,
    ForecastVersion,
    Mode,
    News,
    Plant,
    PlantPage,
    PlantSettings,
    RunPage,
    RunRequest,
    parse_actuals,
    parse_plant,
)
from service.answers import as_json, no_content, submitted
from service.files.importing.forecast import read_forecast
from service.files.importing.records import is_json
from service.openapi import BAD_BODY, EVERY_ROUTE, content, problems
from service.requests import (
    KeyHeader,
    NoQuery,
    PageQuery,
    SubmitHeaders,
    body_bytes,
    idempotent,
    json_body,
    tenant,
)
from store import observations
from store.news import news_of
from store.records import PlantRecord

routes = APIBlueprint(
    "plants",
    __name__,
    url_prefix="/v1/plants",
    abp_tags=[{"name": "Plants"}],
    abp_responses=EVERY_ROUTE | problems({404: "There is no such plant, version, period or run."}),
)
_WRITE = BAD_BODY | problems({409: "The plant is not in a state that allows this."})
_FILE = {"schema": {"type": "string", "format": "binary"}}
_UPLOAD = {"schema": {"type": "object", "properties": {"file": _FILE["schema"]}, "required": ["file"]}}
_FORECAST = content(ForecastBody, description="Rows, or a CSV or xlsx file as the body or as an upload.")
_FORECAST["content"] |= {"text/csv": _FILE, "application/octet-stream": _FILE, "multipart/form-data": _UPLOAD}


class PlantPath(BaseModel):
    key: str = Field(max_length=200)


class VersionPath(PlantPath):
    version: int = Field(ge=1)


class PeriodPath(PlantPath):
    period: str


class RunPath(PlantPath):
    job: str


class ForecastQuery(ImportOptions):
    source: str | None = Field(None, min_length=1, max_length=200, description="Sources add up.")
    mode: Mode = Field("replace", description="Whether it replaces each family in it, or only its items.")
    dry_run: bool = Field(False, description="Answer as if it were posted, and store nothing.")
    forget: bool = Field(False, description="Forget the file options that are remembered for the source.")

    def file_options(self) -> dict[str, Any]:
        return {name: each for name, each in self.to_document().items() if name in ImportOptions.model_fields}


@routes.put(
    "/<key>",
    request_body=content(PlantSettings),
    responses={200: content(Plant), 201: content(Plant), **_WRITE},
)
def put_plant(path: PlantPath, query: NoQuery) -> Response:
    """Register a plant, or replace its settings"""
    revised = tenant().plants.put(path.key, *parse_plant(json_body()))
    plant = _plant(path.key, revised.warnings if revised else [])
    return as_json(plant, 200 if revised else 201, location=f"/v1/plants/{quote(path.key, safe='')}")


@routes.get("", responses={200: content(PlantPage)})
def list_plants(query: PageQuery) -> Response:
    """List plants, newest first"""
    return as_json(tenant().plants.page(query.cursor, query.limit))


@routes.get("/<key>", responses={200: content(Plant)})
def get_plant(path: PlantPath) -> Response:
    """Get a plant"""
    return as_json(_plant(path.key))


def _plant(key: str, warnings: Sequence[str] = ()) -> Plant:
    record = tenant().plants.record(key)
    return Plant(
        **dict(record.summary),
        **{name: value for name, value in record.settings if name != "renamed"},
        file_options=remembered_options(record.versions),
        next_start=tenant().runs.of(record).next_start(record.settings.scenario),
        carried=record.carried,
        warnings=list(warnings),
    )


@routes.patch("/<key>", request_body=content(NewName), responses={200: content(Plant), **BAD_BODY})
def rename_plant(path: PlantPath, query: NoQuery) -> Response:
    """Give a plant's scenario another name; its key stays"""
    tenant().plants.record(path.key)  # an unknown plant is a 404, whatever the body
    tenant().plants.rename(path.key, validate(NewName, json_body()).name)
    return as_json(_plant(path.key))


@routes.delete("/<key>", responses={204: None})
def delete_plant(path: PlantPath) -> Response:
    """Delete a plant, with its forecasts, actuals and runs"""
    tenant().plants.delete(path.key)
    return no_content()


@routes.delete("/<key>/carried", responses={204: None})
def drop_carried(path: PlantPath) -> Response:
    """Stop carrying an accepted trial's limits, criterion and goals"""
    tenant().plants.drop_carried(path.key)
    return no_content()


@routes.post(
    "/<key>/forecasts",
    request_body=_FORECAST,
    responses={200: content(ForecastVersion), 201: content(ForecastVersion), **_WRITE},
)
def add_forecast(path: PlantPath, header: KeyHeader, query: ForecastQuery) -> Response:
    """Post a forecast; it may be partial"""
    record, (data, form) = tenant().plants.record(path.key), _file_and_form()
    query = validate(ForecastQuery, query.to_document() | form)
    forecast, used = _read(data, record, query)
    if query.source and forecast.source and folded(query.source) != folded(forecast.source):
        raise BadInput([fault(["source"], "differs from the parameter `source`")])
    source = query.source or forecast.source or "default"
    posting = observations.Posting(forecast, source, query.mode, query.file_options(), used, query.forget)
    if query.dry_run:
        return as_json(observations.as_if_posted(record, posting)[0])
    once = idempotent(header, [hashlib.sha256(data).hexdigest(), form])
    version = observations.add_forecast(tenant().plants, path.key, posting, once)
    return as_json(
        version, 201, location=f"/v1/plants/{quote(path.key, safe='')}/forecasts/{version.version}"
    )


def _read(data: bytes, record: PlantRecord, query: ForecastQuery) -> tuple[Forecast, dict[str, Any]]:
    """With the options that applied. A file that does not fit the remembered ones is read without them."""
    names, given = [each.name for each in record.scenario.products], query.file_options()

    def read(options: dict[str, Any]) -> tuple[Forecast, dict[str, Any]]:
        chosen = validate(ImportOptions, options)
        return read_forecast(data, names, record.scenario.bucket, chosen, record.settings.item_map), options

    remembered = {} if query.forget else options_for(query.source or "default", query.mode, record.versions)
    if remembered.keys() <= given.keys() or _is_rows(data):
        return read(given)
    try:
        return read(remembered | given)
    except BadInput as refusal:
        try:
            return read(given)
        except BadInput:
            listing = ", ".join(f"{name}={each}" for name, each in remembered.items() if name not in given)
            hint = fault((), f"the source's remembered options applied ({listing}); `forget=true` drops them")
            raise type(refusal)([*refusal.faults, hint]) from None


def _is_rows(data: bytes) -> bool:
    """The API's own form of a forecast, which is no file."""
    return is_json(data) and isinstance(document := read_json(data), dict) and "rows" in document


def _file_and_form() -> tuple[bytes, dict[str, str]]:
    if request.mimetype != "multipart/form-data":
        return body_bytes(), {}
    check_size(request.content_length or 0)
    files = [file for _, file in request.files.items(multi=True)]
    if len(files) != 1:
        raise BadInput([fault((), f"expected one uploaded file, got {len(files)}")])
    return files[0].read(), {name: value for name, value in request.form.items() if value}


@routes.get("/<key>/forecasts", responses={200: content(ForecastPage)})
def list_forecasts(path: PlantPath, query: PageQuery) -> Response:
    """List a plant's forecast versions, newest first"""
    return as_json(observations.forecast_page(tenant().plants.record(path.key), query.cursor, query.limit))


@routes.get("/<key>/forecasts/<version>", responses={200: content(ForecastInFull)})
def get_forecast(path: VersionPath) -> Response:
    """Get one forecast version, with its quantities"""
    return as_json(observations.forecast_version(tenant().plants.record(path.key), path.version))


@routes.delete("/<key>/forecasts/<version>", responses={204: None})
def withdraw_forecast(path: VersionPath) -> Response:
    """Withdraw a forecast version; it stays in the list"""
    observations.withdraw_forecast(tenant().plants, path.key, path.version)
    return no_content()


@routes.post("/<key>/actuals", request_body=content(Actuals), responses={201: content(Actuals), **_WRITE})
def add_actuals(path: PlantPath, header: KeyHeader, query: NoQuery) -> Response:
    """Post what really happened in a period"""
    scenario, document = tenant().plants.record(path.key).scenario, json_body()
    actuals = parse_actuals(document, scenario)
    return as_json(
        observations.add_actuals(tenant().plants, path.key, actuals, idempotent(header, document)), 201
    )


@routes.get("/<key>/actuals", responses={200: content(ActualsPage)})
def list_actuals(path: PlantPath, query: PageQuery) -> Response:
    """List a plant's actuals, latest period first"""
    return as_json(observations.actuals_page(tenant().plants.record(path.key), query.cursor, query.limit))


@routes.delete("/<key>/actuals/<period>", responses={204: None})
def clear_actuals(path: PeriodPath) -> Response:
    """Clear a period's actuals"""
    observations.clear_actuals(tenant().plants, path.key, path.period)
    return no_content()


@routes.get("/<key>/accuracy", responses={200: content(AccuracyReport)})
def get_accuracy(path: PlantPath, query: NoQuery) -> Response:
    """Measure a plant's forecasts against its actual demand"""
    return as_json(tenant().runs.accuracy(tenant().plants.record(path.key)))


@routes.get("/<key>/news", responses={200: content(News)})
def get_news(path: PlantPath, query: NoQuery) -> Response:
    """Say what has been posted or taken back since the current plan was made"""
    return as_json(news_of(tenant(), path.key))


@routes.post(
    "/<key>/runs",
    request_body=content(RunRequest),
    responses={200: content(Job), 202: content(Job), **_WRITE},
)
def add_run(path: PlantPath, header: SubmitHeaders, query: NoQuery) -> Response:
    """Plan a horizon"""
    document = json_body(optional=True)
    start = validate(RunRequest, document).start
    return submitted(tenant().runs.request(path.key, start, idempotent(header, document)), header.prefer)


@routes.get("/<key>/runs", responses={200: content(RunPage)})
def list_runs(path: PlantPath, query: PageQuery) -> Response:
    """List a plant's runs, newest first"""
    return as_json(tenant().runs.page(tenant().plants.record(path.key), query.cursor, query.limit))


@routes.delete("/<key>/runs/<job>", responses={204: None, **problems({409: "Another run is the newest."})})
def withdraw_run(path: RunPath) -> Response:
    """Withdraw the newest standing run, and any decision on it"""
    tenant().runs.withdraw(path.key, path.job)
    return no_content()

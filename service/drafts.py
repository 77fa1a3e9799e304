"""Examples, the catalogue, and files read into drafts or written from them. Nothing here is stored."""

import json
from datetime import date
from pathlib import Path
from typing import Any

from flask import Response, request
from flask_openapi import APIBlueprint
from pydantic import Field

from schemas.catalogue import Catalogue, catalogue
from schemas.documents import check_size, read_json
from schemas.drafts import Draft, DraftActuals, Example, ExampleList
from schemas.errors import BadInput, Fault, fault
from schemas.forecasts import ImportOptions
from schemas.inputs import validate
from schemas.matching import Mapping, Matching
from schemas.plants import parse_actuals
from schemas.reading import parse_problem
from schemas.scenario import Scenario
from schemas.values import MAX_PERIODS
from service.answers import as_json
from service.downloads import FILE, WORKBOOK, download, with_files
from service.files.importing.families import families_in
from service.files.importing.forecast import with_forecast
from service.files.scenarios.actuals import read_actuals
from service.files.scenarios.documents import OwnWorkbook, read_document
from service.files.scenarios.mapped import read_mapped
from service.files.scenarios.matching import match
from service.files.scenarios.own_sheets import tables_in
from service.files.scenarios.template import month_after, template_workbook
from service.files.scenarios.writing import scenario_workbook
from service.openapi import BAD_BODY, EVERY_ROUTE, content, problems
from service.requests import NoQuery, body_bytes, json_body, tenant

routes = APIBlueprint(
    "drafts", __name__, url_prefix="/v1", abp_tags=[{"name": "Scenarios"}], abp_responses=EVERY_ROUTE
)

# A wheel carries the examples inside this package; a checkout has them beside it.
_PACKAGED = Path(__file__).with_name("example_files")
_EXAMPLES = _PACKAGED if _PACKAGED.is_dir() else Path(__file__).parents[1] / "examples"
_A_WORKBOOK = with_files({"description": "The workbook."}, WORKBOOK)


class TemplateQuery(NoQuery):
    start: str | None = Field(
        None, description="Such as 2027-01, 2027-W05 or 2027-Q1. By default, next month."
    )
    periods: int = Field(12, ge=1, le=MAX_PERIODS)


class ActualsQuery(NoQuery):
    plant: str = Field(description="The key of the plant whose products and classes the file names.")
    period: str | None = Field(None, description="Needed if the file does not say it, or has several.")


def _parts(*names: str) -> dict[str, Any]:
    schema = {"type": "object", "properties": dict.fromkeys(names, FILE), "required": [names[0]]}
    return {"required": True, "content": {"multipart/form-data": {"schema": schema}}}


@routes.get("/examples", responses={200: content(ExampleList)})
def list_examples(query: NoQuery) -> Response:
    """List the published example scenarios"""
    paths = sorted(_EXAMPLES.glob("*.json"), key=lambda path: path.stem)
    items = [Example(name=path.stem, scenario=read_json(path.read_bytes())) for path in paths]
    return as_json(ExampleList(items=items))


@routes.get("/catalogue", responses={200: content(Catalogue)})
def show_catalogue(query: NoQuery) -> Response:
    """Name and describe every scenario field, plan quantity, cost and criterion"""
    return as_json(catalogue())


@routes.get("/scenarios/template", responses={200: _A_WORKBOOK})
def get_template(query: TemplateQuery) -> Response:
    """Get a workbook with a small plant to type over"""
    data = template_workbook(query.start or month_after(date.today()), query.periods)
    return download(data, "mcapp-template.xlsx", WORKBOOK)


@routes.post(
    "/scenarios/workbook",
    request_body=content(Scenario) | {"required": True},
    responses={200: _A_WORKBOOK, **BAD_BODY},
)
def write_workbook(query: NoQuery) -> Response:
    """Turn a scenario into a workbook. It may be a draft that still has errors"""
    return download(scenario_workbook(json_body()), "scenario.xlsx", WORKBOOK)


@routes.post(
    "/scenarios/read",
    request_body=_parts("scenario", "forecast", "mapping"),
    responses={200: content(Draft, description="The scenario, which may still have errors."), **BAD_BODY},
)
def read_scenario(query: ImportOptions) -> Response:
    """Read a scenario, as JSON or a workbook, and perhaps a forecast into it, without planning

    A scenario without products takes its families from the forecast. A workbook in a layout of its own needs
    the `mapping` of `POST /v1/scenarios/match`.
    """
    parts = _uploaded("scenario", "forecast", "mapping")
    try:
        mapping = _mapping(parts)
        data = parts["scenario"]
        reading = read_mapped(tables_in(data), mapping) if mapping else read_document(data)
    except OwnWorkbook as error:
        return as_json(Draft(scenario={}, errors=error.faults[:1], report=None, needs_matching=True))
    document, report = reading.document, None
    if "forecast" in parts:
        if isinstance(document, dict) and not document.get("products"):
            document["products"] = [{"name": name} for name in families_in(parts["forecast"], query)]
        document, forecast = with_forecast(document, parts["forecast"], query)
        report = forecast.report
    errors = reading.located(_faults_of(document))
    try:
        draft = Draft(scenario=document, errors=errors, report=report, warnings=reading.warnings)
        json.dumps(document, allow_nan=False)
        return as_json(draft)
    except (ValueError, RecursionError):
        # No object, or one with NaN or broken text in it: it cannot be handed back to be corrected.
        raise BadInput(errors) from None


@routes.post(
    "/scenarios/match",
    request_body=_parts("scenario", "mapping"),
    responses={200: content(Matching), **BAD_BODY},
)
def match_workbook(query: NoQuery) -> Response:
    """List the sheets and columns of a workbook in a layout of its own, and suggest a field for each

    Of a `mapping`, only each sheet's `header_row` is used.
    """
    parts = _uploaded("scenario", "mapping")
    return as_json(match(tables_in(parts["scenario"]), _mapping(parts)))


@routes.post(
    "/actuals/read",
    request_body=with_files(_parts("actuals"), "text/csv", WORKBOOK),
    responses={200: content(DraftActuals), **BAD_BODY, **problems({404: "There is no such plant."})},
)
def read_actuals_file(query: ActualsQuery) -> Response:
    """Read a period's actuals from a CSV file or a workbook, without posting them"""
    scenario = tenant().plants.record(query.plant).scenario
    data = _uploaded("actuals")["actuals"] if request.mimetype == "multipart/form-data" else body_bytes()
    reading, errors = read_actuals(data, scenario, query.period), []
    try:
        parse_actuals(reading.document, scenario)
    except BadInput as error:
        errors = reading.located(error.faults)
    return as_json(DraftActuals(actuals=reading.document, errors=errors, warnings=reading.warnings))


def _uploaded(required: str, *optional: str) -> dict[str, bytes]:
    """A mapping may also come as a plain field."""
    check_size(request.content_length or 0)
    parts = [(name, file.read()) for name, file in request.files.items(multi=True)]
    parts += [
        (name if name == "mapping" else "", text.encode()) for name, text in request.form.items(multi=True)
    ]
    found = dict(parts)
    if len(found) < len(parts) or required not in found or not found.keys() <= {required, *optional}:
        others = f", and perhaps {' and '.join(f'`{each}`' for each in optional)}" if optional else ""
        raise BadInput([fault((), f"expected an uploaded file `{required}`{others}")])
    return found


def _mapping(parts: dict[str, bytes]) -> Mapping | None:
    try:
        return validate(Mapping, read_json(parts["mapping"])) if "mapping" in parts else None
    except BadInput as error:
        raise error.within("mapping") from None


def _faults_of(document: Any) -> list[Fault]:
    try:
        parse_problem(document)
    except BadInput as error:
        return error.faults
    return []

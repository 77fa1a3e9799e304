"""/v1/examples and /v1/scenarios/read. Neither stores anything."""

import json
from pathlib import Path
from typing import Any

from flask import Response, request
from flask_openapi import APIBlueprint

from schemas.catalogue import Catalogue, catalogue
from schemas.documents import check_size, read_json
from schemas.drafts import Draft, Example, ExampleList
from schemas.errors import BadInput, Fault, fault
from schemas.forecasts import ImportOptions
from schemas.reading import parse_problem
from service.answers import as_json
from service.files.importing.families import families_in
from service.files.importing.forecast import with_forecast
from service.openapi import BAD_BODY, EVERY_ROUTE, content
from service.requests import NoQuery

routes = APIBlueprint(
    "drafts", __name__, url_prefix="/v1", abp_tags=[{"name": "Scenarios"}], abp_responses=EVERY_ROUTE
)

# A wheel carries the examples inside this package; a checkout has them beside it.
_PACKAGED = Path(__file__).with_name("example_files")
_EXAMPLES = _PACKAGED if _PACKAGED.is_dir() else Path(__file__).parents[1] / "examples"
_FILE = {"type": "string", "format": "binary"}
_PARTS = {"type": "object", "properties": {"scenario": _FILE, "forecast": _FILE}, "required": ["scenario"]}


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


@routes.post(
    "/scenarios/read",
    request_body={"required": True, "content": {"multipart/form-data": {"schema": _PARTS}}},
    responses={200: content(Draft, description="The scenario, which may still have errors."), **BAD_BODY},
)
def read_scenario(query: ImportOptions) -> Response:
    """Read a scenario file, and perhaps a forecast into it, without planning

    A scenario without products takes its families from the forecast.
    """
    check_size(request.content_length or 0)
    names = sorted(name for name, _ in request.files.items(multi=True))
    if request.form or names not in (["scenario"], ["forecast", "scenario"]):
        raise BadInput([fault((), "expected an uploaded file `scenario`, and perhaps another, `forecast`")])
    document, report = read_json(request.files["scenario"].read()), None
    if "forecast" in names:
        data = request.files["forecast"].read()
        if isinstance(document, dict) and not document.get("products"):
            document["products"] = [{"name": name} for name in families_in(data, query)]
        document, forecast = with_forecast(document, data, query)
        report = forecast.report
    errors = _faults_of(document)
    try:
        draft = Draft(scenario=document, errors=errors, report=report)
        json.dumps(document, allow_nan=False)
        return as_json(draft)
    except (ValueError, RecursionError):
        # No object, or one with NaN or broken text in it: it cannot be handed back to be corrected.
        raise BadInput(errors) from None


def _faults_of(document: Any) -> list[Fault]:
    try:
        parse_problem(document)
    except BadInput as error:
        return error.faults
    return []

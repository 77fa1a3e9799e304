"""/v1/jobs"""

import json
from typing import Literal

from flask import Response, abort, request
from flask_openapi import APIBlueprint
from pydantic import BaseModel, Field

from schemas.jobs import Job, JobPage
from schemas.linear import LinearProblem
from schemas.result import Alternatives, Result
from schemas.rolling import RollingResult
from schemas.scenario import Scenario
from service.answers import as_json, job_answer, no_content, scenario_of, submitted
from service.downloads import WORKBOOK, download, with_files
from service.files.exporting.delimited import result_csv
from service.files.exporting.workbook import result_workbook
from service.files.scenarios.documents import read_document
from service.files.scenarios.writing import scenario_workbook
from service.openapi import BAD_BODY, EVERY_ROUTE, content, problems
from service.requests import (
    KeyHeader,
    NoQuery,
    PageQuery,
    SubmitHeaders,
    WaitHeader,
    body_bytes,
    idempotent,
    tenant,
)
from service.waiting import job_after_wait
from store.jobs import NewJob
from store.lanes import lane_for

routes = APIBlueprint(
    "jobs", __name__, url_prefix="/v1/jobs", abp_tags=[{"name": "Jobs"}], abp_responses=EVERY_ROUTE
)

_THE_JOB = {200: content(Job, description="The job."), **problems({404: "There is no such job."})}
_MEDIA_TYPES = {
    "application/json": "json",
    "text/csv": "csv",
    "application/vnd.openxmlformats-officedocument.spreadsheetml.sheet": "xlsx",
}
_RESULT = content(RollingResult, Result, Alternatives, description="The result.")
_RESULT["content"] = {
    media: {"schema": {"type": "string", "format": "binary"}} for media in _MEDIA_TYPES
} | _RESULT["content"]
_EXAMPLE = {
    "start": "2027-01",
    "products": [{"name": "pumps", "demand": [900, 1400, 1100], "holding_cost": 4}],
    "workforce": {
        "classes": [{"name": "fitters", "initial": 10, "wage": 3000, "productivity": 100}],
        "hire_cost": 1500,
        "fire_cost": 2500,
        "overtime_fraction": 0.2,
    },
}


class JobPath(BaseModel):
    id: str


class SubmitQuery(NoQuery):
    warm_start: str | None = Field(
        None, description="A job whose basis, and limits where none are set, to use."
    )


class ScenarioQuery(BaseModel):
    format: Literal["json", "xlsx"] = "json"


class ResultQuery(NoQuery):
    format: Literal["json", "csv", "xlsx"] | None = Field(None, description="By default, as `Accept` says.")


@routes.post(
    "",
    request_body=with_files(content(Scenario, LinearProblem, example=_EXAMPLE), WORKBOOK)
    | {"required": True},
    responses={
        200: content(Job, description="The job has ended."),
        202: content(Job, description="The job is stored and has not ended yet."),
        **BAD_BODY,
        **problems({404: "There is no job to start from."}),
    },
)
def submit_job(header: SubmitHeaders, query: SubmitQuery) -> Response:
    """Plan a scenario, sent as JSON or as a workbook"""
    reading = read_document(body_bytes())
    problem = reading.problem()
    after = [tenant().jobs.get(query.warm_start).summary.id] if query.warm_start else []
    fields = {
        "name": problem.name,
        "warm_start": query.warm_start,
        "file_warnings": "\n".join(reading.warnings),
    }
    job = NewJob("plan", problem.to_json(), lane_for(problem), fields, after)
    return submitted(tenant().jobs.submit(job, idempotent(header, reading.document)), header.prefer)


@routes.get("", responses={200: content(JobPage, description="Jobs without their results.")})
def list_jobs(query: PageQuery) -> Response:
    """List jobs, newest first"""
    return as_json(tenant().jobs.page(query.cursor, query.limit))


@routes.get("/<id>", responses=_THE_JOB)
def get_job(path: JobPath, header: WaitHeader) -> Response:
    """Poll a job"""
    return job_answer(job_after_wait(path.id, header.prefer, "result"))


@routes.get(
    "/<id>/result",
    responses=_THE_JOB | {200: _RESULT} | problems({409: "No result."}),
)
def get_result(path: JobPath, header: WaitHeader, query: ResultQuery) -> Response:
    """Get a job's result alone, as JSON, CSV or a workbook"""
    job = job_after_wait(path.id, header.prefer, "result")
    if (result := job.parts["result"]) is None:
        abort(409, f"The job has no result: its state is {job.summary.state}.")
    form = query.format or _MEDIA_TYPES.get(request.accept_mimetypes.best_match(_MEDIA_TYPES) or "", "json")
    if form == "json":
        return Response(result, mimetype="application/json")
    if job.summary.kind == "alternatives":
        abort(409, "Alternatives come as JSON only. Make one a trial to export its plan.")
    data = (
        result_csv(json.loads(result))
        if form == "csv"
        else result_workbook(json.loads(result), job.summary.name)
    )
    headers = {
        "Content-Disposition": f'attachment; filename="plan-{job.summary.id[:8]}.{form}"',
        "Vary": "Accept",
    }
    return Response(
        data, headers=headers, mimetype=next(media for media, name in _MEDIA_TYPES.items() if name == form)
    )


@routes.get(
    "/<id>/scenario",
    responses=_THE_JOB
    | {200: with_files(content(Scenario, LinearProblem), WORKBOOK)}
    | problems({409: "It is not known yet, or has no workbook."}),
)
def get_scenario(path: JobPath, query: ScenarioQuery) -> Response:
    """Get the scenario that a job solves, as JSON or a workbook"""
    job = tenant().jobs.get(path.id, "input", "solved")
    scenario = scenario_of(job)
    if query.format == "json":
        return Response(json.dumps(scenario), mimetype="application/json")
    if scenario.get("kind") == "linear":
        abort(409, "A linear problem has no workbook. It comes as JSON only.")
    return download(scenario_workbook(scenario), f"scenario-{job.summary.id[:8]}.xlsx", WORKBOOK)


@routes.post("/<id>/cancel", responses=_THE_JOB | problems({409: "The job has already succeeded or failed."}))
def cancel_job(path: JobPath, header: KeyHeader) -> Response:
    """Cancel a job that is queued or running"""
    tenant().jobs.cancel(path.id)
    job = tenant().jobs.get(path.id, "result")
    if job.summary.state != "cancelled":
        abort(409, f"The job has already {job.summary.state}.")
    return job_answer(job)


@routes.delete(
    "/<id>", responses={204: None, 404: _THE_JOB[404], **problems({409: "It is part of a study or plant."})}
)
def delete_job(path: JobPath) -> Response:
    """Delete a job and its result, stopping it if it runs"""
    tenant().jobs.delete(path.id)
    return no_content()

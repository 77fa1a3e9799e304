"""/v1/jobs"""

import json
from contextlib import suppress
from typing import Literal

from flask import Response, abort, request
from flask_openapi import APIBlueprint
from pydantic import BaseModel, Field

from schemas.alerts import Alerts
from schemas.inputs import validate
from schemas.jobs import Job, JobPage, JobSummary, NewName
from schemas.linear import LinearProblem
from schemas.result import Alternatives, Result
from schemas.rolling import RollingResult
from schemas.scenario import Scenario
from service.answers import as_json, job_answer, no_content, scenario_of, submitted
from service.downloads import WORKBOOK, download, with_files
from service.files.exporting.delimited import result_csv
from service.files.exporting.workbook import result_workbook
from service.files.reporting.alerts import alerts
from service.files.reporting.figures import Figures
from service.files.reporting.report import STYLE_SOURCE, result_report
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
    json_body,
    tenant,
)
from service.waiting import job_after_wait
from store.connection import NotFound
from store.jobs import NewJob, StoredJob
from store.lanes import lane_for

routes = APIBlueprint(
    "jobs", __name__, url_prefix="/v1/jobs", abp_tags=[{"name": "Jobs"}], abp_responses=EVERY_ROUTE
)

_THE_JOB = {200: content(Job, description="The job."), **problems({404: "There is no such job."})}
# Without text/html: many clients that expect JSON accept that first, by default.
_MEDIA_TYPES = {"application/json": "json", "text/csv": "csv", WORKBOOK: "xlsx"}
_RESULT = with_files(
    content(RollingResult, Result, Alternatives, description="The result."), "text/csv", WORKBOOK, "text/html"
)
_POLICY = f"default-src 'none'; style-src {STYLE_SOURCE}"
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
    format: Literal["json", "csv", "xlsx", "html"] | None = Field(
        None, description="By default, as `Accept` says; `html` only if asked for here."
    )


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
        "currency": problem.currency if isinstance(problem, Scenario) else None,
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
    """Get a job's result alone, as JSON, CSV, a workbook, or a report to print"""
    job = job_after_wait(path.id, header.prefer, "result")
    result = _result_of(job)
    form = query.format or _MEDIA_TYPES.get(request.accept_mimetypes.best_match(_MEDIA_TYPES) or "", "json")
    if form == "json":
        return Response(result, mimetype="application/json")
    if job.summary.kind == "alternatives":
        abort(409, "Alternatives come as JSON only. Make one a trial to export its plan.")
    summary, name = job.summary, f"plan-{job.summary.id[:8]}.{form}"
    if form == "html":
        headers = {"Content-Disposition": f'inline; filename="{name}"', "Content-Security-Policy": _POLICY}
        return Response(_report(job), headers=headers, mimetype="text/html")
    if form == "csv":
        response = download(result_csv(json.loads(result)), name, "text/csv")
    else:
        figures = _figures(job)
        response = download(result_workbook(figures.result, summary.name, figures.scenario), name, WORKBOOK)
    response.vary.add("Accept")
    return response


@routes.get("/<id>/alerts", responses=_THE_JOB | {200: content(Alerts)} | problems({409: "No result."}))
def get_alerts(path: JobPath, header: WaitHeader, query: NoQuery) -> Response:
    """List a result's shortages, full machines, and stock far above cover"""
    job = job_after_wait(path.id, header.prefer, "result")
    if job.summary.kind == "alternatives":
        abort(409, "Alternatives have no alerts. Make one a trial to get its plan.")
    return as_json(Alerts(items=alerts(_figures(job))))


def _result_of(job: StoredJob) -> bytes:
    if (result := job.parts["result"]) is None:
        abort(409, f"The job has no result: its state is {job.summary.state}.")
    return result


def _figures(job: StoredJob) -> Figures:
    result = json.loads(_result_of(job))
    scenario = result.get("scenario") or tenant().jobs.get(job.summary.id, "input", "solved").scenario()
    return Figures(result, scenario or {})


def _report(job: StoredJob) -> bytes:
    summary, study = job.summary, None
    with suppress(NotFound):  # A plant keeps an accepted trial's job when its study is deleted.
        study = tenant().studies.record(summary.study) if summary.study else None
    acceptance = study.summary.acceptance if study else None
    if study and acceptance and study.trials[acceptance.trial - 1]["job"] != summary.id:
        acceptance = None
    return result_report(_figures(job), summary.name, summary.ended_at, acceptance, is_trial=bool(study))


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


@routes.patch(
    "/<id>", request_body=content(NewName), responses=_THE_JOB | {200: content(JobSummary), **BAD_BODY}
)
def rename_job(path: JobPath, query: NoQuery) -> Response:
    """Rename a job"""
    tenant().jobs.get(path.id)  # an unknown job is a 404, whatever the body
    tenant().jobs.rename(path.id, validate(NewName, json_body()).name)
    return as_json(tenant().jobs.get(path.id).summary)


@routes.delete(
    "/<id>", responses={204: None, 404: _THE_JOB[404], **problems({409: "It is part of a study or plant."})}
)
def delete_job(path: JobPath) -> Response:
    """Delete a job and its result, stopping it if it runs"""
    tenant().jobs.delete(path.id)
    return no_content()

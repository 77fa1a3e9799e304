"""/v1/jobs"""

from flask import Response, abort
from flask_openapi import APIBlueprint
from pydantic import BaseModel

from schemas.jobs import Job, JobPage
from schemas.reading import parse_scenario
from schemas.result import Result
from schemas.scenario import Scenario
from service.openapi import BAD_BODY, EVERY_ROUTE, content, problems
from service.requests import (
    KeyHeader,
    NoQuery,
    PageQuery,
    SubmitHeaders,
    WaitHeader,
    idempotent,
    json_body,
    store,
)
from service.waiting import job_after_wait
from store.jobs import StoredJob

routes = APIBlueprint(
    "jobs", __name__, url_prefix="/v1/jobs", abp_tags=[{"name": "Jobs"}], abp_responses=EVERY_ROUTE
)

_THE_JOB = {200: content(Job, description="The job."), **problems({404: "There is no such job."})}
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


@routes.post(
    "",
    request_body=content(Scenario, example=_EXAMPLE) | {"required": True},
    responses={
        200: content(Job, description="The job has ended."),
        202: content(Job, description="The job is stored and has not ended yet."),
        **BAD_BODY,
    },
)
def submit_job(header: SubmitHeaders, query: NoQuery) -> Response:
    """Plan a scenario"""
    document = json_body()
    scenario = parse_scenario(document)
    job_id = store().jobs.submit("plan", scenario.to_json(), scenario.name, idempotent(header, document))
    job = _found(job_after_wait(job_id, header.prefer))
    response = _job_response(job)
    response.status_code = 200 if job.summary.has_ended else 202
    response.location = f"/v1/jobs/{job_id}"
    return response


@routes.get("", responses={200: content(JobPage, description="Jobs without their results.")})
def list_jobs(query: PageQuery) -> Response:
    """List jobs, newest first"""
    page = store().jobs.page(int(query.cursor) if query.cursor else None, query.limit)
    return Response(page.model_dump_json(), mimetype="application/json")


@routes.get("/<id>", responses=_THE_JOB)
def get_job(path: JobPath, header: WaitHeader) -> Response:
    """Poll a job"""
    return _job_response(_found(job_after_wait(path.id, header.prefer)))


@routes.get(
    "/<id>/result",
    responses=_THE_JOB | {200: content(Result, description="The result.")} | problems({409: "No result."}),
)
def get_result(path: JobPath, header: WaitHeader, query: NoQuery) -> Response:
    """Get a job's result alone"""
    job = _found(job_after_wait(path.id, header.prefer))
    if job.result is None:
        abort(409, f"The job has no result: its state is {job.summary.state}.")
    return Response(job.result, mimetype="application/json")


@routes.post("/<id>/cancel", responses=_THE_JOB | problems({409: "The job has already succeeded or failed."}))
def cancel_job(path: JobPath, header: KeyHeader) -> Response:
    """Cancel a job that is queued or running"""
    store().jobs.cancel(path.id)
    job = _found(store().jobs.get(path.id))
    if job.summary.state != "cancelled":
        abort(409, f"The job has already {job.summary.state}.")
    return _job_response(job)


@routes.delete("/<id>", responses={204: None, 404: _THE_JOB[404]})
def delete_job(path: JobPath) -> Response:
    """Delete a job and its result, stopping it if it runs"""
    if not store().jobs.delete(path.id):
        _found(None)
    response = Response(status=204)
    del response.headers["Content-Type"]
    return response


def _found(job: StoredJob | None) -> StoredJob:
    if job is None:
        abort(404, "There is no job with this id.")
    return job


def _job_response(job: StoredJob) -> Response:
    # A result can be tens of megabytes, so its JSON is spliced in rather than parsed and written again.
    head = job.summary.model_dump_json().encode().removesuffix(b"}")
    response = Response(b'%s,"result":%s}' % (head, job.result or b"null"), mimetype="application/json")
    if not job.summary.has_ended:
        response.headers["Retry-After"] = "1"
    return response

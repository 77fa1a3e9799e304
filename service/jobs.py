"""/v1/jobs"""

from flask import Response, abort
from flask_openapi import APIBlueprint
from pydantic import BaseModel

from schemas.jobs import Job, JobPage
from schemas.linear import LinearProblem
from schemas.reading import parse_problem
from schemas.result import Alternatives, Result
from schemas.scenario import Scenario
from service.answers import as_json, job_answer, no_content, submitted
from service.openapi import BAD_BODY, EVERY_ROUTE, content, problems
from service.requests import (
    KeyHeader,
    NoQuery,
    PageQuery,
    SubmitHeaders,
    WaitHeader,
    idempotent,
    json_body,
    tenant,
)
from service.waiting import job_after_wait
from store.jobs import NewJob
from store.lanes import lane_for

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
    request_body=content(Scenario, LinearProblem, example=_EXAMPLE) | {"required": True},
    responses={
        200: content(Job, description="The job has ended."),
        202: content(Job, description="The job is stored and has not ended yet."),
        **BAD_BODY,
    },
)
def submit_job(header: SubmitHeaders, query: NoQuery) -> Response:
    """Plan a scenario"""
    document = json_body()
    problem = parse_problem(document)
    job = NewJob("plan", problem.to_json(), lane_for(problem), {"name": problem.name})
    return submitted(tenant().jobs.submit(job, idempotent(header, document)), header.prefer)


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
    responses=_THE_JOB
    | {200: content(Result, Alternatives, description="The result.")}
    | problems({409: "No result."}),
)
def get_result(path: JobPath, header: WaitHeader, query: NoQuery) -> Response:
    """Get a job's result alone"""
    job = job_after_wait(path.id, header.prefer, "result")
    if job.parts["result"] is None:
        abort(409, f"The job has no result: its state is {job.summary.state}.")
    return Response(job.parts["result"], mimetype="application/json")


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

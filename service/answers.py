"""The forms that successful answers take."""

from typing import Any

from flask import Response
from pydantic import BaseModel

from service.waiting import job_after_wait
from store.connection import WrongState
from store.jobs import StoredJob


def as_json(model: BaseModel, status: int = 200, *, location: str | None = None) -> Response:
    headers = {"Location": location} if location else {}
    return Response(model.model_dump_json(by_alias=True), status, headers, mimetype="application/json")


def no_content() -> Response:
    response = Response(status=204)
    del response.headers["Content-Type"]
    return response


def job_answer(job: StoredJob) -> Response:
    # A result can be tens of megabytes, so its JSON is spliced in rather than parsed and written again.
    head = job.summary.model_dump_json().encode().removesuffix(b"}")
    response = Response(
        b'%s,"result":%s}' % (head, job.parts["result"] or b"null"), mimetype="application/json"
    )
    if not job.summary.has_ended:
        response.headers["Retry-After"] = "1"
    return response


def scenario_of(job: StoredJob) -> dict[str, Any]:
    if (scenario := job.scenario()) is None:
        raise WrongState("This job has not solved a scenario.")
    return scenario


def submitted(job_id: str, prefer: str | None) -> Response:
    job = job_after_wait(job_id, prefer, "result")
    response = job_answer(job)
    response.status_code = 200 if job.summary.has_ended else 202
    response.location = f"/v1/jobs/{job_id}"
    return response

"""/v1/studies"""

from flask import Response
from flask_openapi import APIBlueprint
from pydantic import BaseModel, Field

from ledger.comparing import changes, differences, movement
from ledger.plans import RunNotes
from schemas.comparing import Comparison
from schemas.errors import BadInput, fault
from schemas.inputs import validate
from schemas.jobs import Job
from schemas.reading import parse_problem
from schemas.studies import (
    AcceptRequest,
    AlternativesRequest,
    Study,
    StudyChange,
    StudyPage,
    StudyRequest,
    Trial,
    TrialInFull,
    TrialRequest,
)
from service.answers import as_json, no_content, scenario_of, submitted
from service.openapi import BAD_BODY, EVERY_ROUTE, content, problems
from service.requests import KeyHeader, NoQuery, PageQuery, SubmitHeaders, idempotent, json_body, tenant
from service.waiting import job_after_wait
from store.connection import NotFound, WrongState
from store.jobs import StoredJob
from store.study_records import trial_view

routes = APIBlueprint(
    "studies",
    __name__,
    url_prefix="/v1/studies",
    abp_tags=[{"name": "Studies"}],
    abp_responses=EVERY_ROUTE | problems({404: "There is no such study or trial."}),
)
_POST = BAD_BODY | problems({409: "The study, or the job named, is not in a state that allows this."})


class StudyPath(BaseModel):
    id: str


class TrialPath(StudyPath):
    number: int = Field(ge=1)


class Pair(NoQuery):
    a: int = Field(ge=1)
    b: int = Field(ge=1)


@routes.post("", request_body=content(StudyRequest), responses={201: content(Study), **_POST})
def open_study(header: SubmitHeaders, query: NoQuery) -> Response:
    """Open a study; trial 1 minimizes total cost, or maximizes profit"""
    document = json_body()
    asked = validate(StudyRequest, document)
    if (asked.scenario is None) == (asked.job is None):
        raise BadInput([fault((), "expected either `scenario` or `job`")])
    source = None if asked.job is None else tenant().jobs.get(asked.job, "input", "solved", "notes")
    try:
        problem = parse_problem(_to_study(source) if source else asked.scenario)
    except BadInput as error:
        raise error.within("scenario") from None
    study_id = tenant().studies.create(problem, asked.name, source, idempotent(header, document))
    job_after_wait(tenant().studies.record(study_id).trials[0]["job"], header.prefer)
    return as_json(tenant().studies.get(study_id), 201, location=f"/v1/studies/{study_id}")


def _to_study(job: StoredJob) -> dict[str, object]:
    """The ceiling that a run put on its own cost is no goal of the user's, and must not narrow the study."""
    notes = job.parsed("notes")
    goals = RunNotes(**notes).goals_without_ceiling if notes else None
    return scenario_of(job) | ({} if goals is None else {"goals": goals})


@routes.get("", responses={200: content(StudyPage)})
def list_studies(query: PageQuery) -> Response:
    """List studies, newest first"""
    return as_json(tenant().studies.page(query.cursor, query.limit))


@routes.get("/<id>", responses={200: content(Study)})
def get_study(path: StudyPath) -> Response:
    """Get a study, with each trial's edits, criteria and gains"""
    return as_json(tenant().studies.get(path.id))


@routes.patch("/<id>", request_body=content(StudyChange), responses={200: content(Study), **BAD_BODY})
def rename_study(path: StudyPath, query: NoQuery) -> Response:
    """Rename a study"""
    tenant().studies.record(path.id)  # an unknown study is a 404, whatever the body
    tenant().studies.rename(path.id, validate(StudyChange, json_body()).name)
    return as_json(tenant().studies.get(path.id))


@routes.delete("/<id>", responses={204: None})
def delete_study(path: StudyPath) -> Response:
    """Delete a study and its jobs"""
    tenant().studies.delete(path.id)
    return no_content()


@routes.post("/<id>/trials", request_body=content(TrialRequest), responses={201: content(Trial), **_POST})
def add_trial(path: StudyPath, header: SubmitHeaders, query: NoQuery) -> Response:
    """Improve a criterion, or change some values"""
    document = json_body(optional=True)
    job_id = tenant().studies.add_trial(
        path.id, validate(TrialRequest, document), idempotent(header, document)
    )
    entry = next(each for each in reversed(tenant().studies.record(path.id).trials) if each["job"] == job_id)
    trial = trial_view(entry, job_after_wait(job_id, header.prefer, "digest"))
    return as_json(trial, 201, location=f"/v1/studies/{path.id}/trials/{trial.number}")


@routes.get("/<id>/trials/<number>", responses={200: content(TrialInFull)})
def get_trial(path: TrialPath) -> Response:
    """Get a trial, with the scenario that it solved"""
    entry, job = _trial(path.id, path.number, "digest", "solved")
    shown = trial_view(entry, job).model_dump(by_alias=True)
    goals = tenant().studies.goals_after(tenant().studies.input_of(entry))
    return as_json(
        TrialInFull.model_validate(shown | {"scenario": job.parsed("solved"), "next_goals": goals})
    )


@routes.get(
    "/<id>/compare", responses={200: content(Comparison), **problems({409: "A trial has not been solved."})}
)
def compare_trials(path: StudyPath, query: Pair) -> Response:
    """Compare two trials"""
    jobs = [_trial(path.id, number, "solved", "result")[1] for number in (query.a, query.b)]
    if not all(job.parts["result"] for job in jobs):
        raise WrongState("Both trials must have been solved.")
    a, b = (job.parsed("result") for job in jobs)
    comparison = Comparison(
        a=query.a,
        b=query.b,
        scenario=differences(jobs[0].parsed("solved"), jobs[1].parsed("solved")),
        criteria=changes(a["criteria"], b["criteria"]),
        values=changes(a["values"], b["values"]),
        plan=movement(a, b),
    )
    return as_json(comparison)


@routes.post("/<id>/accept", request_body=content(AcceptRequest), responses={200: content(Study), **_POST})
def accept_trial(path: StudyPath, header: KeyHeader, query: NoQuery) -> Response:
    """Record which trial is the decision, who took it and why"""
    document = json_body()
    tenant().studies.accept(path.id, validate(AcceptRequest, document), idempotent(header, document))
    return as_json(tenant().studies.get(path.id))


@routes.post(
    "/<id>/alternatives",
    request_body=content(AlternativesRequest),
    responses={200: content(Job), 202: content(Job), **_POST},
)
def add_alternatives(path: StudyPath, header: SubmitHeaders, query: NoQuery) -> Response:
    """Look for other plans, as a job"""
    document = json_body()
    asked = validate(AlternativesRequest, document)
    return submitted(
        tenant().studies.add_alternatives(path.id, asked, idempotent(header, document)), header.prefer
    )


def _trial(study_id: str, number: int, *parts: str) -> tuple[dict[str, object], StoredJob]:
    trials = tenant().studies.record(study_id).trials
    if number > len(trials):
        raise NotFound(f"The study has no trial {number}.")
    return trials[number - 1], tenant().jobs.get(trials[number - 1]["job"], *parts)

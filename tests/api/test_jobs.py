import json
from concurrent.futures import ThreadPoolExecutor

import pytest

from schemas.documents import MAX_BYTES
from schemas.jobs import Job
from tests.support.processes import Client, eventually
from tests.support.scenarios import case, endless, small

WAIT = {"Prefer": "wait=60"}


@pytest.fixture
def busy(api):
    """A job that holds the only worker."""
    job_id = api.running(endless())
    yield job_id
    api.delete(f"/v1/jobs/{job_id}")


def newest(api):
    return api.get("/v1/jobs?limit=1").json()["items"]


def test_a_job_is_accepted_then_polled(api, busy):
    response = api.post("/v1/jobs", json=case("holt"))
    assert (response.status_code, response.json()["state"], response.json()["result"]) == (
        202,
        "queued",
        None,
    )
    location = response.headers["Location"]
    assert api.get(f"{location}/result").status_code == 409
    api.post(f"/v1/jobs/{busy}/cancel")
    job = api.get(location, headers=WAIT).json()
    assert (Job.model_validate(job).state, job["name"]) == ("succeeded", "holt")
    assert api.get(f"{location}/result").json() == job["result"]


def test_waiting_on_the_post_gives_the_plan(api):
    response = api.post("/v1/jobs", json=small(), headers={"Prefer": "respond-async, wait=60"})
    assert (response.status_code, response.json()["result"]["criteria"]["total_cost"]) == (200, 3000)


def test_a_wait_that_runs_out_gives_the_job_as_it_is(api, busy):
    assert api.get(f"/v1/jobs/{busy}", headers={"Prefer": "wait=1"}).json()["state"] == "running"


def test_an_infeasible_scenario_is_a_job_that_succeeded(api):
    assert api.plan(small(limits={"workforce_max": 1}))["status"] == "infeasible"


def test_waiting_clients_block_nobody(api, busy):
    with ThreadPoolExecutor(200) as pool:
        waiters = [pool.submit(Client(api.url).ended, busy) for _ in range(200)]
        eventually(lambda: all(waiter.running() for waiter in waiters))
        assert Client(api.url).get(f"/v1/jobs/{busy}", headers={"Prefer": "wait=1"}).ok
        assert not any(waiter.done() for waiter in waiters)
        Client(api.url).post(f"/v1/jobs/{busy}/cancel")
        assert {waiter.result()["state"] for waiter in waiters} == {"cancelled"}


@pytest.mark.parametrize("whole_workers", [False, True])
def test_cancelling_frees_the_worker(api, whole_workers):
    job_id = api.running(endless(whole_workers))
    api.get(f"/v1/jobs/{job_id}", headers={"Prefer": "wait=2"})
    for _ in range(2):
        assert api.post(f"/v1/jobs/{job_id}/cancel").json()["state"] == "cancelled"
    assert api.plan(small())["status"] == "optimal"
    assert (api.job(job_id)["state"], api.job(job_id)["result"]) == ("cancelled", None)


def test_a_job_cancelled_in_the_queue_never_runs(api, busy):
    job_id = api.submit(small())
    for each in (job_id, busy):
        api.post(f"/v1/jobs/{each}/cancel")
    api.plan(small())
    assert (api.job(job_id)["state"], api.job(job_id)["attempts"]) == ("cancelled", 0)


def test_a_job_that_has_ended_cannot_be_cancelled(api):
    job_id = api.ended(api.submit(small()))["id"]
    assert api.post(f"/v1/jobs/{job_id}/cancel").status_code == 409
    assert api.job(job_id)["state"] == "succeeded"


def test_deleting_stops_and_removes_a_job(api, busy):
    assert api.delete(f"/v1/jobs/{busy}").status_code == 204
    assert api.get(f"/v1/jobs/{busy}").status_code == api.delete(f"/v1/jobs/{busy}").status_code == 404
    assert busy not in [job["id"] for job in newest(api)]
    assert api.plan(small())["status"] == "optimal"


def test_pages_are_steady_while_jobs_arrive(api):
    ids = [api.submit(small()) for _ in range(5)]
    first = api.get("/v1/jobs?limit=3").json()
    api.submit(small())
    second = api.get("/v1/jobs", params={"limit": 2, "cursor": first["next_cursor"]}).json()
    assert [job["id"] for job in first["items"] + second["items"]] == ids[::-1]


def test_the_same_key_and_body_give_the_same_job(api):
    key = {"Idempotency-Key": "march: {plant 1}"}
    first = api.post("/v1/jobs", json=small(), headers=key)
    again = api.post("/v1/jobs", data=json.dumps(small(), indent=4, sort_keys=True), headers=key)
    other = api.post("/v1/jobs", json=case("holt"), headers=key)
    assert again.json()["id"] == first.json()["id"] == newest(api)[0]["id"]
    assert other.status_code == 422


def test_utf16_with_any_content_type_is_read(api):
    body = json.dumps(small(name="Größe\r\n<b>"), ensure_ascii=False).encode("utf-16")
    job = api.post("/v1/jobs", data=body, headers=WAIT | {"Content-Type": "text/plain"}).json()
    assert (job["state"], job["name"]) == ("succeeded", "Größe\r\n<b>")


@pytest.mark.parametrize(
    ("body", "status", "pointer"),
    [
        (json.dumps(small({"demand": [1, float("nan"), 1]})), 422, "/products/0/demand/1"),
        ('{"name": 1, "name": 2}', 422, "/name"),
        ("null", 422, ""),
        ("{", 400, ""),
        (b" " * (MAX_BYTES + 1), 413, ""),
        (iter([json.dumps(small()).encode(), b" " * MAX_BYTES]), 413, ""),
    ],
    ids=["nan", "duplicate key", "null", "not json", "too large", "too large in chunks"],
)
def test_bad_input_is_a_problem_document_and_queues_nothing(api, body, status, pointer):
    before = [job["id"] for job in newest(api)]
    response = Client(api.url).post("/v1/jobs", data=body)
    assert (response.status_code, response.headers["Content-Type"]) == (status, "application/problem+json")
    assert [error["pointer"] for error in response.json()["errors"]] == [pointer]
    assert [job["id"] for job in newest(api)] == before


@pytest.mark.parametrize(
    ("method", "path", "status"),
    [
        ("GET", "/v1/jobs/nothing", 404),
        ("POST", "/v1/jobs/nothing/cancel", 404),
        ("GET", "/v1/nothing", 404),
        ("PUT", "/v1/jobs", 405),
        ("GET", "/v1/jobs?limit=0", 422),
        ("GET", "/v1/jobs?cursor=x", 422),
        ("GET", "/v1/jobs?limt=1", 422),
    ],
)
def test_other_errors_are_problem_documents(api, method, path, status):
    response = api.request(method, path)
    assert (response.status_code, response.json()["status"]) == (status, status)
    assert response.headers["Content-Type"] == "application/problem+json"

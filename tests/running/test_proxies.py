"""The API as proxies and caches meet it."""

import socket
from urllib.parse import urlsplit

import pytest

from tests.support.processes import MCAPP, Client, Process, answers, environment, eventually, free_port
from tests.support.scenarios import small

PREFIX = {"X-Forwarded-Prefix": "/tools/plan/"}


@pytest.mark.parametrize("sent_as", ["", "/tools/plan"])
def test_links_keep_a_forwarded_prefix_whether_or_not_the_proxy_strips_it(api, sent_as):
    job = api.post(f"{sent_as}/v1/jobs", json=small(), headers=PREFIX)
    assert job.headers["Location"] == f"/tools/plan/v1/jobs/{job.json()['id']}"
    assert api.get(f"{sent_as}/openapi.json", headers=PREFIX).json()["servers"] == [{"url": "/tools/plan"}]
    assert '<base href="/tools/plan/">' in api.get(sent_as or "/", headers=PREFIX).text


@pytest.mark.parametrize("prefix", ["//elsewhere.example", "/\\elsewhere.example", "http://a", "/%2Fa", "a"])
def test_a_prefix_that_is_no_path_is_ignored(api, prefix):
    job = api.post("/v1/jobs", json=small(), headers={"X-Forwarded-Prefix": prefix})
    assert job.headers["Location"].startswith("/v1/jobs/")


def test_a_prefix_stays_text_in_the_page(api):
    assert '<base href="/%22%3E%3Cb%3E/">' in api.get("/", headers={"X-Forwarded-Prefix": '/"><b>'}).text


@pytest.mark.parametrize(("variables", "prefix"), [({"SCRIPT_NAME": "/erp"}, "/erp"), ({}, "")])
def test_script_name_holds_and_a_stranger_sets_no_prefix(valkey, tmp_path, variables, prefix):
    port = free_port()
    settings = environment(redis_url=valkey.url, auth="off", trusted_proxies="10.0.0.0/8", api_processes=1)
    process = Process([MCAPP, "api", "--port", str(port)], tmp_path / "log", settings | variables)
    try:
        api = Client(f"http://127.0.0.1:{port}")
        eventually(lambda: answers(lambda: api.get("/readyz").ok))
        location = api.post(f"{prefix}/v1/jobs", json=small(), headers=PREFIX).headers["Location"]
        assert (location.startswith(f"{prefix}/v1/jobs/"), api.get(location).status_code) == (True, 200)
    finally:
        process.kill()


def test_answers_name_the_headers_that_they_depend_on(api):
    job = api.post("/v1/jobs", json=small(), headers={"Prefer": "wait=60"})
    path = job.headers["Location"]
    assert job.headers["Vary"] == api.get(path).headers["Vary"] == "Prefer"
    for accept in ("application/json", "text/csv"):
        vary = api.get(f"{path}/result", headers={"Accept": accept}).headers["Vary"]
        assert sorted(vary.split(", ")) == ["Accept", "Prefer"]


def test_what_the_server_itself_refuses_is_a_problem_document(api):
    for status, answer in (
        (414, api.get("/v1/jobs?" + "a" * 9000)),
        (431, api.get("/v1/jobs", headers={"X-Long": "a" * 9000})),
    ):
        assert answer.headers["Content-Type"] == "application/problem+json"
        assert answer.status_code == answer.json()["status"] == status
    with socket.create_connection(("127.0.0.1", urlsplit(api.url).port)) as connection:
        connection.sendall(b"\xe4 nonsense\r\n\r\n")
        assert b'"status":400' in connection.makefile("rb").read()


def test_a_plants_key_may_have_a_slash(api):
    keys = {"DE%2F01%25%C3%A4": "DE/01%ä", "DE%252F01": "DE%2F01", "%2Fa%2F%2Fruns": "/a//runs"}
    for sent, key in keys.items():
        made = api.put(f"/v1/plants/{sent}", json={"scenario": small(start="2027-01")})
        assert (made.json()["key"], made.headers["Location"]) == (key, f"/v1/plants/{sent}")
        run = api.post(f"/v1/plants/{sent}/runs", headers={"Prefer": "wait=60"}).json()
        assert (run["plant"], run["state"]) == (key, "succeeded")
        assert api.delete(f"/v1/plants/{sent}").status_code == 204
    assert "%2F" in api.put("/v1/plants/DE/01", json={}).json()["detail"]

import json
import re
import subprocess
from pathlib import Path

import pytest
from prometheus_client.parser import text_string_to_metric_families

from store import embedded
from store.connection import connect
from store.keys import Keys
from tests.support.processes import (
    MCAPP,
    Client,
    Process,
    Service,
    answers,
    environment,
    eventually,
    free_port,
    mcapp,
)
from tests.support.scenarios import endless, small

WAIT = {"Prefer": "wait=60"}


@pytest.mark.parametrize(
    ("headers", "status"),
    [
        ({"Host": "rebound.example"}, 403),
        ({"Host": "localhost.example:8000"}, 403),
        ({"Origin": "http://elsewhere.example"}, 403),
        ({"Origin": "http://127.0.0.1:1"}, 403),
        ({"Origin": "null"}, 403),
        ({"Host": "localhost:9", "Origin": "http://localhost:9"}, 200),
    ],
)
def test_without_keys_only_this_machines_own_address_will_do(api, headers, status):
    assert api.get("/v1/jobs", headers=headers).status_code == status


@pytest.fixture(scope="module")
def keyed(tmp_path_factory):
    with Service(tmp_path_factory.mktemp("keyed"), max_waiting_jobs=3, worker_processes=1) as service:
        service.early_job = service.client.submit(small())
        service.first_key = mcapp("keys", "create", "--tenant", "default", "--data", service.data).stdout
        service.redis = connect(embedded.url(service.data))
        service.of = lambda tenant, read_only=False: Client(
            service.url, Keys(service.redis).create(tenant, read_only=read_only)
        )
        yield service


def test_the_first_key_closes_the_service_and_opens_what_was_made_before(keyed):
    assert re.fullmatch(r"\S{60,}\n", keyed.first_key)
    refused = keyed.client.get("/v1/jobs")
    assert (refused.status_code, refused.headers["WWW-Authenticate"].lower().split()[0]) == (401, "bearer")
    assert Client(keyed.url, keyed.first_key.strip()).result(keyed.early_job)["status"] == "optimal"
    assert all(keyed.client.get(path).ok for path in ("/", "/docs", "/readyz", "/metrics"))
    assert keyed.first_key[-30:-1] not in str(keyed.redis.hgetall("mcapp:keys"))


def test_a_key_can_be_read_only_and_can_be_revoked(keyed):
    reader = keyed.of("readers", read_only=True)
    assert (reader.get("/v1/jobs").status_code, reader.post("/v1/jobs", json=small()).status_code) == (
        200,
        403,
    )
    listing = mcapp("keys", "list", "--data", keyed.data).stdout
    assert (
        mcapp("keys", "revoke", re.search(r"(\w+) +readers", listing)[1], "--data", keyed.data).returncode
        == 0
    )
    assert reader.get("/v1/jobs").status_code == 401


def test_another_tenants_resource_is_a_404_on_every_route(keyed):
    owner, other = keyed.of("owner"), keyed.of("other")
    study = owner.post("/v1/studies", json={"scenario": small()}, headers=WAIT).json()
    owner.put("/v1/plants/works", json={"scenario": small(start="2027-01")})
    owner.post("/v1/plants/works/forecasts", data="product,period,quantity\nwidgets,2027-01,5\n")
    ids = {"jobs": owner.ended(owner.submit(small()))["id"], "studies": study["id"], "plants": "works"}
    keyed.redis.hset("mcapp:tenant:owner:webhooks", "hook", "{}")
    bodies = {"accept": {"trial": 1}, "alternatives": {"method": "payoff"}, "actuals": {"period": "2027-01"}}
    statuses = {}
    for route, operations in owner.get("/openapi.json").json()["paths"].items():
        for method in operations.keys() - {"put"} if "{" in route else ():
            path = re.sub(r"{\w+}", "1", re.sub(r"{id}|{key}", ids.get(route.split("/")[2], "hook"), route))
            path += "?a=1&b=1" if path.endswith("compare") else ""
            body = bodies.get(route.split("/")[-1], {}) if method == "post" else None
            statuses[method, route] = other.request(method, path, json=body).status_code
    keyed.redis.delete("mcapp:tenant:owner:webhooks")
    assert len(statuses) > 20
    assert {route: status for route, status in statuses.items() if status != 404} == {}
    assert other.post("/v1/studies", json={"job": ids["jobs"]}).status_code == 404
    assert other.post(f"/v1/jobs?warm_start={ids['jobs']}", json=small()).status_code == 404
    assert [other.get(f"/v1/{kind}").json()["items"] for kind in ids] == [[], [], []]
    assert other.put("/v1/plants/works", json={"scenario": small(start="2030-01")}).status_code == 201
    assert owner.get("/v1/plants/works").json()["next_start"] == "2027-01"


def test_idempotency_keys_are_per_tenant(keyed):
    posts = [
        keyed.of(name).post("/v1/jobs", json=small(), headers={"Idempotency-Key": "1"})
        for name in ("a", "b", "a")
    ]
    first, second, again = (each.json()["id"] for each in posts)
    assert first == again != second


def test_a_tenant_with_too_many_waiting_jobs_gets_a_429(keyed):
    eager, large = keyed.of("eager"), endless()
    jobs = [eager.running(large), *(eager.submit(large) for _ in range(3))]
    refused = eager.post("/v1/jobs", json=small())
    assert (refused.status_code, refused.headers["Retry-After"]) == (429, "2")
    assert keyed.of("modest").plan(small())["status"] == "optimal"
    samples = [
        sample
        for family in text_string_to_metric_families(eager.get("/metrics").text)
        for sample in family.samples
    ]
    figures = {(sample.name, *sample.labels.values()): sample.value for sample in samples}
    assert (figures["mcapp_queue_depth", "large"], figures["mcapp_jobs_running",]) == (3, 1)
    assert figures["mcapp_queue_age_seconds",] > 0
    succeeded = sum(count for (name, *labels), count in figures.items() if "succeeded" in labels)
    assert figures["mcapp_solve_seconds_count",] == succeeded > 0
    for job in reversed(jobs):
        eager.delete(f"/v1/jobs/{job}")
    assert eager.post("/v1/jobs", json=small()).ok


def test_logs_are_json_with_ids_and_hold_no_keys_or_data(keyed):
    client = keyed.of("logged")
    client.put("/v1/plants/confidential", json={"scenario": small({"name": "confidential"}, start="2027-01")})
    client.post("/v1/jobs", json=small({"confidential": 1}))
    job = client.post("/v1/plants/confidential/runs", headers={"X-Request-Id": "trace-1"}).json()["id"]
    eventually(lambda: keyed.output.count("trace-1") == 2)
    lines = [
        json.loads(line) for line in keyed.output.splitlines() if not line.startswith("mcapp is serving")
    ]
    assert {line["job_id"] for line in lines if line.get("request_id") == "trace-1"} == {job}
    assert not re.search("confidential|mcapp_[0-9a-f]", keyed.output)


@pytest.fixture
def lone_api(valkey, tmp_path):
    """With no scheduler, so that no webhook is ever sent."""
    started = []

    def start(**settings):
        port = free_port()
        started.append(
            Process(
                [MCAPP, "api", "--port", str(port)],
                tmp_path / "api.txt",
                environment(redis_url=valkey.url, **settings),
            )
        )
        client = Client(f"http://127.0.0.1:{port}")
        eventually(lambda: answers(lambda: client.get("/readyz").ok))
        return client

    yield start
    for process in started:
        process.kill()


def test_mcapp_api_needs_keys_unless_they_are_turned_off(lone_api):
    assert [lone_api(**each).get("/v1/jobs").status_code for each in ({}, {"auth": "off"})] == [401, 200]


@pytest.mark.parametrize(
    "body",
    [b"[" * 900 + b"]" * 900, b"[" + b"{}," * 2_000_000 + b"{}]", b'{"set": {"/goals": {"\\ud800": null}}}'],
    ids=["deep", "many", "surrogate"],
)
def test_hostile_bodies_are_refused(api, body):
    study = api.post("/v1/studies", json={"scenario": small()}).headers["Location"]
    assert {api.post(path, data=body).status_code for path in ("/v1/jobs", f"{study}/trials")} <= {
        400,
        413,
        422,
    }


def test_schemathesis_finds_no_500_and_no_mismatch(lone_api, valkey, tmp_path):
    url, key = lone_api(max_waiting_jobs=10**6).url, Keys(valkey.redis).create("fuzzed", read_only=False)
    api = Client(url, key)
    api.put("/v1/plants/a", json={"scenario": small(start="2027-01")})
    study = api.post("/v1/studies", json={"scenario": small()}).json()
    # Real ids, so that requests get past the 404.
    real = {"jobs": ("id", study["trials"][0]["job"]), "studies": ("id", study["id"]), "plants": ("key", "a")}
    (tmp_path / "schemathesis.toml").write_text(
        "".join(
            f'[[operations]]\ninclude-path-regex = "^/v1/{kind}/"\nexclude-method = ["DELETE", "PUT"]\n'
            f'parameters = {{ "path.{name}" = "{value}" }}\n'
            for kind, (name, value) in real.items()
        )
    )
    checks = "not_a_server_error,ignored_auth,status_code_conformance"
    checks += ",content_type_conformance,response_schema_conformance"
    options = (
        f"--seed 1 --max-examples 8 --phases examples,fuzzing --checks {checks} --suppress-health-check all"
    )
    command = [Path(MCAPP).with_name("schemathesis"), "run", f"{url}/openapi.json", *options.split()]
    command += ["-H", f"Authorization: Bearer {key}", "-H", "Prefer: wait=0"]
    run = subprocess.run(command, cwd=tmp_path, capture_output=True, text=True, timeout=300)
    assert run.returncode == 0, run.stdout[-6000:]

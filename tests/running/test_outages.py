import json
import signal
import time
from concurrent.futures import ThreadPoolExecutor
from contextlib import contextmanager, suppress

import psutil
import pytest

from tests.support.cluster import BACKENDS, Cluster
from tests.support.processes import MCAPP, Process, answers, environment, eventually, free_port
from tests.support.scenarios import case, endless, small


@pytest.fixture(scope="module", params=BACKENDS)
def cluster(request, tmp_path_factory):
    with Cluster(tmp_path_factory.mktemp("cluster"), request.param, lease_seconds=1.5) as running:
        running.client.plan(small())
        yield running


@contextmanager
def outage(cluster, kind):
    if kind == "down":
        cluster.store.kill()
        yield
        cluster.store.start()
    elif kind == "frozen":
        cluster.store.signal_all(signal.SIGSTOP)
        yield
        cluster.store.signal_all(signal.SIGCONT)
    else:
        cluster.redis.config_set("maxmemory", 1)
        yield
        cluster.redis.config_set("maxmemory", 0)


@pytest.mark.parametrize("kind", ["down", "frozen", "full"])
def test_without_redis_the_api_says_so_and_then_recovers(cluster, kind):
    api = cluster.client
    in_flight = [api.submit(case("orrbeck")) for _ in range(6)]
    with outage(cluster, kind):
        response, alive = api.post("/v1/jobs", json=small()), api.get("/healthz")
        time.sleep(0.5)
    assert (response.status_code, response.headers["Retry-After"], alive.status_code) == (503, "2", 200)
    assert response.elapsed.total_seconds() < 3
    eventually(lambda: api.get("/readyz").ok)
    assert {api.result(job)["criteria"]["total_cost"] for job in in_flight} == {896_300}
    assert api.plan(small())["status"] == "optimal"


def test_a_post_that_was_stored_is_no_error_though_redis_goes_while_it_waits(cluster):
    api, wait = cluster.client, {"Prefer": "wait=60"}
    posts = {"/v1/jobs": endless(), "/v1/studies": {"scenario": endless()}}
    before = cluster.redis.zcard("mcapp:tenant:default:jobs")
    with ThreadPoolExecutor() as clients:
        waiting = [clients.submit(api.post, path, json=body, headers=wait) for path, body in posts.items()]
        eventually(lambda: cluster.redis.zcard("mcapp:tenant:default:jobs") == before + 2)
        with outage(cluster, "down"):
            answered = [each.result() for each in waiting]
    eventually(lambda: api.get("/readyz").ok)
    for answer in answered:
        assert answer.ok
        assert api.get(answer.headers["Location"]).json()["id"] == answer.json()["id"]
        assert api.delete(answer.headers["Location"]).status_code == 204


def busy_child(cluster):
    """None if a child was reaped meanwhile, as one just killed can be."""
    with suppress(psutil.NoSuchProcess):
        before = {child: child.cpu_times().user for child in cluster.pool_children()}
        time.sleep(0.3)
        return max(before, key=lambda child: child.cpu_times().user - before[child])
    return None


def test_a_job_that_keeps_killing_its_worker_fails_with_a_reason(cluster):
    api = cluster.client
    job_id = api.submit(endless())
    for attempt in (1, 2, 3):
        eventually(lambda attempt=attempt: api.job(job_id)["attempts"] == attempt)
        eventually(lambda: busy_child(cluster)).kill()
    assert "3 times" in api.ended(job_id)["error"]


def test_large_jobs_do_not_starve_trials_and_sigterm_hands_them_back(cluster):
    api = cluster.client
    large = [api.running(endless()) for _ in cluster.workers]
    waiting = api.submit(endless())
    study = api.post("/v1/studies", json={"scenario": small()}, headers={"Prefer": "wait=60"}).json()
    assert (study["trials"][0]["state"], api.job(waiting)["state"]) == ("succeeded", "queued")
    family = [process for worker in cluster.workers for process in worker.descendants()]
    for worker in cluster.workers:
        worker.popen.terminate()
    assert {worker.popen.wait(60) for worker in cluster.workers} == {0}
    assert not psutil.wait_procs(family, 0)[1] or all(
        each.status() == psutil.STATUS_ZOMBIE for each in family
    )
    assert {(api.job(job)["state"], api.job(job)["attempts"]) for job in (*large, waiting)} == {("queued", 0)}


def test_start_up_warns_of_a_server_that_could_lose_jobs(valkey, tmp_path):
    valkey.redis.config_set("appendonly", "no", "maxmemory-policy", "allkeys-lru")
    log = tmp_path / "api.txt"
    api = Process([MCAPP, "api", "--port", str(free_port())], log, environment(redis_url=valkey.url))
    try:
        eventually(lambda: answers(lambda: log.read_text().count("\n") >= 2))
    finally:
        api.kill()
    messages = [json.loads(line)["message"] for line in log.read_text().splitlines()]
    assert ("can evict" in messages[0], "does not persist" in messages[1]) == (True, True)


def test_a_pool_that_stops_taking_work_is_replaced(tmp_path):
    with Cluster(tmp_path, "valkey", quick_processes=0) as cluster:
        cluster.client.plan(small())
        cluster.pool_children()[0].suspend()
        assert cluster.client.plan(small())["status"] == "optimal"
        assert "stopped taking jobs" in cluster.log.read_text()

"""Jobs, trials and scheduled runs in flight through one fault after another. `make chaos` runs it longer."""

import itertools
import os
import random
import signal
import threading
import time
from concurrent.futures import ThreadPoolExecutor
from contextlib import suppress
from datetime import UTC, datetime

import psutil
import pytest
import requests
from prometheus_client.parser import text_string_to_metric_families

from benchmarks.plants import plant
from store.connection import BROKER, LANES
from tests.support.cluster import Cluster
from tests.support.processes import Client, answers, eventually
from tests.support.scenarios import small, solved

LONG = "CHAOS_JOBS" in os.environ
JOBS, FAULT_COUNT = int(os.environ.get("CHAOS_JOBS", 63)), int(os.environ.get("CHAOS_FAULTS", 9))
LEASE_SECONDS = 15 if LONG else 3
SLOW = plant(24, 20, 3, 5) | {"rules": {}}


def restart(*processes):
    for process in processes:
        process.kill()
    for process in processes:
        process.start()


def kill_a_pool_child(cluster, rng):
    with suppress(psutil.NoSuchProcess):
        max(
            eventually(cluster.pool_children), key=lambda child: child.status() == psutil.STATUS_RUNNING
        ).kill()


def freeze_a_worker(cluster, rng):
    worker = rng.choice(cluster.workers)
    worker.signal_all(signal.SIGSTOP)
    time.sleep(LEASE_SECONDS + 2)
    worker.signal_all(signal.SIGCONT)


def drop_the_messages(cluster, rng):
    for _ in range(100):
        cluster.redis.delete(*(BROKER + lane for lane in LANES))
        time.sleep(0.01)


def fail_over(cluster, rng):
    cluster.pair.fail_over()


FAULTS = {
    "kill a pool child": kill_a_pool_child,
    "kill a worker": lambda cluster, rng: restart(rng.choice(cluster.workers)),
    "kill the API": lambda cluster, rng: restart(rng.choice(cluster.apis)),
    "kill the scheduler": lambda cluster, rng: restart(rng.choice(cluster.schedulers)),
    "kill Redis": lambda cluster, rng: restart(cluster.store or cluster.pair.primary),
    "kill everything": lambda cluster, rng: restart(*cluster.everything),
    "freeze a worker": freeze_a_worker,
    "drop the messages": drop_the_messages,
}


class Customer:
    """Does as the API's page says: tries again, with the same key, until there is an answer."""

    def __init__(self, cluster):
        self._clients = itertools.cycle([Client(url, cluster.key) for url in cluster.urls])

    def ask(self, method, path, body=None, headers=None):
        def attempt():
            with suppress(requests.RequestException):
                response = next(self._clients).request(method, path, json=body, headers=headers)
                assert response.ok or response.status_code == 503, response.text
                return response.ok and response
            return None

        return eventually(attempt)

    def post(self, path, body, key):
        return self.ask("POST", path, body, {"Idempotency-Key": str(key)}).json()

    def ended(self, job_id):
        def look():
            job = self.ask("GET", f"/v1/jobs/{job_id}", headers={"Prefer": "wait=5"}).json()
            return job["ended_at"] and job

        return eventually(look)

    def every(self, path):
        page = self.ask("GET", f"{path}?limit=500").json()
        yield from page["items"]
        while page["next_cursor"]:
            page = self.ask("GET", f"{path}?limit=500&cursor={page['next_cursor']}").json()
            yield from page["items"]


def order(customer, number, study, slow_cost):
    """A job or a trial, and the total cost that it must come to."""
    if number % 4 == 0:
        return customer.post("/v1/jobs", SLOW, number)["id"], slow_cost
    demand, cost = [100 + number] * 3, 3000 + 35 * number
    if number % 4 == 1:
        trial = {"set": {"/products/0/demand": demand}, "rebase": True, "from": max(1, number // 4)}
        return customer.post(f"/v1/studies/{study}/trials", trial, number)["job"], cost
    return customer.post("/v1/jobs", small({"demand": demand}), number)["id"], cost


@pytest.mark.parametrize("backend", ["valkey", "sentinel"])
def test_every_accepted_job_ends_once_with_the_right_result(tmp_path, backend):
    rng, slow_cost, expected, slowest = random.Random(7), solved(SLOW).criteria["total_cost"], {}, {}
    with (
        Cluster(tmp_path, backend, lease_seconds=LEASE_SECONDS) as cluster,
        ThreadPoolExecutor(1) as background,
    ):
        customer, other, began = Customer(cluster), Customer(cluster), time.monotonic()
        study = customer.post("/v1/studies", {"scenario": small()}, "study")["id"]
        scenario = small(start=f"{datetime.now(UTC):%Y-%m}")
        customer.ask(
            "PUT", "/v1/plants/a", {"scenario": scenario, "schedule": {"cron": "*/2 * * * * *", "lead": 0}}
        )
        faults = [*FAULTS.items(), *([("fail over", fail_over)] if cluster.pair else [])]
        for turn, (name, fault) in zip(range(FAULT_COUNT), itertools.cycle(faults)):
            numbers, under_way = (
                range(turn * JOBS // FAULT_COUNT, (turn + 1) * JOBS // FAULT_COUNT),
                threading.Event(),
            )

            def post_all(numbers=numbers, under_way=under_way):
                for number in numbers:
                    yield order(other, number, study, slow_cost)
                    if number == numbers[len(numbers) // 2]:
                        under_way.set()

            posting = background.submit(dict, post_all())
            assert under_way.wait(90)
            fault(cluster, rng)
            mended, batch = time.monotonic(), posting.result()
            expected |= batch
            for job_id in batch:
                customer.ended(job_id)
            slowest[name] = max(slowest.get(name, 0), time.monotonic() - mended)
        customer.ask("PUT", "/v1/plants/a", {"scenario": scenario})
        runs = list(customer.every("/v1/plants/a/runs"))
        assert 0 < len(runs) <= (time.monotonic() - began) / 2 + 1
        expected |= {run["job"]: 3000 for run in runs}
        jobs = [customer.ended(job_id) for job_id in expected]
        assert [job["error"] for job in jobs if job["state"] != "succeeded"] == []
        assert {job["id"]: job["result"]["criteria"]["total_cost"] for job in jobs} == pytest.approx(expected)
        families = text_string_to_metric_families(
            eventually(lambda: answers(lambda: cluster.client.get("/metrics").text))
        )
        endings = sum(
            sample.value for each in families if each.name == "mcapp_jobs_ended" for sample in each.samples
        )
        assert endings == len(list(customer.every("/v1/jobs"))) == JOBS + len(runs) + 1
    retried = sum(job["attempts"] > 1 for job in jobs)
    print(f"\n{backend}: {JOBS} jobs, {len(runs)} runs, {FAULT_COUNT} faults; {retried} tried again.")
    print(
        "Longest, in seconds, from a fault until all its jobs had ended:",
        {n: round(s, 1) for n, s in slowest.items()},
    )
    assert max(slowest.values()) < 30

"""A worker whose processes are spawned, as on macOS, and which has little memory."""

import json

import psutil
import pytest

from schemas.reading import parse_problem
from store import embedded
from store.connection import JOB, connect
from tests.support.processes import Service, eventually, mcapp
from tests.support.scenarios import case, endless, small
from worker.running.budget import need_of

MB = 1024**2
# Longer than Celery waits by default, and than the watchdog does.
SLOW_START = "import sys, time; time.sleep(11 * ('--billiard-fork' in sys.orig_argv))"


def large():
    """It takes a share of memory, and runs until it is cancelled."""
    document = endless()
    return document | {"products": document["products"] + [idle(number) for number in range(100)]}


def idle(number):
    return {"name": f"idle {number}", "demand": [0] * 120, "holding_cost": 1}


@pytest.fixture(scope="module")
def spawned(tmp_path_factory):
    room_for_one = 364 * MB + int(1.9 * need_of(parse_problem(large())).usual)
    settings = {"start_method": "spawn", "heartbeat_dir": "beats", "worker_memory": room_for_one}
    folder = tmp_path_factory.mktemp("spawn")
    (folder / "sitecustomize.py").write_text(SLOW_START)
    with pytest.MonkeyPatch.context() as patch:
        patch.setenv("PYTHONPATH", str(folder), prepend=":")
        running = Service(folder, quick_processes=0, api_processes=1, **settings)
    with running:
        yield running


def test_spawned_processes_plan_and_log(spawned):
    job = spawned.client.submit(case("orrbeck"))
    assert spawned.client.result(job)["criteria"]["total_cost"] == 896_300
    assert spawned.client.plan(small(rules={"whole_workers": True}))["status"] == "optimal"
    children = psutil.Process(spawned.part("worker").pid).children()
    assert sum("spawn_main" in " ".join(each.cmdline()) for each in children) == 2
    line = eventually(
        lambda: next((each for each in spawned.output.splitlines() if "Job succ" in each), None)
    )
    assert "stopped taking jobs" not in spawned.output
    assert json.loads(line)["job_id"] == job


def test_a_relative_heartbeat_folder_passes_the_probe(spawned):
    for part in ("worker", "scheduler"):
        eventually(
            lambda part=part: (
                not mcapp("probe", part, cwd=spawned.data.parent, heartbeat_dir="beats").returncode
            )
        )


def test_a_search_shows_its_progress_until_it_is_cancelled(spawned):
    api = spawned.client
    job = api.running(endless(whole_workers=True))
    eventually(lambda: api.job(job)["progress"]["stage"] == "searching")
    assert api.post(f"/v1/jobs/{job}/cancel").json()["progress"] is None


def test_a_job_is_held_back_until_it_fits(spawned):
    api, redis = spawned.client, connect(embedded.url(spawned.data))
    first = api.running(large())
    eventually(lambda: redis.hget(JOB + first, "bytes"))
    second = api.running(large())
    eventually(lambda: api.job(second)["progress"]["stage"] == "waiting")
    api.post(f"/v1/jobs/{first}/cancel")
    eventually(lambda: api.job(second)["progress"]["stage"] != "waiting")
    assert api.post(f"/v1/jobs/{second}/cancel").json()["attempts"] == 1


def test_a_job_that_can_never_fit_fails_at_once_with_the_reason(spawned):
    job = spawned.client.ended(spawned.client.submit(endless() | {"products": [*map(idle, range(2000))]}))
    assert (job["state"], job["attempts"]) == ("failed", 1)
    assert "needs at least" in job["error"]
    assert "MCAPP_WORKER_MEMORY" in job["error"]

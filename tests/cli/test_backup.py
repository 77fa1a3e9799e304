import json
import time

import pytest

from schemas.settings import Settings
from store import backup
from store.connection import NotFound, WrongState
from store.jobs import NewJob
from store.store import Store
from tests.support.processes import Client, Service, Valkey, mcapp
from tests.support.scenarios import ROOT, small

FIXTURES = ROOT / "tests" / "fixtures"


def contents(redis):
    read = {b"hash": redis.hgetall, b"set": redis.smembers, b"string": redis.get}
    read[b"zset"] = lambda key: redis.zrange(key, 0, -1, withscores=True)
    return {key: (read[redis.type(key)](key), redis.ttl(key) > 0) for key in redis.keys("mcapp:*")}


def quietly(*_):
    pass


def test_a_backup_of_format_1_opens_whole_and_its_work_goes_on(tmp_path):
    """The fixture is never made again: every release must open it."""
    expected = json.loads((FIXTURES / "format-1.json").read_text())
    assert mcapp("restore", FIXTURES / "format-1.backup", "--data", tmp_path / "data").returncode == 0
    with Service(tmp_path, job_ttl_seconds=10**10) as service:
        api = Client(service.url, expected["key"])
        for path, answer in expected["answers"].items():
            assert_includes(api.get(path).json(), answer)
        assert api.result(expected["unfinished"])["status"] == "optimal"
        trial = api.post(f"{expected['study']}/trials", json={}, headers={"Prefer": "wait=60"}).json()
        run = api.post("/v1/plants/works/runs", headers={"Prefer": "wait=60"}).json()["result"]
        assert (trial["status"], run["warm_start"]["basis"], run["minimize"]) == (
            "optimal",
            True,
            "inventory_cost",
        )
        assert mcapp("backup", tmp_path / "again", "--data", service.data).returncode == 0
    assert (tmp_path / "again").stat().st_mode & 0o077 == 0


def test_a_backup_of_format_2_opens_whole_and_its_work_goes_on(tmp_path):
    expected = json.loads((FIXTURES / "format-2.json").read_text())
    assert mcapp("restore", FIXTURES / "format-2.backup", "--data", tmp_path / "data").returncode == 0
    with Service(tmp_path, job_ttl_seconds=10**10) as service:
        api = Client(service.url, expected["key"])
        for job, profit in expected["queued profits"].items():
            assert api.result(job)["criteria"]["profit"] == pytest.approx(profit)
        for path, answer in expected["answers"].items():
            found = api.get(path).json()
            if "trials" in answer:
                found["trials"].pop()  # the one that was queued afterwards
            assert_includes(found, answer)
        run = api.post(f"{expected['plant']}/runs", headers={"Prefer": "wait=60"}).json()["result"]
        assert run["scenario"]["products"][0]["demand"] == expected["next demand"]
        assert run["scenario"]["limits"]["hire"] == expected["next limits"]


def assert_includes(actual, expected):
    """Later releases may add fields."""
    if isinstance(expected, dict):
        for name, value in expected.items():
            assert_includes(actual[name], value)
    elif isinstance(expected, list):
        for pair in zip(actual, expected, strict=True):
            assert_includes(*pair)
    else:
        assert actual == expected


def test_everything_round_trips(valkey, tmp_path):
    backup.restore(valkey.redis, FIXTURES / "format-1.backup", replace=False, progress=quietly)
    valkey.redis.set("mcapp:passing", b"\xff", ex=500)
    backup.back_up(valkey.redis, tmp_path / "copy", quietly)
    (tmp_path / "other").mkdir()
    with Valkey(tmp_path / "other") as other:
        backup.restore(other.redis, tmp_path / "copy", replace=False, progress=quietly)
        assert contents(other.redis) == contents(valkey.redis)
    with pytest.raises(WrongState):
        backup.restore(valkey.redis, tmp_path / "copy", replace=False, progress=quietly)


@pytest.mark.parametrize(
    "damage", [lambda data: data[:-30], lambda data: b"", lambda data: data[:99] + data[100:]]
)
def test_a_damaged_backup_changes_nothing(valkey, tmp_path, damage):
    valkey.redis.set("mcapp:kept", 1)
    (tmp_path / "bad").write_bytes(damage((FIXTURES / "format-1.backup").read_bytes()))
    run = mcapp("restore", tmp_path / "bad", "--replace", redis_url=valkey.url)
    assert (run.returncode, "not a whole mcapp backup" in run.stderr) == (2, True)
    assert valkey.redis.keys() == [b"mcapp:kept"]


def test_only_plain_jobs_expire(valkey):
    store = Store(Settings(redis_url=valkey.url, job_ttl_seconds=1))
    jobs = store.tenant("default").jobs
    plain, trial, run, waiting = (
        jobs.submit(NewJob(kind, json.dumps(small()).encode(), "small"))
        for kind in ("plan", "trial", "run", "plan")
    )
    for job in (plain, trial, run):
        jobs.cancel(job)
    time.sleep(1.1)
    store.reconciler.run_once()
    assert {job.id for job in jobs.page(None, 9).items} == {trial, run, waiting}
    with pytest.raises(NotFound):
        jobs.get(plain)

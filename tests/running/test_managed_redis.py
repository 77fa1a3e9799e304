"""Redis as a provider runs it: behind one address, with a replica, for a user with few rights."""

import json
import re
from concurrent.futures import ThreadPoolExecutor

import pytest

from store.checks import risks
from store.connection import connect
from tests.support.cluster import Cluster
from tests.support.processes import eventually, mcapp
from tests.support.replicas import BehindOneAddress
from tests.support.scenarios import ROOT, endless, small

WAIT = {"Prefer": "wait=60"}
PLANT = {"scenario": small(start="2027-01")}


def documented_rights():
    text = (ROOT / "docs" / "redis.md").read_text()
    return " ".join(re.search(r"ACL SETUSER mcapp on >PASSWORD (.*?)```", text, re.DOTALL)[1].split())


@pytest.fixture(scope="module")
def pair(tmp_path_factory):
    pair = BehindOneAddress(tmp_path_factory.mktemp("redis"), f"user mcapp on >a/b {documented_rights()}")
    yield pair
    for process in pair.processes:
        process.kill()


@pytest.fixture(scope="module")
def cluster(pair, tmp_path_factory):
    url = f"redis://mcapp@127.0.0.1:{pair.port}?db=4&password=a%2Fb&health_check_interval=30"
    folder = tmp_path_factory.mktemp("cluster")
    settings = {"quick_processes": 0, "redis_replicas": 1, "heartbeat_dir": folder, "lease_seconds": 3}
    with Cluster(folder, url, **settings) as running:
        yield running


def decided_plant(api, key):
    """The path of a study whose trial the plant has accepted."""
    assert api.put(f"/v1/plants/{key}", json=PLANT).status_code == 201
    run = api.post(f"/v1/plants/{key}/runs", headers=WAIT).json()
    study = api.post("/v1/studies", json={"job": run["id"]}, headers=WAIT).headers["Location"]
    assert api.post(f"{study}/trials", json={}, headers=WAIT).json()["state"] == "succeeded"
    assert api.post(f"{study}/accept", json={"trial": 2}).ok
    return study


def test_the_documented_rights_are_enough(pair, cluster, tmp_path):
    api, study = cluster.client, decided_plant(cluster.client, "a")
    job = api.post("/v1/jobs", json=small(), headers=WAIT | {"Idempotency-Key": "a"})
    assert api.post(f"/v1/jobs/{api.running(endless())}/cancel").ok
    assert all(api.get(path).ok for path in ("/metrics", "/v1/jobs", "/v1/studies", "/v1/plants/a/runs"))
    backup = mcapp("backup", tmp_path / "copy", redis_url=cluster.url)
    assert (backup.returncode, backup.stderr) == (0, "")
    assert mcapp("restore", tmp_path / "copy", redis_url=cluster.url.replace("db=4", "db=5")).returncode == 0
    assert {api.delete(path).status_code for path in (job.headers["Location"], study, "/v1/plants/a")} == {
        204
    }
    refused = {each["object"] for each in pair.primary.redis.acl_log(1000)}
    assert refused == set()
    assert set(pair.primary.redis.info("keyspace")) == {"db4", "db5"}
    assert {json.loads(line)["level"] for line in cluster.log.read_text().splitlines()} == {"info"}


def test_with_fewer_rights_it_works_and_warns(pair, cluster, tmp_path):
    api = cluster.client
    pair.primary.redis.execute_command("ACL SETUSER mcapp resetchannels -info +keys")
    job = api.post("/v1/jobs", json=small(), headers=WAIT)
    assert (job.json()["state"], api.delete(job.headers["Location"]).status_code) == ("succeeded", 204)
    unchecked, silent = risks(connect(cluster.url))
    assert ("could not be checked" in unchecked, "refuses to publish" in silent) == (True, True)
    backup = mcapp("backup", tmp_path / "copy", redis_url=cluster.url)
    assert (backup.returncode, "pauses" in backup.stderr) == (0, True)
    pair.primary.redis.execute_command(f"ACL SETUSER mcapp {documented_rights()}")


def test_a_full_server_still_deletes_and_revokes(pair, cluster):
    api, before = cluster.client, set(cluster.redis.scan_iter("mcapp:job:*"))
    study, accepted = decided_plant(api, "full"), api.get("/v1/plants/full").json()["carried"]["job"]
    key = mcapp("keys", "create", "--tenant", "b", redis_url=cluster.url).stdout.strip()
    pair.primary.redis.config_set("maxmemory", 1)
    try:
        assert api.post("/v1/jobs", json=small()).status_code == 503
        assert (api.delete(study).status_code, api.job(accepted)["plant"]) == (204, "full")
        assert api.delete("/v1/plants/full").status_code == 204
        assert mcapp("keys", "revoke", key, redis_url=cluster.url).returncode == 0
    finally:
        pair.primary.redis.config_set("maxmemory", 0)
    assert api.get("/v1/jobs", headers={"Authorization": f"Bearer {key}"}).status_code == 401
    assert set(cluster.redis.scan_iter("mcapp:job:*")) == before


def test_after_a_failover_every_part_finds_the_new_primary(pair, cluster, tmp_path):
    api, folder = cluster.client, cluster.log.parent
    with ThreadPoolExecutor(8) as clients:
        list(clients.map(lambda _: api.plan(small()), range(16)))
    pair.demote()
    assert [api.get("/readyz").status_code, api.put("/v1/plants/b", json=PLANT).status_code] == [503, 503]
    probe = ("probe", "scheduler", "--ready")
    assert mcapp(*probe, redis_url=cluster.url, heartbeat_dir=folder).returncode == 1
    assert mcapp("backup", tmp_path / "from the replica", redis_url=cluster.url).returncode == 0
    pair.target = pair.primary
    with ThreadPoolExecutor(8) as clients:
        assert {each["status"] for each in clients.map(lambda _: api.plan(small()), range(16))} == {"optimal"}
    assert mcapp(*probe, redis_url=cluster.url, heartbeat_dir=folder).returncode == 0
    api.put("/v1/plants/b", json=PLANT | {"schedule": {"cron": "* * * * * *"}})
    eventually(lambda: api.get("/v1/plants/b/runs").json()["items"])
    api.delete("/v1/plants/b")


@pytest.mark.parametrize(
    ("url", "cause"),
    [
        ("redis://127.0.0.1:1?colour=blue", "'colour'"),
        ("redis://127.0.0.1:1?db=four", "'db'"),
        ("redis://127.0.0.1:1/four", "number of a database"),
        ("redis://127.0.0.1:1?ssl_ca_certs=ca.pem", "'ssl_ca_certs'"),
        ("redis://:hunter/2@127.0.0.1:1", "percent-encode"),
        ("redis+sentinel://:hunter@127.0.0.1:1", "NAME"),
    ],
)
def test_a_wrong_url_is_refused_at_the_start_with_its_cause(url, cause):
    run = mcapp("keys", "list", redis_url=url)
    assert (run.returncode, cause in run.stderr, "hunter" in run.stderr) == (2, True, False)

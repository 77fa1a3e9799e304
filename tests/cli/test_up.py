import pytest

from tests.support.processes import Service, eventually, is_gone, mcapp
from tests.support.scenarios import EXAMPLES, case, endless, small


def test_posts_an_example_then_leaves_no_process_and_keeps_its_data(tmp_path):
    folder = tmp_path / ("a long, long folder näme " * 5)
    (folder / "worker").mkdir(parents=True)
    (folder / "worker" / "__init__.py").write_text("raise SystemExit('not ours')")
    with Service(folder, "--post", EXAMPLES / "orrbeck.json") as service:
        assert "total cost 896,300.00" in service.output
        done = service.client.ended(service.client.submit(case("holt")))
        unfinished, family = service.client.running(endless()), service.family()
        assert service.stop() == 0
        assert all(map(is_gone, family))
    with Service(folder) as service:
        assert service.client.job(done["id"]) == done
        eventually(lambda: service.client.job(unfinished)["state"] == "running")
        assert service.client.job(unfinished)["attempts"] == 1


def test_a_part_that_dies_is_restarted_and_its_job_is_tried_again(tmp_path):
    with Service(tmp_path, lease_seconds=2) as service:
        api = service.client
        job_id = api.running(endless() | {"options": {"time_limit": 3}})
        service.part("worker").kill()
        assert (api.result(job_id)["status"], api.job(job_id)["attempts"]) == ("feasible", 2)
        for name in ("api", "valkey"):
            doomed = [service.part(name), *service.part(name).children()]
            doomed[0].kill()
            eventually(lambda: all(map(is_gone, doomed)))  # noqa: B023
            api.close()
            eventually(lambda: api.get("/readyz").ok)
            assert api.plan(small())["status"] == "optimal"
        assert api.job(job_id)["state"] == "succeeded"


def test_uses_the_server_that_the_environment_names(tmp_path, valkey):
    with Service(tmp_path, redis_url=valkey.url + "?db=3") as service:
        job_id = service.client.submit(small())
        assert service.client.result(job_id)["status"] == "optimal"
        assert not service.data.exists()
        assert list(valkey.redis.info("keyspace")) == ["db3"]


@pytest.mark.parametrize("taken", ["port", "data"])
def test_refuses_to_share_a_port_or_a_data_folder(service, tmp_path, taken):
    port, data = (service.url.rpartition(":")[2], tmp_path) if taken == "port" else (0, service.data)
    run = mcapp("up", "--port", port, "--data", data)
    assert (run.returncode, f"--{taken}" in run.stderr) == (2, True)

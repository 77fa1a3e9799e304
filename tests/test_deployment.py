"""Runs the commands, environment and probes that the deployment files name, outside any container."""

import os
import re
import socket
import subprocess
import sys
import tempfile
import tomllib
from contextlib import ExitStack
from pathlib import Path

import pytest
import yaml
from packaging.specifiers import SpecifierSet

from cli.stores import embedded_store, wait_for_store
from store import embedded
from tests.support.processes import MCAPP, Client, Process, answers, environment, eventually, free_port, mcapp
from tests.support.replicas import need_redis_server
from tests.support.scenarios import ROOT, small

FILES = yaml.safe_load((ROOT / "k8s" / "kustomization.yaml").read_text())["resources"]
OBJECTS = [each for name in FILES for each in yaml.safe_load_all((ROOT / "k8s" / name).read_text())]
WORKLOADS = [each["spec"]["template"] for each in OBJECTS if each["kind"] in ("Deployment", "StatefulSet")]
PASSWORD = "abc123"


def from_kubernetes():
    (settings,) = (each["data"] for each in OBJECTS if each["kind"] == "ConfigMap")
    for workload in WORKLOADS:
        (container,) = workload["spec"]["containers"]
        variables = (
            dict(settings) if container.get("envFrom") == [{"configMapRef": {"name": "mcapp"}}] else {}
        )

        def expanded(text, variables=variables):
            return re.sub(r"\$\((\w+)\)", lambda found: variables[found[1]], text)

        for each in container["env"]:
            secret = each.get("valueFrom") == {"secretKeyRef": {"name": "mcapp", "key": "redis-password"}}
            variables[each["name"]] = PASSWORD if secret else expanded(each["value"])
        ports = {each["name"]: each["containerPort"] for each in container.get("ports", ())}
        probes = [probe for name, probe in container.items() if name.endswith("Probe")]
        for network in (probe.get("httpGet") or probe.get("tcpSocket") or {} for probe in probes):
            network |= {"port": ports.get(network["port"], network["port"])} if network else {}
        yield [*container.get("command", ["mcapp"]), *map(expanded, container["args"])], variables, probes


def from_compose():
    text = re.sub(r"\$\{REDIS_PASSWORD[^}]*\}", PASSWORD, (ROOT / "compose.yaml").read_text())
    for service in yaml.safe_load(text)["services"].values():
        command = (
            ["mcapp", *service["command"]] if service["image"].startswith("mcapp:") else service["command"]
        )
        yield command, service["environment"], [{"exec": {"command": service["healthcheck"]["test"][1:]}}]


@pytest.mark.parametrize("containers", [from_kubernetes, from_compose])
def test_the_parts_start_pass_their_probes_and_plan(tmp_path, containers):
    need_redis_server()
    assert 'ENTRYPOINT ["mcapp"]' in (ROOT / "Dockerfile").read_text()
    places = {
        "8000": str(free_port()),
        "6379": str(free_port()),
        "/data": str(tmp_path),
        "/tmp": str(tmp_path),
    }
    places |= {"mcapp-redis": "127.0.0.1", "0.0.0.0": "127.0.0.1"}

    def here(text):
        return re.sub("|".join(map(re.escape, places)), lambda found: places[found[0]], str(text))

    def passes(probe, variables):
        if "exec" in probe:
            return (
                subprocess.run(
                    list(map(here, probe["exec"]["command"])), env=variables, capture_output=True
                ).returncode
                == 0
            )
        if "httpGet" in probe:
            return answers(
                lambda: (
                    Client(f"http://127.0.0.1:{here(probe['httpGet']['port'])}")
                    .get(probe["httpGet"]["path"])
                    .ok
                )
            )
        with socket.socket() as connection:
            return connection.connect_ex(("127.0.0.1", int(here(probe["tcpSocket"]["port"])))) == 0

    with ExitStack() as cleanup:
        checks, path = [], f"{Path(MCAPP).parent}:{os.environ['PATH']}"
        for command, given, probes in containers():
            variables = {name: here(value) for name, value in given.items()} | {"PATH": path}
            assert not passes(probes[0], variables)
            local = ["--bind", "127.0.0.1"] if command[0] == "redis-server" else []
            cleanup.callback(Process([*map(here, command), *local], tmp_path / "log.txt", variables).kill)
            checks += [(probe, variables) for probe in probes]
        for check in checks:
            eventually(lambda check=check: passes(*check))
        url = next(variables["MCAPP_REDIS_URL"] for _, variables in checks if "MCAPP_REDIS_URL" in variables)
        key = mcapp("keys", "create", "--tenant", "a", redis_url=url).stdout.strip()
        assert Client(here("http://127.0.0.1:8000"), key).plan(small())["status"] == "optimal"


def test_every_file_is_listed_and_every_selector_selects():
    assert {*FILES, "kustomization.yaml"} == {file.name for file in (ROOT / "k8s").iterdir()}
    for each in OBJECTS:
        selector = each.get("spec", {}).get("selector") or each.get("spec", {}).get("podSelector") or {}
        wanted = selector.get("matchLabels", selector).items()
        assert any(wanted <= workload["metadata"]["labels"].items() for workload in WORKLOADS), each[
            "metadata"
        ]


def test_one_service_builds_the_image_that_the_others_use():
    services = yaml.safe_load((ROOT / "compose.yaml").read_text())["services"].values()
    ours = [("build" in each, each["pull_policy"]) for each in services if each["image"].startswith("mcapp:")]
    assert ours == [(True, "build"), (False, "never"), (False, "never")]


@pytest.mark.parametrize("minor", [10, 11, 14, 15])
def test_make_refuses_the_pythons_that_the_package_does(tmp_path, minor):
    bounds = tomllib.loads((ROOT / "pyproject.toml").read_text())["project"]["requires-python"]
    (tmp_path / "sitecustomize.py").write_text(f"import sys; sys.version_info = (3, {minor}, 0)")
    steps = subprocess.check_output(
        ["make", "-snf", ROOT / "Makefile", ".venv/bin/pip"], cwd=tmp_path, text=True
    )
    check = subprocess.run(
        steps.splitlines()[0].replace("python3", sys.executable, 1),
        shell=True,
        env={"PYTHONPATH": str(tmp_path)},
        capture_output=True,
        text=True,
    )
    refused = f"3.{minor}" not in SpecifierSet(bounds)
    assert (check.returncode, f"this is 3.{minor}" in check.stderr) == (refused, refused)


def test_a_long_data_path_has_one_socket_whatever_tmpdir_says(tmp_path):
    data = tmp_path / ("long " * 30)
    data.mkdir()
    with ExitStack() as cleanup:
        wait_for_store(embedded.url(data), embedded_store(data, cleanup))
        command = [MCAPP, "backup", tmp_path / "copy", "--data", data]
        with tempfile.TemporaryDirectory(dir="/tmp") as short:
            assert subprocess.run(command, env=environment() | {"TMPDIR": short}).returncode == 0


def test_a_stale_heartbeat_fails_the_probe(tmp_path):
    (tmp_path / "worker-a").touch()
    assert mcapp("probe", "worker", heartbeat_dir=tmp_path).returncode == 0
    (tmp_path / "worker-b").touch()
    os.utime(tmp_path / "worker-b", (0, 0))
    assert mcapp("probe", "worker", heartbeat_dir=tmp_path).returncode == 1

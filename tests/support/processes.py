"""Real parts of the service, started and stopped by tests."""

import os
import re
import signal
import socket
import subprocess
import sys
import time
from contextlib import suppress
from pathlib import Path

import psutil
import requests
from redis import RedisError

from store import embedded
from store.connection import connect

MCAPP = str(Path(sys.executable).with_name("mcapp"))
PATIENCE_SECONDS = 90
_HELD = []


def environment(**settings):
    inherited = {name: value for name, value in os.environ.items() if not name.startswith("MCAPP_")}
    return inherited | {f"MCAPP_{name.upper()}": str(value) for name, value in settings.items()}


def mcapp(*arguments, stdin=None, command=MCAPP, cwd=None, **settings):
    return subprocess.run(
        [command, *map(str, arguments)],
        input=stdin,
        capture_output=True,
        text=True,
        cwd=cwd,
        env=environment(**settings),
        timeout=PATIENCE_SECONDS,
    )


def eventually(condition):
    """The first true value of `condition`."""
    deadline = time.monotonic() + PATIENCE_SECONDS
    while not (value := condition()):
        assert time.monotonic() < deadline, "waited in vain"
        time.sleep(0.05)
    return value


def answers(ask):
    with suppress(RedisError, requests.RequestException):
        return ask()
    return False


def is_gone(process):
    try:
        return not process.is_running() or process.status() == psutil.STATUS_ZOMBIE
    except psutil.NoSuchProcess:
        return True


def free_port():
    """On Linux it stays bound here, so that no one else is given it; a server can still listen on it."""
    holder = socket.socket()
    holder.setsockopt(socket.SOL_SOCKET, socket.SO_REUSEADDR, 1)
    holder.bind(("127.0.0.1", 0))
    port = holder.getsockname()[1]
    if sys.platform == "linux":
        _HELD.append(holder)
    else:
        holder.close()
    return port


class Process:
    def __init__(self, command, log, variables=None):
        self._command, self._log, self._variables = command, log, variables
        self.start()

    def start(self):
        with self._log.open("a") as log:
            self.popen = subprocess.Popen(
                self._command, env=self._variables, stdout=log, stderr=log, start_new_session=True
            )

    def descendants(self):
        with suppress(psutil.NoSuchProcess):
            return psutil.Process(self.popen.pid).children(recursive=True)
        return []

    def signal_all(self, number):
        if self.popen.poll() is None:
            for process in [psutil.Process(self.popen.pid), *self.descendants()]:
                with suppress(psutil.NoSuchProcess):
                    process.send_signal(number)

    def kill(self):
        self.signal_all(signal.SIGKILL)
        self.popen.wait()


class Client(requests.Session):
    def __init__(self, url, key=None):
        super().__init__()
        self.headers.update({"Authorization": f"Bearer {key}"} if key else {})
        self.url, self.trust_env = url, False

    def request(self, method, path, **options):
        return super().request(method, self.url + path, timeout=PATIENCE_SECONDS, **options)

    def submit(self, scenario):
        response = self.post("/v1/jobs", json=scenario)
        assert response.ok, response.text
        return response.json()["id"]

    def job(self, job_id):
        return self.get(f"/v1/jobs/{job_id}").json()

    def ended(self, job_id):
        return self.get(f"/v1/jobs/{job_id}", headers={"Prefer": "wait=80"}).json()

    def result(self, job_id):
        job = self.ended(job_id)
        assert job["state"] == "succeeded", job
        return job["result"]

    def plan(self, scenario):
        return self.result(self.submit(scenario))

    def running(self, scenario):
        job_id = self.submit(scenario)
        eventually(lambda: self.job(job_id)["state"] == "running")
        return job_id


class Service:
    """`mcapp up` on a free port."""

    def __init__(self, folder, *arguments, command=MCAPP, **settings):
        self.data, self._output = folder / "data", folder / "output.txt"
        with self._output.open("w") as output:
            self.process = subprocess.Popen(
                [command, "up", "--port", "0", "--data", self.data, *arguments],
                stdout=output,
                stderr=output,
                cwd=folder,
                env=environment(**settings),
            )
        try:
            self.url = eventually(self._announced)
        except AssertionError:
            self.process.terminate()
            raise
        self.client = Client(self.url)

    def _announced(self):
        assert self.process.poll() is None, self.output
        found = re.search(r"serving at (\S+)", self.output)
        return found and found[1]

    @property
    def output(self):
        return self._output.read_text()

    def family(self):
        return psutil.Process(self.process.pid).children(recursive=True)

    def part(self, word):
        """The process of the part whose command line has this word: valkey, api or worker."""
        children = psutil.Process(self.process.pid).children()
        wanted = (each for each in children if not is_gone(each))
        return next(each for each in wanted if word in each.cmdline() or each.name().startswith(word))

    def stop(self):
        self.client.close()
        self.process.send_signal(signal.SIGINT)
        return self.process.wait(PATIENCE_SECONDS)

    def __enter__(self):
        return self

    def __exit__(self, *_):
        self.stop()


class Valkey:
    """The embedded server alone."""

    def __init__(self, folder):
        self.url = embedded.url(folder)
        self.process = subprocess.Popen(embedded.command(folder), stdout=subprocess.DEVNULL)
        self.redis = connect(self.url)
        # Only an answer shows that it is up: the socket's file is made before the server listens on it.
        eventually(lambda: answers(self.redis.ping))

    def __enter__(self):
        return self

    def __exit__(self, *_):
        self.process.kill()
        self.process.wait()

"""The service as separate processes that a test can kill, freeze and start again."""

import os
import shutil
import signal
import socket
import subprocess
from contextlib import suppress

import psutil
import pytest

from store import embedded
from store.connection import connect
from store.keys import Keys
from tests.support.processes import MCAPP, Client, answers, environment, eventually

BACKENDS = ["valkey", "redis-server"]


def free_port():
    with socket.create_server(("127.0.0.1", 0)) as listener:
        return listener.getsockname()[1]


def need_redis_server():
    if not shutil.which("redis-server"):
        assert not os.environ.get("CI"), "CI must have redis-server"
        pytest.skip("redis-server is not installed")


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


class Cluster:
    """On the embedded Valkey, one of each part; on Debian's redis-server, with a password, two of each."""

    def __init__(self, folder, backend, **settings):
        self.log, copies = folder / "log.txt", 1 if backend == "valkey" else 2
        if backend == "valkey":
            self.url, command = embedded.url(folder), embedded.command(folder)
        else:
            need_redis_server()
            port = free_port()
            self.url = f"redis://:s3cr%40t@127.0.0.1:{port}/1"
            options = (
                f"--bind 127.0.0.1 --port {port} --requirepass s3cr@t --appendonly yes --appendfsync always"
            )
            command = ["redis-server", *options.split(), "--dir", folder, "--logfile", folder / "redis.txt"]
        self.store, self.redis = Process(command, self.log), connect(self.url)
        eventually(lambda: answers(self.redis.ping))
        self.key = Keys(self.redis).create("default", read_only=False)
        variables = environment(redis_url=self.url, api_processes=1, worker_processes=1, **settings)
        ports = [free_port() for _ in range(copies)]
        self.urls = [f"http://127.0.0.1:{port}" for port in ports]
        self.apis = [Process([MCAPP, "api", "--port", str(port)], self.log, variables) for port in ports]
        self.workers = [Process([MCAPP, "worker"], self.log, variables) for _ in ports]
        self.schedulers = [Process([MCAPP, "scheduler"], self.log, variables) for _ in ports]
        self.everything = [self.store, *self.apis, *self.workers, *self.schedulers]
        self.client = Client(self.urls[0], self.key)

    def pool_children(self):
        children = []
        for worker in self.workers:
            for child in worker.descendants():
                with suppress(psutil.NoSuchProcess):
                    if child.ppid() != worker.popen.pid:
                        children.append(child)
        return children

    def __enter__(self):
        try:
            eventually(
                lambda: all(answers(lambda url=url: Client(url).get("/readyz").ok) for url in self.urls)
            )
        except AssertionError:
            self.__exit__()
            raise
        return self

    def __exit__(self, *_):
        for process in self.everything:
            process.kill()

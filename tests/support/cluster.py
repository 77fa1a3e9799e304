"""The service as separate processes that a test can kill, freeze and start again."""

from contextlib import suppress

import psutil

from store import embedded
from store.connection import connect
from store.keys import Keys
from tests.support.processes import MCAPP, Client, Process, answers, environment, eventually, free_port
from tests.support.replicas import IN_A_URL, Server, Watched

BACKENDS = ["valkey", "redis-server"]


class Cluster:
    """On the embedded Valkey, or on a server at a given URL, one of each part. Otherwise two of each."""

    def __init__(self, folder, backend, **settings):
        self.log, self.pair, self.store = folder / "log.txt", None, None
        if backend == "valkey":
            self.url, self.store = embedded.url(folder), Process(embedded.command(folder), self.log)
        elif backend == "redis-server":
            self.store = Server(folder)
            self.url = f"redis://:{IN_A_URL}@127.0.0.1:{self.store.port}/1"
        elif backend == "sentinel":
            self.pair = Watched(folder)
            self.url, settings = self.pair.url, settings | {"redis_replicas": 1}
        else:
            self.url = backend
        self.redis = connect(self.url)
        eventually(lambda: answers(self.redis.ping))
        self.key = Keys(self.redis).create("default", read_only=False)
        variables = environment(redis_url=self.url, **{"api_processes": 1, "worker_processes": 1} | settings)
        ports = [free_port() for _ in range(2 if backend in ("redis-server", "sentinel") else 1)]
        self.urls = [f"http://127.0.0.1:{port}" for port in ports]
        self.apis = [Process([MCAPP, "api", "--port", str(port)], self.log, variables) for port in ports]
        self.workers = [Process([MCAPP, "worker"], self.log, variables) for _ in ports]
        self.schedulers = [Process([MCAPP, "scheduler"], self.log, variables) for _ in ports]
        stores = self.pair.processes if self.pair else [self.store] if self.store else []
        self.everything = [*stores, *self.apis, *self.workers, *self.schedulers]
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

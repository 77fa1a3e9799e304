"""Redis with a replica: watched by a Sentinel, or behind one address as a managed service has it."""

import os
import select
import shutil
import socket
import threading
from contextlib import suppress

import pytest

from store.connection import connect
from tests.support.processes import Process, answers, eventually, free_port

PASSWORD, IN_A_URL = "s3cr@t", "s3cr%40t"


def need_redis_server():
    if not shutil.which("redis-server"):
        assert not os.environ.get("CI"), "CI must have redis-server"
        pytest.skip("redis-server is not installed")


class Server(Process):
    """Debian's redis-server, with a file of settings in which it keeps its role across restarts."""

    def __init__(self, folder, *lines, sentinel=False):
        need_redis_server()
        self.port = free_port()
        folder = folder / str(self.port)
        folder.mkdir()
        common = ["bind 127.0.0.1", f"port {self.port}", f"dir {folder}", f"requirepass {PASSWORD}"]
        data = [
            "appendonly yes",
            "appendfsync always",
            f"masterauth {PASSWORD}",
            "repl-diskless-sync-delay 0",
        ]
        (folder / "conf").write_text("\n".join([*common, *([] if sentinel else data), *lines, ""]))
        super().__init__(["redis-server", folder / "conf", *["--sentinel"] * sentinel], folder / "log.txt")
        self.redis = connect(f"redis://:{IN_A_URL}@127.0.0.1:{self.port}", accepts_replica=True)
        self.wait_until_up()

    def wait_until_up(self):
        eventually(lambda: answers(self.redis.ping))

    def follow(self, primary):
        self.redis.replicaof("127.0.0.1", primary.port)
        self.redis.config_rewrite()
        self.wait_for(primary)

    def wait_for(self, primary):
        eventually(lambda: answers(lambda: primary.redis.info().get("slave0", {}).get("state") == "online"))
        eventually(lambda: answers(lambda: self.redis.info().get("master_link_status") == "up"))


class Pair:
    def __init__(self, folder, *lines):
        self.primary, self.replica = Server(folder, *lines), Server(folder, *lines)
        self.replica.follow(self.primary)
        self.processes = [self.primary, self.replica]

    def swap(self):
        self.primary, self.replica = self.replica, self.primary


class Watched(Pair):
    def __init__(self, folder):
        super().__init__(folder)
        self.sentinel = Server(
            folder,
            f"sentinel monitor plans 127.0.0.1 {self.primary.port} 1",
            f"sentinel auth-pass plans {PASSWORD}",
            f"sentinel known-replica plans 127.0.0.1 {self.replica.port}",
            "sentinel down-after-milliseconds plans 600000",
            "sentinel failover-timeout plans 3000",
            sentinel=True,
        )
        self.processes.append(self.sentinel)
        sentinels = f"127.0.0.1:{free_port()},127.0.0.1:{self.sentinel.port}"  # The first is down.
        self.url = f"redis+sentinel://:{IN_A_URL}@{sentinels}/plans/1?sentinel_password={IN_A_URL}"

    def fail_over(self):
        """Sentinel is impatient only meanwhile, so that a busy machine causes no failover of its own."""
        sentinel = self.sentinel.redis
        self.replica.wait_for(self.primary)
        self.primary.kill()
        sentinel.sentinel_set("plans", "down-after-milliseconds", 1000)
        eventually(lambda: sentinel.sentinel_master("plans")["port"] == self.replica.port)
        sentinel.sentinel_set("plans", "down-after-milliseconds", 600_000)
        self.swap()
        self.replica.start()
        self.replica.wait_until_up()
        self.replica.follow(self.primary)


class BehindOneAddress(Pair):
    """New connections go to the primary. Those that are open stay where they are."""

    def __init__(self, folder, *lines):
        super().__init__(folder, *lines)
        self._listener = socket.create_server(("127.0.0.1", 0))
        self.port, self.target = self._listener.getsockname()[1], self.primary
        threading.Thread(target=self._accept, daemon=True).start()

    def demote(self):
        """The address still leads to the old primary, until `target` is set."""
        self.replica.wait_for(self.primary)
        self.replica.redis.replicaof("no", "one")
        self.swap()
        self.replica.follow(self.primary)

    def _accept(self):
        while True:
            threading.Thread(target=self._relay, args=(self._listener.accept()[0],), daemon=True).start()

    def _relay(self, client):
        with suppress(OSError), client, socket.create_connection(("127.0.0.1", self.target.port)) as server:
            other = {client: server, server: client}
            for each in other:
                each.setsockopt(socket.IPPROTO_TCP, socket.TCP_NODELAY, 1)
            while data := (ready := select.select(list(other), [], [])[0][0]).recv(65536):
                other[ready].sendall(data)

"""The service as a client sees it, on the embedded Valkey."""

import http.client
import json
import os
import random
import statistics
import subprocess
import sys
import tempfile
import time
from collections.abc import Iterator
from concurrent.futures import ThreadPoolExecutor
from contextlib import closing, contextmanager
from functools import partial
from pathlib import Path

from benchmarks.contest import show, size_label, timed
from benchmarks.empty_task import app, nothing
from benchmarks.plants import plant
from schemas.reading import parse_scenario
from store import embedded
from store.connection import JOB, connect
from tests.support.processes import Service
from worker.solving import solve


@contextmanager
def running_service() -> Iterator[Service]:
    with tempfile.TemporaryDirectory() as folder, Service(Path(folder)) as service:
        yield service


def connection_to(service: Service) -> http.client.HTTPConnection:
    return http.client.HTTPConnection(service.url.removeprefix("http://"))


def call(
    connection: http.client.HTTPConnection, path: str, document: dict | None = None, wait: int = 60
) -> dict:
    body = None if document is None else json.dumps(document).encode()
    connection.request("GET" if body is None else "POST", path, body, {"Prefer": f"wait={wait}"})
    response = connection.getresponse()
    answer = json.load(response)
    if response.status >= 400 or answer.get("state") == "failed":
        raise SystemExit(f"{path}: {answer}")
    return answer


@contextmanager
def _plain_celery(service: Service) -> Iterator[None]:
    url = f"redis+socket://{embedded.socket_path(service.data)}?virtual_host=1"
    app.conf.update(broker_url=url, result_backend=url)
    command = [sys.executable, "-m", "celery", "-A", "benchmarks.empty_task", "worker", "-c", "2"]
    environment = os.environ | {"CELERY_BROKER_URL": url, "CELERY_RESULT_BACKEND": url}
    with subprocess.Popen(
        command, env=environment, stdout=subprocess.DEVNULL, stderr=subprocess.DEVNULL
    ) as worker:
        try:
            yield
        finally:
            worker.terminate()


def queue() -> None:
    document = plant(12, 1, 2, 0) | {"options": {"prices": False}}
    with running_service() as service, _plain_celery(service), closing(connection_to(service)) as connection:
        steps = {
            "Solve": partial(solve, parse_scenario(document)),
            "Empty Celery round trip": lambda: nothing.delay().get(timeout=60),
            "POST with Prefer: wait": partial(call, connection, "/v1/jobs", document),
        }
        turns = [[timed(step) for step in steps.values()] for _ in range(320)][20:]
        alone, empty, served = map(statistics.median, zip(*turns, strict=True))
        show(
            "One job of 12 x 1 x 2, milliseconds",
            [*steps, "POST / (3 x solve + round trip)"],
            [[alone, empty, served, f"{served / (3 * alone + empty):.2f}"]],
        )

        def post_many(count: int) -> None:
            with closing(connection_to(service)) as own:
                for _ in range(count):
                    call(own, "/v1/jobs", document)

        with ThreadPoolExecutor(8) as clients:
            milliseconds = timed(lambda: list(clients.map(post_many, [100] * 8)))
        show("Through the queue, 8 clients", ["Jobs per second"], [[800_000 / milliseconds]])


def load() -> None:
    """Clients poll a finished job of 24 x 20 x 3 twice a second, while others keep the workers busy."""
    small, medium = plant(12, 1, 2, 0), plant(24, 20, 3, 0)
    with running_service() as service, closing(connection_to(service)) as connection:
        redis, rows = connect(embedded.url(service.data)), []
        for size in ((12, 1, 2), (24, 20, 3), (36, 200, 3)):
            job = call(connection, "/v1/jobs", plant(*size, 0))
            rows.append([size_label(size), redis.memory_usage(JOB + job["id"], samples=0) / 1024])
        show("Redis memory for one job's record", ["Plant", "Kilobytes"], rows)
        path, until = f"/v1/jobs/{call(connection, '/v1/jobs', medium)['id']}", time.monotonic() + 15

        def repeat(*request, pause: float) -> list[float]:
            times = []
            time.sleep(pause * random.random())
            with closing(connection_to(service)) as own:
                while time.monotonic() < until:
                    times.append(timed(partial(call, own, *request)))
                    time.sleep(pause)
            return times

        with ThreadPoolExecutor(54) as clients:
            polling = [clients.submit(repeat, path, pause=0.5) for _ in range(50)]
            posting = [clients.submit(repeat, "/v1/jobs", small, pause=0) for _ in range(4)]
        polls = statistics.quantiles([each for client in polling for each in client.result()], n=20)
        show(
            "50 clients polling and 4 posting",
            ["Median poll, milliseconds", "95th percentile", "Jobs per second"],
            [[polls[9], polls[18], sum(len(client.result()) for client in posting) / 15]],
        )

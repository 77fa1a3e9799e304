"""mcapp up"""

import fcntl
import json
import os
import signal
import socket
import sys
import threading
import time
import urllib.request
from collections.abc import Callable
from contextlib import ExitStack, suppress
from pathlib import Path

import click
from redis import BusyLoadingError, RedisError

from cli.environment import CannotStart
from cli.files import read_problem_or_exit
from cli.supervisor import Part, stop
from cli.tables import render
from schemas.jobs import Job
from schemas.reading import AnyProblem
from schemas.result import Result
from schemas.settings import Settings
from store import embedded
from store.connection import connect

# -P keeps a `service` or `worker` folder in the working directory from shadowing ours.
_MCAPP = [sys.executable, "-P", "-m", "cli"]
_HTTP = urllib.request.build_opener(urllib.request.ProxyHandler({}))
_START_SECONDS = 10


def run_everything(settings: Settings, port: int, example: str | None) -> None:
    scenario = read_problem_or_exit(example) if example else None
    stopping = threading.Event()
    for number in (signal.SIGINT, signal.SIGTERM, signal.SIGHUP):
        signal.signal(number, lambda *_: stopping.set())
    with ExitStack() as cleanup:
        listener = cleanup.enter_context(_listen(port))
        stores = [] if settings.redis_url else [_embedded_store(settings.data, cleanup)]
        cleanup.callback(stop, stores)
        redis_url = settings.redis_url or embedded.url(settings.data)
        _start_store(stores, redis_url, stopping.is_set)
        environment = {**os.environ, "MCAPP_REDIS_URL": redis_url}
        parts = [
            Part("API", [*_MCAPP, "api", "--fd", str(listener.fileno())], environment, [listener.fileno()]),
            Part("worker", [*_MCAPP, "worker"], environment),
            Part("scheduler", [*_MCAPP, "scheduler"], environment),
        ]
        cleanup.callback(stop, parts)
        for part in parts:
            part.keep_running()
        url = f"http://127.0.0.1:{listener.getsockname()[1]}"
        threading.Thread(target=_announce, args=(url, scenario), daemon=True).start()
        while not stopping.is_set():
            for part in (*stores, *parts):
                part.keep_running()
            time.sleep(0.1)


def _listen(port: int) -> socket.socket:
    """The supervisor owns the socket, so connections wait rather than fail while the API restarts."""
    try:
        return socket.create_server(("127.0.0.1", port), backlog=2048)
    except OSError as error:
        reason = os.strerror(error.errno or 0)
        raise CannotStart(f"Cannot listen on port {port}: {reason}. Choose another with --port.") from None


def _embedded_store(data: Path, cleanup: ExitStack) -> Part:
    try:
        data.mkdir(mode=0o700, parents=True, exist_ok=True)
        lock = cleanup.enter_context((data / "lock").open("w"))
        fcntl.flock(lock, fcntl.LOCK_EX | fcntl.LOCK_NB)
        # The server holds the lock too, so no second one can open these files while it lives.
        return Part("store", embedded.command(data), sockets=[lock.fileno()])
    except BlockingIOError:
        raise CannotStart(f"Another mcapp is using {data}. Stop it, or choose another --data.") from None
    except OSError as error:
        raise CannotStart(f"Cannot keep data in {data}: {error}") from None


def _start_store(stores: list[Part], redis_url: str, stopping: Callable[[], bool]) -> None:
    for part in stores:
        part.keep_running()
    redis, deadline = connect(redis_url), time.monotonic() + _START_SECONDS
    while not stopping():
        try:
            redis.ping()
        except BusyLoadingError:
            pass
        except RedisError as error:
            if not all(part.running for part in stores):
                raise CannotStart("The embedded store did not start; its own message is above.") from None
            if time.monotonic() > deadline:
                raise CannotStart(f"Cannot use Redis: {error}") from None
        else:
            return
        time.sleep(0.05)


def _announce(url: str, scenario: AnyProblem | None) -> None:
    while True:
        with suppress(OSError), _HTTP.open(f"{url}/readyz"):
            break
        time.sleep(0.1)
    if scenario:
        job = _through_the_queue(url, scenario)
        plan = (
            render(scenario.name or "Plan", scenario, job.result)
            if isinstance(job.result, Result)
            else job.error
        )
        click.echo(f"{plan}\n\nThis job is at {url}/v1/jobs/{job.id}")
    click.echo(f"mcapp is serving at {url} (API reference: {url}/docs). Ctrl-C stops it.")


def _through_the_queue(url: str, scenario: AnyProblem) -> Job:
    headers = {"Content-Type": "application/json", "Prefer": "wait=30"}
    request = urllib.request.Request(f"{url}/v1/jobs", scenario.to_json(), headers)
    while True:
        with _HTTP.open(request) as response:
            job = Job.model_validate(json.load(response))
        if job.has_ended:
            return job
        request = urllib.request.Request(f"{url}/v1/jobs/{job.id}", headers=headers)

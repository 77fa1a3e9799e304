"""mcapp up"""

import json
import os
import socket
import threading
import time
import urllib.request
from contextlib import ExitStack, suppress

import click

from cli.environment import CannotStart
from cli.files import read_problem_or_exit
from cli.stores import embedded_store, wait_for_store
from cli.supervisor import Part, stop_signal, supervise
from cli.tables import render
from cli.workers import MCAPP, environment_for_parts, pools
from schemas.jobs import Job
from schemas.reading import AnyProblem
from schemas.result import Result
from schemas.settings import Settings
from store import embedded

_HTTP = urllib.request.build_opener(urllib.request.ProxyHandler({}))


def run_everything(settings: Settings, port: int, example: str | None) -> None:
    problem, stopping = read_problem_or_exit(example) if example else None, stop_signal()
    with ExitStack() as cleanup:
        listener = cleanup.enter_context(_listen(port))
        store = None if settings.redis_url else embedded_store(settings.data, cleanup)
        redis_url = settings.redis_url or embedded.url(settings.data)
        wait_for_store(redis_url, store, stopping.is_set)
        environment = environment_for_parts(settings, redis_url)
        parts = [
            Part("API", [*MCAPP, "api", "--fd", str(listener.fileno())], environment, [listener.fileno()]),
            *pools(settings, environment),
            Part("scheduler", [*MCAPP, "scheduler"], environment),
        ]
        url = f"http://127.0.0.1:{listener.getsockname()[1]}"
        threading.Thread(target=_announce, args=(url, problem), daemon=True).start()
        supervise(parts, stopping, [store] if store else [])


def _listen(port: int) -> socket.socket:
    """The supervisor owns the socket, so connections wait rather than fail while the API restarts."""
    try:
        return socket.create_server(("127.0.0.1", port), backlog=2048)
    except OSError as error:
        reason = os.strerror(error.errno or 0)
        raise CannotStart(f"Cannot listen on port {port}: {reason}. Choose another with --port.") from None


def _announce(url: str, scenario: AnyProblem | None) -> None:
    while True:
        with suppress(OSError), _HTTP.open(f"{url}/readyz"):
            break
        time.sleep(0.1)
    if scenario:
        try:
            job = _through_the_queue(url, scenario)
            plan = (
                render(scenario.name or "Plan", scenario, job.result)
                if isinstance(job.result, Result)
                else job.error
            )
            click.echo(f"{plan}\n\nThis job is at {url}/v1/jobs/{job.id}")
        except OSError as error:
            click.echo(f"The example was not posted ({error}). Once a key exists, every request needs one.")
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

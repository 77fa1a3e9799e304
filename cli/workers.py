"""A worker is two Celery pools. The quick one takes no large job, so a trial never waits behind one."""

import os
import sys
from collections.abc import Mapping

from cli.supervisor import Part
from schemas.settings import Settings
from store.address import with_absolute_paths

# -P keeps a `service` or `worker` folder in the working directory from shadowing ours.
MCAPP = [sys.executable, "-P", "-m", "cli"]


def environment_for_parts(settings: Settings, redis_url: str | None = None) -> dict[str, str]:
    """Parts run in the root folder, so they are given no relative path."""
    variables = dict(os.environ)
    if url := redis_url or settings.redis_url:
        variables["MCAPP_REDIS_URL"] = with_absolute_paths(url)
    if settings.heartbeat_dir:
        variables["MCAPP_HEARTBEAT_DIR"] = str(settings.heartbeat_dir.absolute())
    return variables


def pools(settings: Settings, environment: Mapping[str, str] | None = None) -> list[Part]:
    environment = environment or environment_for_parts(settings)
    names = ["main", "quick"] if settings.quick_processes else ["main"]
    return [Part(f"worker's {name} pool", [*MCAPP, "worker", "--pool", name], environment) for name in names]


def run_pool(settings: Settings, name: str) -> int:
    from store.connection import LANES
    from worker.running.app import run_worker

    if name == "quick":
        return run_worker(settings, ["trials", "small"], settings.quick_processes)
    return run_worker(settings, LANES, settings.worker_processes)

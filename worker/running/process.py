"""The task as a pool process knows it. A spawned process imports this module, and inherits nothing else."""

from functools import cache
from typing import Any

from celery import shared_task, signals

from schemas.settings import Settings
from store import logs
from store.queue import TASK
from store.store import Store
from worker.lp import ranging  # noqa: F401 (loaded at the start, not on first use)
from worker.running.tasks import run_job


@shared_task(name=TASK, bind=True)  # type: ignore[untyped-decorator]
def take_message(task: Any, job_id: str) -> None:
    run_job(_store(task.app), task.app.conf.mcapp_worker, task.app.conf.mcapp_budget, job_id)


@cache
def _store(app: Any) -> Store:
    settings: Settings = app.conf.mcapp_settings
    logs.configure(settings.log_level)
    return Store(settings, patient=True)


@signals.setup_logging.connect  # type: ignore[untyped-decorator]
def _keep_our_logging(**_: Any) -> None:
    """Celery sets up its own unless this signal has a receiver."""

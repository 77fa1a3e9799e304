"""The Celery worker, and the reconciler that runs beside it."""

import logging
import socket
import threading
import time
import uuid
from contextlib import suppress
from typing import Any

from celery import signals
from redis import RedisError

from schemas.settings import Settings
from store.connection import LANES
from store.queue import QUEUE, TASK
from store.store import Store
from worker.lp import ranging  # noqa: F401 (loaded once here, not in each pool process on first use)
from worker.tasks import run_job

_RECONCILE_SECONDS = 1.0

log = logging.getLogger(__name__)


def run_worker(settings: Settings) -> int:
    store = Store(settings)
    name = f"{socket.gethostname()}-{uuid.uuid4().hex[:8]}"
    stopping = threading.Event()

    def task(job_id: str) -> None:
        run_job(store, name, job_id)

    def start_reconciling(**_: Any) -> None:
        # A store of its own: pool processes are forked from this one, and must not inherit a held lock.
        threading.Thread(target=_reconcile, args=(Store(settings), name, stopping), daemon=True).start()

    def stop(**_: Any) -> None:
        stopping.set()

    store.celery.task(name=TASK)(task)
    signals.worker_ready.connect(start_reconciling, weak=False)
    signals.worker_shutting_down.connect(stop, weak=False)
    signals.setup_logging.connect(lambda **_: None, weak=False)
    worker = store.celery.Worker(
        hostname=name,
        queues=[QUEUE + lane for lane in LANES],
        concurrency=settings.worker_processes,
        pool_cls="prefork",
        quiet=True,
        redirect_stdouts=False,
        without_gossip=True,
        without_mingle=True,
        without_heartbeat=True,
    )
    worker.start()
    return int(worker.exitcode or 0)


def _reconcile(store: Store, worker: str, stopping: threading.Event) -> None:
    while not stopping.wait(_RECONCILE_SECONDS):
        try:
            store.reconciler.run_once()
        except RedisError as error:
            log.warning("The reconciler cannot use Redis: %s", type(error).__name__)
        except Exception:
            log.exception("The reconciler failed, and will try again")
    # Celery waits for running jobs. Short ones get a moment to finish; the rest go back to the queue.
    while True:
        time.sleep(_RECONCILE_SECONDS)
        with suppress(RedisError):
            store.claims.hand_back(worker)

"""A Celery worker, and the reconciler that runs beside it."""

import logging
import os
import socket
import threading
import time
import uuid
from collections.abc import Sequence
from contextlib import suppress
from functools import partial
from typing import Any

from celery import signals
from celery.worker.consumer import Consumer
from celery.worker.state import maybe_shutdown
from redis import RedisError

from schemas.settings import Settings
from store.connection import Lane
from store.logs import surviving
from store.queue import celery_app
from store.store import Store
from worker.running import process
from worker.running.budget import budget_of
from worker.running.heartbeat import beat
from worker.running.watchdog import START_SECONDS, Watchdog

_RECONCILE_SECONDS = 1.0
# After an outage, workers get this many rounds to renew the leases that ran out during it.
_ROUNDS_OF_GRACE = 4

log = logging.getLogger(__name__)


def run_worker(settings: Settings, lanes: Sequence[Lane], processes: int) -> int:
    app, name = celery_app(str(settings.redis_url)), f"{socket.gethostname()}-{uuid.uuid4().hex[:8]}"
    stopping, heartbeat = (
        threading.Event(),
        partial(beat, settings.heartbeat_dir, f"worker-{'-'.join(lanes)}"),
    )

    class EagerConsumer(Consumer):  # type: ignore[misc]
        def ensure_connected(self, connection: Any) -> Any:
            """Celery's own pauses between tries grow to 30 s."""
            pauses = {"interval_start": 0.5, "interval_step": 0.5, "interval_max": 1}
            return connection.ensure_connection(lambda *_: heartbeat(), callback=maybe_shutdown, **pauses)

        def on_ready(self) -> None:
            super().on_ready()
            heartbeat()
            # The event loop drops its timers whenever it reconnects.
            self.timer.call_repeatedly(5, heartbeat)

    def is_starting() -> bool:
        """Celery notes a process here when it reports that it is up."""
        return len(worker.pool._pool._fileno_to_inq) < processes

    def start_reconciling(**_: Any) -> None:
        own = Store(settings)
        arguments = (own, name, Watchdog(own, name, lanes, processes, is_starting), stopping)
        threading.Thread(target=_reconcile, args=arguments, daemon=True).start()

    app.conf.update(
        include=[process.__name__],
        mcapp_settings=settings,
        mcapp_worker=name,
        mcapp_budget=budget_of(settings),
        worker_pool_start_method=settings.start_method,
        # A spawned process loads the solver before it reports that it is up.
        worker_proc_alive_timeout=START_SECONDS,
    )
    signals.worker_ready.connect(start_reconciling, weak=False)
    signals.worker_shutting_down.connect(lambda **_: stopping.set(), weak=False)
    worker = app.Worker(
        hostname=name,
        queues=list(lanes),
        concurrency=processes,
        pool_cls="prefork",
        consumer_cls=EagerConsumer,
        quiet=True,
        redirect_stdouts=False,
        without_gossip=True,
        without_mingle=True,
        without_heartbeat=True,
    )
    worker.start()
    return int(worker.exitcode or 0)


def _reconcile(store: Store, worker: str, watchdog: Watchdog, stopping: threading.Event) -> None:
    good_rounds = 0
    while not stopping.wait(_RECONCILE_SECONDS):
        rounds, good_rounds = good_rounds, 0
        with surviving("The reconciler"):
            store.reconciler.run_once(leases=rounds >= _ROUNDS_OF_GRACE)
            good_rounds = rounds + 1
            if not rounds:
                watchdog.reset()
            if watchdog.is_deaf():
                log.error("This pool has stopped taking jobs; ending it, to be started again")
                store.claims.hand_back(worker)
                os._exit(1)
    # Celery waits for running jobs. Short ones get a moment to finish; the rest go back to the queue.
    while True:
        time.sleep(_RECONCILE_SECONDS)
        with suppress(RedisError):
            store.claims.hand_back(worker)

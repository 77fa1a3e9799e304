"""Fires schedules and sends webhooks. Any number may run at once; all that they know is in the store."""

import json
import threading
import time
from concurrent.futures import Future, ThreadPoolExecutor

from schemas.settings import Settings
from store.connection import SCHEDULE, now
from store.logs import surviving
from store.store import Store
from store.webhooks import Due
from worker.running.delivering import deliver
from worker.running.heartbeat import beat

_TICK_SECONDS = 0.25
_SENDERS = 16


def run_scheduler(settings: Settings, stopping: threading.Event) -> None:
    store = Store(settings)

    def send(due: Due) -> None:
        with surviving("Recording a delivery"):
            store.outbox.record(due, deliver(due, settings.webhook_networks))

    sending: list[Future[None]] = []
    with ThreadPoolExecutor(_SENDERS) as senders:
        while not stopping.is_set():
            beat(settings.heartbeat_dir, "scheduler")
            with surviving("The scheduler"):
                fire_due(store)
                sending = [each for each in sending if not each.done()]
                taken = store.outbox.take(_SENDERS - len(sending))
                sending += [senders.submit(send, due) for due in taken]
            time.sleep(0.02 if sending else _TICK_SECONDS)


def fire_due(store: Store) -> None:
    for member in store.redis.zrangebyscore(SCHEDULE, "-inf", now(store.redis)):
        tenant, key = json.loads(member)
        with surviving("A plant's schedule"):
            store.tenant(tenant).runs.fire(key)

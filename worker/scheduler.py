"""Fires schedules and sends webhooks. Any number may run at once; all that they know is in the store."""

import json
import logging
import signal
import threading
import time
from collections.abc import Iterator
from concurrent.futures import Future, ThreadPoolExecutor
from contextlib import contextmanager

from redis import RedisError

from schemas.settings import Settings
from store.connection import SCHEDULE, now
from store.store import Store
from store.webhooks import Due
from worker.delivering import deliver

_TICK_SECONDS = 0.25
_SENDERS = 16

log = logging.getLogger(__name__)


def run_scheduler(settings: Settings) -> None:
    store, stopping = Store(settings), threading.Event()
    for number in (signal.SIGINT, signal.SIGTERM):
        signal.signal(number, lambda *_: stopping.set())

    def send(due: Due) -> None:
        with surviving("Recording a delivery"):
            store.outbox.record(due, *deliver(due, settings.webhook_networks))

    sending: list[Future[None]] = []
    with ThreadPoolExecutor(_SENDERS) as senders:
        while not stopping.is_set():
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


@contextmanager
def surviving(what: str) -> Iterator[None]:
    """For a loop that must outlive an outage or a fault."""
    try:
        yield
    except RedisError as error:
        log.warning("%s cannot use Redis: %s", what, type(error).__name__)
        time.sleep(1)
    except Exception:
        log.exception("%s failed, and will be tried again", what)
        time.sleep(1)

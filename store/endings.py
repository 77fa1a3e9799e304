"""Wakes whoever waits for a job when it ends. One subscription serves all the threads of a process."""

import threading
import time
from collections import defaultdict
from collections.abc import Iterator
from contextlib import contextmanager, suppress
from typing import Any

from redis import RedisError

from store.connection import ENDINGS


class Endings:
    def __init__(self, redis: Any) -> None:
        self._redis = redis
        self._lock = threading.Lock()
        self._waiting: defaultdict[str, set[threading.Event]] = defaultdict(set)
        self._listener: threading.Thread | None = None

    @contextmanager
    def watch(self, job_id: str) -> Iterator[threading.Event]:
        """The event is a hint that can come early or not at all, so look at the record now and then."""
        event = threading.Event()
        with self._lock:
            self._waiting[job_id].add(event)
            if self._listener is None:
                self._listener = threading.Thread(target=self._listen, name="endings", daemon=True)
                self._listener.start()
        try:
            yield event
        finally:
            with self._lock:
                self._waiting[job_id].discard(event)
                if not self._waiting[job_id]:
                    del self._waiting[job_id]

    def _listen(self) -> None:
        while True:
            with suppress(RedisError, OSError), self._redis.pubsub() as subscription:
                subscription.subscribe(ENDINGS)
                while True:
                    if message := subscription.get_message(timeout=30):
                        # A job may have ended before the subscription began.
                        self._wake(message["data"].decode() if message["type"] == "message" else None)
                    else:
                        subscription.subscribe(ENDINGS)
            time.sleep(0.5)

    def _wake(self, job_id: str | None) -> None:
        with self._lock:
            for events in self._waiting.values() if job_id is None else [self._waiting.get(job_id, set())]:
                for event in events:
                    event.set()

"""Notices a pool that has stopped taking work, whatever the cause. Its heartbeat alone may not show it."""

from collections.abc import Callable, Sequence

from store.connection import Lane
from store.store import Store

_ROUNDS = 8  # of a second each
# On a busy machine, a spawned process takes many seconds to load the solver.
START_SECONDS = 120


class Watchdog:
    def __init__(
        self,
        store: Store,
        worker: str,
        lanes: Sequence[Lane],
        processes: int,
        is_starting: Callable[[], bool],
    ) -> None:
        self._store, self._worker, self._lanes, self._processes = store, worker, lanes, processes
        self._is_starting = is_starting
        self._seen: list[int | None] = []
        self._rounds = 0

    def reset(self) -> None:
        self._rounds = 0

    def is_deaf(self) -> bool:
        """True once the same messages have waited for many rounds beside an idle process."""
        oldest = [self._store.queue.oldest_sent_at(lane) for lane in self._lanes]
        ignored = any(oldest) and len(self._store.claims.held_by(self._worker)) < self._processes
        self._rounds = self._rounds + 1 if ignored and oldest == self._seen else 0
        self._seen = oldest
        return self._rounds >= (START_SECONDS if self._is_starting() else _ROUNDS)

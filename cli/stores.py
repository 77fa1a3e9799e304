"""Gets a command the store: the server that the settings name, or the embedded one, started if need be."""

import fcntl
import time
from collections.abc import Callable, Iterator
from contextlib import ExitStack, contextmanager, suppress
from pathlib import Path
from typing import Any

from redis import BusyLoadingError, RedisError

from cli.environment import CannotStart
from cli.supervisor import Part, stop
from schemas.settings import Settings
from store import embedded
from store.backup import DamagedBackup
from store.connection import NewerFormat, NotFound, WrongState, connect

_START_SECONDS = 10


class InUse(CannotStart):
    pass


def embedded_store(data: Path, cleanup: ExitStack) -> Part:
    try:
        data.mkdir(mode=0o700, parents=True, exist_ok=True)
        lock = cleanup.enter_context((data / "lock").open("w"))
        fcntl.flock(lock, fcntl.LOCK_EX | fcntl.LOCK_NB)
        # The server holds the lock too, so no second one can open these files while it lives.
        part = Part("store", embedded.command(data), sockets=[lock.fileno()])
    except BlockingIOError:
        raise InUse(f"Another mcapp is using {data}. Stop it, or choose another --data.") from None
    except OSError as error:
        raise CannotStart(f"Cannot keep data in {data}: {error}") from None
    cleanup.callback(stop, [part])
    part.keep_running()
    return part


def wait_for_store(redis_url: str, part: Part | None, stopping: Callable[[], bool] = bool) -> None:
    redis, deadline = connect(redis_url, accepts_replica=True), time.monotonic() + _START_SECONDS
    while not stopping():
        try:
            redis.ping()
        except BusyLoadingError:
            pass
        except RedisError as error:
            if part and not part.running:
                raise CannotStart(
                    "The embedded store did not start; see valkey.log in the data folder."
                ) from None
            if time.monotonic() > deadline:
                raise CannotStart(f"Cannot use Redis: {error}") from None
        else:
            return
        time.sleep(0.05)


@contextmanager
def redis_for(settings: Settings, *, must_exist: bool = False, only_reads: bool = False) -> Iterator[Any]:
    """For a short command. Whatever the store refuses ends it with a message."""
    with ExitStack() as cleanup:
        part = None
        if settings.redis_url is None:
            if must_exist and not (settings.data / "lock").exists():
                raise CannotStart(f"There is no mcapp data in {settings.data}; see --data.")
            with suppress(InUse):
                part = embedded_store(settings.data, cleanup)
        url = settings.redis_url or embedded.url(settings.data)
        wait_for_store(url, part)
        try:
            yield connect(url, timeout=600, accepts_replica=only_reads)
        except (DamagedBackup, NewerFormat, NotFound, WrongState, RedisError, OSError) as error:
            raise CannotStart(str(error)) from None

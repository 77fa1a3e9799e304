"""Lets an API's processes read only a few large files at a time. Each can need a gigabyte."""

import fcntl
import tempfile
import threading
import time
from collections.abc import Iterator
from contextlib import ExitStack, contextmanager

from flask import Flask, current_app, g, request
from werkzeug.exceptions import ServiceUnavailable

from schemas.documents import check_size
from service.files.importing.workbooks import is_workbook

WAIT_SECONDS = 30
# In each process; every one of them holds its upload in memory.
_MOST_WAITING = 8
_SMALL_TEXT_BYTES = 1024**2


class Readers:
    """Made before the processes fork. A seat is a lock on one byte of a file, so it ends with its process."""

    def __init__(self, seats: int) -> None:
        self._file = tempfile.TemporaryFile()  # noqa: SIM115 (open for as long as the API runs)
        # A lock on a file does not keep out the other threads of its own process.
        self._seats = [threading.Lock() for _ in range(seats)]
        self._room = threading.BoundedSemaphore(seats + _MOST_WAITING)

    @contextmanager
    def seat(self, seconds: float = WAIT_SECONDS) -> Iterator[None]:
        deadline = time.monotonic() + seconds
        if not self._room.acquire(blocking=False):
            raise _busy()
        with ExitStack() as cleanup:
            cleanup.callback(self._room.release)
            while not any(self._take(number, cleanup) for number in range(len(self._seats))):
                if time.monotonic() > deadline:
                    raise _busy()
                time.sleep(0.02)
            yield

    def _take(self, number: int, cleanup: ExitStack) -> bool:
        if not self._seats[number].acquire(blocking=False):
            return False
        try:
            fcntl.lockf(self._file, fcntl.LOCK_EX | fcntl.LOCK_NB, 1, number)
        except OSError:
            self._seats[number].release()
            return False
        cleanup.callback(self._seats[number].release)
        cleanup.callback(fcntl.lockf, self._file, fcntl.LOCK_UN, 1, number)
        return True


def _busy() -> ServiceUnavailable:
    return ServiceUnavailable(
        "Other large files are being read. Nothing was stored; try again.", retry_after=10
    )


def register(app: Flask, seats: int) -> None:
    app.extensions["readers"] = Readers(seats)
    app.teardown_request(lambda _: leave_seat())

    @app.before_request
    def seat_uploads() -> None:
        if (
            request.url_rule
            and request.mimetype == "multipart/form-data"
            and "boundary" in request.mimetype_params
        ):
            check_size(request.content_length or 0)
            for _, file in request.files.items(multi=True):
                take_seat_for(file.read(_SMALL_TEXT_BYTES + 1))
                file.seek(0)


def take_seat_for(data: bytes) -> None:
    """If it is a workbook or a large table. The request keeps the seat until it ends, or starts to wait."""
    is_large_table = len(data) > _SMALL_TEXT_BYTES and not data[:1000].lstrip().startswith((b"{", b"["))
    if (is_workbook(data) or is_large_table) and "seat" not in g:
        seat = ExitStack()
        seat.enter_context(current_app.extensions["readers"].seat())
        g.seat = seat


def leave_seat() -> None:
    g.pop("seat", ExitStack()).close()

"""Keeps child processes running, and leaves none behind."""

import ctypes
import logging
import os
import signal
import subprocess
import sys
import threading
import time
from collections.abc import Mapping, Sequence
from contextlib import suppress
from dataclasses import dataclass, field

_STOP_SECONDS = 6.0
_LONGEST_PAUSE_SECONDS = 8.0
_PR_SET_PDEATHSIG = 1
# Looked up now: between fork and exec, the loader's lock may be held by a thread that no longer exists.
_PRCTL = ctypes.CDLL(None).prctl if sys.platform == "linux" else None

log = logging.getLogger(__name__)


@dataclass
class Part:
    name: str
    command: Sequence[str]
    environment: Mapping[str, str] | None = None
    sockets: Sequence[int] = ()
    _process: subprocess.Popen[bytes] | None = field(default=None, init=False)
    _next_start: float = field(default=0.0, init=False)
    _pause: float = field(default=0.0, init=False)

    @property
    def running(self) -> bool:
        return self._process is not None and self._process.poll() is None

    def keep_running(self) -> None:
        now = time.monotonic()
        if self._process and not self.running:
            log.warning("The %s ended with status %s; starting it again", self.name, self._process.returncode)
            self._kill_group()
            # A part that dies as soon as it starts is tried less and less often.
            short_lived = now - self._next_start < 5
            self._pause = min(2 * self._pause + 0.25, _LONGEST_PAUSE_SECONDS) if short_lived else 0
            self._next_start = now + self._pause
        if self._process is None and now >= self._next_start:
            self._next_start = now
            self._process = subprocess.Popen(
                self.command,
                env=self.environment,
                cwd="/",
                stdin=subprocess.DEVNULL,
                stdout=sys.stderr,
                pass_fds=self.sockets,
                # A group of its own: Ctrl-C reaches only the supervisor, which stops the parts in order.
                start_new_session=True,
                preexec_fn=_end_with_parent,
            )

    def ask_to_stop(self) -> None:
        if self._process and self.running:
            self._process.terminate()

    def wait_until_gone(self, deadline: float) -> None:
        if self._process:
            with suppress(subprocess.TimeoutExpired):
                self._process.wait(max(0, deadline - time.monotonic()))
            self._kill_group()

    def _kill_group(self) -> None:
        if self._process:
            with suppress(ProcessLookupError, PermissionError):
                os.killpg(self._process.pid, signal.SIGKILL)
            self._process.wait()
            self._process = None


def stop_signal() -> threading.Event:
    """Set once this process is asked to end."""
    stopping = threading.Event()
    for number in (signal.SIGINT, signal.SIGTERM, signal.SIGHUP):
        signal.signal(number, lambda *_: stopping.set())
    return stopping


def supervise(parts: Sequence[Part], stopping: threading.Event, lasting: Sequence[Part] = ()) -> None:
    """`lasting` parts are kept running too, but are left for the caller to stop."""
    try:
        while not stopping.is_set():
            for part in (*lasting, *parts):
                part.keep_running()
            time.sleep(0.1)
    finally:
        stop(parts)


def stop(parts: Sequence[Part]) -> None:
    for part in parts:
        part.ask_to_stop()
    deadline = time.monotonic() + _STOP_SECONDS
    for part in parts:
        part.wait_until_gone(deadline)


def _end_with_parent() -> None:
    """On Linux, even a supervisor that is killed outright takes its parts with it."""
    if _PRCTL:
        _PRCTL(_PR_SET_PDEATHSIG, signal.SIGTERM)

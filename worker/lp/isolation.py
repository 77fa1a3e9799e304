"""Runs a call that cannot be interrupted in a child process, which can be killed.

A pool's process may not use `multiprocessing`. Where forking is safe the child is a fork, which is ready at
once. Elsewhere, as on macOS, it is a new interpreter, which runs this module and is handed the call.
"""

import os
import pickle
import select
import signal
import subprocess
import sys
import tempfile
from collections.abc import Callable
from functools import partial

_POLL_SECONDS = 0.05


def run_isolated(work: Callable[[bytes], bytes], request: bytes, give_up: Callable[[], bool]) -> bytes | None:
    """What `work`, a function of a module, returns; None if it crashed or `give_up` came true first."""
    reading, writing = os.pipe()
    try:
        child, wait = (_fork if _may_fork() else _spawn)(work, request, writing)
    finally:
        os.close(writing)
    answer = None
    try:
        with os.fdopen(reading, "rb") as pipe:
            while answer is None and not give_up():
                if _is_ready(reading):
                    answer = pipe.read()
    finally:
        if answer is None:
            os.kill(child, signal.SIGKILL)
        status = wait()
    return answer if status == 0 else None


def _may_fork() -> bool:
    return sys.platform == "linux" and os.environ.get("MCAPP_START_METHOD") != "spawn"


def _is_ready(descriptor: int) -> bool:
    waiting = select.poll()
    waiting.register(descriptor, select.POLLIN)
    return bool(waiting.poll(1000 * _POLL_SECONDS))


def _fork(work: Callable[[bytes], bytes], request: bytes, writing: int) -> tuple[int, Callable[[], int]]:
    if (child := os.fork()) == 0:
        try:
            # Solvers print to the standard streams, where results and logs go.
            for stream in (1, 2):
                os.dup2(os.open(os.devnull, os.O_WRONLY), stream)
            _answer(work, request, writing)
            os._exit(0)
        finally:
            os._exit(1)
    return child, lambda: os.waitpid(child, 0)[1]


def _spawn(work: Callable[[bytes], bytes], request: bytes, writing: int) -> tuple[int, Callable[[], int]]:
    with tempfile.TemporaryFile() as call:
        pickle.dump((work, request, writing), call)
        call.seek(0)
        quiet = partial(subprocess.Popen, stdout=subprocess.DEVNULL, stderr=subprocess.DEVNULL)
        process = quiet([sys.executable, "-P", "-m", __name__], stdin=call, pass_fds=[writing])
    return process.pid, process.wait


def _answer(work: Callable[[bytes], bytes], request: bytes, writing: int) -> None:
    with os.fdopen(writing, "wb") as pipe:
        pipe.write(work(request))


if __name__ == "__main__":
    _answer(*pickle.load(sys.stdin.buffer))

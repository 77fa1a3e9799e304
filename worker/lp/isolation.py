"""Runs a call that cannot be interrupted in a child process, which can be killed."""

import os
import select
import signal
from collections.abc import Callable

_POLL_SECONDS = 0.05


def run_isolated(work: Callable[[], bytes], give_up: Callable[[], bool]) -> bytes | None:
    """What `work` returns; None if it crashed or `give_up` came true first."""
    reading, writing = os.pipe()
    child = os.fork()
    if child == 0:
        try:
            # Solvers print to the standard streams, where results and logs go.
            for stream in (1, 2):
                os.dup2(os.open(os.devnull, os.O_WRONLY), stream)
            os.close(reading)
            with os.fdopen(writing, "wb") as pipe:
                pipe.write(work())
            os._exit(0)
        finally:
            os._exit(1)
    os.close(writing)
    answer = None
    try:
        with os.fdopen(reading, "rb") as pipe:
            waiting = select.poll()
            waiting.register(pipe, select.POLLIN)
            while answer is None and not give_up():
                if waiting.poll(1000 * _POLL_SECONDS):
                    answer = pipe.read()
    finally:
        if answer is None:
            os.kill(child, signal.SIGKILL)
        status = os.waitpid(child, 0)[1]
    return answer if status == 0 else None

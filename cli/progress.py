"""Says on standard error how a long solve is getting on."""

import sys
import threading
from collections.abc import Iterator
from contextlib import contextmanager

import click

from worker.lp.clock import Clock, Stage

_SECONDS_BETWEEN = 1.0
_DOING: dict[Stage, str] = {
    "solving": "planning",
    "searching": "searching",
    "pricing": "working out prices",
    "explaining": "finding out why there is no plan",
    "exploring": "finding alternatives",
}


@contextmanager
def showing_progress(clock: Clock) -> Iterator[None]:
    """Only on a terminal, where one line can be written over. A quick solve shows nothing."""
    if not sys.stderr.isatty():
        yield
        return
    done = threading.Event()
    thread = threading.Thread(target=_show, args=(clock, done), daemon=True)
    thread.start()
    try:
        yield
    finally:
        done.set()
        thread.join()


def _show(clock: Clock, done: threading.Event) -> None:
    line = ""
    while not done.wait(_SECONDS_BETWEEN):
        line = f"{clock.elapsed:.0f} s: {_DOING[clock.progress.stage]}"
        if gap := clock.progress.gap:
            line += f"; the best plan so far is within {100 * gap:.2g}% of the best possible"
        click.echo(f"\r\x1b[K{line}", nl=False, err=True)
    if line:
        click.echo("\r\x1b[K", nl=False, err=True)

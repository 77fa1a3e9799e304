"""How much memory a worker has for jobs, and how much a job needs."""

import ctypes
import gc
import os
import socket
from collections.abc import Iterator
from contextlib import suppress
from dataclasses import dataclass
from pathlib import Path

import psutil

from schemas.linear import LinearProblem
from schemas.reading import AnyProblem
from schemas.settings import Settings
from schemas.size import quantities_by_section
from store.lanes import has_lots, searches

_MB = 1024**2
# For each variable and constraint; docs/operations.md has the measurements. None takes less than the first.
_LEAST_BYTES = 400
_LINEAR_BYTES, _WHOLE_NUMBER_BYTES, _LOT_BYTES = 2_500, 7_500, 30_000
# What a process has before its first job, and for a job too small to be worth a share.
_PROCESS_BYTES, SMALL_BYTES = 100 * _MB, 32 * _MB
_TRIM = getattr(ctypes.CDLL(None), "malloc_trim", None)  # glibc's


@dataclass(frozen=True)
class Need:
    least: int
    usual: int


@dataclass(frozen=True)
class Budget:
    worker: str  # the same in both of a worker's pools
    total: int
    for_jobs: int

    def refusal(self, needs: str, size: int) -> str:
        return (
            f"The job {needs} {size / _MB:,.0f} MB of memory, and the worker has "
            f"{self.for_jobs / _MB:,.0f} MB for jobs, of {self.total / _MB:,.0f} MB in all. Use fewer "
            "families or periods, or give workers more (MCAPP_WORKER_MEMORY, or their container's limit)."
        )


def budget_of(settings: Settings) -> Budget:
    """Called in a pool's main process, whose parent is the worker's supervisor."""
    total = int(settings.worker_memory or min([psutil.virtual_memory().total, *container_limits()]))
    processes = settings.worker_processes + settings.quick_processes
    # Each pool has a main process too.
    overhead = (
        processes * (_PROCESS_BYTES + SMALL_BYTES) + (1 + bool(settings.quick_processes)) * _PROCESS_BYTES
    )
    return Budget(f"{socket.gethostname()}-{os.getppid()}", total, max(total - overhead, SMALL_BYTES))


def container_limits(root: Path = Path("/")) -> Iterator[int]:
    """Those of this process's control group and of the groups above it, in version 2 or 1."""
    with suppress(OSError):
        for line in (root / "proc/self/cgroup").read_text().splitlines():
            _, controllers, group = line.split(":", 2)
            if controllers in ("", "memory"):
                name = "memory.limit_in_bytes" if controllers else "memory.max"
                for folder in (path := Path(group.lstrip("/")), *path.parents):
                    with suppress(OSError, ValueError):
                        yield int((root / "sys/fs/cgroup" / controllers / folder / name).read_text())


def need_of(problem: AnyProblem) -> Need:
    each = _WHOLE_NUMBER_BYTES if searches(problem) else _LINEAR_BYTES
    if isinstance(problem, LinearProblem):
        size = len(problem.variables) + len(problem.constraints)
    else:
        size = sum(quantities_by_section(problem).values())
        each = _LOT_BYTES if has_lots(problem) else each
    return Need(_LEAST_BYTES * size, each * size)


def in_use() -> int:
    """By this process's job, with any solver that it runs as a child."""
    own = psutil.Process()
    size = own.memory_info().rss - _PROCESS_BYTES
    with suppress(psutil.Error):
        size += sum(child.memory_full_info().uss for child in own.children())
    return int(size)


def give_back() -> None:
    """Freed memory otherwise stays with this process, while the next large job may go to another."""
    gc.collect()
    if _TRIM:
        _TRIM(0)

"""Times several peers on the same plants, taking turns so that a noisy moment hits them alike."""

import json
import math
import statistics
import subprocess
import sys
import tempfile
import time
from collections.abc import Callable, Iterable, Sequence
from contextlib import ExitStack
from dataclasses import dataclass
from pathlib import Path

from tabulate import tabulate

from benchmarks.peers import write_arrays
from benchmarks.plants import Document, plant


@dataclass(frozen=True)
class Standing:
    answers: list[dict]

    @property
    def milliseconds(self) -> float:
        return 1000 * statistics.median(each["seconds"] for each in self.answers)

    @property
    def longest(self) -> float:
        return 1000 * max(each["seconds"] for each in self.answers)

    @property
    def proven(self) -> int:
        return sum(map(_is_proven, self.answers))

    @property
    def megabytes(self) -> float:
        return max(each["megabytes"] for each in self.answers)


def contest(names: Sequence[str], plants: Sequence[Document], rounds: int = 1) -> dict[str, Standing]:
    with ExitStack() as stack:
        folder = Path(stack.enter_context(tempfile.TemporaryDirectory()))
        warm_up, *paths = (
            save(folder / f"{n}.json", each) for n, each in enumerate([plant(6, 2, 2, 0), *plants])
        )
        if any(name.startswith("bare") for name in names):
            for path in (warm_up, *paths):
                write_arrays(path)
        options = {"stdin": subprocess.PIPE, "stdout": subprocess.PIPE, "text": True}
        peers = {
            name: stack.enter_context(
                subprocess.Popen([sys.executable, "-m", "benchmarks.peers", name], **options)
            )
            for name in names
        }
        for peer in peers.values():
            _ask(peer, warm_up)
        turns = [{name: _ask(peer, path) for name, peer in peers.items()} for path in paths * rounds]
    for turn in turns:
        _check_agreement(turn)
    return {name: Standing([turn[name] for turn in turns]) for name in names}


def _is_proven(answer: dict) -> bool:
    return answer.get("gap", 0) < 1e-7


def _check_agreement(turn: dict[str, dict]) -> None:
    """Proven optima are equal, and no plan is below what another peer proved to be the least."""
    if proven := {name: answer["optimum"] for name, answer in turn.items() if _is_proven(answer)}:
        check_equal(proven)
    bounds = [each["optimum"] * (1 - each["gap"]) for each in turn.values() if each.get("gap", 1) < 1]
    if min(each["optimum"] for each in turn.values()) < max(bounds, default=0) * (1 - 1e-6):
        raise SystemExit(f"The optima differ: a plan is below a bound in {turn}")


def check_equal(optima: dict[str, float]) -> None:
    if not math.isclose(min(optima.values()), max(optima.values()), rel_tol=1e-7):
        raise SystemExit(f"The optima differ: {optima}")


def save(path: Path, document: Document) -> Path:
    path.write_text(json.dumps(document))
    return path


def _ask(peer: subprocess.Popen, path: Path) -> dict:
    print(path, file=peer.stdin, flush=True)
    return next(json.loads(line.removeprefix("answer")) for line in peer.stdout if line.startswith("answer"))


def timed(work: Callable[[], object]) -> float:
    """In milliseconds."""
    started = time.perf_counter()
    work()
    return 1000 * (time.perf_counter() - started)


def show(title: str, header: Sequence[str], rows: Iterable[Sequence[object]]) -> None:
    def cell(value: object) -> str:
        return f"{value:,.{1 if value < 100 else 0}f}" if isinstance(value, float) else str(value)

    body = tabulate([[cell(value) for value in row] for row in rows], header, "github", disable_numparse=True)
    print(f"\n{title}\n\n{body}", flush=True)


def size_label(size: Sequence[int]) -> str:
    return " x ".join(map(str, size))

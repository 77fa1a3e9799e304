"""The next horizon of a plant, from the last one's prices and from nothing."""

import copy
import random
import statistics
import tempfile
from collections.abc import Callable
from functools import partial
from pathlib import Path

from benchmarks.contest import check_equal, save, show, timed
from benchmarks.peers import bare_glop, write_arrays
from benchmarks.plants import Document, plant
from ledger.opening import after_first_period
from schemas.reading import parse_scenario
from worker.lp.clock import Clock
from worker.lp.optimize import optimize
from worker.lp.simplex import Simplex
from worker.planning.elimination import open_options
from worker.planning.factory import factory_of
from worker.planning.formulation import formulate
from worker.planning.models import solve_model
from worker.planning.subject import FactorySubject
from worker.planning.workload import workload_of
from worker.solving import Memory, answer


def _next_horizon(seed: int) -> tuple[Document, Memory | None]:
    """One month on, with every forecast moved by up to 5%."""
    rng, first = random.Random(seed), plant(37, 200, 3, seed) | {"options": {"prices": False}}
    second = copy.deepcopy(first) | {"start": "2027-02"}
    for old, new in zip(first["products"], second["products"], strict=True):
        old["demand"], new["demand"] = (
            old["demand"][:-1],
            [units * rng.uniform(0.95, 1.05) for units in old["demand"][1:]],
        )
    found = answer(parse_scenario(first))
    return after_first_period(second, found.result.model_dump()["plan"]), found.memory()


def _ways(document: Document, memory: Memory | None, path: Path) -> dict[str, Callable[[], float]]:
    """Each gives the optimum."""
    whole = factory_of(parse_scenario(document))
    formulation, options = formulate(whole), open_options(whole, workload_of(whole), {})
    write_arrays(save(path, document))
    objectives, bare = FactorySubject(formulation).objectives(), bare_glop(path)

    def ours(start: Memory | None) -> float:
        return solve_model("working", formulation, options, start, Clock(60)).outcome.bound

    def cold() -> float:
        return optimize(Simplex(formulation.program), objectives, Clock(60)).bound

    return {
        "From the last prices": partial(ours, memory),
        "mcapp without them": partial(ours, None),
        "Cold GLOP, mcapp's model": cold,
        "Cold bare GLOP": lambda: bare()["optimum"],
    }


def rolling() -> None:
    turns = []
    with tempfile.TemporaryDirectory() as folder:
        for document, memory in map(_next_horizon, range(7)):
            ways = _ways(document, memory, Path(folder) / "plant.json")
            check_equal({name: way() for name, way in ways.items()})
            turns += [[timed(way) for way in ways.values()] for _ in range(3)]
    times = [statistics.median(each) for each in zip(*turns, strict=True)]
    show(
        "The next horizon at 36 x 200 x 3, from model to optimum",
        ["Start", "Milliseconds", "Against the first"],
        [[name, each, each / times[0]] for name, each in zip(ways, times, strict=True)],
    )

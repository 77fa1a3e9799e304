"""The next horizon of a plant, from the last one's basis and from nothing."""

import copy
import random
import statistics
from functools import partial

from benchmarks.contest import show, timed
from benchmarks.plants import Document, plant
from schemas.reading import parse_scenario
from worker.lp.clock import Clock
from worker.lp.optimize import optimize
from worker.lp.simplex import Simplex
from worker.planning.elimination import open_options
from worker.planning.formulation import formulate
from worker.planning.models import solve_model
from worker.planning.plant import plant_of
from worker.planning.subject import PlantSubject
from worker.planning.workload import workload_of
from worker.rolling.opening import opened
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
    return opened(second, "2027-01", {}, found.result.model_dump())[0], found.memory()


def rolling() -> None:
    turns = []
    for document, memory in map(_next_horizon, range(7)):
        whole = plant_of(parse_scenario(document))
        formulation, options = formulate(whole), open_options(whole, workload_of(whole), {})
        objectives = PlantSubject(formulation).objectives()
        warm, without = (
            partial(solve_model, "working", formulation, options, each) for each in (memory, None)
        )
        ways = (warm, without, lambda clock: optimize(Simplex(formulation.program), objectives, clock))  # noqa: B023
        turns += [[timed(partial(way, Clock(60))) for way in ways] for _ in range(3)]
    warm, without, cold = map(statistics.median, zip(*turns, strict=True))
    show(
        "The next horizon at 36 x 200 x 3, from program to optimum, milliseconds",
        ["From the last basis", "mcapp without it", "Cold GLOP", "Cold GLOP / from the last basis"],
        [[warm, without, cold, cold / warm]],
    )

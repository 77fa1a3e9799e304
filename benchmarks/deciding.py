"""What prices and trials cost."""

import statistics
from contextlib import closing
from functools import partial

from benchmarks.contest import show, timed
from benchmarks.plants import plant
from benchmarks.serving import call, connection_to, running_service
from ledger.editing import edited
from ledger.trials import STUDY_CRITERIA
from schemas.reading import parse_scenario
from tests.support.scenarios import case
from worker.solving import solve

PUBLISHED = ("orrbeck", "orrbeck-promotion", "holt", "red-tomato", "red-tomato-whole-workers", "densepack")


def _median_time(document: dict, **options) -> float:
    scenario = parse_scenario(document | {"options": options})
    return statistics.median(timed(partial(solve, scenario)) for _ in range(5))


def _as_second_trial(document: dict) -> dict:
    cheapest = solve(parse_scenario(document)).criteria
    goals = {name: cheapest[name] for name in STUDY_CRITERIA if name != "overtime_cost"}
    return document | {
        "minimize": "overtime_cost",
        "goals": goals | {"total_cost": 1.001 * goals["total_cost"]},
    }


def prices() -> None:
    """Only levers with a dual are solved afresh, which is kinder to that method than all that bind."""
    kinds = {
        "hiring limit": lambda seed: plant(24, 20, 3, seed),
        "the same, with a trial's goals": lambda seed: _as_second_trial(plant(24, 20, 3, seed)),
        "stock bounds": lambda seed: plant(24, 20, 3, seed, "stock bounds"),
    }
    rows = []
    for kind, make in kinds.items():
        levers = pricing = afresh = 0.0
        for document in map(make, range(5)):
            result = solve(parse_scenario(document))
            pricing += _median_time(document) - _median_time(document, prices=False)
            levels = {price.path: price.up_to for price in result.prices}
            for path in result.duals.levers:
                changes = {path: levels.get(path), "/options": {"prices": False}}
                afresh += timed(partial(solve, parse_scenario(edited(document, changes))))
            levers += len(result.duals.levers)
        rows.append([kind, levers / 5, pricing / 5, afresh / 5, afresh / pricing])
    show(
        "Prices at 24 x 20 x 3, milliseconds", ["Plant", "Levers", "Pricing", "Solving afresh", "Ratio"], rows
    )


def trials() -> None:
    rows = []
    with running_service() as service, closing(connection_to(service)) as connection:
        for name in PUBLISHED:
            path = f"/v1/studies/{call(connection, '/v1/studies', {'scenario': case(name)})['id']}/trials"
            bodies = [{"from": 1, "minimize": criterion} for criterion in STUDY_CRITERIA[1:5]] * 8
            times = [timed(partial(call, connection, path, body)) for body in bodies]
            rows.append([name, statistics.median(times), statistics.quantiles(times, n=10)[-1]])
    show("A trial with its prices, over HTTP, milliseconds", ["Case", "Median", "90th percentile"], rows)

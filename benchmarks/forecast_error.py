"""python -m benchmarks.forecast_error SERIES.csv [PLANTS]: does planning for a wrong forecast pay?

The file has a column of months, and then one for each series of demand. Every four series make a plant,
which is backtested with its demand unseen. docs/backtests.md has the method and the figures.
"""

import csv
import sys
from pathlib import Path
from statistics import mean
from typing import Any

import numpy as np

from schemas.backtests import Realised
from schemas.reading import parse_scenario
from worker.backtesting.backtest import Backtest
from worker.planning.tables import Floats

REPLAYED, HORIZON, RATIOS = 60, 12, (10, 30)
HOURS_PER_UNIT = (0.5, 1.0, 1.5, 2.0)
HOURS_A_MONTH = 160
WAGE, OVERTIME, BUYING_IN, HOLDING = 20, 30, 40, 0.8  # for an hour of work


def plant(past: Floats, ratio: float) -> dict[str, Any]:
    """It opens without stock, and with the workforce that last year's demand took."""
    workers = float(np.dot(HOURS_PER_UNIT, past[:, -12:].mean(axis=1))) / HOURS_A_MONTH
    products = [
        {
            "name": f"family {number}",
            "demand": [0] * HORIZON,
            "labor_per_unit": hours,
            "holding_cost": HOLDING * hours,
            "backlog_cost": ratio * HOLDING * hours,
            "subcontract_cost": BUYING_IN * hours,
        }
        for number, hours in enumerate(HOURS_PER_UNIT, 1)
    ]
    staff = {"name": "staff", "initial": workers, "wage": WAGE * HOURS_A_MONTH, "productivity": HOURS_A_MONTH}
    costs = {"hire_cost": 2500, "fire_cost": 4000, "overtime_cost": OVERTIME}
    return {
        "products": products,
        "workforce": {"classes": [staff], "overtime_fraction": 0.2, **costs},
        "limits": {"hire": 0.1 * workers},
    }


def replayed(labels: list[str], history: Floats, ratio: float) -> dict[str, Realised]:
    first = len(labels) - REPLAYED
    scenario = parse_scenario(plant(history[:, :first], ratio))
    return Backtest(scenario, labels, history, first, HORIZON, "smoothing", unseen=True).run().plans


def print_rows(ratio: float, plants: list[dict[str, Realised]]) -> None:
    costs = np.array([[each.total_cost for each in plans.values()] for plans in plants], np.float64)
    if np.isnan(costs).any():
        sys.exit("A plant had no plan, so the averages would not compare like with like.")
    for column, name in enumerate(plants[0]):
        shares = costs[:, column] / costs[:, 0]
        fill_rate = mean(plans[name].fill_rate or 0 for plans in plants)
        cheapest = np.count_nonzero(costs.argmin(axis=1) == column)
        spread = f"{shares.min():.1%} to {shares.max():.1%}" if column else ""
        print(
            f"| {ratio} | {name} | {shares.mean():.1%} | {spread} | {cheapest} | {fill_rate:.1%} |",
            flush=True,
        )


def main(path: str, most_plants: int | None) -> None:
    with Path(path).open(newline="", encoding="utf-8-sig") as file:
        _, *rows = csv.reader(file)
    labels, series = [row[0] for row in rows], np.array([row[1:] for row in rows], np.float64).T
    size = len(HOURS_PER_UNIT)
    if len(labels) < REPLAYED + 12 or len(series) < size:
        sys.exit(f"Expected at least {size} series of {REPLAYED + 12} months.")
    histories = [series[at : at + size] for at in range(0, len(series) - size + 1, size)][:most_plants]
    print("| Backlog over holding | Plan | Realised cost | Range | Cheapest in | Fill rate |")
    print("|--:|---|--:|--:|--:|--:|")
    for ratio in RATIOS:
        print_rows(ratio, [replayed(labels, each, ratio) for each in histories])


if __name__ == "__main__":
    if len(sys.argv) not in (2, 3):
        sys.exit(__doc__)
    main(sys.argv[1], int(sys.argv[2]) if sys.argv[2:] else None)

"""Seeded plants for the benchmarks, as scenario documents."""

import math
import random
from typing import Any

Document = dict[str, Any]
SHAPES = ("seasonal", "backlog", "stock bounds", "resources", "everything")
HOURS = 160


def plant(periods: int, families: int, classes: int, seed: int, shape: str = "seasonal") -> Document:
    """A seasonal plant with subcontracting and a hiring limit; other shapes add to it."""
    rng = random.Random(seed)
    peak = rng.uniform(0, 12)
    products = [_product(rng, number, periods, peak) for number in range(families)]
    workers = sum(sum(each["demand"]) * each["labor_per_unit"] for each in products) / periods / HOURS
    scenario: Document = {
        "start": "2027-01",
        "products": products,
        "workforce": {
            "classes": [_worker_class(rng, rank, classes, workers) for rank in range(classes)],
            "hire_cost": round(rng.uniform(1000, 2500)),
            "fire_cost": round(rng.uniform(1500, 4000)),
            "overtime_fraction": 0.2,
        },
        "limits": {"hire": round(0.05 * workers, 2)},
        "rules": {"layoff_order": "free"},
    }
    if shape in ("backlog", "everything"):
        for product in products:
            product["backlog_cost"] = round(product["holding_cost"] * rng.uniform(1.5, 4), 3)
    if shape in ("stock bounds", "everything"):
        for product in products:
            mean = sum(product["demand"]) / periods
            product["inventory_min"] = round(mean * rng.uniform(0.05, 0.2))
            product["inventory_max"] = round(mean * rng.uniform(0.8, 2.5))
    if shape in ("resources", "everything"):
        scenario["resources"] = [_line(rng, number, products[number::3], periods) for number in range(3)]
    return scenario


def _product(rng: random.Random, number: int, periods: int, peak: float) -> Document:
    mean, swing, own_peak = rng.uniform(200, 2000), rng.uniform(0.15, 0.5), rng.gauss(peak, 1)
    seasons = (1 + swing * math.cos(2 * math.pi * (period - own_peak) / 12) for period in range(periods))
    hours, materials = round(rng.uniform(0.5, 4), 2), round(rng.uniform(10, 60), 2)
    return {
        "name": f"family {number + 1}",
        "demand": [round(mean * season * rng.uniform(0.9, 1.1)) for season in seasons],
        "labor_per_unit": hours,
        "initial_inventory": round(mean * rng.uniform(0, 0.5)),
        "unit_cost": materials,
        "holding_cost": round((materials + 20 * hours) * rng.uniform(0.015, 0.05), 3),
        "subcontract_cost": round(materials + hours * rng.uniform(28, 45), 2),
    }


def _worker_class(rng: random.Random, rank: int, classes: int, workers: float) -> Document:
    """Seniors do more and are paid more; which class is cheapest for its work varies with the seed."""
    productivity = HOURS * (1.1 - 0.2 * rank / max(1, classes - 1))
    return {
        "name": f"class {rank + 1}",
        "initial": round(workers / classes * rng.uniform(0.85, 1.15), 2),
        "wage": round(productivity * rng.uniform(18, 22)),
        "productivity": round(productivity, 1),
    }


def _line(rng: random.Random, number: int, products: list[Document], periods: int) -> Document:
    usage = {product["name"]: round(rng.uniform(0.1, 1), 2) for product in products}
    load = sum(sum(product["demand"]) * usage[product["name"]] for product in products) / periods
    return {"name": f"line {number + 1}", "capacity": round(load * rng.uniform(1.02, 1.15)), "usage": usage}

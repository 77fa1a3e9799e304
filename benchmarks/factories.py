"""Seeded plants with routes, materials, departments and setups, as scenario documents."""

import math
import random
from collections import defaultdict
from itertools import accumulate

from benchmarks.plants import HOURS, Document, plant

DEPARTMENTS = ("fabrication", "assembly", "packing")
RESOURCES = [f"line {number + 1}" for number in range(10)]


def three_levels(periods: int, products: int, seed: int) -> Document:
    """Finished goods are made of parts, and parts of materials that are bought with a lead time."""
    rng = random.Random(seed)
    materials = [_material(rng, number) for number in range(products // 4)]
    parts = [_made(rng, f"part {n + 1}", materials, DEPARTMENTS[:1]) for n in range(products * 7 // 20)]
    count = products - len(materials) - len(parts)
    goods = [_made(rng, f"good {n + 1}", parts, DEPARTMENTS[1:]) for n in range(count)]
    for good, sold in zip(goods, plant(periods, count, 1, seed)["products"], strict=True):
        good["demand"], good["initial_inventory"] = sold["demand"], sold["initial_inventory"]
        good["holding_cost"] = round(rng.uniform(3, 8), 2)
        good["backlog_cost"] = round(good["holding_cost"] * rng.uniform(3, 8), 2)
        good["lost_sale_cost"] = round(rng.uniform(900, 1500))
    load = _mean_load(goods + parts)
    for each in materials:
        each["initial_inventory"] = round(load[each["name"]] * (each["routes"][0]["lead_time"] + 0.5))
    classes = [_class(rng, name, rank, load[name]) for name in DEPARTMENTS for rank in range(2)]
    resources = [
        {"name": name, "capacity": round(load[name] * rng.uniform(1.05, 1.25)), "extra_cost": 25}
        for name in RESOURCES
    ]
    return {
        "start": "2027-01",
        "products": goods + parts + materials,
        "resources": resources,
        "workforce": {"classes": classes, "hire_cost": 2000, "fire_cost": 3000, "overtime_fraction": 0.2},
        "rules": {"layoff_order": "free"},
    }


def _material(rng: random.Random, number: int) -> Document:
    cost = round(rng.uniform(2, 12), 2)
    supplier = {"name": "supplier", "unit_cost": cost, "lead_time": rng.randint(1, 2)}
    return {"name": f"material {number + 1}", "holding_cost": round(0.02 * cost, 3), "routes": [supplier]}


def _made(rng: random.Random, name: str, below: list[Document], departments: tuple[str, ...]) -> Document:
    """One product in three can also be made on a second line, at a higher cost."""
    inputs = {each["name"]: rng.randint(1, 2) for each in rng.sample(below, min(len(below), 2))}
    labor = {department: round(rng.uniform(0.2, 1.5), 2) for department in departments}
    cost, lines = rng.uniform(1, 6), rng.sample(RESOURCES, rng.choice([1, 1, 2]))
    routes = [
        {
            "name": line,
            "unit_cost": round(cost * (1 + 0.4 * rank), 2),
            "labor": labor,
            "inputs": inputs,
            "usage": {line: round(rng.uniform(0.1, 1), 2)},
        }
        for rank, line in enumerate(lines)
    ]
    return {"name": name, "holding_cost": round(rng.uniform(0.6, 1.8), 2), "routes": routes}


def _mean_load(made: list[Document]) -> dict[str, float]:
    """What a mean period asks of each product, department and resource. Users come before their inputs."""
    load: dict[str, float] = defaultdict(float)
    for product in made:
        demand, route = product.get("demand", [0]), product["routes"][0]
        units = load[product["name"]] + sum(demand) / len(demand)
        for name, amount in (route["inputs"] | route["labor"] | route["usage"]).items():
            load[name] += units * amount
    return load


def _class(rng: random.Random, department: str, rank: int, work: float) -> Document:
    productivity = HOURS * (1.1 - 0.2 * rank)
    return {
        "name": f"{department} {rank + 1}",
        "department": department,
        "initial": round(work / HOURS / 2 * rng.uniform(0.85, 1.15), 2),
        "wage": round(productivity * rng.uniform(18, 22)),
        "productivity": round(productivity, 1),
    }


def tight_line(periods: int, products: int, seed: int) -> Document:
    """Products that share one line, with a cost and a time for each setup.

    The line has just the time that making each period's demand in that period would take on average,
    or more where the early periods need it.
    """
    rng = random.Random(seed)
    lots = [_lot_sized(rng, number, periods) for number in range(products)]
    setups = [each["routes"][0]["setup_usage"]["line"] for each in lots]
    loads = [
        sum(each["demand"][t] + setup for each, setup in zip(lots, setups, strict=True) if each["demand"][t])
        for t in range(periods)
    ]
    early = max(total / (t + 1) for t, total in enumerate(accumulate(loads[:3])))
    capacity = math.ceil(max(sum(loads) / periods, early + max(setups)))
    return {"products": lots, "resources": [{"name": "line", "capacity": capacity}]}


def _lot_sized(rng: random.Random, number: int, periods: int) -> Document:
    route = {
        "name": "line",
        "usage": {"line": 1},
        "setup_cost": rng.randint(200, 1000),
        "setup_usage": {"line": rng.randint(10, 50)},
    }
    return {
        "name": f"item {number + 1}",
        "demand": [0 if t < 4 and rng.random() < 0.25 else rng.randint(20, 180) for t in range(periods)],
        "holding_cost": rng.randint(1, 5),
        "routes": [route],
    }

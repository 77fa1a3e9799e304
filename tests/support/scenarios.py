"""Scenario documents for tests: the published cases, and seeded random ones of one pool of labor."""

import copy
import json
import os
import random
import re
from pathlib import Path

from benchmarks.plants import plant
from schemas.reading import parse_problem
from tests.support.oracle import CRITERIA, labels_of
from worker.solving import solve

ROOT = Path(__file__).parents[2]
EXAMPLES = ROOT / "examples"
# The file, criterion and optimum of each row in the examples' own table.
PUBLISHED = re.findall(
    r"^\| `(.*)\.json` \|.*\| `(\w+)` \| ([\d,.]+) \|", (EXAMPLES / "README.md").read_text(), re.M
)
# Changes to holt-quadratic.json, and its optimum with each.
HOLT = [
    ({}, 241_514.0566),
    ({"limits": {"fire": 2}}, 243_464.2722),
    ({"goals": {"inventory_cost": 2000}}, 242_525.1202),
    ({"goals": {"inventory_cost": 1}}, 250_517.2198),
]
_OF_VOLUME = re.compile("min|max|initial|demand|capacity|above|below|target|receipts|fixed|lot_|setup_usage")


def case(case_name, /, **changes):
    return json.loads((EXAMPLES / f"{case_name}.json").read_text()) | changes


def small(product=(), workforce=(), **changes):
    """Three periods and ten workers who make ten units each."""
    classes = [{"name": "staff", "initial": 10, "wage": 100, "productivity": 10}]
    return {
        "products": [{"name": "widgets", "demand": [100, 100, 100], "holding_cost": 1, **dict(product)}],
        "workforce": {"classes": classes, "hire_cost": 50, "fire_cost": 80, **dict(workforce)},
        **changes,
    }


def solved(document):
    return solve(parse_problem(document))


def seeds(count, first=0):
    """Few, to keep the tests quick. SEED_FACTOR=10 tries ten times as many."""
    return range(first, first + count * int(os.environ.get("SEED_FACTOR", 1)))


def random_scenario(seed, *, linear=False, families=None):
    return Dice(seed, linear).scenario(families)


class Dice(random.Random):
    def __init__(self, seed, linear):
        super().__init__(seed)
        self.count = self.choice([1, 2, 3, 4, 4, 5, 6])
        self.start = self.choice([None, "2027-10"])
        self.labels = labels_of({"start": self.start, "products": [{"demand": [0] * self.count}]})
        self.linear, self.whole = linear, not linear and self.random() < 0.2
        # Round numbers make ties and degenerate vertices, which is where solvers differ.
        self.digits = self.choice([0, 2])

    def number(self, low, high):
        return round(self.uniform(low, high), self.digits if high > 2 else 2)

    def per_period(self, low, high, gaps=True, draw=None):
        draw = draw or (lambda: self.number(low, high))
        form = self.choice(["one", "one", "list", "labels"])
        if form == "one":
            return draw()
        values = [None if gaps and self.random() < 0.25 else draw() for _ in self.labels]
        if form == "list":
            return values
        by_label = {
            label: value for label, value in zip(self.labels, values, strict=True) if self.random() < 0.6
        }
        return by_label | ({"default": draw()} if not gaps or self.random() < 0.5 else {})

    def some(self, chance, **fields):
        return {name: value for name, value in fields.items() if self.random() < chance}

    def product(self, number):
        return {
            "name": f"p{number}",
            "demand": [self.number(0, 150) if self.random() < 0.9 else 0 for _ in self.labels],
            **self.some(
                0.8, holding_cost=self.per_period(0, 6), labor_per_unit=self.choice([0, 0.5, 1, 2, 2.5])
            ),
            **self.some(
                0.4,
                initial_inventory=self.number(0, 60),
                unit_cost=self.per_period(0, 9),
                subcontract_cost=self.per_period(10, 50),
                backlog_cost=self.per_period(0, 12),
            ),
            **self.some(
                0.2,
                initial_backlog=self.number(0, 30),
                lost_sale_cost=self.per_period(15, 70),
                subcontract_max=self.per_period(0, 40),
                inventory_min=self.per_period(0, 20),
                inventory_max=self.per_period(15, 90),
                ending_inventory_min=self.number(0, 25),
                ending_inventory_max=self.number(15, 50),
            ),
        }

    def worker_class(self, rank):
        share = (lambda: self.choice([0, 0, 1])) if self.whole else None
        output = lambda: self.number(6, 14) if self.random() < 0.97 else 0  # noqa: E731
        return {
            "name": f"c{rank}",
            "initial": self.randint(0, 12) if self.whole else self.number(0, 12),
            "wage": self.per_period(70, 160, gaps=False),
            "productivity": self.per_period(6, 14, gaps=False, draw=output),
            **self.some(0.1 if self.whole else 0.3, attrition=self.per_period(0, 0.2, draw=share)),
            **self.some(0.3 if rank else 0, promotion=self.per_period(0, 1, draw=share)),
        }

    def tier(self, products):
        on = self.choice(["hire", "fire", "overtime", "inventory", "subcontract"])
        tier = {
            "on": on,
            "above": self.per_period(0, 4 if "ire" in on else 30),
            "extra": self.per_period(0, 25),
        }
        return tier | self.some(
            0.5 if on in ("inventory", "subcontract") else 0, product=self.choice(products)["name"]
        )

    def scenario(self, families):
        products = [self.product(number) for number in range(families or self.randint(1, 3))]
        decided = lambda: [self.randint(0, 3) if t < 2 else None for t in range(self.count)]  # noqa: E731
        goals = {
            "total_cost": (8_000, 40_000),
            "workforce_cost": (3_000, 20_000),
            "workforce_change": (3, 30),
        }
        goals |= {"idle_workers": (0, 5), "production_cost": (500, 5_000)}
        return {
            "start": self.start,
            "products": products,
            "workforce": {
                "classes": [self.worker_class(rank) for rank in range(self.randint(1, 3))],
                **self.some(0.85, hire_cost=self.per_period(0, 90), fire_cost=self.per_period(0, 120)),
                **self.some(0.7, overtime_fraction=self.per_period(0, 0.5)),
                **self.some(
                    0.25,
                    overtime_premium=self.per_period(1, 2),
                    overtime_efficiency=self.per_period(0.6, 1.1),
                    overtime_cost=self.per_period(0, 25),
                ),
            },
            "resources": [
                {
                    "name": f"r{number}",
                    "capacity": self.per_period(90, 300),
                    "usage": self.some(0.7, **{each["name"]: self.number(0, 1.5) for each in products}),
                }
                for number in range(self.choice([0, 0, 1, 2]))
            ],
            "tiers": [self.tier(products) for _ in range(self.choice([0, 0, 1, 3]))],
            "limits": self.some(
                0.25,
                hire=self.per_period(0, 14),
                fire=self.per_period(0, 8),
                idle=self.per_period(0, 6),
                overtime=self.per_period(0, 50),
                workforce_min=self.per_period(0, 14),
                workforce_max=self.per_period(15, 50),
            ),
            "fixed": self.some(0.12, hire=decided(), fire=decided()),
            "rules": {
                "layoff_order": "free" if self.linear else self.choice(["seniority", "seniority", "free"]),
                "work_order": "cheapest" if self.linear else self.choice(["cheapest", "seniority"]),
                "whole_workers": self.whole,
            },
            "minimize": self.choice(CRITERIA),
            "goals": self.some(0.12, **{name: self.number(*goals.get(name, (0, 600))) for name in CRITERIA}),
        }


def rescaled(document, money, volume):
    """The same plant with every price times `money`, and all goods and people times `volume`."""
    document = copy.deepcopy(document)
    force = document.get("workforce", {})
    holders = [*document["products"], force, *force.get("classes", []), *force.get("moves", [])]
    holders += [route for product in document["products"] for route in product.get("routes", [])]
    holders += [each for section in ("resources", "tiers", "squares") for each in document.get(section, [])]
    for holder in holders:
        for field, value in holder.items():
            if field in ("setup_cost", "weight"):
                holder[field] = _times(value, money * volume if field == "setup_cost" else money / volume)
            elif field.endswith("cost") or field in ("wage", "extra", "price", "ending_value"):
                holder[field] = _times(value, money)
            elif _OF_VOLUME.search(field):
                holder[field] = _times(value, volume)
    goals = {name: goal * scale_of(name, money, volume) for name, goal in document["goals"].items()}
    return (
        document
        | {name: _times(document.get(name, {}), volume) for name in ("limits", "fixed")}
        | {"goals": goals}
    )


def _times(value, factor):
    if isinstance(value, dict):
        return {key: _times(each, factor) for key, each in value.items()}
    if isinstance(value, list):
        return [_times(each, factor) for each in value]
    return None if value is None else value * factor


def scale_of(criterion, money, volume):
    return money * volume if criterion.endswith(("_cost", "profit", "revenue")) else volume


def endless(whole_workers=False):
    """A search that outlasts any test: on GLOP, or with whole workers on SCIP."""
    document = plant(120, 12, 6, seed=1)
    for rank, group in enumerate(document["workforce"]["classes"]):
        group |= {"initial": round(group["initial"]), "wage": 5000 - 600 * rank}
    document["workforce"] |= {"hire_cost": 100, "fire_cost": 100}
    rules = {"work_order": "seniority", "whole_workers": whole_workers}
    return document | {"rules": rules, "options": {"time_limit": 3600}}

"""Two years of late, partial, repeated and withdrawn facts, against the simple model and in two orders."""

import copy
import random
from collections import Counter
from functools import partial

import pytest
from pytest import approx

from tests.support.plants import MONTHS, Plant
from tests.support.scenarios import seeds
from tests.support.simple_plant import Planned, SimplePlant, Version

ITEMS = [("P-100", "P-200"), ("V-1", "V-2")]
SCENARIO = {
    "start": "2027-01",
    "products": [
        {"name": "pumps", "demand": [900, 1100, 800, 1000], "holding_cost": 4, "initial_inventory": 50},
        {"name": "valves", "demand": [300, 500, 200, 400], "holding_cost": 2, "backlog_cost": 3},
    ],
    "workforce": {
        "classes": [
            {"name": "seniors", "initial": 3, "wage": 3300, "productivity": 120},
            {"name": "fitters", "initial": 10, "wage": 3000, "productivity": 100},
        ],
        "hire_cost": 600,
        "fire_cost": 700,
        "overtime_fraction": 0.2,
    },
    "resources": [{"name": "line", "capacity": 9000, "usage": {"pumps": 1}}],
    "options": {"prices": False},
}
for each in SCENARIO["products"]:
    each["subcontract_cost"], each["subcontract_max"] = 70, 5000


class History:
    """`story` decides what happens; `post` decides only in which order it arrives."""

    def __init__(self, api, seed, order):
        self.story, self.post = random.Random(seed), random.Random(f"{seed} {order}")
        self.scenario, self.events = copy.deepcopy(SCENARIO), Counter()
        self.model = SimplePlant(SCENARIO, policy=seed % 3)
        settings = {"frozen": 1, "overtime_before_hiring": self.model.policy}
        self.plant = Plant(api, self.scenario, item_map=self.item_map(), **settings)
        self.numbers, self.seen = {}, []
        whole = {(month, family, None): 900 - 500 * family for month in range(30) for family in (0, 1)}
        self.forecast(Version("SAP", "replace", whole))

    def entries(self, part):
        return self.scenario["workforce"]["classes"] if part == "workers" else self.scenario["products"]

    def item_map(self):
        return {item: self.entries("demand")[n]["name"] for n, items in enumerate(ITEMS) for item in items}

    def live(self):
        for month in range(24):
            # Within a thread, later facts correct earlier ones. Threads arrive in any order.
            threads = [self.forecasts("SAP", month), self.forecasts("Sales", month), self.renames()]
            threads += [
                thread for late in (1, 2, 3) if month >= late for thread in self.actuals(month - late)
            ]
            while threads := [each for each in threads if each]:
                self.post.choice(threads).pop(0)()
            self.plan(month)
        return self.seen

    def forecasts(self, source, now):
        story, steps = self.story, []
        for _ in range(story.randrange(3)):
            months = story.sample(range(now, now + 5), story.randint(1, 3))
            keys = [
                (month, family) for month in months for family in story.sample((0, 1), story.randint(1, 2))
            ]
            figures = {
                (month, family, item): story.randrange(20, 700 if source == "SAP" else 90)
                for month, family in keys
                for item in story.choice([[None], ITEMS[family], ITEMS[family][:1], ITEMS[family][1:]])
            }
            version = Version(
                story.choice([source, source.lower()]), story.choice(["replace", "update"]), figures
            )
            steps += [partial(self.forecast, version)] * story.choice([1, 1, 2])
        if source == "SAP" and story.random() < 0.15:
            steps.append(partial(self.forecast, Version(source, "replace", {(now + 1, 0, None): 1}, now + 1)))
        if story.random() < 0.3:
            steps.append(partial(self.withdraw_forecast, source, story.randint(1, 3)))
        return steps

    def forecast(self, version):
        version = copy.copy(version)
        rows = [
            f"{item or self.entries('demand')[family]['name']},{MONTHS[month]}{day},{units}"
            for (month, family, item), units in version.figures.items()
            for day in ([f"-{day:02}" for day in range(1, 10)] if version.part else [""])
        ]
        self.numbers[id(version)] = self.plant.upload(*rows, source=version.source, mode=version.mode)[
            "version"
        ]
        self.model.versions.append(version)

    def withdraw_forecast(self, source, back):
        own = [each for each in self.model.versions[1:] if each.source.lower() == source.lower()]
        for version in own[-back:][:1]:
            assert self.plant.delete(f"forecasts/{self.numbers[id(version)]}") == 204
            version.withdrawn = True

    def actuals(self, month):
        story = self.story
        highest = {"inventory": 300, "backlog": 80, "demand": 1100, "workers": 12, "overtime": 3}
        threads = [
            [
                partial(self.actual, month, part, at, story.randrange(most))
                for _ in range(story.choice([1, 1, 2]))
            ]
            for part, most in highest.items()
            for at in ([None] if part == "overtime" else [0, 1])
            if story.random() < 0.1
        ]
        if story.random() < 0.1:
            return [[*(step for thread in threads for step in thread), partial(self.clear, month)]]
        return threads

    def actual(self, month, part, at, figure):
        self.plant.actuals(
            MONTHS[month], **{part: figure if at is None else {self.entries(part)[at]["name"]: figure}}
        )
        self.model.actuals[month, part, at] = figure

    def clear(self, month):
        self.plant.delete(f"actuals/{MONTHS[month]}")
        self.model.actuals = {key: each for key, each in self.model.actuals.items() if key[0] != month}

    def renames(self):
        how, part = self.story.choice(["case", "new", "swap"]), self.story.choice(["demand", "workers"])
        return [partial(self.rename, how, part, self.story.randrange(10**6))] * (self.story.random() < 0.25)

    def rename(self, how, part, number):
        entries = self.entries(part)
        old = [each["name"] for each in entries]
        new = {"case": [old[0].swapcase(), old[1]], "new": [old[0], f"name {number}"], "swap": old[::-1]}[how]
        for entry, name in zip(entries, new, strict=True):
            entry["name"] = name
        self.scenario["resources"][0]["usage"] = {self.entries("demand")[0]["name"]: 1}
        renamed = {} if how == "case" else dict(zip(old, new, strict=True))
        for _ in range(2):
            assert self.plant.put(self.scenario, item_map=self.item_map(), renamed=renamed)["warnings"] == []
        self.events["renamed"] += 1

    def plan(self, month):
        event = self.story.choice(["once"] * 4 + ["twice", "skipped", "impossible", "accepted", "withdrawn"])
        self.events[event] += 1
        if event == "impossible":
            self.forecast(Version("Sales", "replace", {(month, 0, None): 10**6}))
            assert self.run(month) is None
            self.withdraw_forecast("Sales", 1)
        elif event != "skipped":
            planned = self.run(month)
            if event in ("twice", "withdrawn"):
                planned = self.run(month)
            if event in ("accepted", "withdrawn") and planned:
                self.accept(planned, 30 + month)
            if event == "withdrawn" and planned:
                assert self.plant.delete(f"runs/{self.plant.job['id']}") == 204
                planned.withdrawn = True

    def run(self, month):
        expected, result = self.model.expected(month), self.plant.run(MONTHS[month])
        scenario, found = result["scenario"], observed(result["scenario"])
        for name, figures in expected.items():
            assert found[name] == approx(figures, abs=1e-5), (name, MONTHS[month])
        self.seen.append(scenario)
        if result["plan"] is None:
            return None
        self.model.plans.append(Planned(month, scenario, result["plan"]))
        return self.model.plans[-1]

    def accept(self, planned, limit):
        study = self.plant.study()
        trial = study.trial(rebase=True, set={"/limits/hire": limit, "/products/0/inventory_min/0": 40})
        study.accept(trial)
        planned.plan, planned.limit = self.plant.api.result(trial["job"])["plan"], limit
        if self.story.random() < 0.5:
            self.plant.api.delete(study.path)


def observed(scenario):
    products, fixed = scenario["products"], scenario.get("fixed", {"hire": [None], "fire": [None]})
    return {
        "demand": [units for each in products for units in each["demand"]],
        "stock": [each["initial_inventory"] - each["initial_backlog"] for each in products],
        "workers": [each["initial"] for each in scenario["workforce"]["classes"]],
        "frozen": [fixed["hire"][0], fixed["fire"][0]],
        "overtime so far": [scenario.get("rules", {}).get("overtime_so_far", 0)],
        "hiring limits": scenario.get("limits", {}).get("hire", [None] * 4),
    }


@pytest.mark.parametrize("seed", seeds(3))
def test_any_order_of_arrival_gives_the_scenarios_of_the_simple_model(api, seed):
    one, other = (History(api, seed, order) for order in ("one", "other"))
    assert one.live() == other.live()
    assert (len(one.model.plans) > 12, len(one.events) > 4) == (True, True)

"""Seeded plants that mix the fields. What was carried out must hold together as one long plan."""

import random

import numpy as np
import pytest
from pytest import approx

from schemas.reading import parse_scenario
from tests.backtesting.replaying import backtest
from tests.support.scenarios import seeds
from worker.planning.factory import Decisions, factory_of
from worker.planning.replay import replay

PERIODS = 7
OF_A_CLASS = ("hired", "workers", "fired", "idle", "overtime", "left", "promoted")
OF_A_PRODUCT = ("produced", "subcontracted", "inventory", "backlog", "lost", "scrapped")


def mixed(seed):
    rng = random.Random(seed)

    def some(**fields):
        return {name: value for name, value in fields.items() if rng.random() < 0.4}

    line = {
        "name": "line",
        "unit_cost": 2,
        "labor": {"shop": 1},
        "inputs": {"steel": 2},
        "usage": {"press": 1},
    }
    ship = {"name": "ship", "unit_cost": 9, "lead_time": rng.randint(1, 2), "labor": {"dock": 0.5}}
    pumps = {"name": "pumps", "holding_cost": 1, "initial_inventory": 60, "subcontract_cost": 40}
    pumps |= some(
        price=50, backlog_cost=4, lost_sale_cost=30, shelf_life=2, inventory_cover=0.5, production_max=70
    )
    pumps["routes"] = [line | some(setup_cost=60, max={"default": 50, "mar": 0}), ship | some(min_lot=15)]
    steel = {"name": "steel", "holding_cost": 0.2, "initial_inventory": 100} | some(shelf_life=2)
    steel["routes"] = [{"name": "mill", "unit_cost": 1, "lead_time": 1}]
    classes = [
        {"name": name, "department": place, "initial": 3, "wage": 50, "productivity": 10}
        | some(attrition=0.07)
        for name, place in (("hands", "shop"), ("loaders", "dock"))
    ]
    workforce = {"classes": classes, "hire_cost": 20, "fire_cost": 30, "overtime_fraction": 0.2}
    document = {
        "products": [pumps, steel],
        "resources": [{"name": "press", "capacity": 40, "extra_cost": 3}],
        "rules": some(whole_workers=True, overtime_before_hiring=1, idle_before_firing=1),
    } | some(
        tiers=[{"on": "output_rise", "above": 5, "extra": 2}],
        squares=[{"on": "output_fall", "product": "pumps", "weight": 0.05}],
    )
    if rng.random() < 0.7:
        document["workforce"] = workforce | some(moves=[{"from": "loaders", "to": "hands", "cost": 5}])
    return document, [rng.randint(10, 90) for _ in range(PERIODS)]


def faults(document, demand, plan):
    products = [document["products"][0] | {"demand": demand}, *document["products"][1:]]
    factory = factory_of(parse_scenario(document | {"start": "2027-01", "products": products}))

    def grid(entries, name):
        return np.array([getattr(each, name) or [0] * PERIODS for each in entries], float).reshape(
            -1, PERIODS
        )

    decisions = Decisions(
        **{name: grid(plan.classes, name) for name in OF_A_CLASS},
        **{name: grid(plan.products, name) for name in OF_A_PRODUCT},
        moved=grid(plan.moves or [], "workers"),
        started=grid([route for each in plan.products for route in each.routes], "started"),
    )
    return replay(factory, decisions, {})


@pytest.mark.parametrize("seed", seeds(6))
def test_rolling_keeps_every_rule_across_steps_and_never_beats_foresight(seed):
    document, demand = mixed(seed)
    best, rolling = list(backtest(document, demand, horizon=3).plans.values())[:2]
    assert faults(document, demand, rolling.plan) == []
    assert rolling.total_cost - (rolling.revenue or 0) >= best.total_cost - (best.revenue or 0) - 1e-4


@pytest.mark.parametrize("seed", seeds(3, first=100))
def test_no_unit_appears_or_vanishes_in_a_surprise(seed):
    document, demand = mixed(seed)
    found = backtest(document, [50, *demand], horizon=3, forecaster="last", first=1, unseen=True)
    for each in found.plans.values():
        pumps = each.plan.products[0]
        come = np.cumsum(np.sum([pumps.produced, pumps.subcontracted, pumps.lost], axis=0))
        gone = np.cumsum(demand) + np.cumsum(pumps.scrapped or 0)
        assert np.subtract(pumps.inventory, pumps.backlog) == approx(60 + come - gone, abs=1e-6)
        assert sum(each.costs.values()) == approx(each.total_cost)
        assert not [
            fault for fault in faults(document, demand, each.plan) if "balance" in fault or "shelf" in fault
        ]

"""The replay must refuse each kind of wrong plan, also where there are routes, sales and departments."""

import numpy as np
import pytest

from ledger.editing import edited
from schemas.reading import parse_scenario
from tests.support.scenarios import solved
from worker.planning.costing import costs_by_kind, criteria_of
from worker.planning.factory import Decisions, factory_of
from worker.planning.replay import replay

# In period 2 the welder has moved to assembly, a fitter is hired and 20 gates are lost. Then one is let go.
PLANT = {
    "products": [
        {
            "name": "gates",
            "demand": [10, 50, 20],
            "price": 500,
            "lost_sale_cost": 0,
            "inventory_max": 0,
            "routes": [
                {
                    "name": "line",
                    "labor": {"assembly": 1},
                    "usage": {"press": 1},
                    "inputs": {"steel": 2},
                    "max": 30,
                }
            ],
        },
        {
            "name": "steel",
            "initial_inventory": 130,
            "routes": [{"name": "mill", "unit_cost": 1, "lead_time": 1}],
        },
    ],
    "resources": [{"name": "press", "capacity": 25, "extra_cost": 1}],
    "workforce": {
        "classes": [
            {
                "name": "welders",
                "department": "welding",
                "initial": 1,
                "wage": 5,
                "productivity": 10,
                "fire_cost": 99,
            },
            {"name": "fitters", "department": "assembly", "initial": 1, "wage": 100, "productivity": 10},
        ],
        "hire_cost": 10,
        "moves": [{"from": "welders", "to": "fitters"}],
    },
}
GATES, STEEL, LINE, FITTERS = "/products/0", "/products/1", "/products/0/routes/0", "/workforce/classes/1"


@pytest.fixture(scope="module")
def arrays():
    plan = solved(PLANT).plan
    found = {
        name: [getattr(each, name) for each in entries]
        for entries in (plan.classes, plan.products)
        for name in Decisions.__annotations__.keys() & dict(entries[0]).keys()
    }
    found["started"] = [each.routes[0].started for each in plan.products]
    found |= {"moved": [plan.moves[0].workers], "scrapped": np.zeros((2, 3))}
    return {name: np.array(values, float) for name, values in found.items()}


def faults(document, arrays):
    plant, decisions = factory_of(parse_scenario(document)), Decisions(**arrays)
    return "; ".join(replay(plant, decisions, criteria_of(plant, decisions, costs_by_kind(plant, decisions))))


def test_the_right_plan_passes(arrays):
    assert faults(PLANT, arrays) == ""


@pytest.mark.parametrize(
    ("quantity", "complaint"),
    [
        ("moved", "headcount balance"),
        ("left", "attrition"),
        ("promoted", "promotion"),
        ("scrapped", "ban on scrap"),
        ("produced", "output of routes"),
        ("started", "arrives too late"),
    ],
)
def test_a_tampered_plan_fails(arrays, quantity, complaint):
    assert complaint in faults(PLANT, arrays | {quantity: arrays[quantity] + 1e-4})


@pytest.mark.parametrize(
    ("changes", "complaint"),
    [
        ({f"{GATES}/sales_min": 31}, "least that must be sold"),
        ({f"{GATES}/production_min": 11}, "bound on production"),
        ({f"{GATES}/production_max": 29}, "bound on production"),
        ({f"{GATES}/receipts": 1}, "stock balance"),
        ({f"{GATES}/inventory_cover": 0.1}, "stock cover"),
        ({f"{GATES}/service_level": 0.6, "/forecast_error": 0.1}, "service level"),
        ({f"{STEEL}/shelf_life": 2}, "shelf life is broken in period 2"),
        ({f"{LINE}/inputs/steel": 2.01}, "stock balance"),
        ({f"{LINE}/lead_time": 1}, "output of routes"),
        ({f"{LINE}/min": 11}, "bound on a route"),
        ({f"{LINE}/max": 29}, "bound on a route"),
        ({f"{LINE}/min_lot": 11}, "smallest lot"),
        ({f"{LINE}/lot_multiple": 20}, "lot multiple"),
        ({f"{LINE}/labor": {"welding": 1}}, "labor balance"),
        ({"/resources/0/extra_cost": None}, "capacity"),
        ({"/resources/0/extra_capacity": 4}, "capacity"),
        ({"/resources/0/extra_capacity": 5, f"{LINE}/setup_usage": {"press": 1}}, "capacity"),
        ({"/resources/0/extra_capacity": 5, "/resources/0/stock_usage": {"steel": 0.1}}, "capacity"),
        ({f"{FITTERS}/training_load": 1}, "labor balance"),
        ({f"{FITTERS}/hire_max": 0.5}, "hire_max"),
        ({f"{FITTERS}/workers_min": 2}, "workers_min"),
        ({f"{FITTERS}/workers_max": 2}, "workers_max"),
        ({f"{FITTERS}/fixed_hire": 1}, "fixed_hire"),
        ({f"{FITTERS}/fixed_fire": 1}, "fixed_fire"),
        ({f"{FITTERS}/attrition": 0.3, "/rules/whole_workers": True}, "attrition is broken in period 2"),
        ({"/workforce/moves/0/max": 0.5}, "limit on a move"),
        ({"/workforce/moves/0/fixed": 1}, "fixed move"),
        ({"/rules/overtime_before_hiring": 1, "/rules/overtime_so_far": 1}, "overtime before hiring"),
        ({"/rules/idle_before_firing": 1}, "idle time before layoffs"),
        ({"/goals/revenue": 30_001}, "goal for revenue is missed"),
        ({"/goals/expected_shortage": 21, "/forecast_error": 0.1}, "goal for expected_shortage is exceeded"),
    ],
)
def test_a_plan_fails_against_a_stricter_scenario(arrays, changes, complaint):
    assert complaint in faults(edited(PLANT, changes), arrays)

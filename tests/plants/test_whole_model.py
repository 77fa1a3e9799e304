import json

import pytest
from pytest import approx

from tests.support.plants import MONTHS, Plant, opening, pump_plant, pumps, warned
from tests.support.scenarios import EXAMPLES


def with_steel(lead_time=2, **steel):
    """No workforce. A pump takes one unit of steel, of which the first two months' worth is on its way."""
    assembly, mill = {"name": "assembly", "inputs": {"steel": 1}}, {"name": "mill", "lead_time": lead_time}
    return {
        "start": "2027-01",
        "products": [
            {
                "name": "pumps",
                "demand": [1000] * 6,
                "holding_cost": 4,
                "backlog_cost": 50,
                "routes": [assembly],
            },
            {
                "name": "steel",
                "holding_cost": 1,
                "receipts": [1000, 1000, 0, 0, 0, 0],
                "routes": [mill],
                **steel,
            },
        ],
    }


def receipts(result):
    return [each or 0 for each in result["scenario"]["products"][1]["receipts"]]


def test_what_was_started_arrives_as_receipts_and_a_component_needs_no_forecast(api):
    plant = pump_plant(api, with_steel(), frozen=2, overtime_before_hiring=1)
    for _ in range(8):
        result = plant.run()
        assert (receipts(result), result["warnings"]) == ([1000, 1000, 0, 0, 0, 0], [])
        assert result["criteria"]["total_cost"] == 0
    assert receipts(plant.run("2027-11")) == [1000, 1000, 0, 0, 0, 0], "the last plan stands for the gap"


def test_actuals_correct_what_is_under_way_even_when_they_come_late(api):
    plant = pump_plant(api, with_steel())
    plant.run(), plant.run()
    plant.actuals("2027-01", receipts={"steel": {"2027-02": 1300}})
    plant.actuals("2027-01", receipts={"steel": {"2027-03": 600, "2027-04": 50}})
    march = plant.run()
    assert receipts(march)[:3] == [600, 1050, 0]
    assert march["scenario"]["products"][1]["initial_inventory"] == 300
    plant.actuals("2027-02", inventory={"steel": 0, "pumps": 0})
    assert receipts(plant.run("2027-03"))[:3] == [600, 1050, 0]
    plant.delete("actuals/2027-01")
    assert receipts(plant.run("2027-03"))[:3] == [1000, 1000, 0]
    wrong = api.post(
        f"{plant.path}/actuals", json={"period": "2027-02", "receipts": {"steel": {"2027-01": 1}}}
    )
    assert wrong.json()["errors"][0]["pointer"] == "/receipts/steel/2027-01"


def test_orders_under_way_survive_a_renaming_and_a_shorter_lead_time_but_do_not_count_twice(api):
    plant = pump_plant(api, with_steel())
    plant.run(), plant.run()
    changed = json.loads(json.dumps(with_steel(lead_time=0)).replace("steel", "alloy"))
    plant.put(changed, renamed={"steel": "alloy"})
    assert receipts(plant.run())[:3] == [1000, 1000, 0]
    plant.put(changed | {"start": "2027-04"})
    assert receipts(plant.run())[:3] == [1000, 1000, 0]


def test_a_components_stock_stops_at_zero(api):
    plant = pump_plant(api, with_steel(receipts=[2000, 0, 0, 0, 0, 0]))
    plant.run(), plant.run()
    plant.actuals("2027-01", inventory={"steel": 900})
    march = plant.run()
    assert march["scenario"]["products"][1]["initial_backlog"] == 0
    assert warned(march, "stock of steel in 2027-02")


def two_departments(**rules):
    crew = {"initial": 10, "wage": 3000, "productivity": 100}
    classes = [crew | {"name": name, "department": name[:-3]} for name in ("welders", "painters", "packers")]
    demands = {"weld": [1000, *[400] * 5], "paint": [1000, *[1500] * 5], "pack": [1000, *[1200] * 5]}
    products = [
        {
            "name": name,
            "demand": each,
            "labor_per_unit": {name: 1},
            "inventory_max": 0,
            "subcontract_cost": 900,
        }
        for name, each in demands.items()
    ]
    moves = [{"from": "welders", "to": "painters", "cost": 100, "max": 4}]
    workforce = {"classes": classes, "hire_cost": 1500, "fire_cost": 2500, "moves": moves}
    return {"start": "2027-01", "products": products, "workforce": workforce, "rules": rules}


def first_period(result):
    plan = result["plan"]
    people = [[each[part][0] for each in plan["classes"]] for part in ("hired", "fired")]
    return [*people, plan["moves"][0]["workers"][0]]


@pytest.mark.parametrize("rules", [{}, {"layoff_order": "free"}, {"whole_workers": True}])
def test_frozen_holds_hires_and_layoffs_by_class_and_moves(api, rules):
    plant = Plant(api, two_departments(**rules), frozen=1)
    plant.run()
    for name in ("weld", "paint", "pack"):
        plant.forecast(dict.fromkeys(MONTHS[1:8], 1000), name)
    assert first_period(plant.run("2027-02")) == [[0, 1, 2], [2, 0, 0], 4]
    plant.actuals("2027-01", workers={"welders": 3})
    result = plant.run("2027-02")
    assert first_period(result) == [[0, 1, 2], [0, 0, 0], 3]
    assert (warned(result, "move of 4", "cut to 3"), warned(result, "layoff of 2 among welders")) == (
        True,
        True,
    )


def test_stock_cover_looks_at_later_forecasts(api):
    plant = Plant(api, pumps({"inventory_cover": 1.5}))
    assert warned(plant.run(), "cover pumps in 2027-07")
    plant.forecast({"2027-07": 400, "2027-08": 200, "2027-09": 9}, "pumps")
    result = plant.run("2027-01")
    assert (result["plan"]["products"][0]["inventory"][-1], result["warnings"]) == (approx(500), [])


def test_stock_that_must_be_older_than_the_model_takes_it_to_be_is_warned_of(api):
    plant = pump_plant(api, pumps({"shelf_life": 3, "initial_inventory": 2500}))
    plant.run()
    assert warned(plant.run(), "stock of pumps is taken to be fresh")


def test_the_realistic_example_can_follow_its_own_plans(api):
    scenario = json.loads((EXAMPLES / "garden-furniture.json").read_text()) | {"options": {"prices": False}}
    plant = Plant(api, scenario, frozen=2)
    start = MONTHS.index(scenario["start"])
    for product in scenario["products"]:
        if "demand" in product:
            plant.forecast(dict(zip(MONTHS[start:], product["demand"] * 2, strict=False)), product["name"])
    last = plant.run()
    for _ in range(4):
        result = plant.run()
        assert result["status"] == "optimal"
        for new, old in zip(result["plan"]["classes"], last["plan"]["classes"], strict=True):
            assert new["workers"][:2] == approx(old["workers"][1:3], abs=1e-6)
        assert opening(result)[0] == approx(last["plan"]["products"][0]["inventory"][0])
        last = result

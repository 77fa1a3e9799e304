import pytest
from pytest import approx

from tests.support.plants import demand, opening, pump_plant, pumps, warned

CHASE = {"hire_cost": 1, "fire_cost": 1, "overtime_fraction": 0}


def test_actuals_that_come_after_the_next_run_are_used(api):
    plant = pump_plant(api)
    plant.run(), plant.run()
    plant.actuals("2027-01", inventory={"pumps": 260}, workers={"fitters": 8})
    march = plant.run()
    assert (opening(march), march["warnings"]) == ((260, [8]), [])
    as_of = march["warm_start"]["opening"]["as_of"]
    assert (as_of["inventory"], as_of["workers"]) == ({"pumps": "2027-01"}, {"fitters": "2027-01"})
    plan = march["plan"]
    assert opening(plant.run()) == (plan["products"][0]["inventory"][0], [plan["classes"][0]["workers"][0]])


@pytest.mark.parametrize(
    ("first", "posted", "expected"),
    [
        (1500, {"inventory": {"pumps": 260}}, (260, 0)),
        (500, {"backlog": {"pumps": 70}}, (0, 70)),
        (1500, {"inventory": {"pumps": 260}, "backlog": {"pumps": 70}}, (260, 70)),
    ],
)
def test_stock_without_a_backlog_means_no_backlog_and_the_reverse(api, first, posted, expected):
    product = {"demand": [first, 2000 - first, *[1000] * 4], "backlog_cost": 1}
    plant = pump_plant(api, pumps(product))
    planned = plant.run()["plan"]["products"][0]
    assert planned["backlog"][0] + planned["inventory"][0] == 500
    plant.actuals("2027-01", **posted)
    product = plant.run()["scenario"]["products"][0]
    assert (product["initial_inventory"], product["initial_backlog"]) == expected


def test_actual_demand_moves_stock_until_stock_is_counted(api):
    plant = pump_plant(api)
    plant.run()
    plant.actuals("2027-01", demand={"pumps": 1100})
    assert opening(plant.run("2027-02"))[0] == -100
    plant.actuals("2027-01", demand={"pumps": 900})
    assert opening(plant.run("2027-02"))[0] == 100
    plant.actuals("2027-01", inventory={"pumps": 30})
    assert opening(plant.run("2027-02"))[0] == 30


def test_a_frozen_layoff_stops_at_the_planned_headcount(api):
    plant = pump_plant(api, pumps({"demand": [1000, *[600] * 5], "inventory_max": 0}), frozen=2)
    assert plant.run()["plan"]["classes"][0]["workers"][:2] == [10, 6]
    plant.actuals("2027-01", workers={"fitters": 6})
    february = plant.run()
    assert february["scenario"]["fixed"]["fire"][0] == 0
    assert february["plan"]["classes"][0]["workers"][0] == 6
    assert warned(february, "frozen layoff of 4", "2027-02")


@pytest.mark.parametrize(
    ("name", "renamed"), [("Fitters", {}), (" fit ters", {}), ("mechanics", {"fitters": "mechanics"})]
)
def test_a_renamed_class_keeps_its_history(api, name, renamed):
    rising = {"demand": [1000, *[1400] * 5], "inventory_max": 0}
    plant = pump_plant(api, pumps(rising, CHASE))
    plant.run(), plant.run()
    plant.actuals("2027-01", workers={"fitters": 9})
    for _ in range(2):
        assert plant.put(pumps(rising, CHASE, {"name": name}), renamed=renamed)["warnings"] == []
    march = plant.run()
    assert (opening(march)[1], march["warnings"]) == ([13], [])
    assert plant.view("/actuals")["items"][0]["workers"] == {name: 9}


def test_a_name_that_disappears_is_warned_of_and_can_still_be_claimed(api):
    plant = pump_plant(api)
    plant.run()
    plant.actuals("2027-01", inventory={"pumps": 260})
    assert warned(plant.put(pumps({"name": "pumpen"})), "'pumps'", "renamed")
    assert warned(plant.run("2027-01"), "forecast for pumps") is False, "none is within this window"
    assert plant.post("runs", {})["state"] == "failed"
    assert plant.put(pumps({"name": "pumpen"}), renamed={"pumps": "pumpen"})["warnings"] == []
    february = plant.run()
    assert (opening(february)[0], demand(february)) == (260, [1000] * 6)


@pytest.mark.parametrize("renamed", [{"fiters": "mechanics"}, {"fitters": "nobody"}, {"pumps": "mechanics"}])
def test_a_wrong_renaming_is_refused(api, renamed):
    body = {"scenario": pumps(fitters={"name": "mechanics"}), "renamed": renamed}
    response = api.put(pump_plant(api).path, json=body)
    assert response.status_code == 422
    assert response.json()["errors"][0]["pointer"] == f"/renamed/{next(iter(renamed))}"


def test_a_later_start_is_the_opening_state_at_that_start(api):
    plant = pump_plant(api)
    plant.run(), plant.run()
    plant.actuals("2027-03", workers={"fitters": 11})
    both = [
        {"name": name, "initial": 5, "wage": 3000, "productivity": 100} for name in ("seniors", "fitters")
    ]
    later = pumps({"initial_inventory": 40}, {"classes": both}, start="2027-04")
    assert plant.put(later)["next_start"] == "2027-04"
    april = plant.run()
    assert (opening(april), warned(april, "fitters in 2027-03")) == ((40, [5, 5]), True)
    plant.actuals("2027-03", workers={"fitters": 4})
    plant.put(later | {"name": "the same opening state"})
    assert opening(plant.run("2027-04")) == (40, [5, 4]), "the later word on one figure holds"


def test_turning_on_whole_workers_rounds_what_is_carried(api):
    rising = {"demand": [1030, *[1807] * 5], "inventory_max": 0}
    plant = pump_plant(api, pumps(rising, CHASE), frozen=2)
    assert plant.run()["plan"]["hired"][:2] == approx([0.3, 7.77])
    plant.put(pumps(rising, {"hire_cost": 1}, rules={"whole_workers": True}))
    february = plant.run()
    assert (february["status"], opening(february)[1]) == ("optimal", [10])
    assert (february["scenario"]["fixed"]["hire"][0], warned(february, "7.77", "rounded")) == (8, True)
    assert plant.run()["status"] == "optimal"


def test_a_period_without_a_plan_takes_its_change_from_the_last_that_covers_it(api):
    scenario = pumps({"demand": [800, 800, 1400, *[1000] * 3]}, limits={"hire": 0})
    plant = pump_plant(api, scenario)
    assert plant.run()["plan"]["products"][0]["inventory"][:2] == [200, 400]
    spike = plant.forecast({"2027-02": 9000}, "pumps")
    assert plant.run()["status"] == "infeasible"
    plant.delete(f"forecasts/{spike['version']}")
    plant.actuals("2027-01", inventory={"pumps": 250})
    march = plant.run("2027-03")
    assert (opening(march)[0], warned(march, "2027-02 has no plan")) == (450, True)


def test_what_cannot_be_used_or_must_be_assumed_is_named(api):
    plant = pump_plant(api)
    plant.run()
    plant.actuals("2027-08", demand={"pumps": 5})
    plant.actuals("2027-11", workers={"fitters": 3})
    result = plant.run("2027-09")
    assert opening(result) == (0, [10])
    for words in ("No plan covers 2027-07 and 2027-08", "demand for pumps in 2027-08", "actuals of 2027-11"):
        assert warned(result, words), result["warnings"]

import pytest
from pytest import approx

from ledger.shares import family_shares
from ledger.stations import LastRun, Station, without_aims
from schemas.reading import parse_scenario
from tests.support.plants import MONTHS, Plant, pump_plant, pumps
from tests.support.scenarios import case
from worker.lp.clock import Clock
from worker.rolling.goals import solve_run
from worker.rolling.reasons import account

QUICK = {"prices": False}


def two_families(pump=(), **changes):
    """Nothing but materials costs money, so every amount can be worked out by hand."""
    products = [
        {"name": "pumps", "demand": [100, 200, 300], "unit_cost": 10, "holding_cost": 1, **dict(pump)},
        {"name": "valves", "demand": [50, 50, 50], "unit_cost": 4, "holding_cost": 1},
    ]
    return {"start": "2027-01", "products": products, "options": QUICK, **changes}


def planned_once(api, scenario=None, **settings):
    plant = Plant(api, scenario or two_families(), **settings)
    plant.forecast(dict.fromkeys(MONTHS[3:6], 400), "pumps")
    plant.forecast(dict.fromkeys(MONTHS[3:6], 50), "valves")
    assert plant.run()["why_moved"] is None
    return plant


def amounts(result):
    """Those that are not 0, once it is sure that all add up."""
    why = result["why_moved"]
    assert why["after"] == result["criteria"][why["criterion"]]
    assert sum(each["amount"] for each in why["reasons"]) == approx(why["after"] - why["before"], abs=1e-3)
    assert why["change"] == approx(why["after"] - why["before"])
    for each in why["reasons"]:
        if each["families"]:
            assert sum(family["amount"] for family in each["families"]) == approx(each["amount"])
    return {"+".join(each["causes"]): each["amount"] for each in why["reasons"] if abs(each["amount"]) > 1e-4}


def families(result):
    (reason,) = (each for each in result["why_moved"]["reasons"] if each["causes"] == ["demand"])
    return [(each["product"], each["units"], round(each["amount"], 6)) for each in reason["families"]]


def test_four_causes_at_once_each_get_their_own_amount_even_across_a_renaming(api):
    plant = planned_once(api)
    plant.actuals("2027-01", inventory={"pumps": 30})
    plant.forecast({"2027-03": 320}, "pumps")
    plant.forecast({"2027-02": 10}, "valves")
    plant.put(two_families({"name": "rotors", "unit_cost": 11}), renamed={"pumps": "rotors"})
    result = plant.run()
    assert amounts(result) == approx({"window": 3000, "settings": 900, "opening": -330, "demand": 60})
    assert families(result) == [("rotors", 20, 220), ("valves", -40, -160)]
    why = result["why_moved"]
    assert (why["before"], why["periods_dropped"], why["periods_added"]) == (6600, ["2027-01"], ["2027-04"])


def test_planning_a_start_again_blames_only_what_changed(api):
    plant = planned_once(api)
    again = plant.run("2027-01")
    assert [(each["causes"], each["amount"]) for each in again["why_moved"]["reasons"]] == [
        ([cause], 0) for cause in ("window", "settings", "opening", "demand")
    ]
    plant.put(two_families({"initial_inventory": 40, "demand": [100, 200, 305]}))
    assert amounts(plant.run("2027-01")) == approx({"opening": -400, "demand": 50})
    assert amounts(plant.run("2027-03")) == approx({"window": 8000 - 2600})
    plant.actuals("2027-01", inventory={"valves": 7})
    assert amounts(plant.run("2027-03")) == approx({"opening": -28})


def test_a_plant_that_sells_is_explained_in_profit(api):
    plant = planned_once(api, two_families({"price": 25}))
    plant.forecast({"2027-02": 210}, "pumps")
    plant.forecast({"2027-02": 60}, "valves")
    result = plant.run()
    assert result["why_moved"]["criterion"] == "profit"
    assert amounts(result) == approx({"window": 4500, "demand": 110})
    assert families(result) == [("pumps", 10, 150), ("valves", 10, -40)]
    plant.put(two_families())
    assert amounts(plant.run("2027-02")) == {}


def test_causes_are_joined_where_one_alone_leaves_no_plan(api):
    plant = planned_once(api, two_families({"production_max": 300, "inventory_max": 0}))
    plant.put(two_families({"production_max": 400, "inventory_max": 0}))
    plant.actuals("2027-01", inventory={"valves": 5})
    result = plant.run()
    assert amounts(result) == approx({"window+settings": 3000, "opening": -20})
    assert "No plan is possible" in result["why_moved"]["reasons"][0]["note"]


def test_a_family_that_comes_or_goes_is_a_setting(api):
    plant, scenario = planned_once(api), two_families()
    scenario["products"][1] = {"name": "seals", "demand": [10] * 3, "unit_cost": 1}
    plant.put(scenario)
    plant.forecast({"2027-04": 10}, "seals")
    assert amounts(plant.run()) == approx({"window": 3000, "settings": 30 - 600})


def test_an_accepted_trial_is_the_plan_to_move_from(api):
    plant = planned_once(api)
    plant.accept({"set": {"/products/0/unit_cost": 12, "/products/1/demand/2": 60}, "rebase": True})
    result = plant.run()
    assert result["why_moved"]["before"] == approx(6600 + 1200 + 40)
    assert amounts(result) == approx({"window": 3000, "settings": -1200, "demand": -40})


def test_what_a_goal_costs_stands_apart(api):
    scenario = pumps({"demand": [1000, 1000, 1000, 500, 500, 500]}, options=QUICK)
    plant = pump_plant(api, scenario)
    cheapest = plant.run()["criteria"]["total_cost"]
    plant.put(scenario | {"goals": {"workforce_change": 0}})
    assert amounts(plant.run("2027-01")) == approx({"goals": 180_000 - cheapest})


def test_frozen_decisions_follow_each_opening_state(api):
    plant = pump_plant(api, pumps({"demand": [1000] + [600] * 5}, options=QUICK), frozen=2)
    plant.run()
    assert amounts(plant.run()).keys() == {"window"}
    plant.actuals("2027-01", workers={"fitters": 6})
    assert amounts(plant.run("2027-02")).keys() == {"opening"}


def test_the_whole_model_moves_by_the_window_alone_when_all_goes_as_planned(api):
    scenario = case("garden-furniture") | {"options": QUICK}
    scenario["products"][2]["routes"][0] = {"name": "manual line", "unit_cost": 10, "inputs": {"timber": 18}}
    plant = Plant(api, scenario, frozen=1)
    for each in scenario["products"][:3]:
        plant.forecast({"2028-01": each["demand"][0]}, each["name"])
    plant.run()
    assert amounts(plant.run()).keys() == {"window"}


def test_the_amounts_still_add_up_when_time_runs_out_on_the_way():
    changes = ({}, {"unit_cost": 11}, {"unit_cost": 11, "initial_inventory": 10})
    scenarios, clock = [parse_scenario(two_families(each)) for each in changes], Clock(60)
    old, between, new = (solve_run(each, None, Clock(60), None) for each in scenarios)

    def way():
        clock.stop()
        return [
            Station(cause, without_aims(each.scenario))
            for cause, each in (("settings", between), ("opening", new))
        ]

    why = account(LastRun(None, None, old.scenario, old.answer.result.model_dump()), new, way, clock)
    result = {"why_moved": why.model_dump(), "criteria": new.answer.result.criteria}
    assert amounts(result) == approx({"settings+opening": 600 - 110})
    assert "time ran out" in why.reasons[1].note


def test_a_learned_error_is_not_blamed_on_the_opening_state(api):
    plant = pump_plant(api, pumps({"backlog_cost": 40}, options=QUICK), learn_error=True)
    for label in MONTHS[:6]:
        plant.run()
        plant.actuals(label, demand={"pumps": 1100}, inventory={"pumps": 0})
    assert amounts(plant.run()).keys() == {"learned_error"}


@pytest.mark.parametrize("rates", [[], [{"a": [10, 10], "b": [9.9, 9.9], "c": [1, 1]}]])
def test_changes_that_nearly_cancel_are_not_blown_up(rates):
    def scenario(*demands):
        products = [{"name": name, "demand": each} for name, each in zip("abc", demands, strict=True)]
        return {"start": "2027-01", "products": products}

    shares = family_shares(scenario([5, 5], [9, 9], [1, 1]), scenario([5, 6], [8, 9], [1, 1]), 2.09, rates)
    assert {each.product: each.amount for each in shares} == approx(
        {"a": 11, "b": -8.91} if rates else {"a": 1.045, "b": 1.045}
    )

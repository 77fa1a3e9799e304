"""One small plant for each feature, with a figure that can be checked by hand."""

import pytest
from pytest import approx

from schemas.reading import parse_scenario
from tests.support.scenarios import case, endless, small, solved
from worker.lp.clock import Clock
from worker.solving import solve

NO_CHANGE = {"hire": 0, "fire": 0}


def test_attrition_is_replaced_by_hiring_and_costs_nothing_itself():
    document = small({"inventory_max": 0})
    document["workforce"]["classes"][0]["attrition"] = 0.1
    result = solved(document)
    assert result.plan.hired == [1, 1, 1]
    assert result.criteria["total_cost"] == 3 * (1000 + 50)


def test_overtime_costs_the_premium_over_its_efficiency():
    overtime = {"overtime_fraction": 0.5, "overtime_efficiency": 0.8}
    result = solved(small({"demand": [140]}, overtime, limits=NO_CHANGE))
    assert result.plan.classes[0].overtime == [40]
    assert result.criteria["overtime_cost"] == 40 * 1.5 * 100 / 8
    assert solved(small({"demand": [141]}, overtime, limits=NO_CHANGE)).status == "infeasible"


def test_an_option_is_open_only_in_periods_where_it_has_a_cost():
    product = {"demand": [100, 100, 130], "subcontract_cost": [None, 2, None]}
    assert solved(small(product, limits=NO_CHANGE)).plan.products[0].subcontracted == [0, 30, 0]


def test_backlog_is_cleared_by_the_end():
    result = solved(small({"demand": [130, 70, 100], "backlog_cost": 3}, limits=NO_CHANGE))
    assert result.plan.products[0].backlog == [30, 0, 0]
    assert (
        solved(small({"demand": [100, 100, 130], "backlog_cost": 0}, limits=NO_CHANGE)).status == "infeasible"
    )


def test_lost_sales_cannot_make_stock():
    product = {"demand": [0, 150], "lost_sale_cost": [0, 9], "holding_cost": 20}
    assert solved(small(product, limits=NO_CHANGE)).plan.products[0].lost == [0, 50]


def test_a_tier_charges_only_what_is_above_its_threshold():
    result = solved(small({"demand": [150]}, tiers=[{"on": "hire", "above": 2, "extra": 7}]))
    assert result.plan.costs.hiring == [5 * 50 + 3 * 7]


def test_a_shutdown_period_makes_nothing():
    document = small({"demand": [50, 50]}, {"overtime_fraction": 0.5}, limits=NO_CHANGE)
    document["workforce"]["classes"][0]["productivity"] = [10, 0]
    assert solved(document).plan.products[0].produced == [100, 0]


def test_fixed_decisions_are_kept_even_when_they_cancel_out():
    plan = solved(small(fixed={"hire": [2, None, None], "fire": [2, None, None]})).plan
    assert (plan.hired, plan.classes[0].fired) == ([2, 0, 0], [2, 0, 0])


def test_nothing_is_made_merely_to_look_busy():
    plan = solved(small({"demand": [50, 50], "holding_cost": 0}, limits=NO_CHANGE)).plan
    assert plan.products[0].inventory[-1] == 0


def test_bounds_that_cross_are_infeasible_rather_than_an_error():
    assert solved(small({"inventory_min": 5, "inventory_max": 4})).status == "infeasible"
    assert solved(small({"ending_inventory_min": 5, "inventory_max": 4})).status == "infeasible"


def test_an_empty_plant_has_an_empty_plan():
    document = small({"demand": [0, 0]})
    document["workforce"]["classes"][0] |= {"initial": 0, "wage": 0, "productivity": 0}
    assert set(solved(document).criteria.values()) == {0}


def test_a_prohibitive_cost_does_not_blur_the_others():
    document = case("holt", goals={"total_cost": 236_060})
    document["products"][0]["lost_sale_cost"] = 1e12
    assert solved(document).criteria["total_cost"] == approx(236_059.56, abs=0.005)
    assert solved(document | {"goals": {"total_cost": 236_059}}).status == "infeasible"


@pytest.mark.parametrize("name", ["orrbeck", "holt", "red-tomato-whole-workers", "densepack"])
def test_a_plans_own_criteria_are_feasible_as_goals(name):
    criteria = solved(case(name)).criteria
    assert solved(case(name, goals=criteria, minimize="inventory_cost")).criteria == approx(criteria)


@pytest.mark.parametrize("whole_workers", [False, True])
def test_out_of_time_gives_a_plan_that_keeps_the_rules_and_its_gap(whole_workers):
    result = solved(endless(whole_workers) | {"options": {"time_limit": 5}})
    assert result.status == "feasible"
    relaxed = solved(endless() | {"rules": {"layoff_order": "free"}}).criteria["total_cost"]
    assert 0 < result.gap <= 1 - relaxed / result.criteria["total_cost"] + 1e-9


def test_no_time_at_all_is_no_plan_and_not_infeasible():
    clock = Clock(60)
    clock.stop()
    result = solve(parse_scenario(case("holt")), clock)
    assert (result.status, result.plan) == ("no_plan", None)
    assert "time limit" in result.reason


def test_a_sale_that_is_never_delivered_earns_nothing_though_the_last_period_has_no_price():
    product = {"demand": [100, 0], "price": [50, None], "backlog_cost": 1, "ending_backlog_max": 100}
    result = solved(small(product | {"unit_cost": 10}, limits=NO_CHANGE))
    assert (result.plan.products[0].backlog, result.criteria["revenue"]) == ([0, 0], 5000)


def test_a_square_on_a_plant_without_any_demand():
    document = small({"demand": [0, 0]}, limits=NO_CHANGE)
    result = solved(document | {"squares": [{"on": "inventory", "weight": 1}]})
    assert (result.status, result.criteria["inventory_cost"]) == ("optimal", 0)

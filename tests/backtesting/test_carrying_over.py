"""What one step leaves to the next. The figures are worked out by hand."""

from pytest import approx

from tests.backtesting.replaying import backtest, one
from tests.support.scenarios import small


def rolling(*arguments, **options):
    return backtest(*arguments, **options).plans["rolling"]


def test_what_was_started_arrives_and_is_paid_for_once():
    ship = {"name": "ship", "unit_cost": 3, "lead_time": 2}
    plans = backtest(one(routes=[ship], receipts=[10, 20, 0]), [10, 20, 30, 40, 50], horizon=3).plans
    for name in ("perfect foresight", "rolling", "chase"):
        pumps = plans[name].plan.products[0]
        assert (pumps.routes[0].started, pumps.produced) == ([30, 40, 50, 0, 0], [0, 0, 30, 40, 50])
        assert plans[name].total_cost == approx(3 * 120)


def test_a_list_of_receipts_does_not_go_on_for_ever():
    assert rolling(one(unit_cost=1, receipts=[10, 10]), [10] * 5, horizon=2).total_cost == approx(30)


def test_a_component_needs_no_history_and_is_ordered_ahead():
    document = one(routes=[{"name": "line", "inputs": {"steel": 2}}])
    mill = {"name": "mill", "unit_cost": 7, "lead_time": 1}
    document["products"].append(
        {"name": "steel", "initial_inventory": 20, "holding_cost": 1, "routes": [mill]}
    )
    plans = backtest(document, [10] * 7, horizon=3).plans
    assert [each.total_cost for each in plans.values()] == approx([6 * 20 * 7] * 4)


def test_what_is_under_way_counts_against_the_most_made():
    routes = [{"name": "ship", "unit_cost": 1, "lead_time": 1}, {"name": "van", "unit_cost": 2}]
    document = one(routes=routes, production_max=12, subcontract_cost=9)
    pumps = rolling(document, [10, 20, 20], forecaster="last", horizon=2).plan.products[0]
    assert (pumps.produced, pumps.subcontracted) == ([10, 12, 12], [0, 8, 8])


def test_stock_does_not_grow_young_again_with_each_step():
    pumps = rolling(
        one(initial_inventory=100, shelf_life=3, holding_cost=0, unit_cost=1), [10] * 6
    ).plan.products[0]
    assert (sum(pumps.scrapped), sum(pumps.produced)) == approx((70, 30))


def test_cover_looks_past_the_step():
    pumps = rolling(one(inventory_cover=1.5), [10, 20, 40, 80], horizon=1).plan.products[0]
    assert pumps.inventory == approx([40, 80, 120, 120])


def test_a_setup_is_paid_when_it_is_made():
    assert (
        rolling(one(routes=[{"name": "press", "setup_cost": 25}]), [10] * 4, horizon=2).costs["setups"] == 50
    )


def test_changes_in_output_are_costed_across_steps():
    document = one(inventory_max=0) | {
        "tiers": [{"on": "output_rise", "above": 5, "extra": 2}],
        "squares": [{"on": "output_fall", "weight": 0.5}],
    }
    assert rolling(document, [10, 30, 20, 26], horizon=1).total_cost == approx(15 * 2 + 0.5 * 10**2 + 1 * 2)


def test_a_step_knows_that_changing_its_first_output_costs():
    document = one(subcontract_cost=3) | {"tiers": [{"on": "output_rise", "above": 5, "extra": 4}]}
    assert rolling(document, [10, 30, 30], horizon=1).plan.products[0].produced == approx([10, 15, 20])
    document = one() | {"squares": [{"on": "output_fall", "product": "pumps", "weight": 0.25}]}
    assert rolling(document, [30, 10], horizon=1).plan.products[0].produced == approx([30, 28], abs=0.01)


def test_whole_people_leave_and_move_up_although_no_step_loses_half_of_one():
    classes = [
        {"name": "old", "initial": 0, "wage": 100, "productivity": 10},
        {
            "name": "new",
            "initial": 10,
            "wage": 100,
            "productivity": 10,
            "attrition": 0.03,
            "promotion": 0.011,
        },
    ]
    document = small({"inventory_max": 0}, {"classes": classes}, rules={"whole_workers": True})
    new = rolling(document, [100] * 6, horizon=2).plan.classes[1]
    assert (new.left, new.promoted) == ([0, 1, 0, 0, 0, 1], [0, 0, 0, 0, 1, 0])


def test_overtime_in_earlier_steps_opens_hiring():
    document = small({"inventory_max": 0}, {"overtime_fraction": 0.2, "hire_cost": 10})
    found = rolling(document | {"rules": {"overtime_before_hiring": 2}}, [120] * 5, horizon=3)
    assert found.plan.hired == approx([0, 0, 2, 0, 0])


def test_idle_time_before_the_replay_counts_only_until_it_is_broken():
    document = small({"inventory_max": 0}, rules={"idle_before_firing": 2, "idle_so_far": 1})
    found = rolling(document, [80, 80, 80, 50, 50, 50, 50], horizon=2)
    assert found.plan.classes[0].fired == approx([0, 2, 0, 0, 0, 3, 0])


def test_a_late_delivery_earns_once_and_at_the_price_of_its_own_period():
    document = one(price={"default": 10, "2027-01": 20}, unit_cost=4, backlog_cost=1, production_max=10)
    found = rolling(document, [25, 0, 5, 10])
    assert (found.revenue, found.total_cost) == (approx(25 * 20 + 15 * 10), approx(40 * 4 + 15 + 5))
    assert (found.profit, found.fill_rate) == (approx(650 - 180), approx(25 / 40))


def test_ending_stock_is_valued_once():
    found = rolling(one(price=10, unit_cost=4, ending_value=2, inventory_min=5, holding_cost=0), [10] * 3)
    assert found.profit == approx(300 - 35 * 4 + 5 * 2)


def test_a_calendar_repeats_each_year():
    pumps = rolling(one(production_max={"default": 50, "feb": 0}), [10] * 15).plan.products[0]
    assert [at for at, units in enumerate(pumps.inventory) if units] == [0, 12]


def test_level_keeps_each_department_and_without_a_workforce_the_output():
    assert backtest(one(), [10, 10, 20, 40]).plans["level"].plan.products[0].produced == approx([20] * 4)
    classes = [
        {"name": name, "department": name, "initial": 2, "wage": 100, "productivity": 10}
        for name in ("a", "b")
    ]
    document = small(
        {"labor_per_unit": {"a": 1, "b": 0}}, {"classes": classes, "moves": [{"from": "a", "to": "b"}]}
    )
    document["products"].append({"name": "other", "holding_cost": 30, "labor_per_unit": {"b": 1}})
    plan = backtest(document, {"widgets": [20, 20, 0, 0], "other": [0, 0, 20, 20]}).plans["level"].plan
    assert [len(set(each.workers)) for each in plan.classes] == [1, 1]


def test_expected_risk_is_no_realised_cost():
    plans = backtest(one(forecast_error=0.1, stockout_cost=9), [1000] * 2).plans
    assert (plans["rolling"].total_cost, "risk" in plans["rolling"].costs) == (
        approx(2 * 128.16, abs=0.1),
        False,
    )
    assert plans["perfect foresight"].total_cost == 0


def test_demand_that_comes_too_late_to_order_for_is_left_owing():
    document = one(routes=[{"name": "ship", "lead_time": 1}], initial_inventory=10, backlog_cost=2)
    found = backtest(document, [10, 10, 14], forecaster="last", horizon=2)
    for each in ("rolling", "chase", "level"):
        assert (found.plans[each].total_cost, found.plans[each].outside_limits) == (approx(8), 1)
    assert "rolling: it ends with a backlog of 4" in " ".join(found.warnings)

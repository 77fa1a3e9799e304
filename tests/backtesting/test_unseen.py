"""Periods that are planned before their demand is known."""

import random
from statistics import NormalDist

import numpy as np
import pytest
from pytest import approx

from tests.backtesting.replaying import backtest, one
from tests.support.scenarios import small
from worker.backtesting.forecasts import Forecasts

YEAR = [60, 140, 100, 100, 80, 120, 100, 100, 50, 150, 100, 100]


def unseen(document, history, first=1, **options):
    return backtest(document, history, **{"forecaster": "last", "first": first, "unseen": True} | options)


def test_the_surprise_goes_into_stock_or_backlog():
    found = unseen(one(unit_cost=2, backlog_cost=5), [100, 120, 90, 90]).plans["plain"]
    pumps = found.plan.products[0]
    assert (pumps.produced, pumps.backlog, pumps.inventory) == ([100, 140, 60], [20, 0, 0], [0, 30, 0])
    assert (found.total_cost, found.fill_rate) == (approx(300 * 2 + 20 * 5 + 30), approx(280 / 300))


def test_without_backlog_the_sale_is_lost():
    found = unseen(one(price=10, unit_cost=2, lost_sale_cost=3), [100, 120, 120]).plans["plain"]
    assert (found.plan.products[0].lost, found.revenue) == ([20, 0], approx(2200))
    assert found.profit == approx(2200 - 220 * 2 - 20 * 3)


def test_a_stockout_costs_what_the_scenario_says_and_a_free_one_draws_a_warning():
    history = [100, 120, 120]
    assert unseen(one(stockout_cost=7), history).plans["plain"].total_cost == approx(20 * 7)
    assert unseen(one(stockout_cost=7, backlog_cost=5), history).plans["plain"].total_cost == approx(20 * 7)
    assert unseen(one(), history).warnings[0].startswith("plain: it lost sales of 'pumps' at no cost")


def test_less_demand_first_spares_those_who_were_to_be_turned_away():
    pumps = unseen(one(production_max=80, lost_sale_cost=3), [100, 90, 70]).plans["plain"].plan.products[0]
    assert (pumps.lost, pumps.inventory) == ([10, 0], [0, 10])


def test_what_is_left_over_spoils():
    pumps = unseen(one(shelf_life=1, unit_cost=1), [100, 40, 0]).plans["plain"].plan.products[0]
    assert (pumps.produced, pumps.inventory, pumps.scrapped) == ([100, 0], [60, 0], [0, 60])


def test_each_buffer_holds_what_it_says():
    history = [100, 110, 100, 110, 100, 110, 100, 100]
    plans = unseen(one(backlog_cost=2, holding_cost=0.5), history, first=7).plans
    stock = [0, 50, 10 * NormalDist().inv_cdf(0.95), 10 * NormalDist().inv_cdf(2 / 2.5)]
    assert [each.plan.products[0].inventory[0] for each in plans.values()] == approx(stock, abs=0.01)
    assert [each.total_cost for each in plans.values()] == approx([each / 2 for each in stock], abs=0.01)


def test_the_scenarios_error_holds_until_six_are_known():
    found = unseen(one(backlog_cost=2, forecast_error=0.1, shelf_life=1), [100] * 9).plans[
        "95% service level"
    ]
    assert found.plan.products[0].inventory == approx([16.4485] * 6 + [0] * 2, abs=1e-3)


def test_the_error_is_that_of_the_last_24_periods():
    forecasts = Forecasts(np.array([[900.0, *[100, 103] * 12, 100, 5000]]), "last", 12)
    assert forecasts.deviation(6) is None
    assert forecasts.deviation(25) == approx([((800**2 + 23 * 9) / 24) ** 0.5])
    assert forecasts.deviation(26) == approx([3])


@pytest.mark.parametrize("forecaster", ["seasonal", "smoothing", "last"])
def test_nothing_is_taken_from_the_future(forecaster):
    rng = random.Random(1)
    history = [units * rng.uniform(0.8, 1.2) for units in YEAR * 2]
    changed = history[:20] + [3 * units for units in history[20:]]
    document = small({"backlog_cost": 6, "subcontract_cost": 30}, {"overtime_fraction": 0.2})
    runs = [unseen(document, each, 17, forecaster=forecaster).plans for each in (history, changed)]
    for name in runs[0]:
        one_way, other = (
            np.array(
                [
                    plan.hired,
                    plan.classes[0].workers,
                    plan.products[0].produced,
                    plan.products[0].subcontracted,
                ]
            )
            for plan in (each[name].plan for each in runs)
        )
        # The fourth period replayed is the first whose demand differs.
        assert one_way[:, :4].tolist() == other[:, :4].tolist()
        assert one_way[:, 4].tolist() != other[:, 4].tolist()


def test_a_buffer_that_is_out_of_reach_is_approached_and_explained():
    found = unseen(one(production_max=120, lost_sale_cost=9), [100] * 5).plans["half a period of cover"]
    assert (found.plan.products[0].inventory[-1], found.stopped_at) == (50, None)
    found = unseen(one(production_max=120, backlog_cost=9), [100] * 5).plans["half a period of cover"]
    assert (found.plan.products[0].inventory, found.outside_limits) == (approx([20, 40, 50, 50]), 2)
    conflict = {each.path for each in found.first_miss.conflict}
    assert conflict == {"/products/0/inventory_cover/0", "/products/0/production_max/0"}


def test_a_run_without_a_plan_says_why():
    found = unseen(one(production_max=120), [100, 100, 200, 100], horizon=1).plans["plain"]
    assert (found.stopped_at, found.total_cost) == ("2027-03", None)
    assert found.repair == {"/products/0/production_max/0": approx(200)}


@pytest.mark.parametrize("method", ["seasonal", "smoothing"])
def test_a_year_that_repeats_is_forecast_exactly(method):
    forecasts = Forecasts(np.array([YEAR * 3, [0] * 36], float), method, 12)
    assert forecasts.after(27, 14) == approx(np.array([(YEAR * 2)[3:17], [0] * 14]))


def test_forecasts_follow_growth():
    history = np.array([[*YEAR, *(2 * units for units in YEAR[:4])]], float)
    assert Forecasts(history, "seasonal", 12).after(16, 8).tolist() == [[2 * units for units in YEAR[4:]]]
    assert Forecasts(history, "smoothing", 12).after(13, 1) == approx(140 + 0.2 * 60)


def test_stock_that_a_slump_leaves_beyond_its_bounds_is_sold_off():
    shed = {"name": "shed", "capacity": 30, "stock_usage": {"pumps": 1}}
    found = unseen(one(inventory_max=40) | {"resources": [shed]}, [100, 20, 20, 20, 20, 20]).plans["plain"]
    assert (found.plan.products[0].inventory, found.outside_limits) == ([80, 60, 40, 20, 0], 2)

import pytest
from pytest import approx

from schemas.errors import BadInput
from tests.deciding.test_alternatives import CORNERS, feasible, found
from tests.support.oracle import Oracle
from tests.support.scenarios import seeds, small

UNEVEN = {"demand": [60, 140, 100]}


def offers(document, name, shares):
    points = found(document, "premiums", criteria=[name], shares=shares).points
    return [(each.share, each.criteria) for each in points]


@pytest.mark.parametrize("seed", seeds(8))
def test_no_plan_within_the_premium_is_better(seed):
    document, names = feasible(seed, linear=seed % 2), ["workforce_cost", "inventory_cost"]
    (base, *points), oracle = found(document, "premiums", criteria=names).points, Oracle(document)
    assert base.criteria["total_cost"] == approx(oracle.best("total_cost", {}))
    assert points
    for point in points:
        name, budget = point.trial["minimize"], base.criteria["total_cost"] * (1 + point.share)
        assert point.criteria["total_cost"] <= budget * (1 + 1e-9)
        assert point.criteria[name] == approx(oracle.best(name, {"total_cost": budget}), rel=1e-6, abs=1e-4)


def test_no_more_is_spent_than_the_gain_takes_and_offers_end_at_zero():
    _, (share, criteria) = offers(small(UNEVEN), "inventory_cost", [0.9, 0.5])
    assert (share, criteria["inventory_cost"]) == (0.5, 0)
    assert criteria["total_cost"] < 3040 * 1.5


@pytest.mark.parametrize(("price", "best"), [(30, 5960), (5, -1540)])
def test_a_premium_on_profit_is_that_much_less_even_of_a_loss(price, best):
    (_, base), (_, offer) = offers(small(UNEVEN | {"price": price}), "inventory_cost", [0.01])
    assert (base["profit"], offer["profit"]) == approx((best, best - 0.01 * abs(best)))
    assert offer["inventory_cost"] < base["inventory_cost"]


def test_the_scenarios_own_goal_for_cost_caps_the_premium():
    _, (_, offer) = offers(small(UNEVEN, goals={"total_cost": 3050}), "inventory_cost", [0.05])
    assert offer["total_cost"] == approx(3050)


def test_a_linear_problem_has_no_premiums():
    with pytest.raises(BadInput, match="no total cost"):
        found(CORNERS, "premiums")

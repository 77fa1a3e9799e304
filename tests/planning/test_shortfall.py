"""The least demand that must go unmet."""

import copy

import pytest
from pytest import approx

from tests.support.oracle import optimum
from tests.support.scenarios import random_scenario, seeds, small, solved

NO_HIRING = {"hire": 0}


def shortfall(document):
    found = solved(document).shortfall
    return found and [(each.product, each.period, each.units) for each in found]


def test_it_falls_where_stock_runs_out():
    assert shortfall(small({"demand": [80, 150, 100]}, limits=NO_HIRING)) == [("widgets", "2", 30)]


def test_it_is_the_fewest_units():
    products = [{"name": "light", "demand": [100]}, {"name": "heavy", "demand": [10], "labor_per_unit": 5}]
    assert shortfall(small(products=products, limits=NO_HIRING)) == [("heavy", "1", 10)]


def test_minimum_stocks_are_kept():
    assert shortfall(small({"inventory_min": 10}, limits=NO_HIRING)) == [("widgets", "1", 10)]


def test_there_is_none_where_less_demand_would_not_help_or_is_not_needed():
    assert shortfall(small({"inventory_min": 5, "inventory_max": 4})) is None
    assert shortfall(small()) is None


@pytest.mark.parametrize("seed", seeds(40))
def test_without_it_there_is_a_plan_and_with_a_little_more_there_is_none(seed):
    document = random_scenario(seed) | {"limits": {"hire": 0, "workforce_max": 6}, "fixed": {}, "goals": {}}
    for product in document["products"]:
        product |= {"initial_backlog": 0, "demand": [units + 40 for units in product["demand"]]}
    result = solved(document)

    def less(share):
        met = copy.deepcopy(document)
        for each in result.shortfall:
            demand, at = met["products"][int(each.product[1:])]["demand"], result.periods.index(each.period)
            demand[at] = max(0, demand[at] - share * each.units)
        return met

    if result.shortfall:
        assert optimum(less(1)) is not None
        assert optimum(less(0.99)) is None
    else:
        assert result.criteria is None or result.criteria[result.criterion] == approx(
            optimum(document), abs=1e-4
        )

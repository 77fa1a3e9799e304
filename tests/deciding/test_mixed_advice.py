"""Prices, conflicts and repairs on scenarios that mix every field, checked on the oracle."""

import random

import pytest
from pytest import approx

from ledger.editing import edited
from tests.support.mixed import feasible_scenario, kind_of, mixed_scenario, unpriced
from tests.support.oracle import Oracle, criterion_of, optimum, sign_of
from tests.support.promises import levers_of, loosened, optimum_with
from tests.support.scenarios import seeds, small, solved


def tight(seed, **kind):
    """With goals near another plan's criteria, as in a study."""
    document = feasible_scenario(seed, **kind)
    if seed % 3:
        aimless = {field: value for field, value in document.items() if not field.endswith("imize")}
        slack = 0.01 if seed % 3 == 2 or kind.get("curves") else 0
        reached = solved(unpriced(aimless)).criteria.items()
        goals = {name: level + sign_of(name) * slack * abs(level) for name, level in reached}
        document["goals"] = {name: level for name, level in goals.items() if name != criterion_of(document)}
    return document


def gain(document, value, changes):
    return sign_of(criterion_of(document)) * (value - optimum_with(document, changes))


@pytest.mark.parametrize("seed", sorted({*seeds(32), 122}))
def test_linear_prices_are_exact_and_none_is_missing(seed):
    document = tight(seed, linear=True)
    result, levels = solved(document), levers_of(document)
    value, prices = result.criteria[result.criterion], {each.path: each for each in result.prices}
    assert result.prices_complete
    for path, price in prices.items():
        assert price.value == levels.get(path, 0)
        to = loosened(path, price.value, 100) if price.up_to is None else price.up_to
        assert gain(document, value, {path: to}) == approx(price.gain * abs(to - price.value), abs=1e-5), path
    for path in levels.keys() - prices.keys():
        if "fixed" not in path:
            to = loosened(path, levels[path], min(1, levels[path] / 100) if "cover" in path else 1)
            assert gain(document, value, {path: to}) == approx(0, abs=1e-5), path
    for bottleneck in result.bottlenecks:
        changes = {path: loosened(path, levels.get(path, 0), 10) for path in bottleneck.paths}
        assert gain(document, value, changes) > 1e-6


@pytest.mark.parametrize("seed", seeds(6, 1000))
def test_under_rules_and_setups_the_true_gain_is_at_least_the_price(seed):
    document = tight(seed)
    result = solved(document)
    assert result.status == "optimal"
    for price in random.Random(seed).sample(result.prices, min(4, len(result.prices))):
        to = loosened(price.path, price.value, 100) if price.up_to is None else price.up_to
        promised = price.gain * abs(to - price.value)
        assert gain(document, result.criteria[result.criterion], {price.path: to}) >= promised - 1e-3, price


@pytest.mark.parametrize("seed", seeds(20, 2000))
def test_on_curves_a_price_is_the_rate_at_first(seed):
    document = tight(3 * seed, linear=True, curves=True)
    result, value = solved(document), optimum(document)
    for price in random.Random(seed).sample(result.prices, min(4, len(result.prices))):
        assert not Oracle(document).curves or (price.marginal, price.up_to) == (True, price.value)
        to = loosened(
            price.path, price.value, 1e-4 if "cover" in price.path or "service" in price.path else 3e-3
        )
        rate = gain(document, value, {price.path: to}) / abs(to - price.value)
        assert rate == approx(price.gain, rel=0.03, abs=0.02), price


def test_one_more_whole_worker_is_priced_where_only_a_tie_break_has_curves():
    document = small(
        {"demand": [130], "lost_sale_cost": 50, "forecast_error": 0.1},
        rules={"whole_workers": True},
        limits={"hire": 1},
        minimize="shortage_cost",
    )
    prices = {each.path: each.gain for each in solved(document).prices}
    assert prices == {"/limits/hire/0": approx(500)}


def test_the_seeds_price_levers_of_many_kinds():
    prices = [price for seed in range(32) for price in solved(tight(seed, linear=True)).prices]
    fields = {step for price in prices for step in price.path.split("/")}
    assert fields >= {"sales_min", "production_max", "inventory_cover", "min", "max", "workers_min", "profit"}


def impossible(seed):
    rng, document = random.Random(seed), mixed_scenario(seed, **kind_of(seed))
    document["goals"] |= rng.choice(
        [{}, {}, {"total_cost": 3000}, {"inventory_cost": 0, "subcontract_cost": 0}]
    )
    return impossible(seed + 100_000) if Oracle(document).has_plan() else document


@pytest.mark.parametrize("seed", seeds(12, 3000))
def test_a_conflict_is_infeasible_and_minimal_and_its_repair_gives_a_plan(seed):
    document = impossible(seed)
    result = solved(document)
    assert result.status == "infeasible"
    assert not [each for each in result.warnings if "time limit" in each]
    assert solved(unpriced(edited(document, result.repair))).status == "optimal"
    paths = {each.path for each in result.conflict}
    levers = set(levers_of(document))
    if Oracle(document, without=levers).has_plan():
        assert paths <= levers
        assert not Oracle(document, without=levers - paths).has_plan()
        assert all(Oracle(document, without=levers - paths | {path}).has_plan() for path in paths)
    else:
        assert any("demand" in path or "initial_backlog" in path for path in result.repair)

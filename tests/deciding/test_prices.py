"""Every promise is checked by solving the changed scenario on the oracle."""

import pytest
from pytest import approx

from benchmarks.plants import plant
from ledger.editing import edited
from tests.support.promises import levers_of, loosened, optimum_with
from tests.support.scenarios import case, random_scenario, rescaled, seeds, small, solved
from worker.lp import prices
from worker.lp.simplex import Ending, Halted

LINEAR_SEEDS = seeds(70)


def tight(seed, linear):
    """As in a study: goals taken from the cheapest plan make the optimum highly degenerate."""
    document = random_scenario(seed, linear=linear) | {"goals": {}}
    cheapest = solved(document | {"minimize": "total_cost"}).criteria
    if cheapest is None:
        return tight(seed + 1000, linear)
    if seed % 3:
        slack = {"total_cost": 1.01} if seed % 3 == 2 else {}
        document["goals"] = {n: v * slack.get(n, 1) for n, v in cheapest.items() if n != document["minimize"]}
    return document


@pytest.mark.parametrize("seed", LINEAR_SEEDS)
def test_linear_prices_are_exact_and_none_is_missing(seed, monkeypatch):
    monkeypatch.setattr(prices, "_MUCH_WORK", 0 if seed % 2 else 10**12)
    document = tight(seed, linear=True)
    result = solved(document)
    value, by_path = result.criteria[result.minimize], {price.path: price for price in result.prices}
    assert result.prices_complete
    for path, level in levers_of(document).items():
        if price := by_path.pop(path, None):
            reach = abs(price.up_to - level)
            assert value - optimum_with(document, {path: price.up_to}) == approx(price.gain * reach, abs=1e-5)
            if price.up_to:
                beyond = loosened(path, price.up_to, 1)
                assert (
                    value - optimum_with(document, {path: beyond}) < price.gain * abs(beyond - level) - 1e-7
                )
        elif not path.startswith("/fixed"):
            assert optimum_with(document, {path: loosened(path, level, 1)}) == approx(value, abs=1e-5), path
    assert not by_path
    levels = levers_of(document)
    for bottleneck in result.bottlenecks:
        changes = {path: loosened(path, levels[path], 10) for path in bottleneck.paths}
        assert optimum_with(document, changes) < value - 1e-6
        for spared in changes:
            assert optimum_with(document, changes | {spared: levels[spared]}) == approx(value, abs=1e-5)


@pytest.mark.parametrize("seed", seeds(50, 100))
def test_under_rules_the_true_gain_is_at_least_the_price(seed):
    document = tight(seed, linear=False)
    result = solved(document)
    assert result.status == "optimal"
    for price in result.prices[:6]:
        to = price.up_to if price.whole_step else (price.value + price.up_to) / 2
        after = optimum_with(document, {price.path: to})
        assert result.criteria[result.minimize] - after >= price.gain * abs(to - price.value) - 1e-3


def test_the_seeds_have_prices_and_bottlenecks():
    results = [solved(tight(seed, linear=True)) for seed in LINEAR_SEEDS]
    assert sum(len(each.prices) for each in results) > 50
    assert sum(len(each.bottlenecks) for each in results) > 10


@pytest.mark.parametrize("seed", range(1, 30, 3))
@pytest.mark.parametrize(("money", "volume"), [(1e4, 1e5), (1e-3, 1e-4)])
def test_the_same_levers_pay_at_any_scale(seed, money, volume):
    document = tight(seed, linear=True)
    paths = [
        [price.path for price in solved(each).prices]
        for each in (document, rescaled(document, money, volume))
    ]
    assert paths[0] == paths[1]


def test_ranging_agrees_with_glop_on_many_levers(monkeypatch):
    document = plant(12, 10, 2, 3, "everything")
    ranged = solved(document).prices
    monkeypatch.setattr(prices, "_MUCH_WORK", 10**12)
    asked = solved(document).prices
    assert len(ranged) > 50
    assert {each.path: each.up_to for each in ranged} == approx({each.path: each.up_to for each in asked})


def test_a_price_reads_as_a_sentence():
    document = small({"demand": [150], "inventory_max": 0}, {"overtime_fraction": 1}, start="2027-03")
    (price,) = solved(document | {"limits": {"hire": 1}, "minimize": "overtime_cost"}).prices
    assert (price.path, price.label) == ("/limits/hire/0", "hiring limit, 2027-03")
    assert (
        price.sentence
        == "One more hire allowed in 2027-03 saves 150 in overtime cost, for up to 4 more hires."
    )


def test_whole_workers_are_priced_by_one_more():
    document = case("red-tomato-whole-workers", limits={"fire": 10})
    result = solved(document)
    price = next(each for each in result.prices if each.path == "/limits/fire/0")
    after = solved(edited(document, {price.path: 11})).criteria["total_cost"]
    assert (price.up_to, price.whole_step, result.prices_complete) == (11, True, False)
    assert price.gain == approx(result.criteria["total_cost"] - after)


def test_prices_can_be_turned_off():
    result = solved(case("red-tomato", options={"prices": False}))
    assert (result.prices, result.bottlenecks, result.prices_complete) == (None, None, False)


def test_a_plan_survives_the_time_limit_cutting_pricing_short(monkeypatch):
    def out_of_time(*_):
        raise Halted(Ending.OUT_OF_TIME)

    monkeypatch.setattr(prices.Pricing, "_reach_on", out_of_time)
    result = solved(case("red-tomato"))
    assert (result.status, result.prices_complete) == ("optimal", False)
    assert "time limit" in result.warnings[0]

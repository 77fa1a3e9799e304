"""Scenarios that mix every field, against the oracle."""

import random

import numpy as np
import pytest
from pytest import approx

from ledger.editing import edited
from schemas.reading import parse_problem
from tests.support.mixed import aimed_at, criteria_in, feasible_scenario, kind_of, mixed_scenario, unpriced
from tests.support.oracle import Oracle, criterion_of, sign_of
from tests.support.oracle.goods import deviation_of
from tests.support.oracle.reading import bottom_line, short_by_surprise
from tests.support.promises import assert_optimal, held_to, levers_of
from tests.support.scenarios import case, rescaled, scale_of, seeds, solved
from worker.planning import starting
from worker.solving import answer


@pytest.mark.parametrize("seed", seeds(120))
def test_same_optimum(seed):
    document = mixed_scenario(seed, **kind_of(seed))
    assert_optimal(document, solved(unpriced(document)))


@pytest.mark.parametrize("seed", seeds(12, 1000))
def test_same_optimum_under_every_criterion(seed):
    document = feasible_scenario(seed, **kind_of(seed))
    for criterion in criteria_in(document):
        assert_optimal(aimed_at(document, criterion), solved(unpriced(aimed_at(document, criterion))))


def test_the_example_plant():
    result = solved(case("garden-furniture"))
    assert_optimal(case("garden-furniture"), result)
    assert result.warnings == []


@pytest.mark.parametrize("seed", seeds(48, 2000))
def test_same_tie_breaks(seed):
    """On a curve the least slack in one criterion buys much of the next, so ties are checked up to there."""
    document = feasible_scenario(seed, **kind_of(seed))
    oracle, result = Oracle(document), solved(unpriced(document))
    products = result.plan.products
    reached = result.criteria | {
        "ending_stock": sum(each.inventory[-1] for each in products),
        "unrest": result.criteria["idle_workers"] + result.criteria["workforce_change"],
        "scrapped": sum(sum(each.scrapped or ()) for each in products),
        "moves": sum(sum(each.workers) for each in result.plan.moves or ()),
    }
    order = [criterion_of(document), bottom_line(document)]
    order += ["ending_stock", "unrest", "scrapped", "moves"]
    held = {}
    for name in dict.fromkeys(order):
        assert reached[name] == approx(oracle.best(name, held), rel=1e-5, abs=1e-2), name
        if oracle.is_curved(name):
            break
        held[name] = reached[name] + sign_of(name) * 1e-6
    assert not [each for each in result.warnings if "cut short" in each]


@pytest.mark.parametrize("seed", seeds(32, 3000))
def test_the_plan_keeps_every_rule_and_comes_to_its_criteria(seed):
    document = feasible_scenario(seed, **kind_of(seed))
    result = solved(unpriced(document))
    oracle = held_to(document, result.plan)
    assert result.criteria == approx(
        {name: oracle.best(name) for name in criteria_in(document)}, rel=1e-6, abs=1e-3
    )
    assert sum(sum(amounts or ()) for _, amounts in result.plan.costs) == approx(
        result.criteria["total_cost"]
    )


@pytest.mark.parametrize("seed", seeds(60, 3000))
def test_what_the_plan_derives_from_its_decisions(seed):
    document = feasible_scenario(seed, **kind_of(seed))
    oracle, plan = Oracle(document), solved(unpriced(document)).plan
    assert plan.hired == approx(
        sum((np.array(each.hired) for each in plan.classes), np.zeros(len(plan.hired)))
    )
    assert [each.name for each in plan.resources] == [each["name"] for each in document["resources"]]
    for t in oracle.periods:
        for resource, planned in zip(document["resources"], plan.resources, strict=True):
            used = _use_of(resource, oracle, plan, t)
            extra = max(0, used - oracle.at(resource, "capacity", t, np.inf))
            assert (planned.used[t], planned.extra[t]) == approx((used, extra), abs=1e-6)
        for product, planned in zip(document["products"], plan.products, strict=True):
            deviation = deviation_of(oracle, product, t)
            at_risk = short_by_surprise(planned.inventory[t], deviation) if deviation else 0
            assert (planned.at_risk[t] if planned.at_risk else 0) == approx(at_risk, abs=1e-6)
            assert (planned.scrapped is None) == ("shelf_life" not in product)


def _use_of(resource, oracle, plan, t):
    used = 0
    for product, planned in zip(oracle.document["products"], plan.products, strict=True):
        used += resource["usage"].get(planned.name, 0) * planned.produced[t]
        used += resource.get("stock_usage", {}).get(planned.name, 0) * planned.inventory[t]
        for route, way in zip(product.get("routes", []), planned.routes or [], strict=True):
            used += oracle.at(route.get("usage", {}), resource["name"], t, 0) * way.started[t]
            used += oracle.at(route.get("setup_usage", {}), resource["name"], t, 0) * (way.started[t] > 0)
    return used


@pytest.mark.parametrize("seed", seeds(48, 4000))
def test_the_three_models_agree(seed):
    """Without routes, since with them no option is closed."""
    document = mixed_scenario(seed, routes=False, **kind_of(seed))
    working, fundamental, narrow = (
        solved(unpriced(document, model=kind)) for kind in ("working", "fundamental", "rules_only")
    )
    assert_optimal(document, working)
    assert working.status == fundamental.status
    name = working.criterion
    for each in (name, bottom_line(document)) if working.plan else ():
        assert fundamental.criteria[each] == approx(
            working.criteria[each], rel=1e-7 if each == name else 1e-4, abs=1e-4
        )
    assert narrow.status in (("feasible", "no_plan") if working.workload else (working.status,))
    if narrow.plan:
        assert held_to(document, narrow.plan).best(name) == approx(narrow.criteria[name], rel=1e-6, abs=1e-3)


@pytest.mark.parametrize("seed", seeds(32, 5000))
def test_a_condensed_start_keeps_the_optimum(seed, monkeypatch):
    monkeypatch.setattr(starting, "_FEWEST_CELLS", 0)
    monkeypatch.setattr(starting, "_FAMILIES_PER_GROUP", 2)
    document = mixed_scenario(
        seed, linear=seed % 8 != 1, curves=seed % 4 > 1, routes=seed % 7 == 0, families=9
    )
    if seed % 3 and seed % 7:
        document |= {"limits": {}, "goals": {}, "resources": [], "fixed": {}}
    assert_optimal(document, solved(unpriced(document)))


@pytest.mark.parametrize("seed", seeds(24, 6000))
@pytest.mark.parametrize(("money", "volume"), [(1e6, 1), (1e-6, 1), (1e4, 1e6), (1e-3, 1e-5)])
def test_same_optimum_at_any_scale(seed, money, volume):
    document = mixed_scenario(seed, **kind_of(seed))
    if volume != 1:
        document["rules"] = document.get("rules", {}) | {"whole_workers": False, "idle_before_firing": 0}
    result = solved(unpriced(rescaled(document, money, volume)))
    assert_optimal(document, result, scale_of(result.criterion, money, volume))


@pytest.mark.parametrize("seed", seeds(32, 7000))
def test_a_plans_own_criteria_can_be_the_next_ones_goals(seed):
    document = unpriced(feasible_scenario(seed, **kind_of(seed)))
    reached = solved(document).criteria
    for name in random.Random(seed).sample(sorted(reached), 4):
        goals = {other: level for other, level in reached.items() if other != name}
        result = solved(aimed_at(document, name) | {"goals": goals})
        assert result.status == "optimal", (name, result.reason)
        for each, level in reached.items():
            assert sign_of(each) * (result.criteria[each] - level) <= 1e-3 + 1e-6 * abs(level), (name, each)
        reached = result.criteria


@pytest.mark.parametrize("seed", seeds(32, 8000))
def test_a_warm_start_after_edits_keeps_the_optimum(seed):
    rng, document = (
        random.Random(seed),
        unpriced(feasible_scenario(seed, routes=seed % 3 > 0, **kind_of(seed))),
    )
    found = answer(parse_problem(document))
    for step in range(3):
        levers = sorted(path for path in levers_of(document) if "fixed" not in path)
        changes = dict.fromkeys(rng.sample(levers, min(2, len(levers))))
        changes["/products/0/demand/0"] = rng.randint(1, 120)
        changes["/products/0/shelf_life"] = rng.choice([None, 2])
        document = edited(document, changes)
        document["products"] = document["products"][:1] + document["products"][:0:-1]
        document = aimed_at(document, rng.choice([*criteria_in(document)[:9], bottom_line(document)]))
        found = answer(parse_problem(document), memory=found.memory())
        assert_optimal(document, found.result)
        assert found.started_warm or step

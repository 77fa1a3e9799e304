"""What only large plants get, forced onto small ones: excerpts, probing, ranging and the last prices."""

import copy

import numpy as np
import pytest
from pytest import approx

from benchmarks.factories import tight_line
from benchmarks.plants import SHAPES, plant
from schemas.reading import parse_scenario
from tests.support.mixed import feasible_scenario, mixed_scenario, unpriced
from tests.support.oracle import optimum
from tests.support.promises import assert_optimal
from tests.support.scenarios import random_scenario, seeds, solved
from worker.lp import optimize, prices, reduced, sizing, whole
from worker.lp.choices import at_rest
from worker.lp.clock import Clock
from worker.planning import starting
from worker.solving import answer, subject_of


@pytest.fixture
def as_if_large(monkeypatch):
    monkeypatch.setattr(sizing, "FEWEST_LOCAL_ROWS", 1)
    monkeypatch.setattr(reduced, "_FEWEST_OPENED", 8)
    monkeypatch.setattr(reduced, "_LARGEST_SHARE", 2)
    monkeypatch.setattr(starting, "_FEWEST_CELLS", 0)
    monkeypatch.setattr(starting, "_FAMILIES_PER_GROUP", 2)


def fundamental(document):
    return solved(document | {"options": document.get("options", {}) | {"model": "fundamental"}})


def ranges(result):
    return {
        (each.path, field): np.inf if getattr(each, field) is None else getattr(each, field)
        for each in result.prices
        for field in ("gain", "up_to")
    }


@pytest.mark.parametrize("seed", seeds(60))
def test_excerpts_keep_the_optimum_and_its_ties(seed, as_if_large):
    make = mixed_scenario if seed % 2 else random_scenario
    document = unpriced(make(seed, linear=seed % 5 > 0, families=8))
    if seed % 3:
        document |= {
            "limits": {},
            "goals": {},
            "resources": document["resources"][: 0 if seed % 2 == 0 else None],
            "fixed": {},
        }
    working, everything = solved(document), fundamental(document)
    assert working.status == everything.status
    for name in (working.criterion, parse_scenario(document).overall) if working.plan else ():
        assert working.criteria[name] == approx(everything.criteria[name], rel=1e-7, abs=1e-5)


@pytest.mark.parametrize("seed", seeds(40))
def test_ranging_and_excerpts_give_the_prices_that_glop_does(seed, as_if_large, monkeypatch):
    document = feasible_scenario(seed, linear=True, families=5)
    monkeypatch.setattr(prices, "_MUCH_WORK", 0)
    ranged = solved(document)
    monkeypatch.setattr(prices, "_MUCH_WORK", 10**12)
    asked = fundamental(document)
    assert ranged.prices_complete
    assert ranges(ranged) == approx(ranges(asked), rel=1e-6, abs=1e-6)


@pytest.mark.parametrize("shape", SHAPES)
def test_most_of_a_large_plant_never_reaches_the_solver(shape):
    document = plant(12, 600, 2, 0, shape) | {"options": {"prices": False}}
    working = solved(document)
    assert working.model.variables < 0.15 * working.model.full_variables
    assert working.criteria == approx(fundamental(document).criteria, rel=1e-9)


def test_degenerate_levers_are_priced_without_asking_glop(monkeypatch):
    document, ask, asked = plant(12, 25, 2, 1, "everything"), prices.Pricing._asked, []
    for product in document["products"][::3]:
        product["backlog_cost"] /= 8
    monkeypatch.setattr(prices.Pricing, "_asked", lambda *given: asked.append(given) or ask(*given))
    ranged = solved(document)
    gains = {each.path: each.gain for each in ranged.prices}
    assert any(gains.get(path, 0) < 0.999 * abs(dual) for path, dual in ranged.duals.levers.items())
    assert asked == []
    monkeypatch.setattr(prices, "_MUCH_WORK", 10**12)
    assert ranges(ranged) == approx(ranges(solved(document)), rel=1e-6)


@pytest.mark.parametrize("seed", seeds(6))
def test_a_bound_is_near_the_optimum_and_never_above_it(seed):
    subject = subject_of(parse_scenario(plant(12, 70, 3, seed, SHAPES[seed % 5]) | {"rules": {}}))
    simplex, objective, program = subject.simplex(), subject.objectives()[0], subject.program
    for choice in (1, 10, 23):
        bounds = at_rest(program, program.bounds, program.choices.second[choice])
        bound = simplex.starter.bound(objective, bounds, np.inf, Clock(60))
        value = simplex.solve(objective, bounds, Clock(60)).value
        assert 0.98 * value < bound <= value * (1 + 1e-10)


@pytest.mark.parametrize("seed", seeds(8))
def test_probing_keeps_the_optimum_under_seniority(seed):
    document = plant(10, 40, 3, seed, SHAPES[seed % 5]) | {"rules": {}, "options": {"prices": False}}
    document["workforce"]["classes"][0]["wage"] *= 1 + seed / 10
    result = solved(document)
    assert (result.status, result.criteria["total_cost"]) == ("optimal", approx(optimum(document), rel=1e-7))


def test_the_next_horizon_starts_from_the_last_prices(monkeypatch):
    first = plant(25, 100, 2, 0, "resources") | {"options": {"prices": False}}
    second = copy.deepcopy(first) | {"start": "2027-02"}
    for old, new in zip(first["products"], second["products"], strict=True):
        old["demand"], new["demand"] = old["demand"][:-1], old["demand"][1:]
    memory, cold = answer(parse_scenario(first)).memory(), solved(second)
    monkeypatch.setattr(starting, "condense", None)
    warm = answer(parse_scenario(second), memory=memory)
    assert warm.started_warm
    assert warm.result.criteria == approx(cold.criteria, rel=1e-9)


@pytest.mark.parametrize("seed", seeds(4))
def test_a_search_near_the_relaxation_keeps_the_optimum_with_setups(seed, monkeypatch):
    monkeypatch.setattr(whole, "_MANY_SWITCHES", 0)
    document = unpriced(tight_line(6, 6, seed))
    assert_optimal(document, solved(document))


@pytest.mark.parametrize("seed", seeds(40, 9000))
def test_the_branch_and_cut_alone_keeps_the_optimum(seed, monkeypatch):
    """Small searches never get that far by themselves, so its cuts and bounds on lots would go untested."""
    monkeypatch.setattr(optimize, "_nodes_before_scip", lambda program: 0)
    document = unpriced(feasible_scenario(seed, linear=False))
    for product in document["products"]:
        for route in product.get("routes", ()):
            route.setdefault("setup_cost", 40 + seed % 5 * 100)
            route.update({"inputs": {}} if seed % 2 else {})
    assert_optimal(document, solved(document))


@pytest.mark.parametrize("shape", ["seasonal", "everything"])
def test_whole_workers_among_many_families_need_no_scip(shape, monkeypatch):
    document = unpriced(plant(12, 60, 3, 0, shape) | {"rules": {"whole_workers": True}})
    for group in document["workforce"]["classes"]:
        group["initial"] = round(group["initial"])
    monkeypatch.setattr(whole, "solve_with_scip", None)
    assert_optimal(document, solved(document))

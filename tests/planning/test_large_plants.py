"""The starting basis and the search's shortcuts may save time, but never change the answer."""

import numpy as np
import pytest
from pytest import approx

from benchmarks.plants import SHAPES, plant
from schemas.reading import parse_scenario
from tests.support.oracle import CRITERIA, optimum
from tests.support.scenarios import random_scenario, seeds, small, solved
from worker.planning import models, starting
from worker.planning.factory import factory_of
from worker.planning.formulation import formulate
from worker.planning.seniority import impossible_layoffs


@pytest.mark.parametrize("shape", SHAPES)
@pytest.mark.parametrize("criterion", ["total_cost", "idle_workers"])
def test_a_condensed_start_saves_most_pivots(shape, criterion, monkeypatch):
    document = plant(12, 150, 3, 1, shape) | {"minimize": criterion}
    started = solved(document)
    monkeypatch.setattr(models, "starter_for", lambda *_: None)
    cold = solved(document)
    assert started.criteria["total_cost"] == approx(cold.criteria["total_cost"], rel=1e-9)
    assert started.stats.iterations < cold.stats.iterations / 2


@pytest.mark.parametrize("seed", seeds(45))
def test_any_mix_of_families_keeps_its_optimum(seed, monkeypatch):
    monkeypatch.setattr(starting, "_FEWEST_CELLS", 0)
    monkeypatch.setattr(starting, "_FAMILIES_PER_GROUP", 2)
    document = random_scenario(seed, families=9) | {"minimize": CRITERIA[seed % 9]}
    if seed % 3:
        document |= {"limits": {}, "goals": {}, "resources": [], "fixed": {}}
    expected, result = optimum(document), solved(document)
    assert result.status == ("infeasible" if expected is None else "optimal")
    assert expected is None or result.criteria[result.minimize] == approx(expected, rel=1e-6, abs=1e-4)


def test_identical_families_plan_as_their_sum_does():
    one = plant(12, 1, 2, 0)
    many = one | {"products": [one["products"][0] | {"name": number} for number in range(64)]}
    for each in many["products"]:
        each |= {"demand": [units / 64 for units in each["demand"]], "initial_inventory": 0}
    one["products"][0]["initial_inventory"] = 0
    assert solved(many).criteria == approx(solved(one).criteria)


@pytest.mark.parametrize(
    ("changes", "count"),
    [({}, 0), ({"limits": {"fire": 2}}, 2), ({"limits": {"workforce_min": [0, 11, 10]}}, 1)],
)
def test_layoffs_that_the_data_rule_out(changes, count):
    document = small(**changes)
    document["workforce"]["classes"].append({"name": "new", "initial": 5, "wage": 1, "productivity": 10})
    formulation = formulate(factory_of(parse_scenario(document)))
    ruled_out = impossible_layoffs(formulation)
    assert len(ruled_out) == count
    assert np.isin(ruled_out, formulation.variables.fired[0]).all()

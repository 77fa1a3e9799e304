"""Plants with so many curves that their tangents are laid around an estimate of the optimum."""

import numpy as np
import pytest
from pytest import approx
from scipy.sparse import block_diag, csr_array, random_array, vstack

from benchmarks.factories import three_levels
from benchmarks.plants import SHAPES, plant
from schemas.reading import parse_scenario
from tests.support.mixed import aimed_at, feasible_scenario, mixed_scenario, unpriced
from tests.support.oracle import optimum
from tests.support.promises import assert_optimal
from tests.support.scenarios import seeds, solved
from worker.lp import crossover, estimating
from worker.lp.choices import at_rest
from worker.lp.clock import Clock
from worker.lp.normal import NormalEquations
from worker.lp.refining import Refiner
from worker.planning import bounding
from worker.solving import subject_of


@pytest.fixture
def estimates(monkeypatch):
    """Forces the estimate onto any plant, and lists whether each attempt gave one."""
    made, estimate = [], crossover.estimated_place

    def watched(*given):
        place = estimate(*given)
        made.append(place is not None)
        return place

    monkeypatch.setattr(estimating, "FEWEST_CURVES", 1)
    monkeypatch.setattr(crossover, "estimated_place", watched)
    return made


def uncertain(periods, families, seed, shape="everything", **fields):
    document = plant(periods, families, 3, seed, shape) | {"forecast_error": 0.1} | fields
    for product in document["products"]:
        product["stockout_cost"] = 3 * product["holding_cost"]
    return unpriced(document)


def by_tangents_alone(document, monkeypatch):
    with monkeypatch.context() as patch:
        patch.setattr(estimating, "FEWEST_CURVES", np.inf)
        return solved(document)


@pytest.mark.parametrize("seed", seeds(40, 9000))
def test_same_optimum_as_the_oracle(seed, estimates):
    document = mixed_scenario(seed, linear=seed % 3 > 0, curves=True, routes=seed % 4 == 0) | {"goals": {}}
    document["rules"] = document.get("rules", {}) | {"whole_workers": False}
    assert_optimal(document, solved(unpriced(document)))


def test_most_mixed_plants_get_an_estimate(estimates):
    for seed in range(20):
        solved(unpriced(feasible_scenario(seed, linear=True, curves=True)))
    assert sum(estimates) >= 15


@pytest.mark.parametrize("seed", seeds(6))
def test_seniority_and_whole_workers_are_searched_on_the_true_curves(seed, estimates):
    document = uncertain(5, 14, seed, SHAPES[seed % 5], rules={"whole_workers": seed % 2 == 1})
    for rank, group in enumerate(document["workforce"]["classes"]):
        group["initial"] = round(group["initial"] * 1.3)
        group["wage"] *= 1.4 if rank == 0 else 1
    assert_optimal(document, solved(document))
    assert sum(estimates) > 1


@pytest.mark.parametrize("shape", SHAPES)
def test_glop_has_little_left_to_do(shape, monkeypatch):
    document = uncertain(12, 70, 0, shape)
    estimated, plain = solved(document), by_tangents_alone(document, monkeypatch)
    assert estimated.criteria["total_cost"] == approx(plain.criteria["total_cost"], rel=2e-9)
    assert estimated.stats.iterations < plain.stats.iterations / 4


@pytest.mark.parametrize("criterion", ["workforce_cost", "inventory_cost", "risk_cost", "expected_shortage"])
def test_other_criteria_and_their_ties(criterion, monkeypatch):
    document = aimed_at(uncertain(12, 60, 1), criterion)
    estimated, plain = solved(document), by_tangents_alone(document, monkeypatch)
    assert estimated.status == "optimal"
    assert estimated.criteria[criterion] == approx(plain.criteria[criterion], rel=2e-9, abs=1e-6)
    assert estimated.criteria["total_cost"] == approx(plain.criteria["total_cost"], rel=1e-5)


def test_a_basis_is_put_together_in_batches(monkeypatch):
    document = unpriced(plant(36, 100, 3, 1, "backlog") | {"forecast_error": 0.1})
    batches, batched = [], crossover._batches
    monkeypatch.setattr(crossover, "_batches", lambda *given: batches.extend(batched(*given)) or batches)
    monkeypatch.setattr(crossover, "_ROWS_AT_A_TIME", 3)
    estimated, plain = solved(document), by_tangents_alone(document, monkeypatch)
    assert len(batches) > 2
    assert estimated.criteria["total_cost"] == approx(plain.criteria["total_cost"], rel=2e-9)
    assert estimated.stats.iterations < plain.stats.iterations / 2


def test_a_price_is_the_true_marginal_rate():
    document = uncertain(12, 70, 2) | {"options": {}}
    result = solved(document)
    price = next(each for each in result.prices if each.path.startswith("/resources/"))
    _, _, resource, _, period = price.path.split("/")
    line, step = document["resources"][int(resource)], 0.05
    line["capacity"] = [line["capacity"] + step * (t == int(period)) for t in range(12)]
    saved = result.criteria["total_cost"] - solved(unpriced(document)).criteria["total_cost"]
    assert saved / step == approx(price.gain, rel=0.01)


def test_a_large_plant_is_proven_under_seniority():
    document = uncertain(24, 100, 1)
    document["workforce"]["classes"][0]["wage"] *= 1.3
    result, free = solved(document | {"rules": {}}), solved(document)
    assert result.status == "optimal"
    assert result.criteria["total_cost"] > 1.001 * free.criteria["total_cost"]
    assert result.stats.nodes < 20


@pytest.mark.parametrize("seed", seeds(5))
def test_a_bound_counts_the_risk_and_is_never_above_the_optimum(seed, monkeypatch):
    subject = subject_of(parse_scenario(uncertain(12, 70, seed, SHAPES[seed % 5], rules={})))
    program, objective = subject.program, subject.objectives()[0]
    for choice in (1, 10, 23):
        bounds = at_rest(program, program.bounds, program.choices.second[choice])
        refiner = Refiner(program, program.curves, [objective], goals_only=False)
        value = refiner.settle(bounds, Clock(60)).first.value
        bound = subject.simplex().starter.bound(objective, bounds, np.inf, Clock(60))
        with monkeypatch.context() as patch:
            patch.setattr(bounding, "_least_with_risk", lambda *given: 0)
            without_risk = subject.simplex().starter.bound(objective, bounds, np.inf, Clock(60))
        assert max(0.98 * value, without_risk) < bound <= value * (1 + 1e-9)


def test_an_impossible_plant_is_explained(estimates):
    document = uncertain(12, 60, 0)
    document["products"][0] |= {"subcontract_max": 0, "production_max": 1}
    result = solved(document)
    assert (result.status, estimates[0]) == ("infeasible", False)
    assert {each.product for each in result.shortfall} == {"family 1"}


def test_products_joined_by_materials_do_without(estimates):
    document = unpriced(three_levels(12, 60, 0) | {"rules": {"layoff_order": "free"}})
    for product in document["products"]:
        if any(product.get("demand", [])):
            product |= {"forecast_error": 0.1, "stockout_cost": 10 * product["holding_cost"]}
    assert solved(document).criteria["total_cost"] == approx(optimum(document), rel=2e-7)
    assert estimates == [False]


@pytest.mark.parametrize("shared", [0, 5])
def test_normal_equations_with_chains_of_any_length(shared):
    rng = np.random.default_rng(shared)
    chains = [
        np.eye(n, n + 2) + np.eye(n, n + 2, 1) * rng.random() - np.eye(n, n + 2, 2) for n in (1, 7, 4, 7)
    ]
    local = block_diag(chains, "csr")
    matrix = csr_array(vstack([local, random_array((shared, local.shape[1]), density=0.4, rng=rng)]))
    order = rng.permutation(matrix.shape[0])
    matrix, diagonal, target = matrix[order], rng.random(local.shape[1]) + 0.1, rng.random(len(order))
    found = NormalEquations(matrix, order < local.shape[0]).factorized(diagonal)(target)
    assert matrix @ (diagonal * (matrix.T @ found)) == approx(target)

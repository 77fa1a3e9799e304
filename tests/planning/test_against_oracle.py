"""Random scenarios against a second formulation on a second solver."""

import numpy as np
import pytest
from pytest import approx

from tests.support.oracle import CRITERIA, Oracle
from tests.support.scenarios import random_scenario, rescaled, scale_of, seeds, solved
from worker.lp import optimize

SEEDS = seeds(120)


@pytest.mark.parametrize("seed", seeds(25))
@pytest.mark.parametrize("criterion", CRITERIA)
def test_same_optimum_under_every_criterion(seed, criterion):
    document = random_scenario(1000 + seed) | {"minimize": criterion}
    expected, result = Oracle(document).best(criterion), solved(document)
    assert result.status == ("infeasible" if expected is None else "optimal")
    if expected is not None:
        assert result.criteria[criterion] == approx(expected, rel=1e-6, abs=1e-4)


@pytest.mark.parametrize("seed", sorted({*SEEDS, 123, 470, 527}))
def test_same_tie_breaks(seed, monkeypatch):
    if seed % 2:
        monkeypatch.setattr(optimize, "_nodes_before_scip", lambda program: 0)
    document = random_scenario(seed)
    oracle, result = Oracle(document), solved(document)
    if result.plan is None:
        assert (result.status, oracle.best("total_cost")) == ("infeasible", None)
        return
    reached = result.criteria | {
        "ending_stock": sum(each.inventory[-1] for each in result.plan.products),
        "unrest": result.criteria["idle_workers"] + result.criteria["workforce_change"],
    }
    held = {}
    for name in dict.fromkeys([document["minimize"], "total_cost", "ending_stock", "unrest"]):
        assert reached[name] == approx(oracle.best(name, held), rel=1e-5, abs=1e-2), name
        held[name] = reached[name] + 1e-6
    assert result.warnings == []


@pytest.mark.parametrize("seed", seeds(40))
@pytest.mark.parametrize(("money", "volume"), [(1e6, 1), (1e-6, 1), (1e4, 1e6), (1e-3, 1e-5)])
def test_same_optimum_at_any_scale(seed, money, volume):
    document = random_scenario(seed)
    if volume != 1:
        document["rules"]["whole_workers"] = False
    criterion = document["minimize"]
    expected, result = Oracle(document).best(criterion), solved(rescaled(document, money, volume))
    assert result.status == ("infeasible" if expected is None else "optimal")
    if expected is not None:
        reached = result.criteria[criterion] / scale_of(criterion, money, volume)
        assert reached == approx(expected, rel=1e-6, abs=1e-4)


@pytest.mark.parametrize("seed", seeds(150, 200))
def test_no_churn_no_overtime_beside_idle_time_and_no_noise(seed):
    plan = solved(random_scenario(seed) | {"fixed": {}}).plan or solved(_always_feasible(seed)).plan
    idle, overtime = (
        np.sum([getattr(each, name) for each in plan.classes], 0) for name in ("idle", "overtime")
    )
    assert not np.any(idle * overtime)
    assert not np.any(np.multiply(plan.hired, plan.classes[-1].fired))
    lists = [
        plan.hired,
        *(values for each in (*plan.classes, *plan.products, plan.costs) for _, values in each),
    ]
    numbers = np.concatenate([values for values in lists if isinstance(values, list)])
    assert not np.signbit(numbers).any()
    assert not np.any((numbers > 0) & (numbers < 1e-7))


def _always_feasible(seed):
    document = random_scenario(seed) | {"fixed": {}, "limits": {}, "goals": {}}
    for product in document["products"]:
        product |= dict.fromkeys(["subcontract_max", "inventory_max", "ending_inventory_max"])
        product["subcontract_cost"] = 40
    return document


def test_the_random_scenarios_reach_every_outcome():
    documents = [random_scenario(seed) for seed in SEEDS]
    outcomes = {(result.status, result.stats.nodes > 0) for result in map(solved, documents)}
    assert outcomes >= {("optimal", False), ("optimal", True), ("infeasible", False)}

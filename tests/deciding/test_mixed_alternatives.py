"""Alternatives on scenarios that mix every field, checked on the oracle."""

import random
from itertools import pairwise

import numpy as np
import pytest
from pytest import approx

from ledger.editing import edited
from ledger.trials import with_default_criteria
from schemas.reading import parse_problem
from schemas.studies import AlternativesRequest
from tests.support.mixed import aimed_at, criteria_in, feasible_scenario, kind_of, unpriced
from tests.support.oracle import Oracle, sign_of
from tests.support.oracle.reading import bottom_line
from tests.support.promises import held_to
from tests.support.scenarios import seeds, solved
from worker.solving import alternatives

METHODS = ["payoff", "priorities", "weighted", "minmax", "spread"]


def found(document, method, **request):
    problem = parse_problem(document)
    return alternatives(
        problem, with_default_criteria(AlternativesRequest(method=method, **request), problem)
    )


def rivals(document, seed):
    """Profit or total cost, and two more; expected shortage wherever there is one."""
    others = [name for name in criteria_in(document) if name not in ("profit", "total_cost")]
    random.Random(seed).shuffle(others)
    return [bottom_line(document), *sorted(others, key=lambda name: name != "expected_shortage")[:2]]


@pytest.mark.parametrize("seed", seeds(10))
def test_no_point_is_dominated_and_its_trial_leads_back_to_it(seed):
    document = feasible_scenario(seed, **kind_of(seed))
    names, oracle = rivals(document, seed), Oracle(document)
    result = found(document, METHODS[seed % 5], criteria=names, count=4)
    assert result.points
    assert result.complete or "different plans" in result.reason
    if result.ideal:
        assert result.ideal == approx({name: oracle.best(name) for name in names}, rel=1e-6, abs=1e-3)
    for point in result.points[:3]:
        held = {name: point.criteria[name] + sign_of(name) * 1e-6 for name in names}
        near = {"rel": 1e-3, "abs": 0.1} if oracle.curves else {"rel": 1e-5, "abs": 1e-2}
        if not any(map(oracle.is_curved, names[1:])):
            assert oracle.best(names[0], {name: held[name] for name in names[1:]}) == approx(
                held[names[0]], **near
            )
        if not oracle.curves:
            assert [oracle.best(name, held) for name in names[1:]] == approx(
                [held[name] for name in names[1:]], **near
            )
        aim = point.trial.get("minimize") or point.trial["maximize"]
        again = solved(unpriced(aimed_at(edited(document, point.trial["set"]), aim)))
        assert again.status == "optimal", again.reason
        assert {name: again.criteria[name] for name in names} == approx(held, **near)


@pytest.mark.parametrize("seed", seeds(4, 1000))
def test_a_curve_is_the_true_frontier(seed):
    document = feasible_scenario(seed, **kind_of(seed))
    (money, other, _), oracle = rivals(document, seed), Oracle(document)
    curve = found(document, "curve", criteria=[other, money])
    assert curve.points
    assert curve.complete or not kind_of(seed)["linear"]
    for left, right in list(pairwise(curve.points))[:: 1 + len(curve.points) // 4]:
        at = {
            name: (right.criteria[name] + (left if left.joined else right).criteria[name]) / 2
            for name in (other, money)
        }
        best = oracle.best(money, {other: at[other] + sign_of(other) * 1e-7})
        assert best == approx(at[money], rel=1e-5, abs=1e-2)


@pytest.mark.parametrize("seed", seeds(8, 2000))
def test_baselines_are_true_plans_of_their_kind(seed):
    document = feasible_scenario(seed, **kind_of(seed))
    name, (best, chase, level) = bottom_line(document), found(document, "baselines").points
    assert best.criteria[name] == approx(Oracle(document).best(name), rel=2e-7, abs=1e-4)
    for each in (chase, level):
        assert each.status in ("optimal", "infeasible")
        if each.plan and not each.note:
            assert held_to(document, each.plan).best(name) == approx(each.criteria[name], rel=1e-6, abs=1e-3)
            assert not np.any([group.overtime for group in each.plan.classes])
            assert not np.any([product.subcontracted for product in each.plan.products])
    assert not chase.plan or not np.any([product.backlog for product in chase.plan.products])
    if level.plan and level.plan.classes:
        assert np.ptp(np.sum([group.workers for group in level.plan.classes], axis=0)) < 1e-6

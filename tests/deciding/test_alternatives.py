from itertools import pairwise

import pytest
from pytest import approx

from ledger.trials import with_default_criteria
from schemas.errors import BadInput
from schemas.reading import parse_problem
from schemas.studies import AlternativesRequest
from tests.support.oracle import Oracle
from tests.support.scenarios import case, random_scenario, seeds, small, solved
from worker.solving import alternatives

# The frontier runs (0, 6), (1, 3), (3, 1), (6, 0).
CORNERS = {
    "kind": "linear",
    "variables": {"x": {"min": 0}, "y": {"min": 0}},
    "constraints": {
        "steep": {"terms": {"x": 3, "y": 1}, "min": 6},
        "middle": {"terms": {"x": 1, "y": 1}, "min": 4},
        "flat": {"terms": {"x": 1, "y": 3}, "min": 6},
    },
    "criteria": {"x": {"x": 1}, "y": {"y": 1}},
}


def found(document, method, **request):
    problem = parse_problem(document)
    return alternatives(
        problem, with_default_criteria(AlternativesRequest(method=method, **request), problem)
    )


def corners(method, **request):
    return [
        approx((each.criteria["x"], each.criteria["y"])) for each in found(CORNERS, method, **request).points
    ]


def test_each_method_on_a_frontier_known_by_hand():
    assert corners("payoff") == [(0, 6), (6, 0)]
    assert found(CORNERS, "payoff").ideal == {"x": 0, "y": 0}
    assert corners("curve") == [(0, 6), (1, 3), (3, 1), (6, 0)]
    assert corners("priorities", criteria=["y", "x"]) == [(6, 0)]
    assert corners("priorities", criteria=["x", "y"], targets={"x": 2}) == [(2, 2)]
    assert corners("weighted", weights={"x": 2, "y": 1}) == [(1, 3)]
    assert corners("weighted", targets={"x": 3, "y": 0}, weights={"x": 9}) == [(3, 1)]
    assert corners("minmax") == [(2, 2)]
    assert corners("minmax", weights={"x": 3, "y": 1}) == [(1, 3)]
    assert corners("spread", count=5) == [(0, 6), (0.75, 3.75), (2, 2), (3.75, 0.75), (6, 0)]


def feasible(seed, linear):
    document = random_scenario(seed, linear=linear) | {"goals": {}}
    document["rules"]["whole_workers"] = False
    return document if solved(document).plan else feasible(seed + 1000, linear)


@pytest.mark.parametrize("seed", seeds(20))
def test_a_curve_is_the_true_frontier_wherever_it_is_joined(seed):
    document, names = feasible(seed, linear=seed % 2), ["workforce_change", "total_cost"]
    curve, oracle = found(document, "curve", criteria=names), Oracle(document)
    assert curve.complete == all(each.joined for each in curve.points[:-1])
    assert curve.complete or not seed % 2
    for left, right in pairwise(curve.points):
        middle = [(left.criteria[name] + right.criteria[name]) / 2 for name in names]
        assert not left.joined or oracle.best(names[1], {names[0]: middle[0]}) == approx(middle[1], rel=1e-6)


@pytest.mark.parametrize("seed", seeds(10))
@pytest.mark.parametrize("method", ["spread", "weighted", "minmax"])
def test_no_point_is_dominated(seed, method):
    document, names = feasible(seed, linear=seed % 2), ["workforce_cost", "inventory_cost", "overtime_cost"]
    points, oracle = found(document, method, criteria=names, count=4).points, Oracle(document)
    assert points
    for point in points:
        held = {name: point.criteria[name] + 1e-7 for name in names}
        assert [oracle.best(name, held) for name in names] == approx(list(held.values()), rel=1e-5, abs=1e-2)


@pytest.mark.parametrize("method", ["curve", "spread", "minmax", "weighted"])
def test_criteria_that_do_not_conflict_give_one_plan(method):
    result = found(case("holt"), method, criteria=["total_cost", "shortage_cost"])
    assert (len(result.points), result.complete) == (1, True)
    assert "do not conflict" in result.reason


def test_a_partial_set_says_so():
    unbounded = found(CORNERS | {"criteria": {"x": {"x": 1}, "y": {"y": -1}}}, "payoff")
    impossible = found(small(limits={"workforce_max": 1}), "spread")
    assert [(len(each.points), each.complete) for each in (unbounded, impossible)] == [(1, False), (0, False)]


def test_chase_and_level_beside_the_optimum():
    optimum, chase, level = found(small({"demand": [60, 140, 100]}), "baselines").points
    assert (chase.plan.classes[0].workers, chase.criteria["total_cost"]) == (
        [6, 14, 10],
        3000 + 8 * 80 + 8 * 50,
    )
    assert (level.plan.classes[0].workers, level.criteria["total_cost"]) == ([10, 10, 10], 3040)
    assert optimum.criteria["total_cost"] == 3040


def test_a_baseline_that_breaks_limits_says_so():
    _, chase, level = found(small({"demand": [60, 140, 100]}, limits={"hire": 1}), "baselines").points
    assert ("without them" in chase.note, level.note) == (True, None)


@pytest.mark.parametrize(
    "request_", [{"method": "curve"}, {"method": "priorities"}, {"method": "minmax", "targets": {"joy": 1}}]
)
def test_a_request_that_does_not_fit_is_refused(request_):
    with pytest.raises(BadInput):
        found(small(), **request_)

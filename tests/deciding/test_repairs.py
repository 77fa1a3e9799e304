import random

import pytest
from pytest import approx

from ledger.editing import edited
from tests.support.promises import levers_of, loosened, optimum_with
from tests.support.scenarios import case, random_scenario, rescaled, seeds, small, solved


def impossible(seed):
    rng, document = random.Random(seed), random_scenario(seed)
    document["limits"] |= rng.choice([{}, {"hire": rng.randint(0, 2)}, {"workforce_max": 8, "fire": 2}])
    document["goals"] |= rng.choice([{}, {"total_cost": 2000}, {"workforce_change": 1, "inventory_cost": 0}])
    return document if solved(document).status == "infeasible" else impossible(seed + 1000)


@pytest.mark.parametrize("seed", seeds(70))
def test_a_conflict_is_infeasible_and_minimal_and_its_repair_gives_a_plan(seed):
    document = impossible(seed)
    result = solved(document)
    assert result.warnings == []
    assert solved(edited(document, result.repair)).status == "optimal"
    paths = [each.path for each in result.conflict]
    demands = [f"/products/{p}/initial_backlog" for p in range(len(document["products"]))]
    demands += [f"/products/{p}/demand/{t}" for p in range(len(demands)) for t in range(len(result.periods))]
    dropped = dict.fromkeys(levers_of(document)) | dict.fromkeys(demands if {*paths} & {*demands} else [], 0)
    others = {path: value for path, value in dropped.items() if path not in paths}
    assert optimum_with(document, others) is None
    for path in paths if not {*paths} & {*demands} else []:
        assert optimum_with(document, others | {path: None}) is not None, path
    for path, level in result.repair.items():
        if path in levers_of(document) and not path.startswith("/fixed"):
            assert (
                optimum_with(document, result.repair | {path: loosened(path, level, -0.01 * max(1, level))})
                is None
            )


@pytest.mark.parametrize("seed", seeds(12))
@pytest.mark.parametrize(("money", "volume"), [(1e4, 1e5), (1e-3, 1e-4)])
def test_a_repair_gives_a_plan_at_any_scale(seed, money, volume):
    document = impossible(seed)
    if not document["rules"]["whole_workers"]:
        document = rescaled(document, money, volume)
    assert solved(edited(document, solved(document).repair)).status == "optimal"


def test_goals_give_way_before_limits():
    document = small(
        {"demand": [120]}, {"overtime_fraction": 1}, limits={"hire": 0}, goals={"overtime_cost": 0}
    )
    result = solved(document)
    assert [each.path for each in result.conflict] == ["/goals/overtime_cost", "/limits/hire/0"]
    assert result.repair == {"/goals/overtime_cost": 300}
    assert result.repair_steps[0].sentence == "Raise the goal for overtime cost from 0 to 300."


def test_the_change_is_least_against_each_levers_size():
    document = small({"demand": [130], "subcontract_cost": 1, "subcontract_max": 20}, limits={"hire": 0})
    assert solved(document).repair == {"/products/0/subcontract_max/0": 30}


def test_demand_is_cut_only_when_no_limit_can_help():
    document = small({"demand": [30, 100], "initial_inventory": 10})
    document["workforce"]["classes"][0]["productivity"] = [0, 10]
    result = solved(document)
    assert ([each.path for each in result.conflict], result.repair) == (
        ["/products/0/demand/0"],
        {"/products/0/demand/0": 10},
    )


def test_a_goal_that_only_the_seniority_rule_makes_impossible():
    result = solved(case("orrbeck", goals={"total_cost": 890_000}))
    assert [each.path for each in result.conflict] == ["/goals/total_cost"]
    assert result.repair == approx({"/goals/total_cost": 896_300})

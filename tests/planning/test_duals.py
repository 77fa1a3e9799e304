import copy

import pytest
from pytest import approx

from schemas.values import by_position
from tests.support.scenarios import random_scenario, seeds, small, solved

STEP = 0.01


def test_signs_and_sizes_on_a_plant_at_its_limits():
    product = {"demand": [200], "subcontract_cost": 40}
    duals = solved(small(product, {"overtime_fraction": 0.5}, limits={"hire": 1})).duals
    assert duals.demand == {"widgets": [40]}
    assert duals.labor == [-40]
    assert duals.overtime_capacity == {"staff": [-25]}
    assert duals.levers == {"/limits/hire/0": approx(150 - 10 * 40 - 5 * 25)}


def raised(document, pointer, labels):
    document = holder = copy.deepcopy(document)
    *steps, last = (int(step) if step.isdigit() else step for step in pointer.split("/")[1:])
    for step in steps:
        if step is steps[-1] and isinstance(last, int):
            holder[step] = by_position(holder[step], labels)
        holder = holder[step]
    holder[last] += STEP
    return document


@pytest.mark.parametrize("seed", seeds(60))
def test_no_change_does_better_than_its_dual_says(seed):
    """The optimum is convex in each bound, and a dual is the slope of a line below it."""
    document = random_scenario(seed, linear=True)
    result = solved(document)
    if result.duals is None:
        assert result.status == "infeasible"
        return
    slopes = result.duals.levers | {
        f"/products/0/demand/{period}": slope for period, slope in enumerate(result.duals.demand["p0"])
    }
    for pointer, slope in slopes.items():
        after = solved(raised(document, pointer, result.periods)).criteria
        least = result.criteria[result.minimize] + slope * STEP
        assert after is None or after[result.minimize] >= least - 1e-7, pointer

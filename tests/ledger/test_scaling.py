import copy

import pytest

from ledger.scaling import increased, scaled
from ledger.trials import first_trial, next_trial, with_goals_as_values
from schemas.errors import BadInput
from schemas.reading import parse_problem
from schemas.studies import TrialRequest
from tests.support.scenarios import case

PLANT = {
    "start": "2027-01",
    "products": [
        {"name": "pumps", "demand": [720, 100, 0], "holding_cost": {"default": 2, "feb": 4}, "unit_cost": 10},
        {"name": "valves", "demand": [10, 20, 30], "inventory_max": [None, 50, 60]},
        {"name": "steel", "routes": [{"name": "mill", "unit_cost": 7}]},
    ],
    "workforce": {"classes": [{"name": "fitters", "initial": 10, "wage": 3000, "productivity": 100}]},
    "resources": [{"name": "lathe", "capacity": 900, "usage": {"pumps": 1, "valves": 3}}],
}


def after(scenario=PLANT, **request):
    return next_trial(first_trial(parse_problem(scenario), "1"), TrialRequest(**request), "2")[0].scenario


def each(scenario, name):
    return [product.get(name) for product in scenario["products"]]


def test_a_star_reaches_every_entry_that_has_a_value_and_leaves_the_original():
    before = copy.deepcopy(PLANT)
    changed = scaled(PLANT, {"/products/*/demand": 1.1})
    assert each(changed, "demand") == [[792, 110, 0], [11, 22, 33], None]
    assert before == PLANT


@pytest.mark.parametrize("period", ["1", "2027-02"])
def test_one_period_is_named_by_index_or_label(period):
    changed = after(scale={f"/products/*/holding_cost/{period}": 2, f"/products/*/demand/{period}": 0.5})
    assert each(changed, "demand")[:2] == [[720, 50, 0], [10, 10, 30]]
    assert each(changed, "holding_cost") == [[2, 8, 2], None, None]


def test_a_value_keeps_its_form_and_a_blank_stays_blank():
    changed = after(scale={"/products/0/holding_cost/*": 2, "/products/*/inventory_max": 2})
    assert changed["products"][0]["holding_cost"] == {"default": 4, "feb": 8}
    assert each(changed, "inventory_max") == [None, [None, 100, 120], None]


@pytest.mark.parametrize(
    ("path", "usage"),
    [
        ("/resources/*/usage", {"pumps": 2, "valves": 6}),
        ("/resources/0/usage/pumps", {"pumps": 2, "valves": 3}),
        ("/resources/0/usage/*", {"pumps": 2, "valves": 6}),
    ],
)
def test_a_map_is_scaled_by_name(path, usage):
    assert after(scale={path: 2})["resources"][0]["usage"] == usage


def test_a_default_is_changed_as_if_it_had_been_given():
    changed = after(
        scale={"/workforce/overtime_premium": 2, "/products/*/labor_per_unit": 3},
        add={"/products/*/unit_cost": 1},
    )
    assert changed["workforce"]["overtime_premium"] == 3
    assert (each(changed, "labor_per_unit"), each(changed, "unit_cost")) == ([3, 3, None], [11, 1, None])


def test_factors_come_first_then_amounts_then_values():
    changed = after(
        set={"/products/1/demand/0": 7},
        add={"/products/1/demand": -5},
        scale={"/products/*/demand": 2, "/products/1/demand/2": 3},
    )
    assert changed["products"][1]["demand"] == [7, 35, 175]


def test_a_linear_problem_is_scaled_too():
    before = case("redundancy")
    bounds = [each["max"] for each in increased(before, {"/constraints/*/max": 1})["constraints"].values()]
    assert bounds == [each["max"] + 1 for each in before["constraints"].values()]


def test_a_goal_is_scaled_from_the_level_that_it_has():
    asked = TrialRequest(scale={"/goals/total_cost": 1.01, "/products/*/demand": 2})
    settled = with_goals_as_values(asked, {"total_cost": 1000, "overtime_cost": 5})
    assert (settled.set, settled.scale) == ({"/goals/total_cost": 1010}, {"/products/*/demand": 2})
    with pytest.raises(BadInput, match="no number here"):
        with_goals_as_values(asked, {})


@pytest.mark.parametrize(
    ("field", "path", "words"),
    [
        ("scale", "products/*/demand", "JSON Pointer"),
        ("scale", "/products/*/demnd", "did you mean 'demand'"),
        ("scale", "/product/*/demand", "did you mean 'products'"),
        ("scale", "/products/3/demand", "from 0 to 2"),
        ("scale", "/products/*/demand/3", "index of a period"),
        ("scale", "/products/*/demand/0/x", "nothing inside"),
        ("scale", "/products/*/name", "pointer to numbers"),
        ("scale", "/products/*", "pointer to numbers"),
        ("scale", "/workforce", "pointer to numbers"),
        ("scale", "/products/*/price", "no number here"),
        ("scale", "/products/1/inventory_max/0", "no number here"),
        ("scale", "/limits/hire", "no number here"),
        ("scale", "/tiers/*/extra", "no number here"),
        ("scale", "/resources/0/usage/gears", "no number here"),
        ("add", "/products/*/demand/0", "/products/1/demand/0: expected a number from 0"),
    ],
)
def test_a_wrong_change_is_pointed_to_and_explained(field, path, words):
    with pytest.raises(BadInput) as refusal:
        after(
            **{field: {"/products/0/unit_cost": 2, path: 2 if field == "scale" else -11}}, set={"/name": "x"}
        )
    (found,) = refusal.value.faults
    assert found.pointer == f"/{field}/{path.replace('/', '~1')}"
    assert words in found.detail

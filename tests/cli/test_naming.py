import shlex

import pytest

from cli.naming import changes_named, criterion_named
from tests.support.scenarios import case

CRITERIA = ["total_cost", "overtime_cost", "workforce_change"]
PLANT = {
    "start": "2027-01",
    "products": [
        {"name": "Spare kits", "demand": [1, 2, 3]},
        {"name": "1001", "demand": [1, 2, 3], "routes": [{"name": "old line"}]},
    ],
    "workforce": {"classes": [{"name": "fitters"}]},
    "resources": [{"name": "CNC"}],
}


@pytest.mark.parametrize(
    ("typed", "values"),
    [
        ("overtime cost 80", {"/goals/overtime_cost": 80}),
        (
            "goal for Total_Cost 896,310 hires and layoffs 4",
            {"/goals/total_cost": 896310, "/goals/workforce_change": 4},
        ),
        ("hiring limit 2027-02 60", {"/limits/hire/1": 60}),
        ("hire 0 /fixed/fire/0 2", {"/limits/hire": 0, "/fixed/fire/0": 2}),
        ("fixed hire in 2027-01 3", {"/fixed/hire/0": 3}),
        ("capacity of cnc none", {"/resources/0/capacity": None}),
        ("spare kits demand 2027-03 900", {"/products/0/demand/2": 900}),
        ("demand 1001 2027-03 900", {"/products/1/demand/2": 900}),
        ("max 1001 old line 5", {"/products/1/routes/0/max": 5}),
        ("wage 3100", {"/workforce/classes/0/wage": 3100}),
        ("hire cost 900", {"/workforce/hire_cost": 900}),
        ("hire cost fitters 900", {"/workforce/classes/0/hire_cost": 900}),
        ("overtime allowed 20%", {"/workforce/overtime_fraction": 0.2}),
        (
            "whole workers true layoff order free",
            {"/rules/whole_workers": True, "/rules/layoff_order": "free"},
        ),
    ],
)
def test_plain_names_become_pointers(typed, values):
    assert changes_named(shlex.split(typed), PLANT, CRITERIA) == {"set": values, "scale": {}}


def test_a_signed_percentage_scales():
    changes = changes_named(shlex.split("demand +10% capacity CNC 2027-02 -50%"), PLANT, CRITERIA)
    assert changes == {"set": {}, "scale": {"/products/*/demand": 1.1, "/resources/0/capacity/1": 0.5}}


def test_periods_without_a_calendar_count_from_one_and_linear_bounds_have_names():
    undated = {key: value for key, value in PLANT.items() if key != "start"}
    assert changes_named(["hire", "1", "60"], undated, CRITERIA)["set"] == {"/limits/hire/0": 60}
    assert changes_named(["c1", "max", "8"], case("redundancy"), ["z"])["set"] == {"/constraints/c1/max": 8}


@pytest.mark.parametrize(
    ("typed", "words"),
    [
        ("demand 2027-01 5", "Spare kits and 1001"),
        ("capacty CNC 5", "did you mean 'capacity CNC'"),
        ("hire 2028-01 5", "from 2027-01 to 2027-03"),
        ("wage 10%", r"such as \+10%"),
        ("opening stock 1001 2027-01 5", "one value"),
        ("wage", "a name and a value"),
    ],
)
def test_a_wrong_name_is_explained(typed, words):
    with pytest.raises(ValueError, match=words):
        changes_named(shlex.split(typed), PLANT, CRITERIA)


def test_a_wrong_criterion_lists_the_right_ones():
    assert criterion_named("Hires and layoffs", CRITERIA) == "workforce_change"
    with pytest.raises(ValueError, match="total_cost, overtime_cost, workforce_change"):
        criterion_named("joy", CRITERIA)

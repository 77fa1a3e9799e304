"""The published figures, through HTTP and the queue."""

import pytest
from pytest import approx

from tests.support.scenarios import EXAMPLES, HOLT, PUBLISHED, case


@pytest.mark.parametrize(("name", "criterion", "figure"), PUBLISHED, ids=[row[0] for row in PUBLISHED])
def test_each_listed_optimum(api, name, criterion, figure):
    result = api.plan(case(name))
    assert (result["status"], result["maximize"] or result["minimize"]) == ("optimal", criterion)
    last_digit = 10 ** -max(2, len(figure.partition(".")[2]))
    assert result["criteria"][criterion] == approx(
        float(figure.replace(",", "")), abs=last_digit / 2, rel=1e-9
    )
    assert sum(map(sum, filter(None, result["plan"]["costs"].values()))) == approx(
        result["criteria"]["total_cost"]
    )


def test_every_published_example_is_listed():
    others = {path.stem for path in EXAMPLES.glob("*.json")} - {row[0] for row in PUBLISHED}
    assert others == {"garden-furniture", "redundancy"}


@pytest.mark.parametrize(
    ("name", "changes", "total"),
    [
        ("orrbeck", {"rules": {"layoff_order": "free"}}, 889_466.67),
        ("orrbeck", {"limits": {"hire": 50}}, 907_883.33),
        ("orrbeck", {"limits": {"hire": 50}, "rules": {"work_order": "seniority"}}, 912_883.33),
    ],
)
def test_total_cost_under_other_rules(api, name, changes, total):
    result = api.plan(case(name, **changes))
    assert (result["status"], result["gap"]) == ("optimal", 0)
    assert result["criteria"]["total_cost"] == approx(total, abs=0.005)
    assert sum(map(sum, result["plan"]["costs"].values())) == approx(total, abs=0.005)


@pytest.mark.parametrize(("name", "at_first"), [("orrbeck", 358.33), ("orrbeck-promotion", 368.18)])
def test_workers_of_table_one(api, name, at_first):
    classes = api.plan(case(name))["plan"]["classes"]
    workers = [sum(counts) for counts in zip(*(each["workers"] for each in classes), strict=True)]
    assert workers == approx([at_first, at_first, 355, 355, 293.33, 293.33], abs=0.005)


def test_workers_of_table_three(api):
    (workers,) = (each["workers"] for each in api.plan(case("holt-quadratic"))["plan"]["classes"])
    assert workers == approx([77.66, 74.24, 70.88, 67.71, 65.03, 62.68, 60.64, 58.97, 57.32, 56.05], abs=0.01)


@pytest.mark.parametrize(("changes", "total"), HOLT)
def test_the_paint_factory_under_a_limit_or_goal(api, changes, total):
    assert api.plan(case("holt-quadratic", **changes))["criteria"]["total_cost"] == approx(total, rel=1e-7)


@pytest.mark.parametrize(("hires", "overtime_cost"), [(95, 3491.43), (96, 3234.28)])
def test_table_five(api, hires, overtime_cost):
    goals = {"workforce_cost": 893_426.67, "inventory_cost": 2574.57, "idle_workers": 0}
    document = case("orrbeck", minimize="overtime_cost", goals=goals, limits={"hire": [hires, *[None] * 5]})
    assert api.plan(document)["criteria"]["overtime_cost"] == approx(overtime_cost, abs=0.005)

"""The published figures, through HTTP and the queue."""

import pytest
from pytest import approx

from tests.support.scenarios import case


@pytest.mark.parametrize(
    ("name", "changes", "total"),
    [
        ("orrbeck", {}, 896_300.00),
        ("orrbeck", {"rules": {"layoff_order": "free"}}, 889_466.67),
        ("orrbeck", {"limits": {"hire": 50}}, 907_883.33),
        ("orrbeck", {"limits": {"hire": 50}, "rules": {"work_order": "seniority"}}, 912_883.33),
        ("orrbeck-promotion", {}, 942_580.30),
        ("holt", {}, 236_059.56),
        ("red-tomato", {}, 422_275),
        ("red-tomato-whole-workers", {}, 422_660),
        ("densepack", {}, 379_292.22),
    ],
)
def test_total_cost(api, name, changes, total):
    result = api.plan(case(name, **changes))
    assert (result["status"], result["gap"]) == ("optimal", 0)
    assert result["criteria"]["total_cost"] == approx(total, abs=0.005)
    assert sum(map(sum, result["plan"]["costs"].values())) == approx(total, abs=0.005)


@pytest.mark.parametrize(("name", "at_first"), [("orrbeck", 358.33), ("orrbeck-promotion", 368.18)])
def test_workers_of_table_one(api, name, at_first):
    classes = api.plan(case(name))["plan"]["classes"]
    workers = [sum(counts) for counts in zip(*(each["workers"] for each in classes), strict=True)]
    assert workers == approx([at_first, at_first, 355, 355, 293.33, 293.33], abs=0.005)

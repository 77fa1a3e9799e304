"""Names that lead nowhere, fields that exclude each other, and models that are too large."""

import json

import pytest

from schemas.errors import BadInput
from schemas.reading import read_problem
from tests.support.scenarios import small, solved

CLASS = {"initial": 5, "wage": 100, "productivity": 10}
TWO_DEPARTMENTS = {
    "classes": [CLASS | {"name": "a", "department": "cut"}, CLASS | {"name": "b", "department": "sew"}]
}
ROUTE = "/products/0/routes/0"


def routed(product=(), workforce=(), resources=None, **route):
    return small({"routes": [{"name": "line", **route}], **dict(product)}, workforce, resources=resources)


def with_classes(*changes, **workforce):
    classes = [CLASS | {"name": f"c{rank}"} | each for rank, each in enumerate(changes)]
    return small(workforce={"classes": classes, **workforce})


def many(count, periods=160, **fields):
    return [{"name": f"p{n}", "demand": [1] * periods if n == 0 else None, **fields} for n in range(count)]


@pytest.mark.parametrize(
    ("document", "pointer", "words"),
    [
        (routed(inputs={"widget": 1}), f"{ROUTE}/inputs/widget", "did you mean 'widgets'"),
        (routed(usage={"press": 1}), f"{ROUTE}/usage/press", "has no resources"),
        (
            routed(setup_usage={"pres": 1}, resources=[{"name": "press", "capacity": 1}]),
            f"{ROUTE}/setup_usage/pres",
            "did you mean 'press'",
        ),
        (routed(workforce=TWO_DEPARTMENTS, labor={"cutt": 1}), f"{ROUTE}/labor/cutt", "did you mean 'cut'"),
        (routed(workforce=TWO_DEPARTMENTS, labor=2), f"{ROUTE}/labor", "expected an object"),
        (routed(labor={"cut": 1}), f"{ROUTE}/labor/cut", "has no departments"),
        (routed(lead_time=3), f"{ROUTE}/lead_time", "past the horizon"),
        (routed(lead_time=0.5), f"{ROUTE}/lead_time", "whole number"),
        (routed(lot_multiple=0), f"{ROUTE}/lot_multiple", "from 1e-09"),
        (routed(setup_cots=0), f"{ROUTE}/setup_cots", "did you mean 'setup_cost'"),
        (routed({"unit_cost": 1}), "/products/0/unit_cost", "has routes"),
        (routed({"labor_per_unit": 1}), "/products/0/labor_per_unit", "has routes"),
        (
            routed(resources=[{"name": "press", "capacity": 1, "usage": {"widgets": 1}}]),
            "/resources/0/usage/widgets",
            "has routes",
        ),
        (small({"routes": [{"name": "x"}, {"name": "x"}]}), "/products/0/routes/1/name", "duplicate"),
        (
            small(resources=[{"name": "hall", "capacity": 1, "stock_usage": {"x": 1}}]),
            "/resources/0/stock_usage/x",
            "product",
        ),
        (small({"demand": None}), "/products/0/demand", "at least one product"),
        (small(workforce=TWO_DEPARTMENTS), "/products/0/labor_per_unit", "missing"),
        (small({"labor_per_unit": {"cut": -1}}, TWO_DEPARTMENTS), "/products/0/labor_per_unit/cut", "from 0"),
        (
            with_classes({"department": "cut"}, {}),
            "/workforce/classes/1/department",
            "all classes or on none",
        ),
        (
            with_classes({"department": "cut"}, {"department": "sew", "promotion": 0.1})
            | {"products": [{"name": "p", "demand": [1], "labor_per_unit": {}}]},
            "/workforce/classes/1/promotion",
            "first class of a department",
        ),
        (
            with_classes({}, {}, moves=[{"from": "c0", "to": "c3"}]),
            "/workforce/moves/0/to",
            "name of a class",
        ),
        (with_classes({}, moves=[{"from": "c0", "to": "c0"}]), "/workforce/moves/0/to", "another class"),
        (with_classes({}, {}, moves=[{"to": "c0"}]), "/workforce/moves/0/from", "missing"),
        (
            with_classes({"fixed_hire": 0.5}) | {"rules": {"whole_workers": True}},
            "/workforce/classes/0/fixed_hire",
            "whole",
        ),
        (with_classes({"attrition": 5}), "/workforce/classes/0/attrition", "for 5%, write 0.05"),
        (small({"service_level": 1}), "/products/0/service_level", "to below 1"),
        (small({"service_level": [0.9, 1, 0.9]}), "/products/0/service_level/1", "to below 1"),
        (small({"service_level": 95}), "/products/0/service_level", "write 0.95"),
        (small(maximize="profit"), "/maximize", "takes a price"),
        (small({"price": 5}, minimize="profit"), "/minimize", "under 'maximize'"),
        (small({"price": 5}, minimize="total_cost", maximize="profit"), "/maximize", "not both"),
        (small(goals={"revenue": 1}), "/goals/revenue", "takes a price"),
        (small(minimize="expected_shortage", forecast_error=0), "/minimize", "takes a forecast_error"),
        (small(goals={"total_cost": -1}), "/goals/total_cost", "from 0"),
        (small(tiers=[{"on": "hire", "extra": 1}]), "/tiers/0/above", "missing"),
        (
            small(tiers=[{"on": "inventory", "above": 1, "below": 1, "extra": 1}]),
            "/tiers/0/below",
            "not both",
        ),
        (small(tiers=[{"on": "backlog", "below": 1, "extra": 1}]), "/tiers/0/below", "only in a tier on"),
        (small(squares=[{"on": "hire", "target": 1, "weight": 1}]), "/squares/0/target", "expected 0"),
        (small(squares=[{"on": "idle", "product": "widgets", "weight": 1}]), "/squares/0/product", "only"),
        (small(fixed={"hire": 1}) | {"workforce": None}, "/fixed/hire", "no workforce"),
        (
            small(
                products=many(500), tiers=[{"on": "inventory", "above": n, "extra": 1} for n in range(5000)]
            ),
            "/tiers",
            "too large",
        ),
        (
            small(products=many(5000, routes=[{"name": n, "setup_cost": 1} for n in range(2)])),
            "/products",
            "too large",
        ),
        (small(products=many(1000, shelf_life=160)), "/products", "too large"),
    ],
    ids=lambda value: value if isinstance(value, str) else "",
)
def test_a_fault_is_named_with_its_cause(document, pointer, words):
    with pytest.raises(BadInput) as refusal:
        read_problem(json.dumps(document).encode())
    assert [(each.pointer, words in each.detail) for each in refusal.value.faults] == [(pointer, True)]


def test_work_is_ignored_without_a_workforce():
    result = solved(small({"labor_per_unit": {"anything": 5}, "unit_cost": 2}) | {"workforce": None})
    assert (result.criteria["total_cost"], result.plan.classes, result.plan.hired) == (600, [], [0, 0, 0])


@pytest.mark.parametrize(
    ("products", "words"),
    [
        ([{"name": "gates", "demand": [0, 5], "routes": []}], "demand for 'gates', and no way to get it:"),
        (
            [
                {"name": "gates", "demand": [0, 5], "routes": [{"name": "weld", "inputs": {"steel": 1}}]},
                {"name": "steel", "routes": []},
            ],
            "demand for 'gates', and no way to get it:",
        ),
        (
            [{"name": "gates", "demand": [5, 5], "routes": [{"name": "ship", "lead_time": 1}]}],
            "lead times are too long",
        ),
    ],
)
def test_demand_that_cannot_be_supplied_is_infeasible_with_that_reason(products, words):
    result = solved({"products": products})
    assert (result.status, words in result.reason) == ("infeasible", True)
    assert set(result.repair.values()) == {0}


def test_a_profit_without_end_names_the_product():
    result = solved({"products": [{"name": "gold", "demand": [1], "unit_cost": 1, "ending_value": 2}]})
    assert (result.status, "'gold'" in result.reason) == ("unbounded", True)

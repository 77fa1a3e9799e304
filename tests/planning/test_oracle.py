"""The oracle and the seeded scenarios are themselves checked."""

from statistics import NormalDist

import pytest
from pytest import approx

from schemas import catalogue
from tests.support.mixed import kind_of, mixed_scenario
from tests.support.oracle import Oracle, criterion_of, optimum
from tests.support.scenarios import HOLT, PUBLISHED, case

# These say nothing about the plant.
NOT_DRAWN = ("/kind", "/name", "/currency", "/bucket", "/options")


@pytest.mark.parametrize(("name", "criterion", "figure"), PUBLISHED, ids=[row[0] for row in PUBLISHED])
def test_the_oracle_reaches_each_published_optimum(name, criterion, figure):
    assert criterion_of(case(name)) == criterion
    assert optimum(case(name)) == approx(float(figure.replace(",", "")), abs=0.005)


@pytest.mark.parametrize(("changes", "total"), HOLT)
def test_the_oracle_reaches_the_optima_of_the_paint_factory(changes, total):
    assert optimum(case("holt-quadratic", **changes)) == approx(total, rel=1e-9)


def test_the_oracle_reaches_the_newsvendors_cost():
    product = {"name": "papers", "demand": [1000], "demand_sd": 100, "holding_cost": 1, "stockout_cost": 9}
    normal = NormalDist()
    assert optimum({"products": [product]}) == approx(
        (1 + 9) * 100 * normal.pdf(normal.inv_cdf(0.9)), rel=1e-8
    )


def fields_in(value, path=""):
    if value is not None:
        yield path
    if isinstance(value, dict):
        for name, member in value.items():
            yield from fields_in(member, f"{path}/{name}")
    elif isinstance(value, list):
        for member in value:
            yield from fields_in(member, f"{path}/*")


def test_the_scenarios_use_every_field_in_a_plant_that_has_a_plan():
    documents = [mixed_scenario(seed, **kind_of(seed)) for seed in range(120)]
    feasible = [each for each in documents if Oracle(each).has_plan()]
    assert 0.6 * len(documents) < len(feasible) < len(documents)
    used = {path for each in feasible for path in fields_in(each)}
    assert {path for path in catalogue.fields() if not path.startswith(NOT_DRAWN)} - used == set()
    assert {each["on"] for document in feasible for each in document["tiers"]} == set(
        catalogue.fields()["/tiers/*/on"].choices
    )


def test_the_oracle_knows_every_lever():
    documents = [mixed_scenario(seed, **kind_of(seed)) for seed in range(120)]
    known = {catalogue.lever_at(path) for each in documents for path in Oracle(each).levers}
    assert known - {None} == {each.lever for each in catalogue.fields().values() if each.lever}

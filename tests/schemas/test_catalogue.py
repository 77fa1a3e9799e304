import pytest

from schemas import catalogue
from schemas.criteria import CRITERIA
from schemas.plan import Costs
from schemas.scenario import Scenario
from tests.support.field_tables import DOCS, TABLE, in_step
from tests.support.promises import levers_of
from tests.support.scenarios import random_scenario


def test_every_field_cost_and_criterion_has_its_words():
    schema = Scenario.model_json_schema()
    count = sum(len(model["properties"]) for model in (schema, *schema["$defs"].values()))
    assert len(catalogue.fields()) == count
    assert list(catalogue.costs()) == list(Costs.model_fields)
    assert set(catalogue.criteria()) == set(CRITERIA)


@pytest.mark.parametrize("page", sorted(DOCS.glob("*.md")), ids=lambda page: page.name)
def test_the_docs_tables_are_in_step(page):
    assert page.read_text() == in_step(page.read_text()), "run `make docs`"


def test_the_docs_have_a_table_for_every_section():
    tables = {name for page in DOCS.glob("*.md") for name in TABLE.findall(page.read_text())}
    sections = {path.rpartition("/")[0] or "/" for path in catalogue.fields()}
    assert tables == sections | {"quantities", "costs", "criteria"}


@pytest.mark.parametrize(
    ("pointer", "varies"),
    [
        ("/products/12/demand", True),
        ("/products/12/demand/0", False),
        ("/products/0/ending_inventory_min", False),
        ("/workforce/classes/1/wage", True),
        ("/resources/0/usage/capacity", False),
        ("/limits/hire", True),
    ],
)
def test_which_pointers_are_per_period(pointer, varies):
    assert catalogue.is_per_period(pointer) == varies


def test_every_lever_is_found_by_its_pointer():
    paths = {path for seed in range(20) for path in levers_of(random_scenario(seed))}
    directions = {path: catalogue.lever_at(path).direction for path in paths if not path.startswith("/goals")}
    assert directions == {path: 0 if "fixed" in path else -1 if "_min" in path else 1 for path in directions}
    assert catalogue.lever_at("/products/0/holding_cost/0") is None


def test_the_api_serves_the_catalogue(api):
    served = api.get("/v1/catalogue").json()
    assert {each["name"]: each["label"] for each in served["quantities"]}["fired"] == "Let go"
    assert [each["path"] for each in served["fields"]] == list(catalogue.fields())

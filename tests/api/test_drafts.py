import json

import pytest

from tests.support.scenarios import EXAMPLES, ROOT, case

FILES = ROOT / "tests" / "files" / "importing" / "files"
RIGHT = json.loads((FILES / "scenario.json").read_text())
READABLE = [path for path in sorted(FILES.iterdir()) if not path.stem.startswith(("refuse", "scenario"))]


def read(api, scenario, forecast=None, **options):
    data = scenario if isinstance(scenario, bytes) else json.dumps(scenario).encode()
    files = {"scenario": data} | ({"forecast": forecast} if forecast else {})
    return api.post("/v1/scenarios/read", files=files, params=options)


def test_every_example_is_listed(api):
    listed = {each["name"]: each["scenario"] for each in api.get("/v1/examples").json()["items"]}
    assert listed == {path.stem: json.loads(path.read_text()) for path in EXAMPLES.glob("*.json")}


def test_a_scenario_comes_back_with_its_errors(api):
    scenario = case("orrbeck") | {"limits": {"hire": -1}}
    draft = read(api, json.dumps(scenario).encode("utf-16")).json()
    assert draft["scenario"] == scenario
    assert [each["pointer"] for each in draft["errors"]] == ["/limits/hire"]


def test_a_forecast_replaces_start_and_demand(api):
    stale = RIGHT | {"start": "2020-05", "products": [each | {"demand": [1]} for each in RIGHT["products"]]}
    draft = read(api, stale, (FILES / "clean.csv").read_bytes()).json()
    assert (draft["scenario"], draft["errors"], draft["report"]["rows_read"]) == (RIGHT, [], 12)


@pytest.mark.parametrize("path", READABLE, ids=lambda path: path.name)
def test_a_scenario_without_products_takes_them_from_the_forecast(api, path):
    products = read(api, {}, path.read_bytes()).json()["scenario"]["products"]
    assert {each["name"].title(): each["demand"] for each in products} == {
        each["name"]: each["demand"] for each in RIGHT["products"]
    }


def test_families_are_not_guessed_from_an_unknown_heading(api):
    forecast = b"thing,period,quantity\nTotal Care,2027-01,5\nTotal,2027-01,5\n"
    assert "product_column" in read(api, {}, forecast).json()["detail"]
    named = read(api, {}, forecast, product_column="thing").json()
    assert named["scenario"]["products"] == [{"name": "Total Care", "demand": [5]}]


@pytest.mark.parametrize(
    ("data", "status"),
    [
        (b"{", 400),
        (b"[]", 422),
        (b'{"name": NaN}', 422),
        (b'{"name": "\\ud800"}', 422),
        (b'{"a":1,"a":2}', 422),
    ],
)
def test_what_cannot_be_handed_back_is_refused(api, data, status):
    assert read(api, data).status_code == status


def test_the_scenario_must_be_an_upload(api):
    assert api.post("/v1/scenarios/read", json=RIGHT).status_code == 422


def test_a_refusal_names_a_parameter_that_settles_it(api):
    scenario = {"products": [{"name": "Pumps"}]}
    orders = b"item,period,qty\nPumps,FY27 P01,5\nPumps,FY27 P02,-1\nPumps,FY27 P04,7"
    options = {}
    for name, value in (("fiscal_start", 4), ("negative", "zero"), ("missing", "zero")):
        assert f"the option {name} " in read(api, scenario, orders, **options).json()["detail"]
        options[name] = value
    draft = read(api, scenario, orders, **options).json()
    assert (draft["scenario"]["start"], draft["scenario"]["products"][0]["demand"]) == (
        "2026-04",
        [5, 0, 0, 7],
    )
    assert draft["report"]["zeros_filled"] == 1

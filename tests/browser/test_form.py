import json

import pytest
from playwright.sync_api import expect

from benchmarks.plants import plant
from schemas.forecasts import ImportOptions
from tests.support.browsing import click, field, paste, tile, upload
from tests.support.scenarios import ROOT, case

FILES = ROOT / "tests" / "files" / "importing" / "files"


def plan_with_ten_workers(page, api):
    for label, value in (("opening headcount", "10"), ("wage", "3,000"), ("productivity", "200")):
        field(page, f"Workers, {label}").fill(value)
    click(page, "Make the plan")
    expect(tile(page, "Total cost")).to_be_visible()
    return api.get(f"/v1/jobs/{page.url.split('/')[-1]}/scenario").json()


def demand(scenario):
    return {each["name"]: each["demand"] for each in scenario["products"]}


@pytest.mark.parametrize("numbers", ["1,200\t1,350.5\t980", "1.200\t1.350,5\t980"])
def test_a_table_pasted_from_a_spreadsheet_fills_the_grid(page, api, numbers):
    page.goto("/#/new")
    paste(
        page, "Name of family 1", f"\t2026-W52\t2026-W53\t2027-W01\r\nPumps\t{numbers}\r\nValves\t4\t0\t6\r\n"
    )
    expect(field(page, "Pumps, W53 2026")).to_have_value("1,350.5")
    field(page, "Pumps, W01 2027").press("ArrowDown")
    page.keyboard.type("7")
    page.reload()
    scenario = plan_with_ten_workers(page, api)
    assert (scenario["start"], scenario["bucket"]) == ("2026-W52", "week")
    assert demand(scenario) == {"Pumps": [1200, 1350.5, 980], "Valves": [4, 0, 7]}


def test_errors_appear_beside_their_fields(page, refusals):
    refusals.add(422)
    page.goto("/#/new?example=orrbeck")
    march, hire = field(page, "units, Mar 2027"), field(page, "Cost of a hire")
    march.fill("lots")
    hire.fill("-5")
    click(page, "Make the plan")
    expect(march).to_have_accessible_description("units, Mar 2027: Expected a number, got 'lots'.")
    expect(hire).to_have_accessible_description("Expected a number from 0 up, got -5.")
    expect(march).to_be_focused()
    march.fill("9000")
    hire.fill("200")
    expect(page.locator(".fault, [role=alert]")).to_have_count(0)
    click(page, "Make the plan")
    expect(tile(page, "Total cost")).to_have_text("896,300.00")


def test_a_fault_in_the_last_of_many_families_is_brought_into_view(page):
    scenario = plant(6, 200, 1, seed=1)
    scenario["products"][199] |= {"name": "last", "holding_cost": -1}
    page.goto("/")
    upload(page, "Upload a workbook", "plant.json", json.dumps(scenario).encode())
    expect(field(page, "last, holding cost")).to_be_focused()
    expect(field(page, "last, holding cost")).to_be_in_viewport()
    field(page, "Find a family: demand").fill(scenario["products"][77]["name"])
    page.keyboard.press("Enter")
    expect(field(page, "Name of family 78")).to_be_visible()


def test_an_uploaded_scenario_is_checked_and_can_be_corrected(page, refusals):
    refusals.add(422)
    page.goto("/")
    upload(page, "Upload a workbook", "twice.json", b'{"name": "a", "name": "b"}')
    expect(page.get_by_role("alert")).to_contain_text("/name Duplicate key")
    upload(
        page, "Upload a workbook", "plant.json", json.dumps(case("orrbeck") | {"nmae": 1}).encode("utf-16")
    )
    expect(page.get_by_role("alert")).to_contain_text("did you mean 'name'?")
    click(page, "Leave it out")
    click(page, "Make the plan")
    expect(tile(page, "Total cost")).to_have_text("896,300.00")


def test_a_forecast_alone_starts_a_scenario(page, api):
    page.goto("/")
    field(page, "Upload a forecast").set_input_files(FILES / "semicolons-decimal-commas.csv")
    expect(page.get_by_text("Read 2 families, Jan 2027 to Jun 2027")).to_be_visible()
    right = json.loads((FILES / "scenario.json").read_text())
    assert demand(plan_with_ten_workers(page, api)) == demand(right)


def test_the_forecast_step_has_every_reading_option():
    script = (ROOT / "service" / "static" / "js" / "forecast.js").read_text()
    assert [name for name in ImportOptions.model_fields if f"\n  {name}: [" not in script] == []


def test_a_forecast_that_reads_two_ways_asks_which(page, refusals):
    refusals.add(422)
    page.goto("/#/new?example=orrbeck")
    rows = "product,period,version,quantity\nunits,2028-01,low,5\nunits,2028-01,high,9\n"
    upload(page, "Upload a forecast", "two.csv", rows.encode())
    expect(page.get_by_role("alert")).to_contain_text("choose one with “Forecast version” below")
    field(page, "Forecast version").fill("high")
    click(page, "Read it again")
    expect(field(page, "units, Jan 2028")).to_have_value("9")

"""A planner's jobs in a study, by clicking and typing alone."""

import re

import pytest
from playwright.sync_api import expect
from pytest import approx

from tests.support.browsing import assert_accessible, at_trial, card, cells, click, field, paste, tile

SEASON = [80, 90, 120, 150, 110, 70]
WORKS = {
    "name": "Works",
    "currency": "GBP",
    "start": "2027-01",
    "products": [
        {
            "name": name,
            "demand": [size * each for each in SEASON],
            "unit_cost": cost,
            "holding_cost": cost / 50,
        }
        | {"initial_inventory": 40, "inventory_min": 40}
        for name, size, cost in [("Pumps", 5, 120), ("Valves", 10, 35), ("Filters", 5, 8)]
    ],
    "workforce": {
        "classes": [{"name": "Fitters", "initial": 18, "wage": 3400, "productivity": 100}],
        "hire_cost": 2500,
        "fire_cost": 4000,
        "overtime_fraction": 0.2,
    },
    "resources": [{"name": "CNC", "capacity": 1150, "usage": {"Pumps": 1, "Valves": 0.4}}],
}
SELLING = WORKS | {"products": [each | {"price": 200} for each in WORKS["products"]]}


def open_plan(page, api, scenario):
    page.goto(f"/#/jobs/{api.submit(scenario)}")


def explore(page, api, scenario=WORKS):
    open_plan(page, api, scenario)
    click(page, "Explore trade-offs")
    at_trial(page, 1)
    return "/v1/studies/" + re.search(r"studies/([\w-]+)", page.url)[1]


def demand_in(api, study, trial):
    return [each["demand"] for each in api.get(f"{study}/trials/{trial}").json()["scenario"]["products"]]


def is_best_possible(page):
    expect(page.get_by_role("heading", level=1)).to_contain_text("Best possible")


@pytest.mark.parametrize(
    ("scenario", "overall", "price"), [(WORKS, "total_cost", "more"), (SELLING, "profit", "less profit")]
)
def test_trading_one_thing_for_another_and_following_the_decision(page, api, scenario, overall, price):
    study = explore(page, api, scenario)
    take = page.get_by_role("button", name=f"Take: Less inventory cost for up to 0.1% {price}")
    offer = page.locator(".offer", has=take)
    expect(offer).to_contain_text("Workforce cost")
    gain, cost = (float(each.replace(",", "")) for each in re.findall(r"£([\d,.]+)", offer.inner_text())[:2])
    assert_accessible(page)
    take.click()
    at_trial(page, 2)
    is_best_possible(page)
    before, after = (each["criteria"] for each in api.get(study).json()["trials"])
    assert before["inventory_cost"] - after["inventory_cost"] == approx(gain, abs=0.5)
    assert abs(after[overall] - before[overall]) == approx(cost, abs=0.5) == 0.001 * before[overall]

    click(page, "Accept this plan")
    field(page, "Your name").fill("Planning <desk>")
    field(page, "Why this plan").fill("The warehouse is full.")
    assert_accessible(page)
    click(page, "Accept")
    expect(page.get_by_text("Accepted by Planning <desk> on")).to_be_visible()
    expect(page.get_by_text("The warehouse is full.")).to_be_visible()

    click(page, "Follow as a plant")
    click(page, "Follow")
    expect(page.get_by_text("Later runs follow the")).to_contain_text("the lowest inventory cost")
    assert api.get("/v1/plants/Works").json()["carried"]["goals"] == {}
    click(page, "Open the trial accepted for run 1", "link")
    expect(tile(page, "Inventory cost")).to_contain_text(f"{after['inventory_cost']:,.0f}")
    api.delete("/v1/plants/Works")


def test_what_ifs_side_by_side(page, api, refusals):
    refusals.add(422)
    study = explore(page, api)
    click(page, "What if", "link")
    field(page, "Name of the what-if").fill("Busy")
    field(page, "By").fill("+5%")
    click(page, "Try this what-if")
    expect(cells(page, "Outcome")).to_have_text(["Best possible", "Best possible"])

    field(page, "Name of the what-if").fill("Quiet spring")
    field(page, "Pumps").check()
    field(page, "Filters").check()
    field(page, "From").select_option(label="Mar 2027")
    field(page, "To").select_option(label="Apr 2027")
    field(page, "In").select_option(label="units")
    field(page, "By").fill("-700")
    click(page, "Try this what-if")
    expect(page.get_by_role("alert")).to_contain_text("Demand for Pumps, Mar 2027: Expected a number from 0")
    field(page, "By").fill("-100")
    click(page, "Add another change")
    second = page.get_by_role("group", name="Change 2")
    field(second, "What changes").select_option(label="Wage")
    field(second, "By").fill("3")
    page.reload()
    click(page, "Try this what-if")

    expect(cells(page, "Outcome")).to_have_text(["Best possible"] * 3)
    expect(card(page, "Side by side")).to_contain_text("Demand for Pumps and Filters in Mar to Apr 2027")
    assert_accessible(page)
    pumps, valves, _ = (each["demand"] for each in WORKS["products"])
    assert demand_in(api, study, 2)[1] == approx([1.05 * each for each in valves])
    assert demand_in(api, study, 3)[:2] == [[*pumps[:2], 500, 650, *pumps[4:]], valves]
    third = api.get(f"{study}/trials/3").json()
    assert third["scenario"]["workforce"]["classes"][0]["wage"] == 3502
    expect(cells(page, "Total cost").last).to_contain_text(f"{third['criteria']['total_cost']:,.0f}")


def test_no_edit_of_the_limits_is_lost_or_left_out_unseen(page, api):
    study = explore(page, api)
    click(page, "Limits", "link")
    field(page, "Product family").select_option(label="Pumps")
    expect(field(page, "Demand for Valves, Jan 2027")).to_be_hidden()
    paste(page, "Demand for Pumps, May 2027", "1\t2\t3")
    expect(page.get_by_role("alert")).to_contain_text("Nothing was pasted")
    paste(page, "Demand for Pumps, Jan 2027", "410\t460")
    field(page, "Product family").select_option(label="Valves")
    field(page, "Demand for Valves, Jun 2027").fill("777")
    field(page, "Product family").select_option(label="All 3 families")
    paste(page, "Demand for Pumps, Jan 2027", "\tMar 2027\t2027-05\nfilters\t1\t2")
    click(page, "Plan", "link")
    expect(page.get_by_text("5 changed limits typed in trial 1 are not in this plan")).to_be_visible()
    page.reload()
    click(page, "Try or discard", "link")
    expect(field(page, "Demand for Pumps, Feb 2027")).to_have_value("460")
    assert_accessible(page)
    click(page, "Try these changes")
    at_trial(page, 2)
    is_best_possible(page)
    expect(page.get_by_text("not in this plan")).to_be_hidden()
    assert demand_in(api, study, 2) == [
        [410, 460, 600, 750, 550, 350],
        [800, 900, 1200, 1500, 1100, 777],
        [400, 450, 1, 750, 2, 350],
    ]


def test_mending_an_impossible_plan(page, api):
    tight = WORKS | {"resources": [WORKS["resources"][0] | {"capacity": 950}]}
    open_plan(page, api, tight)
    # To May the machine needs 9 x 550 hours and has 5 x 950. Pumps take the most of it.
    expect(page.get_by_role("alert")).to_contain_text("At least 200 units of demand cannot be met")
    reasons = card(page, "Why it is impossible").locator(".reasons > li")
    expect(reasons.filter(has_text="capacity of CNC")).to_have_count(1)
    assert_accessible(page)
    impossible = page.url
    for choice in ("Add this capacity", "Deliver late"):
        click(page, choice)
        is_best_possible(page)
        page.goto(impossible)

    click(page, "Explore trade-offs")
    at_trial(page, 1)
    field(page, "Cost of a unit bought in: Pumps").fill("900")
    click(page, "Buy in")
    at_trial(page, 2)
    expect(cells(card(page, "Goals"), "Subcontract cost").first).to_have_text("£180,000")


def test_what_cannot_be_caught_up_is_delivered_after_the_horizon(page, api):
    open_plan(page, api, WORKS | {"resources": [WORKS["resources"][0] | {"capacity": 900}]})
    click(page, "Deliver late")
    expect(page.get_by_role("alert")).to_contain_text("At least 180 units")
    click(page, "Deliver after Jun 2027")
    is_best_possible(page)

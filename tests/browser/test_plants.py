import re

from playwright.sync_api import expect

from tests.support.browsing import assert_accessible, at_trial, card, cells, click, field, paste, tile, upload
from tests.support.plants import Plant
from tests.support.scenarios import case

FORECAST = "product,2027-02,2027-03,2027-04,2027-05,2027-06,2027-07\nunits,11500,9600,12300,8400,9200,9900\n"


def test_a_plant_is_followed_from_one_forecast_to_the_next(page, api, refusals):
    refusals.update({404, 422})  # the page asks for the deleted study before it shows the trial alone
    page.goto(f"/#/jobs/{api.submit(case('orrbeck'))}?tab=tables")
    click(page, "Follow as a plant")
    field(page, "Name of the plant").fill("Köln <works> #2")
    field(page, "Plan again").select_option(index=1)
    click(page, "Follow")
    expect(tile(page, "Current plan")).to_have_text("From Jan 2027")
    expect(tile(page, "Next scheduled run")).to_have_text(re.compile(r"25 \w+ \d{4}, 06:00"))

    click(page, "Plan from Feb 2027")
    expect(page.get_by_role("alert")).to_contain_text("The last run, from Feb 2027, failed")

    click(page, "Go to the forecasts", "link")
    upload(page, "Upload a forecast", "wrong.csv", FORECAST.replace("units", "unts").encode())
    expect(card(page, "New forecast").get_by_role("alert")).to_contain_text("did you mean 'units'?")
    upload(page, "Upload a forecast", "february.csv", FORECAST.encode())
    expect(page.get_by_text("Read 1 family, Feb 2027 to Jul 2027: 60,900 units in all")).to_be_visible()
    click(page, "Use this forecast")
    expect(card(page, "Forecasts").get_by_role("cell", name="60,900")).to_be_visible()

    click(page, "Plan from Feb 2027")
    expect(card(page, "How run 3 moved")).to_be_visible()
    run = api.get("/v1/plants/Köln <works> %232/runs").json()["items"][0]
    expect(tile(page, "Cost")).to_have_text(f"{sum(api.result(run['job'])['changes']['cost']):+,.2f}")
    click(page, "Open run 3 as a study")
    at_trial(page, 1)
    click(page, "Accept this plan")
    click(page, "Accept")
    expect(page.get_by_text("This is the accepted plan.")).to_be_visible()
    click(page, "Go to the plant", "link")
    expect(page.get_by_text("Later runs follow the accepted trial 1")).to_be_visible()
    path = "/v1/plants/Köln <works> %232"
    api.delete(f"/v1/studies/{api.get(path).json()['carried']['study']}")
    click(page, "accepted trial 1", "link")
    click(page, "Go to the plant", "link")
    click(page, "Stop following it")
    click(page, "Stop following")
    expect(page.get_by_text("Later runs follow")).to_have_count(0)
    assert api.get(path).json()["carried"] is None
    api.delete(path)


def test_orders_under_way_show_what_the_plan_expected_and_can_be_corrected(page, api):
    routes = [{"name": "mill", "unit_cost": 2, "lead_time": 2}]
    steel = {"name": "steel", "demand": [10, 20, 30], "receipts": [10, 20, 0], "routes": routes}
    plant = Plant(api, {"start": "2027-01", "products": [steel]})
    plant.run()
    page.goto(f"/#{plant.path.removeprefix('/v1')}?tab=actuals")
    for month, units in (("Jan", "10"), ("Feb", "20"), ("Mar", "30")):
        expect(field(page, f"Arriving in {month} 2027, steel")).to_have_attribute("placeholder", units)
    field(page, "Arriving in Mar 2027, steel").fill("25")
    click(page, "Save the actuals")
    said(page, "The actuals of Jan 2027 are saved")
    assert plant.view("/actuals")["items"][0]["receipts"] == {"steel": {"2027-03": 25}}
    api.delete(plant.path)


def works():
    """Only materials cost money, so that each amount can be worked out by hand."""
    products = [
        {"name": "Pumps", "demand": [100, 200, 300], "unit_cost": 10, "holding_cost": 1},
        {"name": "Valves", "demand": [50, 50, 50], "unit_cost": 4, "holding_cost": 1},
    ]
    return {"name": "Works", "start": "2027-01", "currency": "GBP", "products": products}


def tab(page, name):
    page.get_by_role("navigation", name="Views").get_by_role("link", name=name).click()
    expect(page.locator(".tabs [aria-current]")).to_have_text(name)


def said(page, text):
    expect(page.get_by_text(text)).to_be_visible()


def moved(page, run, amounts):
    for cause, amount in amounts.items():
        expect(cells(card(page, f"Why run {run} moved"), cause).nth(1)).to_have_text(amount)


def test_a_planner_closes_the_month_and_takes_mistakes_back(page, api, refusals):
    refusals.add(422)
    page.goto(f"/#/jobs/{api.submit(works())}?tab=tables")
    click(page, "Follow as a plant")
    click(page, "Follow")
    expect(tile(page, "Current plan")).to_have_text("From Jan 2027")

    tab(page, "Settings")
    field(page, "Each item and its family").fill("P-1 = Pumps\nV-1 = Valves")
    field(page, "Frozen periods").fill("9")
    click(page, "Save the settings")
    said(page, "Expected at most the horizon, 3 periods.")
    assert_accessible(page)
    field(page, "Frozen periods").fill("0")
    click(page, "Save the settings")
    said(page, "The settings are saved")

    tab(page, "Forecasts")
    forecast = b"item,2027-02,2027-03,2027-04\nP-1,200,320,400\nV-1,10,50,50\n"
    upload(page, "Upload a forecast", "february.csv", forecast)
    expect(cells(page, "Pumps")).to_have_text(["500", "+20", "+4%", "400", "920"])
    assert api.get("/v1/plants/Works/forecasts").json()["items"] == []
    assert_accessible(page)
    click(page, "Use this forecast")
    said(page, "february.csv is now forecast 1")
    upload(page, "Upload a forecast", "slip.csv", b"item,2027-03\nP-1,3200\n")
    said(page, "changes by over a third")
    click(page, "Use this forecast")
    click(page, "Take back forecast 2")
    click(page, "Take it back")
    said(page, "Forecast 2 has been taken back")
    click(page, "Plan from Feb 2027")
    moved(page, 2, {"The window moving on": "+£3,000.00", "Pumps": "+£200.00", "Valves": "\u2212£160.00"})
    moved(page, 2, {"The last plan": "£6,600.00", "Demand": "+£40.00", "This plan": "£9,640.00"})
    assert_accessible(page)

    tab(page, "Actuals")
    field(page, "Closing stock, Pumps").fill("thirty")
    click(page, "Save the actuals")
    said(page, "Not saved: 1 figure needs correcting")
    paste(page, "Closing stock, Pumps", "valves\t7\npumps\t30")
    tab(page, "Accuracy")
    click(page, "the actuals of Jan 2027", "link")
    upload(page, "Upload actuals", "orders.csv", b"Family,Demand\nPumps,80\n")
    said(page, "orders.csv gave 1 figure")
    paste(page, "Closing stock, Pumps", "Family\tDemand\nValves\t1,700")
    expect(field(page, "Actual demand, Valves")).to_have_value("1,700")
    assert_accessible(page)
    click(page, "Save the actuals")
    said(page, "Changed since run 2: the actuals of Jan 2027.")
    field(page, "Closing stock, Valves").fill("")
    click(page, "Save the actuals")
    expect(card(page, "Periods with actuals").get_by_role("cell", name="30 1 family")).to_be_visible()
    tab(page, "Accuracy")
    expect(cells(page, "Pumps")).to_have_text(["1", "25%", "25% too high", "20"])

    tab(page, "Scenario")
    page.locator('[data-pointer="/products/0/unit_cost"]').fill("11")
    page.locator('[data-pointer="/products/0/name"]').first.fill("Rotors")
    click(page, "Save the scenario")
    expect(page.get_by_role("dialog").get_by_label("Pumps")).to_have_value("Rotors")
    click(page, "Save")
    said(page, "The scenario is saved")
    click(page, "Plan Feb 2027 again")
    # 1,650 more valves were ordered, at 4 each, and 30 pumps are in stock, at 11.
    moved(page, 3, {"Settings": "+£920.00", "Opening state": "+£6,270.00", "Demand": "\u2013"})

    click(page, "Take back run 3")
    click(page, "Take it back")
    moved(page, 2, {"This plan": "£9,640.00"})
    tab(page, "Actuals")
    click(page, "Take back the actuals of Jan 2027")
    click(page, "Take them back")
    said(page, "Changed since run 2: the settings or the scenario.")
    assert api.get("/v1/plants/Works").json()["item_map"] == {"P-1": "Rotors", "V-1": "Valves"}
    api.delete("/v1/plants/Works")

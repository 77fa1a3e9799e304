import re

from playwright.sync_api import expect

from tests.support.browsing import at_trial, card, cells, click, field, tile, upload
from tests.support.scenarios import case

FORECAST = "product,2027-02,2027-03,2027-04,2027-05,2027-06,2027-07\nunits,11500,9600,12300,8400,9200,9900\n"


def test_a_plant_is_followed_from_one_forecast_to_the_next(page, api, refusals):
    refusals.add(422)
    page.goto(f"/#/jobs/{api.submit(case('orrbeck'))}?tab=tables")
    click(page, "Follow as a plant")
    field(page, "Name of the plant").fill("Köln <works> #2")
    field(page, "Plan again").select_option(index=1)
    click(page, "Follow")
    expect(tile(page, "Current plan")).to_have_text("From Jan 2027")
    expect(tile(page, "Next scheduled run")).to_have_text(re.compile(r"25 \w+ \d{4}, 06:00"))

    click(page, "Plan from Feb 2027")
    expect(page.get_by_role("alert")).to_contain_text("The last run, from Feb 2027, failed")

    upload(page, "Upload a forecast", "wrong.csv", FORECAST.replace("units", "unts").encode())
    expect(card(page, "Forecasts").get_by_role("alert")).to_contain_text("did you mean 'units'?")
    upload(page, "Upload a forecast", "february.csv", FORECAST.encode())
    expect(page.get_by_text("Read 1 family, Feb 2027 to Jul 2027: 60,900 units in all")).to_be_visible()
    expect(cells(page, "Forecast 1").last).to_have_text("60,900")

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
    api.delete("/v1/plants/Köln <works> %232")

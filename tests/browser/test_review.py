"""Reviewing a large plan, and taking it to the meeting."""

import re
from io import BytesIO

from playwright.sync_api import expect
from python_calamine import CalamineWorkbook

from benchmarks.plants import plant
from tests.support.browsing import assert_accessible, at_trial, card, cells, click, field, paste, tile

# Upright A4 in CSS pixels, less the margins.
PAPER = {"width": 703, "height": 1000}


def shop(**changes):
    """An oven that is full in March, so that 20 pots are made a month early, at 1 each."""
    products = [
        {"name": "pots", "demand": [40, 40, 80], "holding_cost": 1, "unit_cost": 5, "production_max": 70},
        {"name": "vases", "demand": [10, 10, 40], "holding_cost": 3, "unit_cost": 5, "inventory_min": 0},
    ]
    oven = {"name": "oven", "capacity": 100, "usage": {"pots": 1, "vases": 1}}
    return {"name": "pottery", "start": "2027-01", "products": products, "resources": [oven], **changes}


def type_over(page, label, text):
    field(page, label).click()
    page.keyboard.type(f"{text}\n")


def outcome(page):
    return card(page, "Families by period").locator(".outcome")


def shown_job(page):
    return re.search(r"/jobs/([\w-]+)", page.url)[1]


def test_two_hundred_families_are_sorted_filtered_pinned_and_undone(page, api):
    scenario = plant(12, 200, 3, 0, "everything")
    job = api.submit(scenario)
    result = api.result(job)
    page.set_viewport_size({"width": 1440, "height": 900})
    page.goto(f"/#/jobs/{job}")
    full = card(page, "Alerts").get_by_role("listitem").filter(has_text="is full in")
    full.get_by_role("link", name="See the load").first.click()
    line, used = scenario["resources"][0], result["plan"]["resources"][0]["used"]
    expect(cells(page, line["name"]).first).to_have_text(f"{used[0] / line['capacity']:.0%}")
    assert_accessible(page)

    click(page, "Savings", "link")
    assert len(result["prices"]) > 2000
    savings = page.locator(".saving:visible")
    expect(savings).to_have_count(8)
    worth = [float(each.replace(",", "")) for each in savings.locator(".worth b").all_inner_texts()]
    assert worth == sorted(worth, reverse=True)
    expect(savings.filter(has_text="in stock in Dec 2027")).to_have_count(0)
    page.get_by_text("only because the plan ends").click()
    expect(savings.filter(has_text="in stock in Dec 2027")).to_have_count(8)
    assert_accessible(page)

    click(page, "Tables", "link")
    expect(card(page, "Costs")).to_contain_text("In thousands")
    assert page.locator(".scrolling").evaluate_all("all => all.every(e => e.scrollWidth <= e.clientWidth)")

    click(page, "Families", "link")
    names = page.locator("family-sheet .name")
    click(page, "Sort by Mar 2027")
    most = max(result["plan"]["products"], key=lambda each: each["produced"][2])
    expect(names.first).to_have_text(most["name"])
    field(page, "Find a family").fill("family 150")
    expect(names).to_have_text(["family 150"])
    before = field(page, "family 150, Mar 2027").input_value()
    type_over(page, "family 150, Mar 2027", "123")
    expect(outcome(page)).to_contain_text("With this pin")
    pinned = api.result(shown_job(page))
    assert pinned["plan"]["products"][149]["produced"][2] == 123
    cost = pinned["criteria"]["total_cost"] - result["criteria"]["total_cost"]
    expect(outcome(page)).to_contain_text(f"total cost is {cost:,.2f} higher")
    expect(names).to_have_text(["family 150"])
    click(page, "Undo")
    expect(field(page, "family 150, Mar 2027")).to_have_value(before)
    expect(card(page, "Pins")).to_have_count(0)
    click(page, "Redo")
    expect(card(page, "Pins")).to_contain_text("family 150, Mar 2027: 123")


def test_no_pin_is_lost_or_cut_short_while_the_plan_is_made_again(page, api):
    page.goto(f"/#/jobs/{api.submit(shop())}?tab=families")
    type_over(page, "pots, Jan 2027", "50")
    page.keyboard.type("1")
    expect(outcome(page)).to_contain_text("With this pin, total cost is 10.00 higher")
    for key in ("2", "Tab", "1", "1", "Tab"):
        page.keyboard.press(key)
    expect(outcome(page)).to_contain_text("With these 3 pins")
    pots, vases = api.result(shown_job(page))["plan"]["products"]
    assert (pots["produced"][0], vases["produced"][:2]) == (50, [12, 11])

    type_over(page, "pots, Feb 2027", "-3")
    expect(page.get_by_role("alert")).to_contain_text("“-3” is not a number of units")
    page.keyboard.press("Escape")
    paste(page, "pots, Jan 2027", "45\t55\n15\t10")
    expect(outcome(page)).to_contain_text("With these 4 pins, total cost is 35.00 higher")

    page.evaluate("localStorage.clear()")
    page.reload()
    click(page, "Work out what the pins cost")
    expect(outcome(page)).to_contain_text("With these 4 pins, total cost is 35.00 higher")


def test_an_impossible_pin_is_told_of_and_removing_it_brings_back_the_limit_that_it_replaced(page, api):
    page.goto(f"/#/jobs/{api.submit(shop())}?tab=families")
    type_over(page, "pots, Jan 2027", "95")
    expect(outcome(page)).to_contain_text("makes the plan impossible")
    expect(outcome(page)).to_contain_text("oven")
    expect(card(page, "Pins")).to_contain_text("passes your own limit of 70")
    assert_accessible(page)
    click(page, "Remove the pin on pots, Jan 2027")
    expect(field(page, "pots, Jan 2027")).to_have_value("40")
    pots = api.get(f"/v1/jobs/{shown_job(page)}/scenario").json()["products"][0]
    assert pots["production_max"] == [70, 70, 70]


def test_a_pin_in_a_study_is_a_trial_that_its_automatic_goals_do_not_forbid(page, api):
    page.goto(f"/#/jobs/{api.submit(shop())}")
    click(page, "Explore trade-offs")
    at_trial(page, 1)
    click(page, "Families", "link")
    type_over(page, "vases, Jan 2027", "20")
    at_trial(page, 2)
    expect(outcome(page)).to_contain_text("With this pin, total cost is 30.00 higher")
    type_over(page, "pots, Jan 2027", "0")
    expect(outcome(page)).to_contain_text("makes the plan impossible")
    page.keyboard.press("ControlOrMeta+z")
    at_trial(page, 2)
    field(page, "vases, Jan 2027").click()
    page.keyboard.press("Delete")
    page.keyboard.press("Enter")
    at_trial(page, 4)
    expect(field(page, "vases, Jan 2027")).to_have_value("10")


def test_a_plan_is_taken_to_the_meeting(page, api):
    scenario = shop(currency="GBP")
    for product in scenario["products"]:
        product["price"] = 10_000
    page.goto(f"/#/jobs/{api.submit(scenario)}")
    expect(tile(page, "Revenue")).to_have_text("£2,200,000")
    expect(tile(page, "Profit")).to_have_text("£2,198,880")
    expect(card(page, "Alerts")).to_contain_text("oven is full in")
    assert_accessible(page)
    with page.expect_popup() as opened:
        click(page, "Report to print", "link")
    expect(opened.value.get_by_role("heading", level=1)).to_contain_text("pottery")
    expect(opened.value.locator("body")).to_contain_text("oven is full in")
    with page.expect_download() as workbook:
        click(page, "Excel")
    assert len(CalamineWorkbook.from_filelike(BytesIO(workbook.value.path().read_bytes())).sheet_names) > 1
    with page.expect_download() as workbook:
        click(page, "Scenario workbook")
    again = api.post("/v1/jobs", data=workbook.value.path().read_bytes()).json()["id"]
    assert api.result(again)["criteria"]["profit"] == 2_198_880


def test_savings_put_goals_first_and_the_fill_rate_counts_backlog(page, api):
    scenario = shop(goals={"shortage_cost": 0.5})
    scenario["products"][0] |= {"demand": [40, 80, 40], "backlog_cost": 0.1}
    scenario["products"][1] |= {"inventory_min": 5}
    page.goto(f"/#/jobs/{api.submit(scenario)}")
    expect(tile(page, "Fill rate")).to_have_text("97.7%")  # the goal lets 5 of 220 wait
    click(page, "Savings", "link")
    savings = page.locator(".saving:visible")
    expect(savings.first).to_contain_text("Goal for shortage cost")
    expect(savings.first.locator(".worth b")).to_have_text("4.50")
    expect(savings.nth(1)).to_contain_text("Minimum stock of vases")
    expect(savings.nth(1).locator(".worth b")).to_have_text("15.00")


def test_prices_that_are_only_marginal_promise_no_amount(page, api):
    scenario = shop(forecast_error=0.2)
    for product in scenario["products"]:
        product["stockout_cost"] = 30
    job = api.submit(scenario)
    page.goto(f"/#/jobs/{job}")
    rate = 1 - api.result(job)["criteria"]["expected_shortage"] / 220
    expect(tile(page, "Fill rate")).to_have_text(f"{int(1000 * rate) / 10:g}%")
    click(page, "Savings", "link")
    oven = page.locator(".saving", has_text="Capacity of oven")
    expect(oven).to_contain_text("no amount promised")
    expect(oven).not_to_contain_text("Going from")


def test_on_paper_no_month_or_total_is_cut_off(page, api):
    job = api.submit(plant(36, 3, 2, 0, "everything"))
    months = [f"{month} {year}" for year in (2027, 2028, 2029) for month in ("Jan", "Jun", "Dec")]
    for tab, title in (("tables", "Costs"), ("families", "Families by period")):
        page.emulate_media(media="screen")
        page.goto(f"/#/jobs/{job}?tab={tab}")
        expect(card(page, title)).to_contain_text("Total")
        page.evaluate("dispatchEvent(new Event('beforeprint'))")
        page.emulate_media(media="print")
        page.set_viewport_size(PAPER)
        headings = card(page, title).locator("thead th:visible").all_text_contents()
        assert {*months, "Total"} <= set(headings)
        edges = page.locator("table:visible").evaluate_all(
            "all => all.map(e => e.getBoundingClientRect().right)"
        )
        assert max(edges) <= PAPER["width"]
        page.evaluate("dispatchEvent(new Event('afterprint'))")
        expect(page.locator(".on-paper")).to_have_count(0)

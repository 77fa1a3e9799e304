from playwright.sync_api import expect

from tests.support.browsing import assert_accessible, at_trial, card, cells, click, drawn, field, tile
from tests.support.scenarios import case


def open_study(page, api, scenario, tab="decide"):
    study = api.post("/v1/studies", json={"scenario": scenario}).json()["id"]
    page.goto(f"/#/studies/{study}?tab={tab}")
    at_trial(page, 1)
    return f"/v1/studies/{study}"


def try_goal(page, criterion, level, trial):
    field(page, f"Goal for {criterion}").fill(level)
    page.keyboard.press("Enter")
    at_trial(page, trial)


def test_the_first_four_trials_of_table_four(page, api):
    page.goto("/")
    click(page, "Plan orrbeck")
    expect(tile(page, "Total cost")).to_have_text("896,300.00")
    click(page, "Explore trade-offs")
    expect(field(page, "Goal for workforce cost")).to_have_value("893,500.00")
    expect(cells(card(page, "Goals"), "Inventory cost").nth(2)).to_have_text("0.00")

    click(page, "Improve workforce cost")
    at_trial(page, 2)
    expect(tile(page, "Workforce cost")).to_have_text("893,500.00")
    expect(page.get_by_text("together: goal for total cost and goal for overtime cost")).to_be_visible()

    try_goal(page, "overtime cost", "3", trial=3)
    expect(page.get_by_text("Nothing was gained")).to_be_visible()

    try_goal(page, "total cost", "896,303.51", trial=4)
    page.reload()
    expect(tile(page, "Workforce cost")).to_have_text("893,497.25")
    expect(tile(page, "Expected gain")).to_have_text("2.75")
    expect(page.locator(".tile .better")).to_contain_text("2.75 less")

    price = page.get_by_role("listitem").filter(has_text="goal for overtime cost saves 0.9167")
    price.get_by_role("button").click()
    at_trial(page, 5)
    expect(page.locator(".tile .better")).to_contain_text(f"{tile(page, 'Expected gain').inner_text()} less")

    click(page, "Back to trial 4", "link")
    at_trial(page, 4)
    click(page, "Compare", "link")
    field(page, "Compare trial 4 with").select_option("1")
    expect(card(page, "How the plan moved")).to_contain_text("minus trial 1")
    expect(cells(page, "Workforce cost")).to_have_text(["893,500.00", "893,497.25\N{MINUS SIGN}2.75"])
    assert_accessible(page)
    click(page, "Accept this plan")
    click(page, "Accept")
    expect(page.get_by_text("This is the accepted plan.")).to_be_visible()
    assert api.get("/v1/studies").json()["items"][0]["accepted"] == 4


def test_a_bottleneck_is_loosened_with_one_click(page, api):
    open_study(page, api, case("orrbeck"))
    click(page, "Improve workforce cost")
    at_trial(page, 2)
    page.get_by_role("button", name="Loosen together").first.click()
    at_trial(page, 3)
    expect(page.locator(".tile .better")).to_contain_text("less")


def test_a_limit_that_goes_too_far_is_explained_and_repaired(page, api, refusals):
    refusals.add(422)
    study = open_study(page, api, case("orrbeck"), tab="limits")
    field(page, "Hiring limit, Jan 2027").fill("-1")
    click(page, "Try these changes")
    expect(field(page, "Hiring limit, Jan 2027")).to_have_accessible_description(
        "Hiring limit, Jan 2027: Expected a number from 0 up, got -1."
    )
    field(page, "Hiring limit, Jan 2027").fill("100")
    page.get_by_label("Keep this trial's goals").check()
    click(page, "Try these changes")
    expect(card(page, "Why it is impossible")).to_contain_text("hiring limit in Jan 2027 is 100")
    expect(page.get_by_text("A plan is possible, but not within the goals")).to_be_visible()
    expect(page.get_by_role("button", name="Start afresh")).to_be_visible()
    click(page, "Loosen the goals")
    at_trial(page, 3)
    expect(page.get_by_role("heading", level=1)).to_contain_text("Best possible")
    _, impossible, repaired = api.get(study).json()["trials"]
    assert repaired["set"] == api.result(impossible["job"])["repair"]


def test_a_click_on_the_curve_makes_that_plan_a_trial(page, api):
    study = open_study(page, api, case("orrbeck"), tab="tradeoffs")
    click(page, "Draw the curve")
    drawn(page.locator(".curve"))
    assert_accessible(page)
    second = page.locator(".curve .point").nth(1)
    second.scroll_into_view_if_needed()
    second.hover(force=True)
    expect(page.locator(".curve .hovertext")).to_contain_text("Point 2")
    second.click(force=True)
    at_trial(page, 2)
    curve = next(
        each for each in api.get(study).json()["alternatives"] if each["request"]["method"] == "curve"
    )
    point = api.result(curve["job"])["points"][1]
    expect(cells(page, "Total cost").first).to_contain_text(f"{point['criteria']['total_cost']:,.2f}")


def test_a_linear_problem_can_be_studied(page, api):
    open_study(page, api, case("redundancy"))
    page.get_by_role("button", name="Loosen together").first.click()
    at_trial(page, 2)
    click(page, "Tables", "link")
    expect(card(page, "Values")).to_contain_text("x1")

import re

from playwright.sync_api import expect
from pytest import approx
from python_calamine import CalamineWorkbook

from benchmarks.plants import plant
from tests.support.browsing import card, cells, click, drawn, field, tile
from tests.support.scenarios import case, endless, small


def test_charts_tables_and_downloads_show_the_plan(page, api):
    scenario = case("holt")
    job = api.submit(scenario)
    result = api.result(job)
    page.goto(f"/#/jobs/{job}")
    supply = drawn(card(page, "Production against demand"))
    assert supply.pop("Demand") == scenario["products"][0]["demand"]
    made = result["plan"]["products"][0]["produced"]
    assert [sum(each) for each in zip(*supply.values(), strict=True)] == approx(made)
    marks = cells(page, "Hired").evaluate_all("cells => cells.map(each => /[●○]/.test(each.textContent))")
    assert marks == ["hire" in each for each in result["workload"]["options"]]

    click(page, "Tables", "link")
    expect(cells(page, "Made").last).to_have_text(f"{sum(made):,.1f}")
    expect(cells(page, "Opening stock").first).to_have_text("263.0")
    with page.expect_download() as download:
        click(page, "Excel")
    assert download.value.suggested_filename == "holt-plan.xlsx"
    with download.value.path().open("rb") as workbook:
        assert CalamineWorkbook.from_filelike(workbook).sheet_names


def test_headlines_do_not_round_away_part_of_a_worker_or_a_little_overtime(page, api):
    workers = {"name": "fitters", "initial": 10.5, "wage": 100, "productivity": 1000}
    scenario = small({"demand": [10_501] * 3}) | {
        "workforce": {"classes": [workers], "overtime_fraction": 0.1},
        "limits": {"hire": 0, "fire": 0},
    }
    page.goto(f"/#/jobs/{api.submit(scenario)}")
    expect(tile(page, "Workers")).to_have_text("10.5")
    expect(tile(page, "Overtime")).to_have_text("< 0.1%")


def test_many_families_are_charted_by_their_work_or_one_at_a_time(page, api):
    scenario = plant(12, 200, 2, seed=1)
    products = scenario["products"]
    page.goto(f"/#/jobs/{api.submit(scenario)}")
    supply = card(page, "Production against demand")
    assert drawn(supply)["Demand"][0] == approx(sum(p["demand"][0] * p["labor_per_unit"] for p in products))
    field(page, "Product family").focus()
    field(page, "Product family").select_option("150")
    expect(supply).not_to_contain_text("Units of work")
    assert drawn(supply)["Demand"] == products[150]["demand"]
    expect(field(page, "Product family")).to_be_focused()


def test_names_stay_text(page, api):
    name = '<img src=x onerror="alert(1)"><a href="/docs">%{y}</a>&amp;'
    scenario = case("orrbeck") | {"name": name}
    scenario["products"] += [{"name": name, "demand": [5] * 6, "inventory_min": 3, "holding_cost": 1}]
    scenario["workforce"]["classes"][0]["name"] = name
    page.goto(f"/#/jobs/{api.submit(scenario)}")
    workers = card(page, "Workers by class")
    drawn(workers)
    workers.locator("chart-plot").hover()
    expect(workers.locator(".hoverlayer")).to_contain_text(name)
    for place, role in (
        ("Families", "link"),
        ("Tables", "link"),
        ("Savings", "link"),
        ("Explore trade-offs", "button"),
    ):
        expect(page.locator("main img, main svg a")).to_have_count(0)
        click(page, place, role)
        expect(page.locator("main .card").filter(has_text=name).first).to_be_visible()
    expect(page.get_by_role("heading", level=1)).to_contain_text(f"{name}: trial 1")
    expect(page.locator("main img, main svg a")).to_have_count(0)


def test_a_long_job_shows_its_stage_and_time_and_can_be_cancelled(page, api):
    job = api.running(endless())
    try:
        page.goto(f"/#/jobs/{job}")
        expect(page.get_by_text(re.compile(r"\d+ s of at most 60 min"))).to_be_visible()
        expect(page.get_by_role("status")).to_contain_text("Searching for the best plan")
        click(page, "Cancel")
        expect(page.get_by_text("This was cancelled")).to_be_visible()
        assert api.job(job)["state"] == "cancelled"
    finally:
        api.delete(f"/v1/jobs/{job}")


def test_a_plan_with_routes_and_prices_needs_no_workforce(page, api):
    route = {"name": "line", "setup_cost": 3, "inputs": {"parts": 2}, "usage": {"oven": 3}}
    products = [{"name": "parts"}, {"name": "pumps", "demand": [4, 4], "price": 10, "routes": [route]}]
    job = api.submit({"products": products, "resources": [{"name": "oven", "capacity": 12}]})
    page.goto(f"/#/jobs/{job}")
    expect(tile(page, "Profit")).to_have_text("74.00")
    expect(card(page, "Workers by class")).to_have_count(0)
    click(page, "Tables", "link")
    expect(cells(page, "Made").last).to_have_text("8")  # without the 16 parts that went into them
    expect(cells(page, "pumps / line").last).to_have_text("8")
    expect(cells(page, "oven").last).to_have_text("24")
    expect(cells(page, "Setups").last).to_have_text("6.00")

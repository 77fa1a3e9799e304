"""The same plant comes in three ways, by clicking and typing alone, and gets the same plan."""

import io
import re
from urllib.parse import urlsplit

import pytest
from playwright.sync_api import expect
from xlsxwriter import Workbook

from service.files.scenarios.documents import every_table
from tests.files.scenarios.books import FILES, LEEDS
from tests.support.browsing import assert_accessible, card, click, field, paste, tile, upload

DAYS = [20, 20, 23, 21, 20, 22, 22, 15, 22, 21, 21, 17]
PEOPLE = {
    "Workers, opening headcount": "62",
    "Workers, wage": "3,400",
    "Cost of a hire": "2500",
    "Cost of a layoff": "4000",
    "Overtime allowed": "20",
}


@pytest.fixture(autouse=True)
def wide(page):
    page.set_viewport_size({"width": 1440, "height": 900})


@pytest.fixture
def cost(api):
    return api.plan(LEEDS | {"rules": {"whole_workers": True}})["criteria"]["total_cost"]


def block(rows):
    return "\n".join("\t".join(map(str, row)) for row in rows)


def add_people_and_plan(page):
    for label, text in PEOPLE.items():
        field(page, label).fill(text)
    click(page, "Make the plan")


def test_by_the_form(page, cost):
    products, (cnc, paint) = LEEDS["products"], LEEDS["resources"]
    page.goto("/")
    click(page, "Fill in the form", "link")
    field(page, "Name").fill("Typed Leeds")
    field(page, "Currency").fill("GBP")
    months = [f"01/{month:02}/2027" for month in range(1, 13)]
    demand = [[each["name"], *each["demand"], sum(each["demand"])] for each in products]
    paste(page, "Name of family 1", block([["Family", *months, "Total"], *demand]))
    click(page, "Add a machine")
    paste(
        page,
        "Name of machine 1",
        block([["Machine", *months], ["CNC", *[1900] * 12], ["Paint", *[620] * 12]]),
    )
    names = ("name", "labor_per_unit", "unit_cost", "holding_cost", "initial_inventory", "inventory_min")
    headings = (
        "Family,Labour hours per unit,Unit cost,Holding cost,Opening stock,Safety stock,CNC hours,Paint"
    )
    costs = [
        [*map(each.get, names), cnc["usage"][each["name"]], paint["usage"][each["name"]]] for each in products
    ]
    paste(page, "Pumps, holding cost", block([headings.split(","), *reversed(costs)]))
    page.get_by_text("Working days", exact=True).click()
    field(page, "Workers, work per worker and day").fill("7.5")
    expect(field(page, "Workers, productivity, Jan 2027")).to_have_value("157.5")
    paste(page, "Working days, Jan 2027", block([["Month", "Working days"], *zip(months, DAYS, strict=True)]))
    page.reload()
    expect(field(page, "Workers, productivity, Aug 2027")).to_have_value("112.5")
    assert page.locator(".scrolling").evaluate_all("all => all.every((e) => e.scrollWidth <= e.clientWidth)")
    add_people_and_plan(page)
    expect(tile(page, "Total cost")).to_contain_text(f"{cost:,.0f}")

    click(page, "Plans", "link")
    row = page.get_by_role("row").filter(has_text="Typed Leeds")
    expect(row.get_by_role("cell")).to_have_text(["Best possible", f"£{cost:,.0f}", re.compile("Rename")])
    assert_accessible(page)
    click(page, "Rename Typed Leeds")
    page.keyboard.type("Leeds <2027>\n")
    click(page, "Delete Leeds <2027>")
    click(page, "Delete the plan")
    expect(page.get_by_text("Leeds <2027>")).to_have_count(0)


def typed_over(workbook, old, new):
    sheets, edited = every_table(workbook), io.BytesIO()
    with Workbook(edited) as book:
        for table in sheets:
            sheet = book.add_worksheet(table.sheet)
            for at, row in enumerate(table.rows):
                sheet.write_row(at, 0, [new if cell == old else cell for cell in row])
    return edited.getvalue()


def downloaded(page, button):
    with page.expect_download() as saving:
        click(page, button)
    return saving.value.path().read_bytes()


def test_by_the_template_behind_a_path_prefix(page):
    asked = []
    page.set_extra_http_headers({"X-Forwarded-Prefix": "/tools/plan"})
    page.on("request", lambda request: asked.append(urlsplit(request.url).path))
    page.goto("/tools/plan")
    template = downloaded(page, "Download the template")
    upload(page, "Upload a workbook", "mine.xlsx", typed_over(template, "Example A", "Pumps"))
    field(page, "Pumps, unit cost").fill("123.5")
    upload(page, "Open a workbook", "again.xlsx", downloaded(page, "Save as a workbook"))
    expect(page.get_by_text("Read again.xlsx: 2 families")).to_be_visible()
    expect(field(page, "Pumps, unit cost")).to_have_value("123.5")
    expect(field(page, "Whole workers")).to_have_value("true")
    click(page, "Make the plan")
    expect(tile(page, "Total cost")).to_be_visible()
    assert all(path.startswith("/tools/plan/") for path in asked[1:])


def test_by_a_workbook_of_ones_own(page, cost):
    page.goto("/")
    field(page, "Upload a workbook").set_input_files(FILES / "own-workbook.xlsx")
    field(page, "Working days: multiply by").fill("7.5")
    field(page, "Safety stock: read as").select_option(label="Not read")
    expect(card(page, "Products")).to_contain_text("Not read: Safety stock.")
    assert_accessible(page)
    click(page, "Continue to the form")
    expect(page.get_by_text(re.compile("not read.*Safety stock"))).to_be_in_viewport()
    click(page, "Back to the matching", "link")
    field(page, "Safety stock: read as").select_option("/products/*/inventory_min")
    click(page, "Continue to the form")
    click(page, "Go to the first")
    expect(field(page, "Workers, opening headcount")).to_be_focused()
    add_people_and_plan(page)
    expect(tile(page, "Total cost")).to_have_text(f"{cost:,.0f}")

"""Typing and pasting the whole model into the form, and losing none of it."""

import json

from playwright.sync_api import expect

from schemas.catalogue import fields
from tests.support.browsing import assert_accessible, card, click, field, paste, upload
from tests.support.scenarios import case


def saved(page):
    with page.expect_download() as saving:
        click(page, "Save as JSON")
    return json.loads(saving.value.path().read_text())


def opened(page, scenario):
    page.goto("/")
    upload(page, "Upload a workbook", "plant.json", json.dumps(scenario).encode())
    expect(page.get_by_text("Read plant.json")).to_be_visible()


def within(page, group, button):
    page.get_by_role("group", name=group, exact=True).get_by_role("button", name=button, exact=True).click()


def unfold(page, title):
    page.locator("summary", has=page.get_by_text(title, exact=True)).click()


def typed(page, values):
    for label, text in values.items():
        field(page, label).fill(text)


def remark(page):
    return page.locator(".status")


def two_families(**more):
    products = [{"name": "Pumps", "demand": [1, 2, 3]}, {"name": "Valves", "demand": [4, 5, 6]}]
    return {"start": "2027-01", "products": products} | more


def test_every_field_of_the_catalogue_has_a_control(page):
    products = [{"name": "Pumps", "demand": [1]}, {"name": "Steel", "routes": [{"name": "Mill"}]}]
    workforce = {"classes": [{"name": "Fitters", "wage": [1]}], "moves": [{}]}
    lists = {"resources": [{"name": "CNC"}], "tiers": [{}], "squares": [{}]}
    opened(page, {"start": "2027-03", "products": products, "workforce": workforce} | lists)
    click(page, "Add the space that stock takes")
    page.evaluate("document.querySelectorAll('details').forEach((each) => (each.open = true))")
    for group in ("Costs by family", "Stock by family", "Routes", "Worker classes", "Moves", "Machines"):
        within(page, group, "More columns…")
        page.get_by_role("dialog").evaluate("""dialog => {
            dialog.querySelectorAll('input').forEach((box) => (box.checked = true));
            dialog.querySelectorAll('select').forEach((list) => (list.selectedIndex = 1));
        }""")
        click(page, "Show them")
    expect(field(page, "Open hiring, Mar 2027")).to_be_visible()
    shown = page.evaluate("""async () => {
        const { fieldAround } = await import('./static/js/catalogue.js');
        const controls = [...document.querySelectorAll('[data-pointer]')];
        return controls.map((each) => fieldAround(each.dataset.pointer)?.path);
    }""")
    values = {path for path, each in fields().items() if each.kind not in ("list", "section")}
    # The aim is one control for two fields, and the options to open are the boxes seen above.
    assert values - set(shown) == {"/kind", "/maximize", "/options/open"}
    assert_accessible(page)


def test_the_examples_come_out_of_the_form_as_they_went_in(page):
    page.goto("/#/new")
    for name in ("garden-furniture", "raw-materials", "holt-quadratic"):
        upload(page, "Open a workbook", name, json.dumps(case(name)).encode())
        expect(page.get_by_text(f"Read {name}")).to_be_visible()
        assert saved(page) == case(name)


def test_routes_departments_and_moves_are_typed_and_follow_their_names(page, api):
    classes = [{"name": "Welders", "initial": 2, "wage": 3000, "productivity": 100}]
    scenario = two_families(workforce={"classes": classes})
    scenario["products"][0] |= {"labor_per_unit": 2, "unit_cost": 5}
    opened(page, scenario | {"resources": [{"name": "CNC", "capacity": 90, "usage": {"Pumps": 3}}]})
    click(page, "Add a class")
    page.keyboard.type("Fitters")
    within(page, "Worker classes", "More columns…")
    field(page, "Department").check()
    click(page, "Show them")
    typed(page, {"Fitters, opening headcount": "1", "Fitters, wage": "2500", "Fitters, productivity": "90"})
    field(page, "Welders, department").press_sequentially("shop A")
    field(page, "Fitters, department").press_sequentially("shop B")
    typed(page, {"Valves, work per unit: shop B": "4"})
    unfold(page, "Moves")
    click(page, "Add a move")
    field(page, "Move 1, from").select_option("Welders")
    field(page, "Move 1, to").select_option("Fitters")
    click(page, "Add a component")
    page.keyboard.type("Steel")
    unfold(page, "Routes")
    click(page, "Add a route…")
    click(page, "Add the route")
    within(page, "Routes", "More columns…")
    field(page, "Inputs").select_option(label="Steel")
    click(page, "Show them")
    typed(page, {"Pumps by In-house, inputs: Steel": "1.5", "Steel, work per unit: shop A": "0"})
    typed(page, {"Name of family 3": "Iron", "Name of machine 1": "Lathe", "Name of class 2": "Crew"})
    field(page, "Whole workers").select_option(label="Whole people")
    draft = saved(page)
    assert draft["rules"] == {"whole_workers": True}
    route = {"name": "In-house", "labor": {"shop A": 2}, "unit_cost": 5, "usage": {"Lathe": 3}}
    assert draft["products"] == [
        {"name": "Pumps", "demand": [1, 2, 3], "routes": [route | {"inputs": {"Iron": 1.5}}]},
        {"name": "Valves", "demand": [4, 5, 6], "labor_per_unit": {"shop B": 4}},
        {"name": "Iron", "labor_per_unit": {"shop A": 0}},
    ]
    assert draft["workforce"]["moves"] == [{"from": "Welders", "to": "Crew"}]
    assert api.post("/v1/jobs", json=draft).ok
    click(page, "Remove Iron")
    assert saved(page)["products"][0]["routes"][0]["inputs"] == {}
    click(page, "Undo")
    field(page, "Plan the workforce").uncheck()
    assert "workforce" not in saved(page)
    field(page, "Plan the workforce").check()
    assert saved(page) == draft


def test_figures_keep_their_keys_and_their_dates(page):
    oven = {"name": "Oven", "capacity": {"default": 160, "feb": 80, "2029-05": 7}, "extra_cost": [1, 2, 3]}
    scenario = two_families(resources=[oven])
    scenario["products"][0]["receipts"] = [10, 20, 30]
    opened(page, scenario)
    expect(field(page, "Oven, capacity, Feb 2027")).to_have_attribute("placeholder", "80")
    expect(card(page, "Machines")).to_contain_text("Otherwise: 160. Each Feb: 80. May 2029: 7")
    typed(page, {"Oven, capacity, Mar 2027": "150", "Number of periods": "1"})
    typed(page, {"Number of periods": "3"})
    oven["capacity"]["2027-03"] = 150
    assert saved(page) == scenario
    upload(page, "Upload a forecast", "f.csv", b"item,2027-03,2027-04\nPumps,7,8\nValves,9,9\n")
    expect(remark(page)).to_contain_text("repeat earlier ones: cost of extra capacity")
    moved = saved(page)
    assert moved["products"][0]["receipts"] == {"2027-01": 10, "2027-02": 20, "2027-03": 30}
    assert moved["resources"][0]["extra_cost"] == {"2027-01": 1, "2027-02": 2, "2027-03": 3, "2027-04": 3}
    click(page, "How it varies: Oven, cost of extra capacity")
    field(page, "It varies").select_option("yearly")
    click(page, "Change")
    assert saved(page)["resources"][0]["extra_cost"] == {"2027-01": 1, "2027-02": 2, "mar": 3, "apr": 3}


def test_pasted_blocks_go_by_their_names_and_headings(page):
    opened(page, two_families(resources=[{"name": "CNC", "capacity": 9}]))
    paste(page, "Pumps, holding cost", "valves\t0,7\t35\nPumps\t2,4\t120\nTotal\t3,1\t155\n")
    expect(remark(page)).to_contain_text("Left out the totals")
    block = "Family\tSafety stock\tCNC hours\tError\tColour\n"
    block += "Valves\t500\t0.2\t20\tred\nPumps\t200\t0.6\t0.5\tblue"
    paste(page, "Pumps, price", block)
    page.get_by_role("dialog").get_by_label("Error").select_option(label="Forecast error")
    click(page, "Paste")
    expect(remark(page)).to_contain_text("Left out columns: Colour.")
    paste(
        page, "Pumps, Jan 2027", "Item\t01/03/2027\t01/04/2027\tTotal\nValves\t60\t70\t130\nPumps\t30\t40\t70"
    )
    typed(page, {"Forecast error": "20", "Pumps, cost to buy in": "2%"})
    draft = saved(page)
    assert draft["products"] == [
        {"name": "Pumps", "demand": [1, 2, 30, 40], "holding_cost": 2.4, "unit_cost": 120}
        | {"inventory_min": 200, "forecast_error": 0.005, "subcontract_cost": "2%"},
        {"name": "Valves", "demand": [4, 5, 60, 70], "holding_cost": 0.7, "unit_cost": 35}
        | {"inventory_min": 500, "forecast_error": 0.2},
    ]
    assert draft["resources"][0]["usage"] == {"Pumps": 0.6, "Valves": 0.2}
    assert draft["forecast_error"] == 0.2
    for text, shown in (("15%", "15%"), ("0.25", "25%"), ("1", "1%"), ("0.5 %", "0.5%")):
        field(page, "Forecast error").fill(text)
        field(page, "Forecast error").blur()
        expect(field(page, "Forecast error")).to_have_value(shown)


def test_demand_is_read_however_a_spreadsheet_lays_it_out(page):
    layouts = [
        "SKU\t202703\t202704\n1001\t5\t6\n1002\t7\t8",
        "Produkt\t03.2027\t04.2027\n1001\t5\t6\n1002\t7\t8",
        "Forecast 2027\n\nItem\tMar-27\tQ1 27\tApr-27\n1001\t5\t5\t6\n1002\t7\t7\t8\nTotal\t12\t12\t14",
        "Month\t1001\t1002\n3/1/2027\t5\t7\n4/1/2027\t6\t8",
    ]
    page.goto("/#/new")
    for text in layouts:
        paste(page, "Name of family 1", text)
        expect(remark(page)).to_contain_text("Pasted 2 families. The plan covers Mar 2027 to Apr 2027.")
        expect(field(page, "1001, Apr 2027")).to_have_value("6")
        expect(field(page, "1002, Mar 2027")).to_have_value("7")
        click(page, "Undo")

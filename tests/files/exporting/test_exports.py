import csv
import io
import zipfile

import pytest
from python_calamine import CalamineWorkbook

from service.files.exporting.delimited import result_csv
from service.files.exporting.workbook import result_workbook

ZEROS = [0.0, 0.0]
PRODUCT = {"name": "=1+1", "produced": [1200.0, 0.5], "inventory": [3.0, 0.0], "lost": ZEROS}
PLANNED = {
    "status": "optimal",
    "minimize": "total_cost",
    "periods": ["2027-01", "2027-02"],
    "criteria": {"total_cost": 36.0},
    "plan": {
        "hired": [1.0, 0.0],
        "classes": [{"name": "Größe", "workers": [5.0, 5.0], "fired": ZEROS}],
        "products": [PRODUCT],
        "costs": {"payroll": [10.0, 20.0], "inventory": [6.0, 0.0]},
    },
    "prices": [
        {"path": "/limits/hire", "label": "Hiring", "value": 2, "gain": 7.5, "up_to": None, "sentence": "S"}
    ],
    "bottlenecks": [{"paths": ["/a", "/b"], "label": "Both", "sentence": "T"}],
}
INFEASIBLE = {
    "status": "infeasible",
    "reason": "Too few workers.",
    "plan": None,
    "criteria": None,
    "conflict": [{"path": "/limits/hire", "label": "Hiring", "sentence": "U"}],
    "repair": {"/limits/hire": 4.0},
}
LINEAR = {"status": "optimal", "criteria": {"profit": -3.0}, "values": {"x": -1.5}}


def rows(result):
    return list(csv.reader(io.StringIO(result_csv(result).decode("utf-8-sig"), newline="")))


def sheets(data):
    book = CalamineWorkbook.from_filelike(io.BytesIO(data))
    return {name: book.get_sheet_by_name(name).to_python() for name in book.sheet_names}


def with_products(products):
    return {**PLANNED, "plan": {**PLANNED["plan"], "products": products}}


def test_the_csv_is_one_rectangular_table():
    table = rows(PLANNED)
    assert table[0] == ["section", "name", "measure", "value", "2027-01", "2027-02"]
    assert {len(row) for row in table} == {6}
    assert ["workforce", "Größe", "workers", "", "5", "5"] in table
    assert ["cost", "", "inventory", "6", "6", "0"] in table
    assert ["prices", "/limits/hire", "gain", "7.5", "", ""] in table


@pytest.mark.parametrize("name", ["=1+1", "+1", "-1", "@A1", " =1", "\t=1", "{=1}", "http://a.example"])
def test_a_name_stays_text(name):
    result = with_products([{**PRODUCT, "name": name}])
    guarded = name if name[0] in "{h" else f"'{name}"
    assert ["product", guarded, "produced", "1200.5", "1200", "0.5"] in rows(result)
    data = result_workbook(result, name)
    assert ["Product", name, "Made", 1200.5, 1200, 0.5] in sheets(data)["Plan"]
    with zipfile.ZipFile(io.BytesIO(data)) as archive:
        parts = b"".join(archive.read(each) for each in archive.namelist() if "worksheets/" in each)
    assert b"<f" not in parts and b"<hyperlink" not in parts


def test_the_workbook_has_the_plan_costs_prices_and_a_chart():
    data = result_workbook(PLANNED, "Pumps")
    book = sheets(data)
    assert list(book) == ["Summary", "Plan", "Costs", "Totals", "Prices", "Bottlenecks"]
    assert ["Total cost", 36] in book["Summary"]
    assert book["Costs"][-1] == ["All", 36, 16, 20]
    assert book["Prices"][1] == ["/limits/hire", "Hiring", 2, 7.5, "no end", "S"]
    assert book["Totals"][3] == ["Made", 1200, 0.5]
    assert b"Totals!$B$4:$C$4" in zipfile.ZipFile(io.BytesIO(data)).read("xl/charts/chart1.xml")


def test_a_result_without_a_plan_exports_its_reason_and_repair():
    assert ["summary", "", "reason", "Too few workers."] in rows(INFEASIBLE)
    assert ["repair", "/limits/hire", "value", "4"] in rows(INFEASIBLE)
    book = sheets(result_workbook(INFEASIBLE, None))
    assert list(book) == ["Summary", "Conflict", "Repair"]
    assert book["Repair"][1] == ["/limits/hire", 4]


def test_a_linear_problem_exports_its_values():
    assert rows(LINEAR)[-1] == ["values", "x", "value", "-1.5"]
    assert sheets(result_workbook(LINEAR, None))["Values"][1] == ["x", -1.5]


def test_a_large_plan_is_streamed_whole(monkeypatch):
    monkeypatch.setattr("service.files.exporting.workbook._MOST_CELLS_IN_MEMORY", 100)
    book = sheets(result_workbook(with_products([{**PRODUCT, "name": f"P{n}"} for n in range(100)]), None))
    assert book["Plan"][-1] == ["Product", "P99", "Stock", "", 3, 0]
    assert ["Made", 120_000, 50] in book["Totals"]


def test_routes_resources_and_moves_follow_the_products():
    routed = {**PRODUCT, "name": "pumps", "routes": [{"name": "line", "started": [4.0, 1.0]}]}
    result = with_products([routed]) | {"minimize": None, "maximize": "profit"}
    result["plan"] |= {
        "resources": [{"name": "oven", "used": [2.0, 2.0], "extra": ZEROS}],
        "moves": [{"from": "a", "to": "b", "workers": [1.0, 2.0]}],
    }
    table = rows(result)
    assert ["summary", "", "maximize", "profit", "", ""] in table
    assert ["route", "pumps / line", "started", "5", "4", "1"] in table
    assert ["resource", "oven", "used", "4", "2", "2"] in table
    assert ["move", "a to b", "workers", "3", "1", "2"] in table
    totals = sheets(result_workbook(result, None))["Totals"]
    assert ["Workers", 5, 5] in totals and ["Moved", 1, 2] in totals


def test_the_hires_of_classes_are_not_added_to_their_own_sum():
    classes = [{"name": "a", "workers": [5.0, 5.0], "hired": [1.0, 0.0]}]
    book = sheets(result_workbook(PLANNED | {"plan": PLANNED["plan"] | {"classes": classes}}, None))
    assert [row for row in book["Totals"] if row[0] == "Hired"] == [["Hired", 1, 0]]


def test_the_workforce_section_counts_each_hire_once():
    classes = [{"name": "a", "workers": [5.0, 5.0], "hired": [1.0, 0.0]}]
    table = rows(PLANNED | {"plan": PLANNED["plan"] | {"classes": classes}})
    assert [row[:2] for row in table if row[2] == "hired"] == [["workforce", ""], ["class", "a"]]


def test_with_its_scenario_the_workbook_has_demand_and_machine_load():
    result = with_products([PRODUCT | {"backlog": [0.0, 2.0]}])
    result["plan"]["resources"] = [{"name": "oven", "used": [8.0, 2.0], "extra": ZEROS}]
    products, resources = [{"name": "=1+1", "demand": [1197, 5.5]}], [{"name": "oven", "capacity": [8, None]}]
    book = sheets(result_workbook(result, None, {"products": products, "resources": resources}))
    assert book["Demand"][1:] == [["=1+1", "Demand", 1202.5, 1197, 5.5], ["=1+1", "Not met on time", 2, 0, 2]]
    assert [row[1:] for row in book["Machine load"][1:]] == [
        ["Load", 1, ""],
        ["Used", 8, 2],
        ["Capacity", 8, "no limit"],
    ]
    assert ["oven", "oven is full in Jan 2027."] in book["Alerts"]


def test_a_shortfall_is_exported():
    result = INFEASIBLE | {
        "periods": ["1", "2"],
        "shortfall": [{"product": "a", "period": "2", "units": 3.0}],
    }
    assert ["shortfall", "a", "2", "3"] in rows(result)
    assert sheets(result_workbook(result, None))["Shortfall"][1] == ["a", 3, 0, 3]


def test_a_plan_without_a_workforce_has_no_rows_for_one():
    book = sheets(result_workbook(PLANNED | {"plan": PLANNED["plan"] | {"classes": []}}, None))
    assert {row[0] for row in book["Plan"][1:]} == {"Product"}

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
    assert ["Product", name, "Produced", 1200.5, 1200, 0.5] in sheets(data)["Plan"]
    with zipfile.ZipFile(io.BytesIO(data)) as archive:
        parts = b"".join(archive.read(each) for each in archive.namelist() if "worksheets/" in each)
    assert b"<f" not in parts and b"<hyperlink" not in parts


def test_the_workbook_has_the_plan_costs_prices_and_a_chart():
    data = result_workbook(PLANNED, "Pumps")
    book = sheets(data)
    assert list(book) == ["Summary", "Plan", "Costs", "Totals", "Prices", "Bottlenecks"]
    assert ["total_cost", 36] in book["Summary"]
    assert book["Costs"][-1] == ["All", 36, 16, 20]
    assert book["Prices"][1] == ["/limits/hire", "Hiring", 2, 7.5, "no end", "S"]
    assert book["Totals"][3] == ["Produced", 1200, 0.5]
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
    assert book["Plan"][-1] == ["Product", "P99", "Inventory", "", 3, 0]
    assert ["Produced", 120_000, 50] in book["Totals"]

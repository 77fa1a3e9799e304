import time

import pytest

from schemas.periods import period_labels
from tests.files.importing.samples import TWO_MONTHS, pumps, read, refusal

LONG = "Pumps,2027-01-01,10\nPumps,2027-02-01,20\nValves,2027-01-01,30\nValves,2027-02-01,40\n"
WIDE = "Pumps,10,20\nValves,30,40\n"
LAYOUTS = {
    "SAP IBP": "LOCID,PRDID,PERIODID3_TSTAMP,CONSENSUSDEMANDQTY\n"
    + "".join(f"1010,{line}\n" for line in LONG.replace("-01,", "-01T00:00:00,").split()),
    "Business Central": "Item No.,Forecast Date,Forecast Quantity\n" + LONG,
    "Odoo": "product_id,date,forecast_qty\n" + LONG.replace("Pumps", "[P1] Pumps"),
    "unknown headings": "What,When,How many\n" + LONG,
    "no header": LONG,
    "NetSuite": "Item,Monthly Quantity: 1/1/2027,Monthly Quantity: 2/1/2027\n" + WIDE,
    "frePPLe": "item,data field,Jan 27,Feb 27\nPumps,forecast total,10,20\nValves,forecast total,30,40",
    "blank corner": ",2027-01,2027-02\n" + WIDE,
    "serial dates across": "Item,46388,46419\n" + WIDE,
    "year above the months": ",2027,\nItem,Jan,Feb\n" + WIDE,
    "titles and notes": "Exported:,2026-12-20\nPlant,1010\n\nItem,Jan 27,Feb 27\n" + WIDE + "\nBy,Ann",
    "title that names a product": "Product,Pumps\nproduct,period,quantity\n" + LONG,
    "units under the header": "Item,Jan 27,Feb 27\n,pcs,-\n" + WIDE,
    "end dates": "item,start date,qty,end date\n" + LONG.replace("0\n", "0,2027-02-01\n"),
    "unlabelled total": "Item,Jan 27,Feb 27\n" + WIDE + ",40,60",
    "quarter and year columns": "Item,Jan 27,Feb 27,Q1 27,FY27\nPumps,10,20,30,30\nValves,30,40,70,70",
    "months down": "Month,Pumps,Valves,Total,Note\nJan 27,10,30,40,ok\nFeb 27,20,40,60,\nTotal,30,70,100,",
    "months down, blank corner": ",pumps,VALVES\n2027-01,10,30\n2027-02,20,40",
    "year column": "Year,Month,Pumps,Valves\n2027,1,10,30\n2027,Feb,20,40",
    "subtotals": "product,period,qty\n" + LONG + "Pumps Total,,30\nValves,Total,70\nGrand total,,100\n,,100",
    "repeated header": "product,period,qty\n" + LONG.replace("Valves", "product,period,qty\nValves", 1),
    "site totals": "item,site,Jan 27,Feb 27\nPumps,N,4,5\nPumps,S,6,15\nPumps,Total,10,20\nValves,N,30,40",
    "declared separator": "sep=:\nItem:Jan 27:Feb 27\n" + WIDE.replace(",", ":"),
    "tabs": ("Item,Jan 27,Feb 27\n" + WIDE).replace(",", "\t"),
    "bars and old Mac lines": ("Item,Jan 27,Feb 27\n" + WIDE).replace(",", " | ").replace("\n", "\r"),
}


@pytest.mark.parametrize("name", LAYOUTS)
def test_layouts_give_the_same_forecast(name):
    assert read(LAYOUTS[name]).quantities == TWO_MONTHS


@pytest.mark.parametrize(
    ("text", "message"),
    [
        ("", "empty"),
        (b"\x89PNG\r\n\x1a\n\0\0\0\rIHDR", "neither text nor a workbook"),
        ("product,period,quantity\n", "no row under the header"),
        ("product,period,quantity\nPumps,2027-01,1,200", "row 2, column D: more cells than the header"),
        ('product,period,qty,note\nPumps,2027-01,1,"a\nPumps,2027-02,2,', "row 2: a quote is never closed"),
        ("product,period,qty\nPumps,2027-01,1\n,2027-02,5", "row 3, column A: a quantity without a product"),
        ("product,period,qty\nPumps,,1\nPumps,2027-02,5", "row 2, column B: a quantity without a period"),
        ("product,period,qty\nTotal Care,2027-01,1", "unknown product 'Total Care'"),
        (
            "month,Pumps,Vavles\n2027-01,1,2",
            "row 1, column C: unknown product 'Vavles'; did you mean 'Valves'",
        ),
        ("Item,Jan 27,Fbe 27\n" + WIDE, "row 1, column C: expected a period as heading"),
        ("Item,Jan 27,Jan 27\n" + WIDE, "a second column for 'Jan 27'"),
        ("Item,Jan 27,2027-01\n" + WIDE, "a second column for '2027-01'"),
        ("Item,Qty: Jan 27,Amount: Jan 27\n" + WIDE, "--quantity-column"),
        (
            "PRDID,PERIODID3_TSTAMP,A,B\nPumps,2027-01-01,1,2",
            "any of 'A', 'B'; set the option quantity_column",
        ),
        ("item,kind,Jan 27\nPumps,Forecast,4\nPumps,Actual,9", "kind mixes 'Forecast', 'Actual'"),
        ("item,start date,end date,qty\nPumps,2027-01-01,2027-03-31,6", "runs from 2027-01 to"),
        ("item,period,qty" + "," * 15_000 + "\nPumps,2027-01,5" * 900, "too many cells"),
        ("item,site,Jan 27\nPumps,N,4\nPumps,Total,9", "'Total' is not the sum"),
    ],
    ids=lambda value: str(value)[:40],
)
def test_refusals_name_the_cause(text, message):
    assert message in refusal(text)


def test_columns_can_be_named():
    text = "a,b,c,d,e\nValves,Pumps,2027-01,1,2"
    forecast = read(text, product_column="B", period_column="c", quantity_column="e")
    assert forecast.quantities == {"Pumps": {"2027-01": 2}}
    assert forecast.report.ignored_columns == ["a", "d"]
    assert "no column 'f'" in refusal(text, product_column="b", quantity_column="f")


def test_one_product_needs_no_column():
    assert read("month,sales\n1964-01,46000\n1964-02,7", ["wine"]).quantities == {
        "wine": {"1964-01": 46000, "1964-02": 7}
    }
    assert "--product-column" in refusal("month,sales\n1964-01,5")
    assert "would be added up" in refusal("kind,month,sales\nA,1964-01,5\nB,1964-01,6", products=["wine"])


def test_a_product_may_be_called_total():
    text = "Item,Jan 27,Feb 27\nPumps,1,2\nTotal,5,6\n"
    expected = {"Pumps": {"2027-01": 1, "2027-02": 2}, "Total": {"2027-01": 5, "2027-02": 6}}
    assert read(text, ["Pumps", "Total"]).quantities == expected
    assert read(text + "Total,6,8", ["Pumps", "Total"]).quantities == expected


def test_versions_are_not_mixed():
    text = "item,version,period,qty\nPumps,00,2027-01,1\nPumps,01,2027-01,2"
    assert "row 3, column B: version mixes '00', '01'; choose one with the option version" in refusal(text)
    forecast = read(text, version="01")
    assert (forecast.quantities, forecast.report.version) == ({"Pumps": {"2027-01": 2}}, "01")
    assert forecast.report.rows_skipped == {"another version": 1}
    assert "'00', '01'" in refusal(text, version="02")
    assert "no column of versions" in refusal(pumps(["2027-01"]), version="02")


def test_a_blank_is_no_value():
    assert read("Item,Jan 27,Feb 27\nPumps,,0\nValves,,").quantities == {"Pumps": {"2027-02": 0}}


def test_repeated_rows_add_up_with_a_warning():
    forecast = read(pumps(["2027-01"] * 3, [0.1, 0.1, 0.1]))
    assert forecast.quantities == {"Pumps": {"2027-01": 0.3}}
    assert "the first at row 3" in forecast.report.warnings[0]


def test_a_large_file_is_read_in_seconds():
    names, labels = [f"P{number}" for number in range(1000)], period_labels("2027-01", "month", 160)
    text = "product,period,quantity\n" + "".join(
        f"{name},{label},2.5\n" for name in names for label in labels
    )
    began = time.process_time()
    assert read(text, names).report.total_quantity == 400_000
    assert time.process_time() - began < 4

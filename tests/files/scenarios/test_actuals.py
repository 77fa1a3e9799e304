import pytest

from schemas.errors import BadInput
from schemas.reading import parse_scenario
from service.files.scenarios.actuals import read_actuals
from tests.files.scenarios.books import LEEDS, Book

PLANT = parse_scenario(LEEDS)
RIGHT = {
    "period": "2027-01",
    "inventory": {"Pumps": 480.5, "Valves": 0},
    "demand": {"Pumps": 700},
    "workers": {"Workers": 61},
    "overtime": 120,
}


def read(text, period="2027-01"):
    return read_actuals(text.encode(), PLANT, period)


@pytest.mark.parametrize(
    "text",
    [
        "Name,Stock,Demand,Workers,Overtime\nPumps,480.5,700,,\nvalves,0,,,\nWorkers,,,61,120\n",
        "Jan\n\nFamily;Closing stock;Orders\nPumps;480,5;700\nValves;0;\n\nHeadcount;Overtime\n61;120\n",
        "Measure,Name,Value\nStock,Pumps,480.5\nStock,Valves,0\nDemand,Pumps,700\nWorkers,,61\nOvertime,,120\n",
    ],
    ids=["one table", "two tables", "long"],
)
def test_layouts(text):
    assert (read(text).document, read(text).warnings) == (RIGHT, [])


def test_a_workbook_may_have_a_sheet_for_each_and_say_its_period():
    stock = [
        ["Month", "Product", "Actual stock", "Demand"],
        ["2027-01-31", "Pumps", 480.5, 700],
        ["Jan 27", "Valves", 0],
    ]
    book = Book(Stock=stock, People=[["Class", "Workers", "Overtime"], ["Workers", 61, 120]])
    assert read_actuals(book.saved(), PLANT, None).document == RIGHT


def test_rows_of_units_and_totals_are_passed_over_with_a_warning():
    reading = read("Period,Product,Stock\n,,pieces\n2027-01,Pumps,2\nTotal,,2\n")
    assert (reading.document["inventory"], len(reading.warnings)) == ({"Pumps": 2}, 2)


def test_what_is_not_read_is_said():
    text = "Period,Product,Stock,Planned stock\n2026-12,Pumps,1,1\n2027-01,Pumps,2,3\n2027-01,Total,2,3\n"
    assert read(text).document == {"period": "2027-01", "inventory": {"Pumps": 2}}
    assert read(text).warnings == [
        "The column 'Planned stock' was not read.",
        "The rows for '2026-12' were not read.",
        "Cell C4: taken for a total, and not read.",
    ]


@pytest.mark.parametrize(
    ("text", "period", "said"),
    [
        (
            "Product,Stock\nPump,1\n",
            "2027-01",
            "cell B2: expected the name of a product.*did you mean 'Pumps'",
        ),
        ("Product,Stock\nPumps,1\nPumps,2\n", "2027-01", "cell B3: this is also at cell B2"),
        ("Product,Stock\nPumps,n/a\n", "2027-01", "cell B2: expected a number"),
        ("Product,Stock,Inventory\nPumps,1,2\n", "2027-01", "a second column"),
        ("Product,Stock\nPumps,1\n", None, "does not say its period"),
        ("Product,Stock,Month\nPumps,1,2027-02\n", "2027-01", "no row for 2027-01"),
        ("Product,Stock,Date\nPumps,1,01/02/2027\n", None, "may be 2027-01 or 2027-02"),
        ("Class,Overtime\nWorkers,5\nTotal,6\n", "2027-01", "adds up to 5"),
        ("a,b\n1,2\n", "2027-01", "no actuals were found"),
    ],
)
def test_refusals(text, period, said):
    with pytest.raises(BadInput, match=said):
        read(text, period)

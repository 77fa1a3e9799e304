import pytest

from schemas.errors import BadInput
from schemas.matching import Mapping
from service.files.scenarios.mapped import read_mapped
from service.files.scenarios.matching import match
from service.files.scenarios.own_sheets import tables_in
from tests.files.scenarios.books import FILES, LEEDS, Book

DEMAND = [["SKU", "Jan 27", "Feb 27"], [1001, 5, 6], ["b", 7, 8]]
PRODUCTS = [{"name": "1001", "demand": [5, 6]}, {"name": "b", "demand": [7, 8]}]


def as_suggested(tables, correct=lambda sheets: None):
    mapping = match(tables).mapping.to_document()
    correct(mapping["sheets"])
    return read_mapped(tables, Mapping.model_validate(mapping))


def test_a_planner_s_workbook_gives_all_that_it_holds_once_the_working_day_is_corrected():
    tables = tables_in((FILES / "own-workbook.xlsx").read_bytes())
    reading = as_suggested(tables, lambda sheets: sheets[3]["columns"][1].update(factor=7.5))
    calendar = {"name": "Workers", "productivity": LEEDS["workforce"]["classes"][0]["productivity"]}
    assert reading.document | {"name": LEEDS["name"]} == LEEDS | {"workforce": {"classes": [calendar]}}
    assert reading.warnings == ["Sheet 'Demand': not matched, so not read: the columns 'Total'."]
    assert any("8 hours" in each for each in match(tables).notes)


@pytest.mark.parametrize(
    "rows",
    [
        [["Our forecast"], [], *DEMAND, ["Total", 12, 14]],
        [["Month", 1001, "b"], ["2027-01-01", 5, 7], ["2027-02-01", 6, 8]],
        [
            ["Item", "Month", "Qty"],
            [1001, "2027-01", 5],
            ["b", "2027-02", 8],
            [1001, "2027-02", 6],
            ["b", "2027-01", 7],
        ],
        [["Artikel", *DEMAND[0][1:]], *DEMAND[1:]],
    ],
    ids=["across", "down", "long", "unknown heading"],
)
def test_demand_in_any_direction(rows):
    assert as_suggested(Book(Forecast=rows).tables()).document == {"start": "2027-01", "products": PRODUCTS}


def test_a_sheet_of_assumptions_is_matched_row_by_row():
    figures = [
        ["Headcount", 12],
        ["Monthly wage (£)", 3000],
        ["Hiring cost", 900],
        ["Max overtime", "15%"],
        ["Tea", 2],
    ]
    book = Book(Forecast=DEMAND, Assumptions=figures, Days=[["", "Jan", "Feb"], ["Working days", 20, 19]])
    reading = as_suggested(book.tables())
    workers = {"name": "Workers", "initial": 12, "wage": 3000, "productivity": {"jan": 160, "feb": 152}}
    assert reading.document["workforce"] == {
        "classes": [workers],
        "hire_cost": 900,
        "overtime_fraction": 0.15,
    }
    assert reading.warnings == ["Sheet 'Assumptions': nothing was read from the rows 'Tea'."]


def test_a_second_table_of_the_same_kind_is_left_to_the_user():
    reading = as_suggested(Book({"Demand": DEMAND, "Last year": [DEMAND[0], ["b", 1, 1]]}).tables())
    assert reading.document["products"] == PRODUCTS
    assert "Sheet 'Last year': not matched" in reading.warnings[0]


def test_months_without_a_year_take_it_from_the_title_and_say_so():
    reading = as_suggested(Book(Demand=[["Budget 2031"], ["Item", "Dec", "Jan"], *DEMAND[1:]]).tables())
    assert reading.document == {"start": "2031-12", "products": PRODUCTS}
    assert "taken to start in 2031-12" in reading.warnings[0]


def test_a_csv_file_is_one_sheet():
    tables = tables_in(b"Family;2027-01;2027-02\n1001;5;6\nb;7;8\n")
    assert as_suggested(tables).document["products"] == PRODUCTS


def test_validation_names_the_user_s_own_cell():
    book = Book(Demand=DEMAND, Costs=[["Item", "Holding cost"], ["b", -1]])
    with pytest.raises(BadInput, match="sheet 'Costs', cell B2: expected a number from 0"):
        as_suggested(book.tables()).problem()


@pytest.mark.parametrize(
    ("correct", "said"),
    [
        (lambda sheets: sheets[0].update(sheet="Gone"), "/mapping/sheets/0/sheet"),
        (lambda sheets: sheets[0].update(across={"field": "/products/*/demnd"}), "did you mean"),
        (lambda sheets: sheets[0].update(across=None), "matched to Demand"),
        (lambda sheets: sheets[1]["columns"][1].update(field="/resources/*/usage"), "needs a resource"),
        (
            lambda sheets: sheets[1]["columns"][1].update(field="/workforce/hire_cost"),
            "another value for this",
        ),
    ],
)
def test_a_mapping_that_cannot_work_says_why(correct, said):
    book = Book(Demand=DEMAND, Costs=[["Item", "Cost"], ["b", 1], [1001, 2]])
    with pytest.raises(BadInput, match=said):
        as_suggested(book.tables(), correct)

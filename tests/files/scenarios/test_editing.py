"""What planners do to a workbook."""

import json
import random
from datetime import date, timedelta

import pytest

from schemas.errors import BadInput
from service.files.scenarios.documents import OwnWorkbook, read_document
from tests.files.scenarios.books import FILES, LEEDS, Book


@pytest.fixture
def book():
    return Book.of_leeds()


def test_rows_columns_and_sheets_may_be_moved_and_spaced(book):
    shuffle = random.Random(1).shuffle
    for name, rows in book.items():
        order = list(range(len(rows[3])))
        shuffle(order)
        body = rows[4:] if name in ("Products", "Resources") else rows[:3:-1]
        moved = [["", *(row[at] for at in order)] for row in (*rows[:4], *body)]
        book[name] = [each for row in moved for each in ([], row)]
    reading = Book(reversed(book.items())).read()
    assert (reading.document, reading.warnings) == (LEEDS, [])


@pytest.mark.parametrize(
    "spell",
    [
        lambda day: day.isoformat(),
        lambda day: ((day + timedelta(31)).replace(day=1) - timedelta(1)).isoformat(),
        lambda day: day.strftime("%b-%y"),
        lambda day: day.strftime("%d/%m/%Y"),
        lambda day: day.strftime("%m/%d/%Y"),
        lambda day: (day - date(1899, 12, 30)).days,
    ],
)
def test_period_headings_may_become_dates(book, spell):
    for rows in book.values():
        rows[3] = [spell(date(2027, int(x[5:]), 1)) if x.startswith("2027-") else x for x in rows[3]]
    assert book.read().document == LEEDS


def test_sundays_head_the_weeks_that_follow():
    book = Book(Demand=[["Product", "2027-01-03", "2027-01-10"], ["a", 1, 2]])
    assert book.read().document == {
        "start": "2027-W01",
        "bucket": "week",
        "products": [{"name": "a", "demand": [1, 2]}],
    }


def test_numbers_may_be_text_and_names_in_any_case(book):
    book.put("Settings", "Overtime allowed", "Value", "20 %").put("Products", "Pumps", "Unit cost", "£120")
    book.put("Products", "Pumps", "Holding cost", "2,4").put("Demand", "Valves", "2027-01", "1.920")
    book.put("Demand", "Spare kits", "Product", "spare  KITS").put(
        "Use per unit made", "Pumps", "Product", "PUMPS"
    )
    assert book.read().document == LEEDS


def test_a_period_overrides_the_plain_value(book):
    book.add("Resources by period", {"Resource": "CNC", "Field": "Capacity", "2027-03": 0, "Aug": 900})
    assert book.read().document["resources"][0]["capacity"] == {"default": 1900, "2027-03": 0, "aug": 900}


@pytest.mark.parametrize(
    ("sheet", "label", "heading", "value", "said"),
    [
        ("Demand", "Valves", "2027-02", "", "sheet 'Demand', cell C6: no demand for 2027-02; type 0"),
        ("Demand", "Valves", "2027-02", -5, "sheet 'Demand', cell C6: expected a number from 0"),
        ("Demand", "Valves", "2027-02", "1,200", "cell C6: the text '1,200' may be 1200 or 1.2"),
        ("Demand", "Valves", "2027-02", "#REF!", "cell C6: expected a number, got '#REF!'"),
        ("Demand", "Valves", "Product", "Valve", "A6: 'Valve' is not on the sheet 'Products'; did you mean"),
        ("Demand", "Valves", "Product", "Pumps", "row 6: this product also has demand at"),
        ("Demand", "Valves", "Product", "", "cell A6: blank; expected the product"),
        ("Demand", "Product", "2027-05", "2028-05", "there is no demand for the period 2027-05"),
        ("Demand", "Product", "2027-12", "2027-13", "cell M4: expected a period"),
        ("Demand", "Product", "2027-12", "2027-11", "cell M4: '2027-11' repeats"),
        ("Demand", "Product", "2027-12", "Dec", "cell M4: 'dec' has no year"),
        ("Products", "Product", "Unit cost", "Unit cots", "did you mean 'Unit cost'?"),
        ("Products", "Product", "Unit cost", "Unit cost (000)", "did you mean 'Unit cost'?"),
        ("Products", "Valves", "Product", "Pumps", "cell A6: 'Pumps' is also at"),
        ("Products", "Valves", "Most stock", "-", "a dash may mean 0 or no value"),
        ("Products", "Valves", "Unit cost", "2027-01-02", "expected a number, got '2027-01-02'"),
        ("Worker classes", "Workers", "Wage", "", "sheet 'Worker classes', cell C5: missing"),
        ("Worker classes by period", "Workers", "2027-01", -1, "by period', cell C5: expected a number"),
        (
            "Worker classes by period",
            "Workers",
            "2027-02",
            "",
            "by period', row 5: no value for period 2027-02",
        ),
        ("Worker classes by period", "Workers", "Field", "Speed", "cell B5: 'Speed' is not known"),
        ("Settings", "Overtime allowed", "Value", -1, "sheet 'Settings', cell B"),
        ("Products", "Valves", "Most stock", "by period", "no period has a value"),
        ("Settings", "Whole workers", "Value", "maybe", "expected yes or no"),
        ("Settings", "Length of a period", "Value", "week", "the periods of demand are months"),
        ("Use per unit made", "Valves", "Product", "Vales", "made', cell A6: expected the name of a product"),
        ("Use per unit made", "Valves", "Paint", -1, "made', cell C6: expected a number"),
        ("Use per unit made", "Product", "Paint", "Oven", "cell C4: 'Oven' is not on the sheet 'Resources'"),
    ],
)
def test_a_fault_names_its_sheet_and_cell(book, sheet, label, heading, value, said):
    assert said in book.put(sheet, label, heading, value).refusal()


def test_a_route_s_fault_names_its_cell(book):
    book.add("Products", {"Product": "Steel"}).add("Routes", {"Product": "Steel", "Route": "mill"})
    book.add("Routes - Use per unit", {"Product": "Steel", "Route": "mill", "Resource": "CNC", "2027-02": -1})
    assert book.refusal().startswith("sheet 'Routes - Use per unit', cell F5: expected a number")


def test_whatever_is_not_read_draws_a_warning(book):
    book["Scratch"], book["Notes"] = [[1, 2]], [["mine", 3]]
    book["Demand"].append(["Total", *(sum(row[at] for row in book["Demand"][4:]) for at in range(1, 13))])
    book["Products"][0][2] = 5
    for row, cells in zip(
        book["Products"][3:], [["Colour", "Notes", ""], ["red", "ask Jo", 4]], strict=False
    ):
        row += cells
    reading = book.read()
    assert reading.document == LEEDS
    said = [
        "'Scratch'",
        "row 1: above the headings",
        "'Colour' was not read",
        "without a heading",
        "'Total' is the sum",
    ]
    assert [part in warning for part, warning in zip(said, reading.warnings, strict=True)] == [True] * 5


def test_a_figure_typed_over_a_default_draws_a_warning(book):
    assert (
        "under 'Default' is not read" in book.put("Settings", "Overtime pay", "Default", 2).read().warnings[0]
    )


def test_two_sheets_of_one_name_are_refused(book):
    book["Demand "] = book["Demand"]
    assert "has this name too" in book.refusal()


def test_a_workbook_of_the_first_layout_still_opens():
    """As LibreOffice saved it. It is never made again, so that no heading can change unnoticed."""
    reading = read_document((FILES / "every-sheet.xlsx").read_bytes())
    assert reading.document == json.loads((FILES / "every-sheet.json").read_text())


def test_values_left_behind_by_a_moved_horizon_draw_a_warning(book):
    book["Demand"][3] = [each.replace("2027", "2028") for each in book["Demand"][3]]
    book.put("Worker classes", "Workers", "Productivity", 150).add("Products", {"Product": "New"})
    assert [each.partition(": ")[2][:36] for each in book.read().warnings] == [
        "'New' has no row of demand, so none ",
        "the values for '2027-01', '2027-02',",
    ]


def test_a_renamed_sheet_is_known_by_its_title_and_a_misspelt_one_is_refused(book):
    book["Machines"] = book.pop("Resources")
    assert book.read().document == LEEDS
    book["Worker classes by periods"] = book.pop("Worker classes by period")[1:]
    assert "did you mean 'Worker classes by period'?" in book.refusal()


def test_hidden_sheets_and_calculated_formulas_are_read(book):
    def change(file):
        file.get_worksheet_by_name("Resources").hide()
        file.get_worksheet_by_name("Demand").write_formula("B5", "=700+20", None, 720)
        file.get_worksheet_by_name("Demand").write_datetime("B4", date(2027, 1, 1))

    assert read_document(book.saved(change)).document == LEEDS


@pytest.mark.parametrize(
    ("change", "said"),
    [
        (lambda sheet: sheet.write_formula("B5", "=1900"), "cell B5: a formula with no saved value"),
        (lambda sheet: sheet.write_formula("B5", "=1/0", None, "#DIV/0!"), "cell B5: expected a number"),
        (lambda sheet: sheet.merge_range("B5:B6", 1900), "cell B5: a merged figure"),
    ],
)
def test_a_cell_without_a_value_of_its_own_is_no_blank(book, change, said):
    with pytest.raises(BadInput, match=said):
        read_document(book.saved(lambda file: change(file.get_worksheet_by_name("Resources"))))


def test_a_workbook_in_another_layout_is_not_half_read():
    with pytest.raises(OwnWorkbook):
        read_document((FILES / "own-workbook.xlsx").read_bytes())
    with pytest.raises(OwnWorkbook):
        Book(Demand=[["Product", "2027-01"], ["a", 1]], Machines=[["CNC", 5]]).read()

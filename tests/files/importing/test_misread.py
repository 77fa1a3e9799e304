"""Ordinary files that are easy to misread, by kind of fault."""

from pathlib import Path

import pytest

from schemas.documents import read_json
from schemas.errors import Unreadable
from tests.files.importing.outcomes import Read, Refused, check

FILES = Path(__file__).parent / "misread"
WEEKS = {"bucket": "week"}
TWO_YEARS = [*range(1, 13), *range(21, 33)]
TENS = list(range(10, 130, 10))
CASES = [
    ("absent-means-zero/orders.csv", {}, Refused("'Shafts' in '2027-02'", "--missing", shafts=True)),
    ("absent-means-zero/orders.csv", {"missing": "zero"}, Read([10, 20, 30], [5, 0, 7])),
    ("alternatives-summed/snapshots.csv", {}, Refused("Snapshot Date mixes", "--version")),
    ("alternatives-summed/snapshots.csv", {"version": "2026-12-01"}, Read([400, 430])),
    ("alternatives-summed/models.csv", {}, Refused("model mixes 'ets', 'arima'", "--version")),
    ("alternatives-summed/models.csv", {"version": "ets"}, Read([410, 420])),
    (
        "dates-changed-by-excel/day-month-swapped.xlsx",
        {},
        Read([210], [210], warning="only dates are 1 to 6 January"),
    ),
    ("demand-left-out/past-due.csv", {}, Read([100, 200], warning="'Past Due', 'Later' were not read")),
    (
        "demand-left-out/part-months.csv",
        {},
        Read([140, 560, 100], warning="7 days of 2027-01 and 5 days of 2027-03"),
    ),
    ("fiscal-year/april-to-march.csv", {}, Read(TENS, start="2027-04", warning="--year")),
    ("fiscal-year/april-to-march.csv", {"year": "2026"}, Read(TENS, start="2026-04")),
    (
        "fiscal-year/april-to-march.csv",
        {"fiscal_start": 4, "fiscal_year": "start"},
        Read(TENS, start="2027-04"),
    ),
    (
        "fiscal-year/four-four-five.csv",
        {"period_type": "month"},
        Read([100, 110, 120, 130, 140, 150], warning="2027-05-31 was read as 2027-06"),
    ),
    ("fiscal-year/four-four-five.csv", {"fiscal_weeks": "4-4-5"}, Read([100, 110, 120, 130, 140, 150])),
    ("fiscal-year/fiscal-labels.csv", {}, Refused("fiscal period", "not understood", "--fiscal-start")),
    (
        "fiscal-year/fiscal-labels.csv",
        {"fiscal_start": "April"},
        Read([10, 20], start="2026-04", warning="--fiscal-year"),
    ),
    ("fullwidth-digits/forecast.csv", {}, Read([12.5, 20])),
    ("negative-rows/corrections.csv", {}, Read([410, 420])),
    ("negative-rows/below-zero.csv", {}, Refused("row 3, column B: '-0.3'", "--negative")),
    ("negative-rows/below-zero.csv", {"negative": "zero"}, Read([410.5, 0, 20], warning="Gears in 2027-02")),
    ("ordinary-exports-refused/html.xls", {}, Read([1, 2])),
    ("ordinary-exports-refused/pandas-epoch.json", {}, Read([5, 6])),
    ("ordinary-exports-refused/child-rows.csv", {}, Read([1, 2])),
    ("pandas-pivot-two-level/forecast.csv", {}, Read([1, 2], [3, 4])),
    ("second-measure/two-blocks.csv", {}, Read([10, 20], warning="'Revenue', from row 7")),
    ("second-measure/actual-forecast.csv", {}, Refused("'Actual', 'Forecast'", "--quantity-column")),
    ("second-measure/actual-forecast.csv", {"quantity_column": "Forecast"}, Read([100, 200])),
    ("subtotal-counted-twice/pivot.csv", {}, Read([15, 25])),
    ("subtotal-counted-twice/site-total.csv", {}, Read([15, 25], warning="row 4")),
    ("subtotal-counted-twice/result.csv", {}, Read([15, 25])),
    ("subtotal-counted-twice/all-customers.csv", {}, Read([45, 55])),
    ("sunday-weeks/forecast.csv", WEEKS, Read([100, 110, 120], start="2027-W01", warning="Sunday")),
    ("unknown-product-summed/forecast.csv", {}, Refused("row 5, column A: unknown product 'Bolts'")),
    ("week-53/year-above.csv", WEEKS, Read([1, 2, 3, 4], start="2026-W52")),
    ("week-53/no-such-week.csv", WEEKS, Refused("2027 has only 52 ISO weeks")),
    ("weeks-read-as-months/forecast.csv", {}, Read([60], warning="only 3 weeks of 2027-01")),
    (
        "workbook-cells-without-value/xlsxwriter.xlsx",
        {},
        Refused("C2 is a formula", "C3 is a formula", shafts=True),
    ),
    (
        "workbook-cells-without-value/openpyxl.xlsx",
        {},
        Refused("D2 is a formula with no saved value", shafts=True),
    ),
    ("workbook-cells-without-value/error.xls", {}, Refused("row 2, column D", "#N/A", shafts=True)),
    ("workbook-cells-without-value/error-last-month.xls", {}, Refused("row 2, column", "#N/A", shafts=True)),
    ("workbook-cells-without-value/uncalculated.xls", {}, Refused("sheet 'Plan'", "D2 is a formula")),
    ("workbook-cells-without-value/empty-text.xls", {}, Read([120, 30], warning="'Notes'")),
    ("wrong-cause/unknown-names.csv", {}, Refused("row 2, column A: unknown product 'Bolts'")),
    ("wrong-cause/unknown-names.csv", {}, Refused("row 2, column A: unknown product 'Bolts'", shafts=True)),
    ("wrong-cause/short-years.csv", {}, Refused("'1-01' has no full year")),
    ("wrong-date-column/made-on.csv", {}, Read([12, 14], warning="--period-column")),
    ("year-by-month-summed/year-by-month.csv", {}, Read(TWO_YEARS)),
    ("year-by-month-summed/year-by-month.csv", {"year": "2027"}, Read(TWO_YEARS)),
]


@pytest.mark.parametrize(
    ("name", "options", "expected"), CASES, ids=[f"{each[0]} {each[1]}" for each in CASES]
)
def test_a_file_is_read_right_or_the_cause_is_named(name, options, expected):
    check((FILES / name).read_bytes(), expected, **options)


@pytest.mark.parametrize(
    ("text", "message"),
    [
        (
            (FILES / "scenario-json-messages/trailing-comma.json").read_text(),
            "line 2, column 95: a trailing comma",
        ),
        ('{"a": [1, 2,\n]}', "line 1, column 12: a trailing comma"),
        ('{"a": 1},', "column 9: a trailing comma"),
        ('{"a": 1, // wages\n "b": 2}', "line 1, column 10: a comment"),
        ('/* plant */ {"a": 1}', "column 1: a comment"),
        ('{"a": "//"\n# note\n}', "line 2, column 1: a comment"),
        ("{'a': 1}", "column 2: single quotes"),
        ("{\u201ca\u201d: 1}", "curly quotes"),
        ('{"a": 1,\n b: 2}', "line 2, column 2: an unquoted key"),
        ('{"a": True}', "true, false and null"),
        ('{"a": 20%}', "0.2 for 20%"),
        ('{"a": 0,2}', "decimal point"),
        ('{"a": .5}', "as in 0.5"),
        ('{"a": 1\n "b": 2}', "line 2, column 2: a comma is missing"),
        ('{"a": [1, 2]', "ends early"),
        ('{"a": "b,\n"c": 1}', "closing quote"),
    ],
)
def test_slips_in_json_are_named(text, message):
    with pytest.raises(Unreadable) as raised:
        read_json(text.encode())
    assert message in str(raised.value)

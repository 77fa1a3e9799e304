from datetime import date, timedelta

import pytest

from tests.files.importing.samples import pumps, read

ITEMS = {"P-100": "Pumps", "0200": "Pumps"}


def test_items_are_kept_apart_as_the_item_map_spells_them():
    rows = [("p-100", 1), ("P-100", 2), (200, 8), ("pumps", 4), ("Valves", 5)]
    body = {"rows": [{"product": name, "period": "2027-01", "quantity": each} for name, each in rows]}
    assert read(body, item_map=ITEMS).items == {
        "Pumps": {"P-100": {"2027-01": 3}, "0200": {"2027-01": 8}, "": {"2027-01": 4}},
        "Valves": {"": {"2027-01": 5}},
    }


@pytest.mark.parametrize(
    "text", ["product,code,Jan 27\nPumps,P-100,1\nPumps,0200,2", "month,P-100,0200\n2027-01,1,2"]
)
def test_items_are_found_beside_their_family_and_in_headings(text):
    assert read(text, item_map=ITEMS).items == {"Pumps": {"P-100": {"2027-01": 1}, "0200": {"2027-01": 2}}}


def days(first, count, step=1, weekdays=range(7)):
    every = (date.fromisoformat(first) + timedelta(days=step * each) for each in range(count))
    return [day for day in every if day.weekday() in weekdays]


@pytest.mark.parametrize(
    ("periods", "bucket", "partial"),
    [
        (days("2027-01-25", 40), "month", ["2027-01", "2027-03"]),
        (days("2027-01-01", 59), "month", []),
        (days("2027-01-04", 56, weekdays=range(5)), "month", []),
        (days("2027-01-04", 45, weekdays=range(5)), "month", ["2027-02"]),
        (days("2027-01-04", 12, weekdays=range(5)), "week", []),
        (days("2027-01-06", 12), "week", ["2027-W01"]),
        (days("2027-01-18", 6, 7), "month", ["2027-01"]),
        (days("2027-01-04", 8, 7), "month", []),
        (days("2027-01-04", 8, 7), "week", []),
        (["2027-W01", "2027-W02"], "month", ["2027-01"]),
        (["2027-02", "2027-03", "2027-04", "2027-05", "2027-06"], "quarter", ["2027-Q1"]),
        (["2027-01-15", "2027-01-28", "2027-02-09"], "month", []),
    ],
)
def test_a_regular_series_may_cover_a_period_in_part(periods, bucket, partial):
    assert read(pumps(periods), bucket=bucket).report.partial_periods == partial


def test_missing_periods_are_zero_only_for_what_the_file_holds():
    forecast = read("item,month,qty\nP-100,2027-01,1\n0200,2027-02,2", item_map=ITEMS, missing="zero")
    assert forecast.items == {
        "Pumps": {"P-100": {"2027-01": 1, "2027-02": 0}, "0200": {"2027-01": 0, "2027-02": 2}}
    }

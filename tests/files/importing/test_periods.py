import pytest

from tests.files.importing.samples import pumps, read, refusal


def labels(periods, **arguments):
    return read(pumps(periods), **arguments).quantities["Pumps"]


@pytest.mark.parametrize(
    "spelling",
    [
        *("2027-03", "2027/3", "202703", "03/2027"),
        *("3.2027", "2027M03", "Mar 27", "Mar-27"),
        *("27-Mar", "March 2027", "2027 Mar", "Mar '27"),
        *("März 2027", "Mrz 27", "mars 2027", "marzo de 2027"),
        *("mrt-27", "marzec 2027", "maaliskuu 2027", "2027年3月"),
        *("20270315", "15.03.2027", "3/15/2027", "15-Mar-27"),
        *("March 15th, 2027", "Mon, 15 Mar 2027", "2027-03-31 23:59:59", "3/15/2027 12:00:00 AM"),
        *("46461", "2027-03-01T00:00:00+01:00", "/Date(1803859200000)/", "2027-W10"),
        "03/27",
    ],
)
def test_spellings_of_a_month(spelling):
    assert labels([spelling]) == {"2027-03": 1}


@pytest.mark.parametrize(
    ("bucket", "periods", "expected"),
    [
        ("week", ["27 W01", "W02 2027", "KW 3/27"], {"2027-W01": 1, "2027-W02": 2, "2027-W03": 3}),
        ("week", ["2027-01-03", "2027-01-04", "2027-01-10"], {"2026-W53": 1, "2027-W01": 5}),
        ("week", ["202712", "202713"], {"2027-W12": 1, "2027-W13": 2}),
        ("week", ["04/01/2027", "11/01/2027"], {"2027-W01": 1, "2027-W02": 2}),
        ("quarter", ["27 Q1", "Q2 2027", "3Q27"], {"2027-Q1": 1, "2027-Q2": 2, "2027-Q3": 3}),
        ("quarter", ["Feb 27", "Mar 27", "Apr 27"], {"2027-Q1": 3, "2027-Q2": 3}),
        ("quarter", ["1/1/2027", "4/1/2027"], {"2027-Q1": 1, "2027-Q2": 2}),
        ("month", ["01/02/2027", "01/03/2027"], {"2027-02": 1, "2027-03": 2}),
        ("month", ["02/01/27", "03/01/27"], {"2027-02": 1, "2027-03": 2}),
        ("month", ["27-02-01", "27-03-01"], {"2027-02": 1, "2027-03": 2}),
        ("month", ["05/02/2027", "13/02/2027"], {"2027-02": 3}),
        ("month", ["31/01/27", "28/02/27"], {"2027-01": 1, "2027-02": 2}),
    ],
)
def test_periods_fall_into_the_bucket(bucket, periods, expected):
    assert labels(periods, bucket=bucket) == expected


@pytest.mark.parametrize(
    ("periods", "flag", "options", "expected"),
    [
        (["03/04/2027"], "--date-order", {"date_order": "mdy"}, {"2027-03": 1}),
        (["03/04/2027", "05/06/2027"], "--date-order", {"date_order": "dmy"}, {"2027-04": 1, "2027-06": 2}),
        (["Dec", "Jan"], "--year", {"year": "2026"}, {"2026-12": 1, "2027-01": 2}),
        (["2026-12-31T23:00:00Z"], "--timezone", {"timezone": "Europe/Rome"}, {"2027-01": 1}),
        (["202714"], "--period-type", {"period_type": "week"}, {"2027-04": 1}),
    ],
)
def test_a_refusal_names_the_option_that_settles_it(periods, flag, options, expected):
    message = refusal(pumps(periods))
    assert message.startswith("row 2, column B") and flag in message
    assert labels(periods, **options) == expected


@pytest.mark.parametrize(
    ("bucket", "periods", "message"),
    [
        ("month", ["2027-Q1"], "cannot be split"),
        ("month", ["2027-W13"], "cannot be split"),
        ("week", ["2027-01"], "cannot be split"),
        ("week", ["2027-01-01", "2027-02-01"], "cannot be split"),
        ("month", ["2027-01-01", "2027-04-01", "2027-07-01"], "cannot be split"),
        ("quarter", ["2027-01", "2027-Q1"], "overlaps shorter periods"),
        (
            "month",
            ["13/01/2027", "01/14/2027"],
            "row 3, column B: '01/14/2027' is not a date in the order dmy",
        ),
        ("month", ["2027-02-30"], "expected a date"),
        ("month", ["Jan 04", "Jan 11"], "four digits"),
        ("month", ["2027.09", "2027.1"], "got '2027.1'"),
    ],
)
def test_periods_that_do_not_fit_are_refused(bucket, periods, message):
    assert message in refusal(pumps(periods), bucket=bucket)

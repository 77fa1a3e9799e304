"""The calendar that comes out of a file."""

from datetime import date

from tests.files.importing.outcomes import Read, Refused, cases, check
from tests.files.importing.samples import workbook

WEEKS = {"bucket": "week"}
APRIL = {"fiscal_start": 4, "fiscal_year": "start"}
MONTHS = ["Apr", "May", "Jun", "Jul", "Aug", "Sep", "Oct", "Nov", "Dec", "Jan", "Feb", "Mar"]
TWELVE = list(range(1, 13))


def under(heading, *periods):
    return "\n".join([f"Item;{heading};Qty", *(f"Gears;{each};{at}" for at, each in enumerate(periods, 1))])


def dated(*days):
    return workbook(Plan=[["Artikel", *days], ["Gears", *range(1, len(days) + 1)]])


FISCAL_COLUMN = under("Year;Month", *(f"2027;{month}" for month in MONTHS))
RETAIL = ("2026-12-27", "2027-01-24", "2027-02-21", "2027-03-28")


@cases(
    {
        "October on": (
            ";2026;2026;2026;2026\nArtikel;Okt;Nov;Dez;Jan\nGears;1;2;3;4",
            Read([1, 2, 3, 4], start="2026-10", warning="--year"),
        ),
        "in the alphabet's order": (",2027,,,\nItem,Apr,Feb,Jan,Mar\nGears,4,2,1,3", Read([1, 2, 3, 4])),
        "newest first": (under("Month", "2027-03", "2027-02", "2027-01"), Read([3, 2, 1])),
        "a column of years": (FISCAL_COLUMN, Refused("run backwards", "--fiscal-start")),
        "with its first month": (FISCAL_COLUMN, Read(TWELVE, start="2027-04"), APRIL),
        "as it stands": (FISCAL_COLUMN, Read([10, 11, 12, *TWELVE[:9]]), {"fiscal_start": 1}),
        "in each heading": (dated(*(f"{month} 27" for month in MONTHS)), Refused("from 2027-12 to 2027-01")),
        "a row for the year": ("Jahr,Nov,Dez,Jan\n2027,1,2,3", Refused("run backwards")),
        "labels": (under("Okres", "2027-P01", "2027-P02"), Refused("fiscal period", "--fiscal-start")),
        "both years": (
            under("Periode", "GJ 2026/27 P12", "GJ 2027/28 P01"),
            Read([1, 2], start="2027-03"),
            {"fiscal_start": 4},
        ),
        "period first": (
            "Item,P3 FY27,P4 FY27\nGears,1,2",
            Read([1, 2], start="2026-12"),
            {"fiscal_start": 10, "fiscal_year": "end"},
        ),
        "quarters": (
            "Item,FY27 Q4,FY28 Q1\nGears,1,2",
            Read([1, 2], start="2028-Q1"),
            {"bucket": "quarter", **APRIL},
        ),
        "numbers": (
            under("Fiscal Year;Fiscal Period", "2027;1", "2027;2"),
            Read([1, 2], start="2027-04"),
            APRIL,
        ),
        "numbers alone": (
            under("Fiscal Year;Fiscal Period", "2027;1", "2027;2"),
            Read([1, 2], warning="--fiscal-start"),
        ),
        "over the months": (",FY27,\nItem,Dec,Jan\nGears,1,2", Read([1, 2], start="2027-12"), APRIL),
        "the API's labels": (
            '{"rows": [{"product": "Gears", "period": "2027-Q1", "quantity": 1}]}',
            Read([1], start="2027-Q1"),
            {"bucket": "quarter", **APRIL},
        ),
        "without a year": ("Item,P01,P02\nGears,1,2", Refused("fiscal period", "--fiscal-start")),
        "a thirteenth": ("Item,FY27 P12,FY27 P13\nGears,1,2", Refused("'FY27 P13' is no month"), APRIL),
        "beside months": ("Item,Jan 27,Feb 27,FY27 Q4\nGears,1,2,3", Read([1, 2])),
        "4-4-5 starts": (
            under("Periodenbeginn", *RETAIL),
            Read([1, 2, 3, 4], warning="2026-12-27 was read as 2027-01"),
        ),
        "4-4-5 ends": (
            under("Period ending", "2027-01-30", "2027-02-27", "2027-04-03"),
            Read([1, 2, 3], warning="2027-03"),
        ),
        "4-4-5 with both": (
            under(
                "Start Date;End Date",
                "2027-02-01;2027-02-28",
                "2027-03-01;2027-04-04",
                "2027-04-05;2027-05-02",
            ),
            Read([1, 2, 3], start="2027-02"),
        ),
        "4-4-5 unsaid": (
            under("Date", *RETAIL),
            Read([1, 2, 3, 4], start="2026-12", warning="--fiscal-weeks"),
        ),
        "two in May": (
            dated(date(2027, 3, 1), date(2027, 4, 5), date(2027, 5, 3), date(2027, 5, 31)),
            Refused("May 2027", "--fiscal-weeks"),
        ),
        "weeks into 4-4-5": (
            under("Week", *(f"2027-W{week:02}" for week in range(1, 14))),
            Read([10, 26, 55]),
            {"fiscal_weeks": "4-4-5"},
        ),
        "weeks into 5-4-4": (
            under("Week", *(f"2027-W{week:02}" for week in range(1, 14))),
            Read([15, 30, 46]),
            {"fiscal_weeks": "5-4-4"},
        ),
        "first Mondays": (
            under("Date", "2027-01-04", "2027-02-01", "2027-03-01", "2027-04-05"),
            Read([1, 2, 3, 4]),
        ),
    }
)
def test_fiscal_calendars(content, expected, options):
    check(content, expected, **options)


@cases(
    {
        "Sundays begin": (
            under("Début de semaine", "03/01/2027", "10/01/2027", "17/01/2027"),
            Read([1, 2, 3], start="2027-W01", warning="Sunday"),
            WEEKS,
        ),
        "Sundays end": (
            under("Week ending", "2027-01-10", "2027-01-17"),
            Read([1, 2], start="2027-W01"),
            WEEKS,
        ),
        "Sundays unsaid": (
            dated(date(2027, 1, 3), date(2027, 1, 10)),
            Read([1, 2], start="2026-W53", warning="--date-marks"),
            WEEKS,
        ),
        "Sundays said": (
            dated(date(2027, 1, 3), date(2027, 1, 10)),
            Read([1, 2], start="2027-W01"),
            {"date_marks": "start", **WEEKS},
        ),
        "commencing": (
            "Item,w/c 3 Jan 2027,w/c 10 Jan 2027\nGears,1,2",
            Read([1, 2], start="2027-W01", warning="Sunday"),
            WEEKS,
        ),
        "week 53 by column": (under("Jahr;KW", "2026;53", "2027;1"), Read([1, 2], start="2026-W53"), WEEKS),
        "week 53 by option": (
            "Item,KW 53,KW 1\nGears,1,2",
            Read([1, 2], start="2026-W53"),
            {"year": "2026", **WEEKS},
        ),
        "bare weeks": (",2026,2027\nItem,53,1\nGears,1,2", Read([1, 2], start="2026-W53"), WEEKS),
        "no KW 53": (under("Woche", "KW 52/2027", "KW 53/2027"), Refused("2027 has only 52"), WEEKS),
        "no 202753": (under("Week", "202752", "202753"), Refused("2027 has only 52"), WEEKS),
        "none under 2027": (",2027,\nItem,W52,W53\nGears,1,2", Refused("2027 has only 52"), WEEKS),
        "none beside 2027": (under("Year;Week", "2027;52", "2027;53"), Refused("2027 has only 52"), WEEKS),
        "week codes": (under("Kalenderwoche", "01.2027", "02.2027", "03.2027", "04.2027"), Read([10])),
        "by week": (under("Tydzień", "2027-01", "2027-02"), Read([1, 2], start="2027-W01"), WEEKS),
        "over the codes": (",Week,\nItem,202701,202702\nGears,1,2", Read([1, 2], start="2027-W01"), WEEKS),
        "in the corner": (
            "Item / Week,202705,202706,202707,202708\nGears,1,2,3,4",
            Read([10], start="2027-02"),
        ),
        "over two months": (
            under("Semana", "202712", "202713"),
            Refused("cannot be split", "--fiscal-weeks"),
        ),
        "quarter codes": (
            under("Quarter", "2027-1", "2027-2"),
            Read([1, 2], start="2027-Q1"),
            {"bucket": "quarter"},
        ),
    }
)
def test_weeks(content, expected, options):
    check(content, expected, **options)


@cases(
    {
        "swapped over two years": (
            dated(date(2027, 1, 12), date(2028, 1, 1)),
            Read([1, *[0] * 11, 2], warning="swapped"),
            {"missing": "zero"},
        ),
        "swapped in text": (
            under("Datum", "2027-01-04", "2027-01-05", "2027-01-06"),
            Read([6], warning="4 to 6 January"),
        ),
        "a year as a day": (
            dated(date(2026, 1, 27), date(2026, 2, 27)),
            Read([1, 2], start="2026-01", warning="January 2027"),
        ),
        "half converted": (dated(date(2027, 2, 1), "15/01/2027"), Read([2, 1], warning="swapped")),
        "made on": (
            under("Datum;Liefertermin", "01.12.2026;15.01.2027", "01.12.2026;15.02.2027"),
            Read([1, 2], warning="'Liefertermin'"),
        ),
        "a month ahead": (
            under("Date;Für", "2026-12-01;2027-01", "2027-01-01;2027-02"),
            Read([1, 2], start="2026-12", warning="--period-column"),
        ),
        "made twice": (
            under(
                "Date;Für",
                "2026-11-01;2027-01",
                "2026-11-01;2027-02",
                "2026-12-01;2027-01",
                "2026-12-01;2027-02",
            ),
            Refused("Date mixes", "--period-column"),
        ),
        "ordered before": (
            under("Created;Delivery Date", "2026-11-03;2027-01-15", "2026-12-09;2027-02-20"),
            Read([1, 2]),
        ),
        "short years": (under("Mois", "01-1", "02-1", "03-1"), Refused("'01-1'")),
        "days without years": (under("Date", "4/11", "4/12", "4/13", "4/14"), Refused("no full year")),
        "years with a total": (
            "Year,Nov,Dec\n2026,1,2\nTotal,1,2",
            Read([1, 2], start="2026-11"),
            {"year": "2026"},
        ),
        "years with a mean": (
            "Year,Dec\n2026,1\n2027,5\nMean,3",
            Refused("row 4", "expected a year"),
            {"year": "2026"},
        ),
        "snapshots": (
            under(
                "Forecast Date;For",
                *(f"2026-{made}-01;2027-0{month}" for made in (11, 12) for month in (1, 2)),
            ),
            Read([3, 4], warning="'For'"),
            {"version": "2026-12-01"},
        ),
        "years down": ("Item;Rok;Nov;Dez\nGears;2026;1;2", Read([1, 2], start="2026-11")),
        "years unnamed": ("Tuote;Év;Dec;Jan\nGears;2026;1;\nGears;2027;;2", Read([1, 2], start="2026-12")),
        "years across": ("Mois;2026;2027\njanv.;;2\ndéc.;1;", Read([1, 2], start="2026-12")),
        "long, unnamed": (under("Év;Hónap", "2026;december", "2027;január"), Read([1, 2], start="2026-12")),
        "plants like years": ("Item,Werk,Jan\nGears,2000,1\nGears,2001,5", Read([6]), {"year": "2027"}),
    }
)
def test_dates_and_years(content, expected, options):
    check(content, expected, **options)

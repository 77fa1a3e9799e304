"""Which rows add up: parts do, whereas rivals, subtotals and other measures do not."""

import json
from datetime import date

import pytest

from tests.files.importing.outcomes import Read, Refused, cases, check
from tests.files.importing.samples import read, workbook


def wide(heading, *rows):
    return "\n".join([f"Item,{heading},Jan 27,Feb 27", *(f"Gears,{row}" for row in rows)])


def long(heading, *rows):
    cells = [row.split(",") for row in rows]
    lines = (f"Gears;{each[0]};2027-0{month};{each[month]}" for month in (1, 2) for each in cells)
    return "\n".join([f"Item;{heading};Month;Qty", *lines])


@pytest.mark.parametrize("layout", [wide, long])
@pytest.mark.parametrize(
    ("heading", "first", "second"),
    [
        ("Erstellt am", "01.11.2026", "01.12.2026"),
        ("Quantil", "0.1", "0.9"),
        ("Pásmo", "P10", "P90"),
        ("Modèle", "lissage", "régression"),
        ("Yöntem", "ETS", "AutoARIMA"),
        ("Sürüm", "eski", "yeni"),
        ("Wer", "Vertrieb", "Controlling"),
        ("Run", "1", "2"),
        ("Kierros", "2026-11", "2026-12"),
        ("作成", "初回", "修正"),
    ],
)
def test_rivals_need_a_choice(layout, heading, first, second):
    text = layout(heading, f"{first},410,420", f"{second},400,430")
    check(text, Refused(f"{heading} mixes", "--version", "--sum-over"))
    check(text, Read([400, 430]), version=second)
    check(text, Read([810, 850]), sum_over=heading)


@pytest.mark.parametrize("layout", [wide, long])
@pytest.mark.parametrize(
    ("heading", "labels"),
    [
        *(
            (heading, "ABC")
            for heading in ("Standort", "Entrepôt", "Almacén", "Magazyn", "Müşteri", "倉庫", "Клиент")
        ),
        *(
            ("Ship-to", "123"),
            ("Kundennr.", "789"),
            ("SKU colour", "xyz"),
            ("Plant", ("1000", "2000", "3000")),
        ),
        ("Hvor", ("Oslo", "Stockholm", "Helsinki")),
        ("Unde", ("Nord", "Sud", "Est")),
        ("Wem", ("Meier GmbH", "Huber AG", "Kiosk")),
    ],
)
@pytest.mark.parametrize(
    "numbers", [("10,10", "10,10", "20,20"), ("10,12", "10,12", "20,24"), ("14,13", "13,14", "13,13")]
)
def test_sites_and_customers_add_up_without_a_word(layout, heading, labels, numbers):
    text = layout(heading, *(f"{label},{each}" for label, each in zip(labels, numbers, strict=True)))
    check(text, Read([40, 48 if "24" in numbers[2] else 40]))
    assert read(text, ["Gears"]).report.added_by == [heading]


@cases(
    {
        "unknown heading": (
            long("Ghala", "Moja,10,20", "Mbili,70,5"),
            Read([80, 25], warning="only in 'Ghala'"),
        ),
        "models that are items": (
            wide("Model", "A200,10,20", "B300,70,5"),
            Read([80, 25], warning="--sum-over"),
        ),
        "rivals within sites": (
            "Item,Site,As of,Jan 27\nGears,N,2026-11-01,5\nGears,S,2026-11-01,9\nGears,N,2026-12-01,6\n"
            "Gears,S,2026-12-01,8",
            Refused("As of mixes"),
        ),
        "one snapshot for each site": (
            "Item,Site,Snapshot,Jan 27\nGears,N,2026-11-01,5\nGears,S,2026-12-01,9",
            Read([14]),
        ),
        "rivals beside a row index": (
            ",Item,Stand,Month,Qty\n0,Gears,alt,2027-01,50\n1,Gears,alt,2027-02,60\n"
            "2,Gears,neu,2027-01,70\n3,Gears,neu,2027-02,65",
            Refused("Stand mixes"),
        ),
        "rolling snapshots": (
            "Item,Made,Month,Qty\nGears,2026-12-05,2027-01,1\nGears,2026-12-05,2027-02,2\n"
            "Gears,2027-01-05,2027-02,9\nGears,2027-01-05,2027-03,4",
            Refused("Made mixes"),
        ),
        "a snapshot in a workbook": (
            workbook(
                Plan=[
                    ["Item", "Made", "Jan 27"],
                    ["Gears", date(2026, 11, 1), 4],
                    ["Gears", date(2026, 12, 15), 5],
                ]
            ),
            Read([5]),
            {"version": "15.12.2026"},
        ),
        "days of a month": (
            "Item,Month,Tag,Qty\nGears,2027-01,2027-01-05,1\nGears,2027-01,2027-01-19,2",
            Read([3]),
        ),
        "orders": (
            "Nro,Tehty,Item,Date,Qty\n71,2026-11-02,Gears,2027-01-05,10\n"
            "72,2026-11-09,Gears,2027-01-05,11\n73,2026-12-01,Gears,2027-02-09,4",
            Read([21, 4]),
        ),
        "nothing tells them apart": (
            "Item,Jan 27\nGears,4\nGears,5",
            Read([9], warning="no column tells them apart"),
        ),
        "years in a fiscal column": (
            "Item,FY,Jan,Feb\nGears,FY27,1,2\nGears,FY28,30,40",
            Refused("FY mixes"),
            {"year": "2027"},
        ),
    }
)
def test_what_tells_rows_apart(content, expected, options):
    check(content, expected, **options)


@cases(
    {
        "any word": (
            long("Depo", "A,11,23", "B,7,5", "Yekûn,18,28"),
            Read([18, 28], warning="left out as subtotals"),
        ),
        "first": (
            wide("Kunde", "Konzern,48,57", "Meier,41,52", "Huber,7,5"),
            Read([48, 57], warning="row 2"),
        ),
        "in the middle": (
            wide("Werk", "Berlin,11,23", "Firma,18,28", "Ulm,7,5"),
            Read([18, 28], warning="row 3"),
        ),
        "a star": (long("Site", "N,10,20", "S,5,5", "*,15,25"), Read([15, 25], warning="row 4")),
        "overruled": (
            wide("Werk", "Berlin,11,23", "Ulm,7,5", "Hof,18,28"),
            Read([36, 56]),
            {"sum_over": "Werk"},
        ),
        "one match only": (
            wide("Site", "Leeds,10,20", "York,5,10", "UK,15,30"),
            Read([30, 60], warning="row 4"),
        ),
        "a word and one match": (wide("Site", "Leeds,10,10", "York,10,10", "Toplam,20,20"), Read([20, 20])),
        "rounded": (wide("Site", "A,1000,2001", "B,500,500", "Tous les sites,1501,2500"), Read([1500, 2501])),
        "two levels": (
            "Item,Region,Site,Jan 27,Feb 27\nGears,EU,A,1,2\nGears,EU,B,3,5\nGears,EU,,4,7\n"
            "Gears,US,C,10,20\nGears,US,,10,20\nGears,,,14,27",
            Read([14, 27], warning="left out as subtotals"),
        ),
        "regions among their sites": (
            wide(
                "Site",
                "Europe,183,291",
                "Lyon,112,230",
                "Ulm,71,61",
                "Asia,95,77",
                "Pune,52,13",
                "Kobe,43,64",
            ),
            Read([278, 368], warning="left out as subtotals"),
        ),
        "families over their items": (
            "Zeilenbeschriftungen;Jan 27;Feb 27\nGears;15;25\nG-1;10;20\nG-2;5;5\nShafts;7;7\nS-1;7;7\n"
            "Gesamtergebnis;22;32",
            Read([15, 25], [7, 7]),
        ),
        "a family's column": (
            "Month,G-1,G-2,Gears\n2027-01,1,2,3\n2027-02,4,3,7",
            Read([3, 7], warning="column D"),
        ),
        "an unknown column": ("Month,Gears,Shafts,Firma\n2027-01,1,2,3\n2027-02,4,3,7", Read([1, 4], [2, 3])),
        "an unknown row": (
            "Item,Jan 27,Feb 27\nGears,1,2\nShafts,3,5\nFirma,4,7",
            Read([1, 2], [3, 5], warning="'Firma'"),
        ),
        "an unknown period": ("Month,Gears\n2027-01,1\n2027-02,4\nToplam,5", Read([1, 4])),
        "a product by chance": ("Item,Jan 27,Feb 27\nG-1,1,2\nG-2,3,5\nShafts,4,7", Read([4, 7], [4, 7])),
        "items by chance": ("Item,Jan 27,Feb 27\nG-1,10,20\nG-2,20,40\nG-3,30,60", Read([60, 120])),
        "the grand total decides": (
            wide("Site", "Ulm,11,23", "Hof,7,5", "Kiel,18,28") + "\nTotal,,36,56",
            Read([36, 56]),
        ),
        "a wrong total": (
            "Item,Jan 27,Feb 27\nGears,10,20\nShafts,5,5\nTotal,15,45",
            Read([10, 20], [5, 5], warning="row 4, column C is '45'"),
        ),
        "a wrong total column": (
            "Item,Jan 27,Feb 27,Summe\nGears,10,20,70",
            Read([10, 20], warning="'Summe'"),
        ),
        "a wrong quarter": (
            "Item,Jan 27,Feb 27,Q1 27\nGears,10,20,70",
            Read([10, 20], warning="quarter at row 2"),
        ),
        "a month beside its weeks": (
            "Item,2027-W01,2027-W02,2027-W03,2027-W04,Jan 27\nGears,1,2,3,4,10",
            Read([10]),
        ),
        "a result that is none": (
            wide("Site", "A,1,2", "Result,9,9"),
            Read([10, 11], warning="is not the sum"),
        ),
        "a customer called Total": (wide("Customer", "A,1,2", "Total Energies,9,9"), Read([10, 11])),
        "the API's rows": (
            json.dumps(
                {
                    "rows": [
                        {"product": name, "period": f"2027-0{month}", "quantity": each * month}
                        for month in (1, 2)
                        for name, each in (("G-1", 1), ("G-2", 2), ("Gears", 3))
                    ]
                }
            ),
            Read([6, 12], warning="were added like the others"),
        ),
    }
)
def test_subtotals(content, expected, options):
    check(content, expected, **options)


BLOCKS = "{}\nArtikel;Jan 27;Feb 27\nGears;10;20\n\n{}\nArtikel;Jan 27;Feb 27\nGears;{}"


@cases(
    {
        "money": (BLOCKS.format("Menge", "Umsatz", "990;2100"), Read([10, 20], warning="'Umsatz'")),
        "unknown titles": (BLOCKS.format("Darab", "Árbevétel", "1000;2000"), Refused("row 7", "'Árbevétel'")),
        "chosen": (BLOCKS.format("Darab", "Árbevétel", "1000;2000"), Read([10, 20]), {"version": "darab"}),
        "last year": (BLOCKS.format("Plan", "Ist", "7;31"), Refused("'Plan', 'Ist'")),
        "untitled": (BLOCKS.format("", "", "1000;2000"), Refused("block at row 6")),
        "sites": (BLOCKS.format("Werk Nord", "Werk Süd", "11;19"), Read([21, 39])),
        "titles in the corner": (
            "Units,Jan 27,Feb 27\nGears,10,20\nRevenue,Jan 27,Feb 27\nGears,70,80",
            Read([10, 20], warning="'Revenue'"),
        ),
        "one header": ("Item,Jan 27\nPiezas\nGears,10\nEUR\nGears,700", Refused("'Piezas', 'EUR'")),
        "a column of measures": (wide("Was", "Stück,10,20", "EUR,700,900"), Refused("Was mixes")),
        "under each month": (
            ";Jan 27;Jan 27;Feb 27;Feb 27\nArtikel;Ist;Plan;Ist;Plan\nGears;1;2;3;4",
            Read([2, 4]),
            {"version": "Plan"},
        ),
        "three rows": (
            ",2027,,,\n,Jan,,Feb,\nItem,Real,Previsto,Real,Previsto\nGears,1,2,3,4",
            Refused("'Real', 'Previsto'"),
        ),
        "over the months": (
            ",qty,qty,eur,eur\nmonth,2027-01,2027-02,2027-01,2027-02\nitem,,,,\nGears,1,2,30,40",
            Read([1, 2]),
            {"quantity_column": "qty"},
        ),
        "actuals so far": (
            ",Jan 27,,Feb 27,\nItem,Actual,Plan,Plan,Total\nGears,1,2,3,5",
            Read([2, 3]),
            {"quantity_column": "Plan"},
        ),
        "in the headings": (
            "Item,Jan 27 Ist,Jan 27 Soll\nGears,1,2",
            Refused("'ist', 'soll'", "--quantity-column"),
        ),
    }
)
def test_second_measures(content, expected, options):
    check(content, expected, **options)


@cases(
    {
        "backlog": ("Artikel;Rückstand;Jan 27;Feb 27\nGears;1200;1;2", Read([1, 2], warning="'Rückstand'")),
        "a sum by chance": (
            "Item,Jan 27,Feb 27,Later\nGears,1,2,3\nShafts,0,0,0",
            Read([1, 2], [0, 0], warning="'Later'"),
        ),
        "between": ("Item,Jan 27,Promo,Feb 27\nGears,1,9,2", Read([1, 2], warning="'Promo'")),
        "open orders": ("Item,Open orders,Jan 27,Feb 27\nGears,9,1,2", Read([1, 2], warning="'Open orders'")),
        "next year": ("Item,Jan 27,Feb 27,2028\nGears,1,2,90", Read([1, 2], warning="'2028'")),
        "long": (
            "Item,Month,Sales,Prognoza\nGears,2027-01,1,5\nGears,2027-02,2,7",
            Read([1, 2], warning="'Prognoza'"),
        ),
        "prices and codes": (
            "No.,Item,Plant,Price,Jan 27,Feb 27,Hepsi\n1,Gears,1010,9.5,1,2,3\n2,Shafts,1010,3,4,5,9",
            Read([1, 2], [4, 5]),
        ),
        "a fixed multiple": ("Item,Month,Qty,Súly\nGears,2027-01,1,5\nGears,2027-02,2,10", Read([1, 2])),
        "nothing overdue": ("Item,Past Due,Jan 27\nGears,0,1", Read([1])),
    }
)
def test_numbers_that_are_not_read(content, expected, options):
    check(content, expected, **options)


@cases(
    {
        "returns": ("Artikel;Datum;Menge\nGears;05.01.2027;12,5\nGears;20.01.2027;2,5-", Read([10])),
        "brackets": (wide("Customer", "A,10,20", "B,(3),1"), Read([7, 21])),
        "an item": ("Item,Jan 27\nG-1,10\nG-2,\u22123", Read([7])),
        "to nothing": (
            "Item,Month,Qty\nGears,2027-01,0.3\nGears,2027-01,-0.1\nGears,2027-01,-0.2",
            Read([0]),
        ),
        "below zero": (
            wide("Customer", "A,10,20", "B,-13,1"),
            Refused("row 3, column C", "at -3", "--negative"),
        ),
        "as zero": (
            wide("Customer", "A,10,20", "B,-13,1"),
            Read([0, 21], warning="negative"),
            {"negative": "zero"},
        ),
        "blanks": ("Item,Jan 27,Feb 27\nGears,,2\nShafts,1,", Read([0, 2], [1, 0]), {"missing": "zero"}),
        "a month": (
            "Monat;Gears\n2027-01;1\n2027-03;3",
            Read([1, 0, 3], warning="'2027-02'"),
            {"missing": "zero"},
        ),
        "a product": (
            "Item,Jan 27\nGears,1",
            Read([1], [0], warning="no row for 'Shafts'"),
            {"missing": "zero"},
        ),
    }
)
def test_negative_and_missing_quantities(content, expected, options):
    check(content, expected, **options)

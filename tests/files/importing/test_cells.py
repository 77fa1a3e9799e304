import unicodedata

import pytest

from tests.files.importing.samples import pumps, read, refusal


def numbers(cells, separator=";", **options):
    text = pumps([f"2027-{month + 1:02}" for month in range(len(cells))], cells, separator)
    return list(read(text, **options).quantities["Pumps"].values())


@pytest.mark.parametrize(
    ("cells", "expected"),
    [
        (["1.200", "3,5"], [1200, 3.5]),
        (["1,200", "3.5"], [1200, 3.5]),
        (["1.200", "0.125"], [1.2, 0.125]),
        (["1.200", "1.000.000"], [1200, 1e6]),
        (["1 200,5", "2\u00a0000", "3\u202f000"], [1200.5, 2000, 3000]),
        (["1'200.50", "2\u2019000"], [1200.5, 2000]),
        (["1,20,000", "1.2E+3", "+5", "-"], [120_000, 1200, 5, 0]),
    ],
)
def test_the_whole_file_settles_the_decimal_mark(cells, expected):
    assert numbers(cells) == expected


def test_an_open_decimal_mark_is_asked_for():
    message = refusal(pumps(["2027-01", "2027-02"], ["980", "1.200"]))
    assert message.startswith("row 3, column C: '1.200' is 1.2") and "--decimal" in message
    assert numbers(["980", "1.200"], decimal="comma") == [980, 1200]
    assert numbers(["980", '"1,200"'], ",") == [980, 1200]
    assert read("item;month;qty;price\nPumps;2027-01;1.200;9,95").report.total_quantity == 1200


@pytest.mark.parametrize("cell", ["-5", "(5)", "5-", "NaN", "inf", "1e999", "1,2,3", "12 pcs", "#N/A", "1_0"])
def test_what_is_no_quantity_is_refused(cell):
    message = refusal(pumps(["2027-01"], [cell]))
    assert message.startswith("row 2, column C") and repr(cell) in message


def test_two_decimal_marks_are_refused():
    assert "use one mark throughout" in refusal(pumps(["2027-01", "2027-02"], ["1.5", "1,5"]))


@pytest.mark.parametrize(
    ("name", "encoding"),
    [
        *(("Größe", each) for each in ("utf-8-sig", "utf-16", "utf-16-be", "utf-32", "cp1252", "cp850")),
        *(("Łożyska", "cp1250"), ("Насосы", "cp1251"), ("ポンプ", "cp932"), ("Écrous", "mac-roman")),
    ],
)
def test_encodings_are_detected(name, encoding):
    data = pumps(["2027-01"]).replace("Pumps", name).encode(encoding)
    assert read(data, [name, "Valves"]).quantities == {name: {"2027-01": 1}}


def test_names_match_loosely_and_an_exact_match_wins():
    text = unicodedata.normalize("NFD", "item,2027-01\n  GRÖSSE\u00a0 2,1\nab,2\nAB,3\n0001001,4")
    found = read(text, ["Größe 2", "ab", "AB", "1001"]).quantities
    assert {name: each["2027-01"] for name, each in found.items()} == {
        "Größe 2": 1,
        "ab": 2,
        "AB": 3,
        "1001": 4,
    }
    assert "could be any of 'AB', 'ab'" in refusal("item,2027-01\nAb,1", products=["ab", "AB"])


def test_items_add_up_to_their_family():
    text = "item,2027-01\nP-1,1\np-2,2\nPumps,4"
    assert read(text, item_map={"P-1": "Pumps", "P-2": "pumps"}).quantities == {"Pumps": {"2027-01": 7}}
    assert "sends 'P-1' to the unknown product 'Pmups'" in refusal(text, item_map={"P-1": "Pmups"})

import pytest

from ledger.forecasts import Upload, post, window


def march(*uploads, own=None):
    """Each upload is a mode and figures by item; `part` before the mode covers only some days."""
    book = {"2027-03": {}}
    for how, items in uploads:
        quantities = {"pumps": {item: {"2027-03": units} for item, units in items.items()}}
        partial = frozenset(["2027-03"] if how.startswith("part") else [])
        post(book, Upload("erp", how.split()[-1], quantities, partial), {}, {})
    demand, warnings = window(book, {"pumps": {"2027-03": own} if own else {}})
    return demand["2027-03"]["pumps"], " ".join(warnings)


BOTH = ("replace", {"a": 800, "b": 250})


@pytest.mark.parametrize(
    ("uploads", "total", "warning"),
    [
        ([BOTH, ("update", {"": 700})], 700, ""),
        ([BOTH, ("replace", {"": 700})], 700, ""),
        ([("replace", {"a": 0, "b": 1}), ("replace", {"b": 2})], 2, ""),
        ([BOTH, ("replace", {"b": 1}), ("update", {"b": 2})], 2, "left out a"),
        ([BOTH, ("replace", {"b": 1}), BOTH], 1050, ""),
        ([("replace", {"": 900}), ("update", {"a": 5})], 5, "whole family"),
        ([("replace", {"": 900}), ("update", {"a": 5}), ("update", {"b": 6})], 11, ""),
        ([BOTH, ("part replace", {"a": 5})], 1050, "earlier figure for all of it is kept"),
        ([BOTH, ("part replace", {"": 5})], 1050, "earlier figure for all of it is kept"),
        ([("part replace", {"a": 5}), BOTH], 1050, ""),
        ([BOTH, ("part update", {"c": 5})], 1055, "just a part"),
        ([("part replace", {"a": 5}), ("part replace", {"a": 9})], 9, "just a part"),
        ([("replace", {"a": 9, "b": -4}), ("update", {"a": 1})], 0, ""),
        ([("replace", {"a": 0.1, "b": 0.2})], 0.3, ""),
    ],
)
def test_versions_come_to_one_figure(uploads, total, warning):
    found, warnings = march(*uploads)
    assert (found, warning in warnings, bool(warnings)) == (total, True, bool(warning))


def test_the_scenarios_own_demand_is_kept_against_a_part_of_a_period():
    assert march(("part replace", {"a": 5}), own=1000)[0] == 1000
    assert march(("replace", {"a": 5}), own=1000)[0] == 5

import copy
import json
import random

import pytest

from schemas.errors import BadInput
from schemas.periods import period_labels
from schemas.reading import parse_scenario, read_problem
from tests.support.scenarios import case, random_scenario, small, solved

NAN, INFINITY = float("nan"), float("inf")


def faults(document):
    with pytest.raises(BadInput) as refusal:
        read_problem(document if isinstance(document, bytes) else json.dumps(document).encode())
    return {each.pointer: each.detail for each in refusal.value.faults}


def with_class(fields, **changes):
    document = small(**changes)
    document["workforce"]["classes"][0] |= fields
    return document


@pytest.mark.parametrize(
    ("document", "pointer", "words"),
    [
        (small({"holding_cost": [1, 2]}), "/products/0/holding_cost", "expected 3 values"),
        (small({"demand": [1, -2, 3]}), "/products/0/demand/1", "from 0"),
        (small({"demand": [1, NAN, 3]}), "/products/0/demand/1", "got nan"),
        (small({"demand": [1, INFINITY, 3]}), "/products/0/demand/1", "got inf"),
        (small({"demand": [1, 10**400, 3]}), "/products/0/demand/1", "to 1e+15"),
        (small({"demand": [1, True, 3]}), "/products/0/demand/1", "got true"),
        (small({"demand": [1, None, 3]}), "/products/0/demand/1", "got null"),
        (small({"demand": [1, "1,200", 3]}), "/products/0/demand/1", "no separator"),
        (small({"demand": [1, "NaN", 3]}), "/products/0/demand/1", "expected a number"),
        (small({"demand": []}), "/products/0/demand", "1 to 160"),
        (small({"demand": [1] * 161}), "/products/0/demand", "1 to 160"),
        (small({"labor_per_unit": False}), "/products/0/labor_per_unit", "got false"),
        (small({"holding_cots": 1}), "/products/0/holding_cots", "did you mean 'holding_cost'"),
        (small({"holding_cots": None}), "/products/0/holding_cots", "unknown field"),
        (small({"name": " "}), "/products/0/name", "expected a name"),
        (small({"name": "\ud800"}), "/products/0/name", "Unicode"),
        (small(limit={}), "/limit", "did you mean 'limits'"),
        (small(limits={"hire": {"2027-01": 1}}), "/limits/hire/2027-01", "no start"),
        (small(start="2027-01", limits={"hire": {"2027-1": 1}}), "/limits/hire/2027-1", "a month"),
        (small(start="2027-01", limits={"hire": {"2027-02": -1}}), "/limits/hire/1", "from 0"),
        (small(limits={"hire": {"a/b": -1}}), "/limits/hire/a~1b", "from 0"),
        (small(start="2027-13"), "/start", "such as '2027-01'"),
        (small(start="2027-W05"), "/start", "set bucket to 'week'"),
        (small(start="2027-W53", bucket="week"), "/start", "a week"),
        (small(minimize="cost"), "/minimize", "'total_cost'"),
        (small(goals={"overtime": 1}), "/goals/overtime", "'overtime_cost'"),
        (small(workforce={"overtime_efficiency": 0}), "/workforce/overtime_efficiency", "from 1e-09"),
        (small(options={"time_limit": 0}), "/options/time_limit", "from 0.001"),
        (with_class({"wage": None}), "/workforce/classes/0/wage", "required"),
        (with_class({"wage": {"1": 5}}), "/workforce/classes/0/wage", "period 2"),
        (with_class({"attrition": 5}), "/workforce/classes/0/attrition", "from 0 to 1"),
        (with_class({"promotion": [0, 0.1, 0]}), "/workforce/classes/0/promotion/1", "most senior"),
        (
            with_class({"initial": 9.5}, rules={"whole_workers": True}),
            "/workforce/classes/0/initial",
            "whole",
        ),
        (
            small(resources=[{"name": "line", "capacity": 1, "usage": {"widget": 1}}]),
            "/resources/0/usage/widget",
            "did you mean 'widgets'",
        ),
        (
            small(tiers=[{"on": "inventory", "product": "x", "above": 1, "extra": 1}]),
            "/tiers/0/product",
            "name",
        ),
        (
            small(tiers=[{"on": "hire", "product": "widgets", "above": 1, "extra": 1}]),
            "/tiers/0/product",
            "only",
        ),
        (small(products=small()["products"] * 2), "/products/1/name", "duplicate"),
        (small(products=[{"name": n, "demand": [1]} for n in range(5001)]), "/products", "at most 5,000"),
        (small(workforce={"classes": [{}] * 11}), "/workforce/classes", "at most 10"),
        ([], "", "expected an object"),
        (b"", "", "empty"),
        (b'{"a": 1,\n}', "", "line"),
        (b'{"name": "Gr\xf6\xdfe"}', "", "save it as UTF-8"),
        (b"[" * 100_000, "", "nested"),
        (b"1" * 5000, "", "digits"),
        (b'{"products": [{"name": "a", "name": "b"}]}', "/products/0/name", "duplicate key"),
    ],
    ids=lambda value: value if isinstance(value, str) else "",
)
def test_a_wrong_value_is_named_with_what_was_expected(document, pointer, words):
    found = faults(document)
    assert list(found) == [pointer]
    assert words in found[pointer]


def test_all_faults_come_in_one_answer_and_blame_the_odd_list_out():
    products = [
        {"name": "a", "demand": [1]},
        {"name": "b", "demand": [1, -1]},
        {"name": "b", "demand": [1, 1]},
    ]
    assert set(faults(small(products=products, limits={"fire": [1]}))) == {
        "/products/0/demand",
        "/products/1/demand/1",
        "/products/2/name",
        "/limits/fire",
    }


@pytest.mark.parametrize("encoding", ["utf-8", "utf-8-sig", "utf-16", "utf-16-le", "utf-16-be", "utf-32"])
def test_any_unicode_encoding_is_read(encoding):
    document = case("holt", name="Größe 工場")
    assert read_problem(json.dumps(document, ensure_ascii=False).encode(encoding)) == parse_scenario(document)


def test_numbers_as_strings_are_read():
    as_text = json.loads(json.dumps(case("densepack")), parse_int=" {} ".format, parse_float=str)
    assert parse_scenario(as_text) == parse_scenario(case("densepack"))


def test_every_form_of_a_per_period_value_means_the_same():
    forms = [[1.5, 2, None], {"2027-01": 2}, {"default": 1.5, "2027-01": 2, "2026-12": None, "2030-01": 9}]
    for premium in forms:
        workforce = {"overtime_fraction": 1, "overtime_premium": premium}
        document = small(
            {"demand": [110] * 3, "inventory_max": 0}, workforce, start="2026-12", limits={"hire": 0}
        )
        assert solved(document).plan.costs.overtime == [150, 200, 150]


@pytest.mark.parametrize(
    ("bucket", "start", "expected"),
    [
        ("month", "2026-12", [1, 3, 4, 2]),
        ("week", "2026-W53", [1, 3, 3, 3]),
        ("month", "2027-12", [1, 3, 5, 2]),
    ],
)
def test_a_label_wins_over_a_month_a_month_over_a_quarter_and_that_over_the_default(bucket, start, expected):
    calendar = {"default": 1, "q1": 2, "jan": 3, "feb": 5} | ({"2027-02": 4} if bucket == "month" else {})
    document = small({"demand": [0] * 4}, start=start, bucket=bucket, fixed={"hire": calendar})
    assert solved(document).plan.hired == expected


def test_yearly_keys_need_periods_that_they_fit():
    assert "no start" in faults(small(limits={"hire": {"jan": 1}}))["/limits/hire/jan"]
    quarterly = small(start="2027-Q4", bucket="quarter")
    assert "'q1' to 'q4'" in faults(quarterly | {"limits": {"hire": {"jan": 1}}})["/limits/hire/jan"]
    assert solved(quarterly | {"fixed": {"hire": {"q1": 2, "default": 0}}}).plan.hired == [0, 2, 0]
    assert "period 2028-Q1" in str(faults(with_class({"wage": {"q4": 1}}, start="2027-Q4", bucket="quarter")))


def test_null_is_as_if_left_out():
    nulls = small({"unit_cost": None}, limits=None, goals={"total_cost": None}, minimize=None, tiers=None)
    assert parse_scenario(nulls).model_dump() == parse_scenario(small()).model_dump()


def test_labels_cross_the_end_of_a_year():
    assert period_labels("2026-W52", "week", 3) == ["2026-W52", "2026-W53", "2027-W01"]
    assert period_labels("2027-Q4", "quarter", 2) == ["2027-Q4", "2028-Q1"]
    assert period_labels("2027-12", "month", 2) == ["2027-12", "2028-01"]
    assert period_labels(None, "week", 2) == ["1", "2"]


@pytest.mark.parametrize("seed", range(20))
def test_a_stored_scenario_reads_back_the_same(seed):
    scenario = parse_scenario(random_scenario(seed))
    assert read_problem(scenario.to_json()) == scenario


def places(value):
    for key in value if isinstance(value, dict) else range(len(value)):
        yield value, key
        if isinstance(value[key], dict | list):
            yield from places(value[key])


def test_any_value_in_any_place_is_solved_or_refused():
    rng, outcomes = random.Random(0), set()
    oddities = [
        None,
        True,
        -1,
        0,
        1e15,
        1e-300,
        "",
        "7",
        "\ud800",
        NAN,
        [],
        [[]],
        [{}],
        {},
        {"\ud800": 1},
        {"1": []},
    ]
    for seed in range(1200):
        document = random_scenario(seed % 100, linear=True)
        holder, key = rng.choice(list(places(document)))
        holder[key] = copy.deepcopy(rng.choice(oddities))
        try:
            outcomes.add(solved(document).status)
        except BadInput as refusal:
            outcomes.add("refused" if all(each.model_dump_json() for each in refusal.faults) else "mute")
    assert {"optimal", "refused"} <= outcomes <= {"optimal", "refused", "infeasible", "no_plan"}

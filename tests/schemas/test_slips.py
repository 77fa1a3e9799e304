import json

import pytest

from schemas.reading import read_problem
from schemas.scenario import Scenario
from schemas.slips import slips
from tests.support.processes import mcapp
from tests.support.scenarios import EXAMPLES, small, solved


@pytest.mark.parametrize(
    ("document", "words"),
    [
        (
            small(workforce={"overtime_fraction": 20}),
            "/workforce/overtime_fraction is 20, which is 20 times regular time. For 20%, write 0.2.",
        ),
        (small(workforce={"overtime_fraction": [0.2, 25, None]}), "write 0.25"),
        (small(workforce={"overtime_premium": 150}), "write 1.5"),
        (small(workforce={"overtime_premium": 0.5}), "For 50% on top, write 1.5"),
        (small(workforce={"overtime_efficiency": 90}), "write 0.9"),
        (small({"stockout_cost": 5}, forecast_error=10), "write 0.1"),
        (small({"demand": [120, 110, 125_000, 90]}), "/products/0/demand/2 is 125,000"),
        (small({"ending_backlog_max": 5}), "no backlog_cost"),
        (small({"service_level": 0.9}), "without a forecast_error"),
        (small(forecast_error=0.1), "Running short of 'widgets' costs nothing"),
        (
            small({"backlog_cost": 2, "stockout_cost": 50}, forecast_error=0.1),
            "holding_cost + 2 x backlog_cost",
        ),
        (small(resources=[{"name": "line", "capacity": 9, "extra_capacity": 2}]), "without an extra_cost"),
        (small(limits={"hire": 1}) | {"workforce": None}, "no workforce"),
    ],
    ids=lambda value: value if isinstance(value, str) else "",
)
def test_a_likely_slip_draws_one_warning_and_a_plan(document, words):
    result = solved(document)
    assert result.status == "optimal"
    assert [words in each for each in result.warnings] == [True]


@pytest.mark.parametrize("path", sorted(EXAMPLES.glob("*.json")), ids=lambda path: path.stem)
def test_no_example_has_one(path):
    problem = read_problem(path.read_bytes())
    assert not isinstance(problem, Scenario) or slips(problem) == []


def test_a_promotion_in_one_period_is_no_slip():
    assert solved(small({"demand": [0, 1, 0, 5000]})).warnings == []


def test_the_command_warns_on_standard_error_when_it_prints_json():
    run = mcapp("solve", "-", "--json", stdin=json.dumps(small(workforce={"overtime_fraction": 20})))
    assert (run.returncode, json.loads(run.stdout)["status"]) == (0, "optimal")
    assert "write 0.2" in run.stderr

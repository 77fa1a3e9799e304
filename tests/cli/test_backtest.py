import json

import pytest
from pytest import approx

from schemas.periods import period_labels
from tests.support.processes import mcapp
from tests.support.scenarios import small, solved
from worker.rolling.backtest import forecast

YEAR = [60, 140, 100, 100, 80, 120, 100, 100, 50, 150, 100, 100]


@pytest.fixture
def files(tmp_path):
    def write(history, scenario):
        rows = "".join(
            f"{label},{units}\n"
            for label, units in zip(period_labels("1990-01", "month", 99), history, strict=False)
        )
        (tmp_path / "history.csv").write_text("month,sales\n" + rows)
        (tmp_path / "plant.json").write_text(json.dumps(scenario))
        return tmp_path / "plant.json", tmp_path / "history.csv"

    return write


def test_realised_costs_on_a_history_that_repeats(files):
    run = mcapp("backtest", *files(YEAR * 3, small({"demand": None})), "--json")
    plans = {name: each["total_cost"] for name, each in json.loads(run.stdout)["plans"].items()}
    assert plans["perfect foresight"] == approx(solved(small({"demand": YEAR * 2})).criteria["total_cost"])
    assert plans["level"] == approx(24 * 1000 + 2 * (40 + 20 + 50))
    assert plans["chase"] == approx(24 * 1000 + 2 * 22 * (50 + 80))
    assert plans["perfect foresight"] <= plans["rolling"] + 1e-6 < plans["chase"]


def test_a_plan_that_cannot_go_on_says_where(files):
    run = mcapp("backtest", *files([100, 100, 900], small(limits={"hire": 0})), "--forecaster", "last")
    assert (run.returncode, "no plan from 1990-03" in run.stdout) == (3, True)


def test_too_short_a_history_is_bad_input(files):
    run = mcapp("backtest", *files(YEAR, small()))
    assert (run.returncode, "more than 12 periods" in run.stderr) == (2, True)


def test_a_forecast_never_looks_ahead():
    known = [*YEAR, *(2 * units for units in YEAR[:4])]
    assert forecast(known, 15, 14, "seasonal", 12)[:9] == [2 * units for units in YEAR[3:]]

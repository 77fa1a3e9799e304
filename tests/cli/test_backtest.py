import json

import pytest
from pytest import approx

from schemas.periods import period_labels
from tests.support.processes import mcapp
from tests.support.scenarios import small, solved

YEAR = [60, 140, 100, 100, 80, 120, 100, 100, 50, 150, 100, 100]


@pytest.fixture
def files(tmp_path):
    def write(history, scenario):
        rows = "".join(
            f"{label},{units}\n"
            for label, units in zip(period_labels("1990-01", "month", 99), history, strict=False)
        )
        (tmp_path / "history.csv").write_text("month,widgets\n" + rows)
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
    assert "The least change that gives a plan" in run.stdout


def test_too_short_a_history_is_bad_input(files):
    run = mcapp("backtest", *files(YEAR, small()))
    assert (run.returncode, "more than 12 periods" in run.stderr) == (2, True)


def test_a_plant_with_materials_and_prices_needs_only_its_sales(files):
    widgets = {"name": "widgets", "price": 10, "routes": [{"name": "line", "inputs": {"steel": 2}}]}
    steel = {"name": "steel", "routes": [{"name": "mill", "unit_cost": 1, "lead_time": 1}]}
    paths = files(
        [100] * 4, {"products": [widgets | {"demand": [1, 1, 1]}, steel | {"initial_inventory": 200}]}
    )
    run = mcapp("backtest", *paths, "--forecaster", "last")
    rolling = next(line for line in run.stdout.splitlines() if line.startswith("rolling"))
    assert rolling.split()[1:6] == ["600.00", "4,000.00", "3,400.00", "+0.00%", "100.0%"]
    run = mcapp("backtest", *paths, "--forecaster", "last", "--horizon", "1")
    assert (run.returncode, "/products/1/routes/0/lead_time" in run.stderr) == (2, True)


def test_unseen_compares_four_plans_by_cost_and_fill_rate(files):
    paths = files([*YEAR, 80, 140], {"products": [{"name": "widgets", "holding_cost": 1, "backlog_cost": 5}]})
    plans = json.loads(mcapp("backtest", *paths, "--unseen", "--json").stdout)["plans"]
    assert list(plans) == ["plain", "half a period of cover", "95% service level", "risk-aware"]
    # 60 is forecast and 80 comes; the level has then risen by 4, so 4 are left over.
    assert (plans["plain"]["total_cost"], plans["plain"]["fill_rate"]) == approx((20 * 5 + 4, 200 / 220))


def test_a_wage_that_ends_before_the_history_does_is_bad_input(files):
    staff = {"name": "staff", "initial": 10, "wage": {"1990-01": 100}, "productivity": 10}
    paths = files([100, 100], small({"demand": [1]}, {"classes": [staff]}))
    run = mcapp("backtest", *paths, "--forecaster", "last")
    assert (run.returncode, "/workforce/classes/0/wage" in run.stderr, "1990-02" in run.stderr) == (
        2,
        True,
        True,
    )

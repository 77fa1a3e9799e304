import json

import pytest

from benchmarks.plants import plant
from tests.support.processes import mcapp
from tests.support.scenarios import EXAMPLES, small


def words(text):
    return [line.split() for line in text.splitlines()]


def test_tables_show_the_plan_costs_and_criteria():
    run = mcapp("solve", EXAMPLES / "orrbeck.json")
    assert (run.returncode, run.stderr) == (0, "")
    assert run.stdout.startswith("orrbeck: optimal, total cost 896,300.00")
    for row in (
        "2027-01 358.33 108.33 0.00 0 0",
        "2027-03 9,000 10,650 1,650",
        "Total 865,333.33 21,666.67 6,500.00 2,800.00 896,300.00",
        "Hires and layoffs workforce_change 173.33",
    ):
        assert row.split() in words(run.stdout)


def test_json_is_one_result_a_line_and_no_plan_exits_with_three():
    impossible = json.dumps(small(limits={"workforce_max": 1}))
    run = mcapp("solve", "--json", "-", EXAMPLES / "red-tomato-whole-workers.json", stdin=impossible)
    assert [json.loads(line)["status"] for line in run.stdout.splitlines()] == ["infeasible", "optimal"]
    assert (run.returncode, run.stderr) == (3, "")


def test_bad_input_exits_with_two_and_names_each_place(tmp_path):
    wrong = json.dumps(small({"demand": [1, -1, True]}))
    run = mcapp("solve", EXAMPLES / "holt.json", "-", tmp_path / "absent.json", tmp_path, stdin=wrong)
    assert (run.returncode, run.stdout) == (2, "")
    assert run.stderr.splitlines() == [
        "-: /products/0/demand/1: expected a number from 0 to 1e+15, got -1",
        "-: /products/0/demand/2: expected a number, got true",
        f"{tmp_path}/absent.json: cannot be read: No such file or directory",
        f"{tmp_path}: cannot be read: Is a directory",
    ]


def test_names_cannot_control_the_terminal():
    run = mcapp("solve", "-", stdin=json.dumps(small({"name": "\x1b[2J[red]\n"})))
    assert r"Product: \x1b[2J[red]\n" in run.stdout


def test_many_families_are_summed():
    assert "All 20 products together" in mcapp("solve", "-", stdin=json.dumps(plant(3, 20, 1, 0))).stdout


@pytest.mark.parametrize("command", ["api", "worker"])
def test_a_part_needs_a_redis_url(command):
    for settings in ({}, {"redis_url": "localhost:6379"}):
        run = mcapp(command, **settings)
        assert (run.returncode, "MCAPP_REDIS_URL" in run.stderr) == (2, True)


def test_routes_resources_and_profit_are_shown_without_a_workforce():
    route = {"name": "line", "unit_cost": 2, "inputs": {"parts": 2}, "usage": {"oven": 3}}
    products = [{"name": "parts"}, {"name": "pumps", "demand": [4, 1], "price": 10, "routes": [route]}]
    scenario = {"products": products, "resources": [{"name": "oven", "capacity": 12}]}
    shown = mcapp("solve", "-", stdin=json.dumps(scenario)).stdout
    assert "optimal, profit 40.00" in shown and "Workers" not in shown
    assert "Route: pumps / line" in shown and "Resource: oven" in shown
    assert ["Total", "15"] in words(shown)

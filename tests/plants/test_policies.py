import pytest
from pytest import approx

from tests.support.plants import MONTHS, pump_plant, pumps, warned


def level_from_may(api, level, scenario=None, **settings):
    plant = pump_plant(api, scenario, **settings)
    plant.forecast(dict.fromkeys(MONTHS[4:], level), "pumps")
    return plant


def first_periods(plant, count, part):
    results = [plant.run() for _ in range(count)]
    assert [each["status"] for each in results] == ["optimal"] * count
    plans = [each["plan"]["classes"][0] | {"hired": each["plan"]["hired"]} for each in results]
    return [[plan[name][0] for plan in plans] for name in part]


def test_each_run_can_follow_the_last_when_overtime_must_come_before_hiring(api):
    plant = level_from_may(api, 1500, overtime_before_hiring=2)
    hired, overtime = first_periods(plant, 8, ["hired", "overtime"])
    assert sum(hired) > 2
    for at, count in enumerate(hired):
        assert count < 1e-6 or (at >= 2 and min(overtime[at - 2 : at]) > 99.99)


def test_layoffs_wait_for_idle_periods(api):
    plant = level_from_may(api, 500, idle_before_firing=2)
    fired, idle = first_periods(plant, 8, ["fired", "idle"])
    assert sum(fired) > 2
    for at, count in enumerate(fired):
        assert count < 1e-6 or (at >= 2 and min(idle[at - 2 : at]) > 0.9999)


@pytest.mark.parametrize(
    ("setting", "reported", "level", "limit"),
    [("overtime_before_hiring", "overtime", 1150, "hire"), ("idle_before_firing", "idle", 300, "fire")],
)
def test_actuals_open_and_close_a_policy(api, setting, reported, level, limit):
    plant = pump_plant(api, pumps({"demand": [level] * 6}), **{setting: 1})
    assert plant.run()["scenario"]["limits"][limit][0] == 0
    plant.actuals("2027-01", **{reported: 0})
    assert plant.run("2027-02")["scenario"]["limits"][limit][0] == 0
    plant.actuals("2027-01", **{reported: 1})
    assert "limits" not in plant.run("2027-02")["scenario"]


def test_the_tighter_of_a_policy_and_a_carried_limit_wins_and_the_policy_is_not_carried(api):
    plant = pump_plant(api, overtime_before_hiring=2)
    plant.run()
    plant.accept({"set": {"/limits/hire": 5}})
    assert plant.run()["scenario"]["limits"]["hire"] == [0, 0, 5, 5, 5, 5]
    plant.accept({"minimize": "inventory_cost"})
    for period in ("2027-01", "2027-02"):
        plant.actuals(period, overtime=1)
    assert plant.run()["scenario"]["limits"]["hire"] == [5] * 6


def test_a_users_zero_is_carried_where_the_policy_had_one_too(api):
    plant = pump_plant(api, overtime_before_hiring=2)
    plant.run()
    plant.accept({"set": {"/limits/hire": 0}})
    for period in ("2026-12", "2027-01"):
        plant.actuals(period, overtime=1)
    assert plant.run()["scenario"]["limits"]["hire"] == [0] * 6


def test_a_yearly_calendar_goes_on_and_a_dated_one_warns_when_it_runs_out(api):
    line = {"name": "line", "usage": {"pumps": 1}, "capacity": dict.fromkeys(MONTHS[:6], 1500)}
    plant = pump_plant(api, pumps(resources=[line]))
    assert plant.run()["warnings"] == []
    assert warned(plant.run(), "/resources/0/capacity", "unlimited in 2027-07")
    line["capacity"] = {"default": 1500, "q3": 1400, "aug": 0, "2028-08": 700}
    plant.put(pumps(resources=[line]))
    result = plant.run()
    assert (result["warnings"], result["plan"]["products"][0]["produced"][5]) == ([], 0)
    plant.actuals("2028-02", inventory={"pumps": 0}, workers={"fitters": 10})
    assert plant.run("2028-03")["plan"]["products"][0]["produced"][5] == approx(700)

import io
import json
import math

import pytest
from pytest import approx
from python_calamine import CalamineWorkbook

from tests.support.oracle import optimum
from tests.support.plants import MONTHS, WAIT, Plant, demand, opening
from tests.support.scenarios import ROOT, case, small

FILES = ROOT / "tests" / "files" / "importing" / "files"


def dated(*arguments, **changes):
    return small(*arguments, start="2027-01", **changes)


def test_a_roll_of_24_months_matches_cold_solves_and_hands_on_its_state(api):
    plant, last = Plant(api, case("orrbeck")), None
    plant.forecast({label: 10_000 + round(2500 * math.sin(n)) for n, label in enumerate(MONTHS)}, "units")
    for label in MONTHS[:24]:
        result = plant.run()
        assert result["periods"][0] == label
        assert result["criteria"]["total_cost"] == approx(optimum(result["scenario"]), rel=1e-7)
        if last:
            plan = last["plan"]
            assert opening(result) == (
                plan["products"][0]["inventory"][0],
                [c["workers"][0] for c in plan["classes"]],
            )
            assert (result["warm_start"]["basis"], result["warm_start"]["opening"]["source"]) == (
                True,
                "plan",
            )
            assert result["changes"]["hired"][0] == approx(
                result["plan"]["hired"][0] - plan["hired"][1], abs=1e-6
            )
        last = result


def test_the_newest_value_of_each_source_wins_and_sources_add_up(api):
    plant = Plant(api, dated())
    plant.forecast({"2027-01": 10, "2027-02": 20}, source="north")
    plant.forecast({"2027-02": 5}, source="south")
    assert plant.forecast({"2027-02": 30}, source="north")["version"] == 3
    assert demand(plant.run()) == [10, 35, 100]
    assert api.get(f"{plant.path}/forecasts/1").json()["quantities"] == {
        "widgets": {"2027-01": 10, "2027-02": 20}
    }
    page = api.get(f"{plant.path}/forecasts?limit=2").json()
    assert ([each["version"] for each in page["items"]], page["next_cursor"]) == ([3, 2], "2")


def test_actuals_win_where_there_are_any(api):
    plant = Plant(api, dated())
    plant.run()
    plant.forecast({"2027-04": 100})
    plant.post("actuals", {"period": "2027-01", "inventory": {"widgets": 1}})
    plant.post("actuals", {"period": "2027-01", "inventory": {"widgets": 7}, "workers": {"staff": 9}})
    result = plant.run("2027-02")
    used = result["warm_start"]["opening"]
    assert opening(result) == (7, [9])
    assert (used["source"], used["inventory"], used["backlog"]) == (
        "actuals",
        {"widgets": "actuals"},
        {"widgets": "actuals"},
    )


def test_running_a_period_again_supersedes_it_and_an_earlier_one_is_refused(api):
    plant = Plant(api, dated({"demand": [60, 140, 100]}))
    plant.forecast({"2027-04": 300})
    plant.run()
    assert opening(plant.run("2027-02")) == opening(plant.run("2027-02")) == (40, [10])
    assert [each["superseded"] for each in api.get(f"{plant.path}/runs").json()["items"]] == [
        False,
        True,
        False,
    ]
    assert api.post(f"{plant.path}/runs", json={"start": "2027-01"}).status_code == 409


def test_runs_posted_together_follow_each_other(api):
    plant = Plant(api, dated({"demand": [60, 140, 100]}))
    plant.forecast(dict.fromkeys(MONTHS[3:9], 100))
    jobs = [api.post(f"{plant.path}/runs").json()["id"] for _ in range(4)]
    assert [api.result(job)["warm_start"]["job"] for job in jobs] == [None, *jobs[:-1]]


def test_a_run_without_forecast_fails_and_leaves_the_state_alone(api):
    plant = Plant(api, dated())
    plant.run()
    failed = plant.post("runs", {"start": "2027-03"})
    assert failed["state"] == "failed"
    assert "widgets in 2027-04 and 2027-05" in failed["error"]
    assert api.get(plant.path).json()["next_start"] == "2027-02"
    assert plant.run("2027-01")["status"] == "optimal"


def test_lists_stay_with_the_calendar_and_continue_with_a_warning(api):
    limits = {"hire": [1, 2, 3], "fire": [4, 4, 4], "idle": {"2027-04": 0}}
    plant = Plant(api, dated({"holding_cost": [7, 8, 9]}, limits=limits, fixed={"hire": [None, None, 1]}))
    plant.forecast({"2027-04": 100})
    plant.run()
    result = plant.run()
    assert result["scenario"]["limits"] == limits | {"hire": [2, 3, 3]}
    assert result["scenario"]["fixed"] == {"hire": [None, 1, None]}
    assert [each.split()[0] for each in result["warnings"]] == ["/products/0/holding_cost", "/limits/hire"]


def test_frozen_periods_keep_their_decisions_and_a_layoff_is_capped(api):
    product = {"demand": [100, 20, 50], "inventory_max": 0, "subcontract_cost": 99}
    plant = Plant(api, dated(product, {"fire_cost": 1, "hire_cost": 1}), frozen=3)
    assert plant.run()["plan"]["classes"][0]["fired"] == [0, 8, 0]
    plant.forecast(dict.fromkeys(MONTHS[1:4], 200))
    plant.post("actuals", {"period": "2027-01", "workers": {"staff": 6}})
    result = plant.run()
    assert result["scenario"]["fixed"] == {"hire": [0, 3, None], "fire": [4, 0, None]}
    assert result["plan"]["hired"] == [0, 3, 15]
    assert "stops at the planned headcount, 2" in result["warnings"][0]


def test_overtime_comes_before_hiring(api):
    plant = Plant(
        api,
        dated({"demand": [130] * 3}, {"overtime_fraction": 0.5, "hire_cost": 1}),
        overtime_before_hiring=2,
    )
    plant.forecast(dict.fromkeys(MONTHS[3:6], 130))
    assert [plant.run()["plan"]["hired"] for _ in range(3)] == [[0, 0, 3], [0, 3, 0], [3, 0, 0]]


def test_an_accepted_trial_carries_its_limits_criterion_and_explicit_goals(api):
    plant = Plant(api, dated({"demand": [60, 140, 100]}, {"overtime_fraction": 0.5}))
    plant.forecast({"2027-04": 100, "2027-05": 400})
    plant.run()
    edits = {
        "/goals/workforce_change": 2,
        "/goals/total_cost": None,
        "/goals/overtime_cost": None,
        "/limits/fire/1": 0,
    }
    plant.accept({"minimize": "inventory_cost", "set": edits})
    second = plant.run()
    assert (second["minimize"], second["scenario"]["goals"]) == ("inventory_cost", {"workforce_change": 2})
    assert second["scenario"]["limits"] == {"fire": [0, None, None]}
    assert opening(second)[0] == 20, "the accepted plan's stock, not the run's 40"
    third = plant.run()
    (goal,) = third["carried_goals"]
    assert goal["loosened_to"] == third["criteria"]["workforce_change"] > goal["goal"] == 2
    assert goal["cost"] == third["carried_goals_cost"] == third["criteria"]["inventory_cost"] > 0
    assert "loosened from 2" in third["warnings"][0]


def test_a_carried_limit_is_never_loosened(api):
    plant = Plant(api, dated())
    plant.forecast({"2027-04": 900})
    plant.run()
    plant.accept({"set": {"/limits/hire": 0, "/goals/idle_workers": 5}})
    result = plant.run()
    assert (result["status"], result["scenario"]["limits"]["hire"]) == ("infeasible", [0, 0, 0])
    api.delete(f"{plant.path}/carried")
    assert plant.run()["status"] == "optimal"


def test_a_trial_of_a_superseded_run_is_refused(api):
    plant = Plant(api, dated())
    plant.run()
    older = plant.job
    plant.run("2027-01")
    plant.job = older
    study = plant.study()
    refusal = study.try_to_accept(study.trial(set={"/limits/hire": 0}))
    assert (refusal.status_code, "superseded by run 2" in refusal.json()["detail"]) == (409, True)
    assert api.get(plant.path).json()["carried"] is api.get(study.path).json()["accepted"] is None


def test_a_plain_job_takes_basis_and_limits_from_an_earlier_one(api):
    first = api.submit(dated(limits={"hire": [1, 2, 3], "fire": 9}))
    later = dated(limits={"hire": [None, 7, None]}) | {"start": "2027-02"}
    result = api.post(f"/v1/jobs?warm_start={first}", json=later, headers=WAIT).json()["result"]
    assert result["scenario"]["limits"] == {"hire": [2, 7, 3], "fire": [9, 9, 9]}
    assert result["warm_start"] == {"job": first, "basis": True, "opening": None}
    assert api.post("/v1/jobs?warm_start=nothing", json=later).status_code == 404


def test_files_come_as_the_body_or_as_an_upload_and_all_or_nothing(api):
    scenario = json.loads((FILES / "scenario.json").read_text())
    right = [each["demand"] for each in scenario["products"]]
    plant = Plant(api, scenario | {"products": [each | {"demand": [1] * 6} for each in scenario["products"]]})
    path = f"{plant.path}/forecasts"
    assert api.post(path, data=(FILES / "refuse-unknown-product.csv").read_bytes()).status_code == 422
    assert demand(plant.run("2027-01")) == [1] * 6
    as_body = api.post(path, data=(FILES / "semicolons-decimal-commas.csv").read_bytes()).json()
    upload = api.post(
        path, files={"file": (FILES / "by-warehouse.csv").read_bytes()}, data={"source": "default"}
    )
    assert as_body["report"]["total_quantity"] == upload.json()["report"]["total_quantity"] == 10_030.5
    assert [each["demand"] for each in plant.run("2027-01")["scenario"]["products"]] == right


def test_item_codes_map_to_families(api):
    plant = Plant(api, dated(), item_map={"W-1": "widgets", "W-2": "widgets"})
    api.post(f"{plant.path}/forecasts", data="item,month,qty\nW-1,2027-01,3\nW-2,2027-01,4\n")
    assert demand(plant.run())[0] == 7


def test_results_come_as_csv_and_as_a_workbook(api):
    path = f"/v1/jobs/{api.ended(api.submit(small({'name': '=1+1'})))['id']}/result"
    as_csv = api.get(path, headers={"Accept": "text/csv"})
    assert ("text/csv" in as_csv.headers["Content-Type"], "'=1+1" in as_csv.text) == (True, True)
    workbook = CalamineWorkbook.from_filelike(io.BytesIO(api.get(f"{path}?format=xlsx").content))
    assert "=1+1" in [
        cell
        for name in workbook.sheet_names
        for row in workbook.get_sheet_by_name(name).to_python()
        for cell in row
    ]


@pytest.mark.parametrize(
    ("method", "part", "body", "pointer"),
    [
        ("PUT", "", {"scenario": small()}, "/scenario/start"),
        ("PUT", "", {"scenario": dated(), "frozen": 4}, "/frozen"),
        ("PUT", "", {"scenario": dated(), "item_map": {"a": "b"}}, "/item_map/a"),
        ("PUT", "", {"scenario": dated(), "schedule": {"cron": "0 0 31 2 *"}}, "/schedule/cron"),
        (
            "PUT",
            "",
            {"scenario": dated(), "schedule": {"cron": "0 0 1 * *", "timezone": "Mars"}},
            "/schedule/timezone",
        ),
        ("POST", "/actuals", {"period": "January"}, "/period"),
        ("POST", "/actuals", {"period": "2027-01", "workers": {"stuff": 1}}, "/workers/stuff"),
        (
            "POST",
            "/forecasts",
            {"rows": [{"product": "widgets", "period": "2027-01", "quantity": -1}]},
            "/rows/0/quantity",
        ),
        ("POST", "/runs", {"start": "2027-Q1"}, "/start"),
    ],
)
def test_bad_input_is_pointed_to(api, method, part, body, pointer):
    response = api.request(method, Plant(api, dated()).path + part, json=body)
    assert (response.status_code, [each["pointer"] for each in response.json()["errors"]]) == (422, [pointer])


def test_any_key_is_text_and_deleting_takes_the_runs_along(api):
    path = "/v1/plants/Werk%20K%C3%B6ln%23:1"
    assert [api.put(path, json={"scenario": dated()}).status_code for _ in range(2)] == [201, 200]
    assert api.get("/v1/plants?limit=1").json()["items"][0]["key"] == "Werk Köln#:1"
    jobs = {api.post(f"{path}/runs", headers={"Idempotency-Key": "once"}).json()["id"] for _ in range(2)}
    assert (len(jobs), api.delete(path).status_code) == (1, 204)
    assert [api.get(each).status_code for each in (path, f"/v1/jobs/{jobs.pop()}")] == [404, 404]

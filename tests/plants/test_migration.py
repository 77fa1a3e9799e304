"""`format-1-history` was written by the release that stored format 1, and is never made again.

Beside the backup is what that release answered, and what it went on to solve from the same store.
"""

import json

import pytest
from pytest import approx

from tests.support.plants import WAIT, warned
from tests.support.processes import Client, Service, mcapp
from tests.support.scenarios import ROOT

FIXTURES = ROOT / "tests" / "fixtures"
THEN = json.loads((FIXTURES / "format-1-history.json").read_text())


@pytest.fixture(scope="module")
def api(tmp_path_factory):
    folder = tmp_path_factory.mktemp("upgraded")
    assert mcapp("restore", FIXTURES / "format-1-history.backup", "--data", folder / "data").returncode == 0
    with Service(folder, worker_processes=1, quick_processes=0) as service:
        yield Client(service.url, THEN["key"])


def run(api, plant, **body):
    return api.post(f"/v1/plants/{plant}/runs", json=body, headers=WAIT).json()["result"]


def assert_as_then(result, then):
    scenario = result["scenario"]
    assert (scenario["start"], [each["demand"] for each in scenario["products"]]) == (
        then["start"],
        then["demand"],
    )
    opening = scenario["products"][0]["initial_inventory"], scenario["workforce"]["classes"][0]["initial"]
    assert opening == approx((then["stock"], then["workers"]))


def test_jobs_that_were_left_queued_solve_what_they_would_have(api):
    for job, then in THEN["queued runs"].items():
        assert_as_then(api.result(job), then)
    for job, criteria in THEN["queued trials"].items():
        assert api.result(job)["criteria"] == approx(criteria, abs=1e-5)


def test_a_plant_runs_on_with_the_same_demand_and_its_old_facts_can_be_taken_back(api):
    path = "/v1/plants/busy"
    versions = api.get(f"{path}/forecasts").json()["items"]
    then = THEN["answers"][f"{path}/forecasts"]["items"]
    assert [each["source"] for each in versions] == [each["source"] for each in then] == ["SAP", "sap", "SAP"]
    result = run(api, "busy")
    assert_as_then(result, THEN["next runs"]["busy"])
    assert warned(result, "'SAP' and 'sap'")

    correction = "item,month,qty\nP-200,2027-06,990"
    again = api.post(
        f"{path}/forecasts?source=SAP", data=correction, headers={"Idempotency-Key": "correction"}
    )
    assert again.json()["version"] == 3
    update = api.post(f"{path}/forecasts?source=SAP&mode=update", data="item,month,qty\nP-100,2027-07,900")
    assert warned(update.json(), "whole family", "pumps in 2027-07")
    for version in (2, 3):
        api.delete(f"{path}/forecasts/{version}")
    result = run(api, "busy", start="2027-05")
    assert (result["scenario"]["products"][0]["demand"][:3], result["warnings"][1:]) == (
        [1000, 1020, 900],
        [],
    )


def test_an_accepted_trial_of_format_1_outlives_its_study(api):
    for job in THEN["queued trials"]:
        api.ended(job)
    api.delete(THEN["study"])
    result = run(api, "kept")
    assert_as_then(result, THEN["next runs"]["kept"])
    assert result["warm_start"]["job"] == api.get("/v1/plants/kept").json()["carried"]["job"]
    assert (result["minimize"], result["scenario"]["limits"]["hire"]) == ("inventory_cost", [4] * 6)


def test_a_decision_whose_trial_was_lost_allows_no_extra_cost_and_says_so(api):
    result = run(api, "lost")
    assert_as_then(result, THEN["next runs"]["lost"])
    assert result["criteria"]["total_cost"] == approx(result["cheapest_total_cost"])
    assert warned(result, "lost with its study")

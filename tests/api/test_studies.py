import pytest
from pytest import approx

from tests.support.scenarios import case, endless, small

WAIT = {"Prefer": "wait=60"}
TABLE_IV = [
    ({"minimize": "workforce_cost"}, 893_500.00),
    ({"set": {"/goals/overtime_cost": 3}}, 893_500.00),
    ({"set": {"/goals/total_cost": 896_303.51}}, 893_497.25),
    ({"set": {"/goals/overtime_cost": 20}}, 893_481.67),
    ({"set": {"/goals/overtime_cost": 40}}, 893_463.33),
    ({"set": {"/goals/overtime_cost": 80}}, 893_444.84),
    ({"set": {"/goals/total_cost": 896_310}}, 893_426.67),
    ({"minimize": "inventory_cost"}, 2_798.00),
    ({"set": {"/goals/idle_workers": 1}}, 2_798.00),
    ({"set": {"/goals/overtime_cost": 81}}, 2_797.88),
]
TABLE_VII = [
    ({"/constraints/c1/max": 8}, -40, 0),
    ({"/constraints/c2/max": 8}, -40, 0),
    ({"/variables/x1/max": 1.1}, -42, 2),
    ({"/variables/x1/max": 1.2}, -44, 2),
    ({"/variables/x1/max": 1.4}, -48, 4),
    ({"/variables/x2/max": 1.4}, -56, 8),
    ({"/variables/x1/max": 1.6, "/variables/x2/max": 1.6}, -64, 4),
    ({"/constraints/c1/max": 10}, -64, 0),
]


class Study:
    def __init__(self, api, **body):
        response = api.post("/v1/studies", json=body)
        assert response.status_code == 201, response.text
        self.api, self.path = api, response.headers["Location"]

    def trial(self, **body):
        response = self.api.post(f"{self.path}/trials", json=body, headers=WAIT)
        assert response.status_code == 201, response.text
        return response.json()

    def result(self, number):
        return self.api.result(self.view()["trials"][number - 1]["job"])

    def view(self):
        return self.api.get(self.path).json()


def test_table_four_posted_all_at_once(api):
    study = Study(api, scenario=case("orrbeck"))
    numbers = [api.post(f"{study.path}/trials", json=body).json()["number"] for body, _ in TABLE_IV]
    assert numbers == list(range(2, 12))
    study.result(11)
    trials = [None, *study.view()["trials"]]
    assert [each["criteria"][each["minimize"]] for each in trials[2:]] == approx(
        [v for _, v in TABLE_IV], abs=0.005
    )
    assert [(trials[n]["promised_gain"], trials[n]["actual_gain"]) for n in (3, 10)] == [(0, 0), (0, 0)]
    for number in (4, 5, 6, 7, 8, 11):
        assert trials[number]["promised_gain"] == approx(trials[number]["actual_gain"], abs=1e-6)
    assert study.result(2)["prices"] == []
    assert {"/goals/overtime_cost", "/goals/total_cost"} in [
        set(b["paths"]) for b in study.result(2)["bottlenecks"]
    ]
    gains = {price["path"]: price["gain"] for price in study.result(4)["prices"]}
    assert gains["/goals/overtime_cost"] == approx(0.9167, abs=5e-5)


def test_table_seven_as_a_linear_problem(api):
    study = Study(api, scenario=case("redundancy"))
    assert (study.result(1)["values"], study.result(1)["prices"]) == ({"x1": 1, "x2": 1}, [])
    assert sorted(each["paths"] for each in study.result(1)["bottlenecks"]) == [
        ["/constraints/c1/max", "/variables/x2/max"],
        ["/constraints/c2/max", "/variables/x1/max"],
    ]
    for changes, value, promised in TABLE_VII:
        trial = study.trial(set=changes)
        assert (trial["criteria"]["z"], trial["promised_gain"]) == approx((value, promised))


def test_a_trial_starts_from_its_parents_basis(api):
    study = Study(api, scenario=case("holt"))
    study.trial(set={"/limits/idle/2027-03": 19})
    assert study.result(2)["stats"]["iterations"] < study.result(1)["stats"]["iterations"] / 2


def test_branches_keep_their_own_edits_and_can_be_compared(api):
    study = Study(api, scenario=case("orrbeck"))
    study.trial(minimize="inventory_cost", set={"/goals/total_cost": 900_000, "/goals/workforce_cost": None})
    third = study.trial(**{"from": 1, "set": {"/limits/hire/2": 7}})
    assert (third["from"], third["minimize"], third["goals"]["workforce_cost"]) == (1, "total_cost", 893_500)
    comparison = api.get(f"{study.path}/compare?a=3&b=2").json()
    assert {"path": "/limits/hire/2", "a": 7, "b": None} in comparison["scenario"]
    assert comparison["criteria"]["total_cost"] == approx({"a": 896_300, "b": 900_000, "change": 3700})
    assert sum(comparison["plan"]["cost"]) == approx(3700)


def test_an_infeasible_trial_is_kept_and_can_be_repaired_or_rebased(api):
    study = Study(api, scenario=case("holt"))
    assert study.trial(set={"/products/0/demand/3": 900})["status"] == "infeasible"
    assert api.post(f"{study.path}/accept", json={"trial": 2}).status_code == 409
    assert study.trial(set=study.result(2)["repair"])["status"] == "optimal"
    rebased = study.trial(**{"from": 2, "rebase": True})
    scenario = api.get(f"{study.path}/trials/4").json()["scenario"]
    assert (scenario["goals"], rebased["criteria"]) == ({}, approx(api.plan(scenario)["criteria"]))
    assert study.trial(minimize="overtime_cost")["goals"]["total_cost"] == rebased["criteria"]["total_cost"]
    assert (
        api.post(f"{study.path}/accept", json={"trial": 4}).json()["accepted"]
        == study.view()["accepted"]
        == 4
    )


@pytest.mark.parametrize(
    ("body", "pointer"),
    [
        ({"set": {"/limits/hire/3": 1}}, "/set/~1limits~1hire~13"),
        ({"set": {"/limits/hire/0": -1, "/name": "fine"}}, "/set/~1limits~1hire~10"),
        ({"set": {"/limit/hire": 1}}, "/set/~1limit~1hire"),
        ({"set": {"/limits/hier/0": 1}}, "/set/~1limits~1hier~10"),
        ({"set": {"/goals/overtime": None}}, "/set/~1goals~1overtime"),
        ({"set": {"/goals/total_cost": "x"}}, "/set/~1goals~1total_cost"),
        ({"set": {"/products/1/demand/0": 1}}, "/set/~1products~11~1demand~10"),
        ({"set": {"/products/0/name/x": 1}}, "/set/~1products~10~1name~1x"),
        ({"set": {"limits": 1}}, "/set/limits"),
        ({"scale": {"/products/*/demand": -1}}, "/scale/~1products~1*~1demand"),
        ({"scale": {"/products/*/demand": None}}, "/scale/~1products~1*~1demand"),
        ({"scale": {"/products/*/demand": 1e15}}, "/scale/~1products~1*~1demand"),
        ({"add": {"/products/*/price": 1}}, "/add/~1products~1*~1price"),
        ({"minimize": "joy"}, "/minimize"),
        ({"from": 2}, "/from"),
        ({"from": True}, "/from"),
    ],
)
def test_a_wrong_edit_is_refused_and_changes_nothing(api, body, pointer):
    study = Study(api, scenario=small())
    response = api.post(f"{study.path}/trials", json=body)
    assert (response.status_code, [each["pointer"] for each in response.json()["errors"]]) == (422, [pointer])
    assert len(study.view()["trials"]) == 1


def test_a_wrong_scenario_is_pointed_to_within_the_body(api):
    response = api.post("/v1/studies", json={"scenario": small({"demand": [-1]})})
    assert response.json()["errors"][0]["pointer"] == "/scenario/products/0/demand/0"
    assert api.post("/v1/studies", json={}).status_code == 422


def test_a_study_of_a_job_outlives_it_and_owns_its_own_jobs(api):
    job = api.ended(api.submit(case("holt")))
    study = Study(api, job=job["id"])
    api.delete(f"/v1/jobs/{job['id']}")
    assert study.result(1)["criteria"] == approx(job["result"]["criteria"])
    own = study.view()["trials"][0]["job"]
    assert api.get("/v1/studies?limit=1").json()["items"][0]["name"] == "holt"
    assert [api.delete(path).status_code for path in (f"/v1/jobs/{own}", study.path)] == [409, 204]
    assert [api.get(path).status_code for path in (f"/v1/jobs/{own}", study.path)] == [404, 404]


def test_a_trial_outlives_a_cancelled_parent(api):
    study = Study(api, scenario=endless())
    child = api.post(f"{study.path}/trials", json={"set": {"/rules": {"layoff_order": "free"}}}).json()
    assert child["state"] == "queued"
    api.post(f"/v1/jobs/{study.view()['trials'][0]['job']}/cancel")
    assert study.result(2)["status"] == "optimal"


def test_a_repeated_trial_is_made_once(api):
    study = Study(api, scenario=small())
    numbers = [
        api.post(f"{study.path}/trials", headers={"Idempotency-Key": "k"}).json()["number"] for _ in range(2)
    ]
    assert numbers == [2, 2]


@pytest.mark.parametrize("method", ["payoff", "priorities", "weighted", "minmax", "curve", "spread"])
def test_any_alternative_can_become_a_trial(api, method):
    study, names = Study(api, scenario=case("orrbeck")), ["inventory_cost", "workforce_cost"]
    job = api.post(
        f"{study.path}/alternatives", json={"method": method, "criteria": names}, headers=WAIT
    ).json()
    assert study.view()["alternatives"][0]["job"] == job["id"]
    point = job["result"]["points"][len(job["result"]["points"]) // 2]
    reached = study.trial(**point["trial"])["criteria"]
    assert [reached[name] for name in names] == approx([point["criteria"][name] for name in names], abs=1e-5)


def test_a_named_what_if_scales_the_scenario(api):
    study = Study(api, scenario=small({"demand": [60, 140, 100]}))
    trial = study.trial(name="Busy", scale={"/products/*/demand": 1.1}, rebase=True)
    assert (trial["name"], trial["scale"]) == ("Busy", {"/products/*/demand": 1.1})
    assert trial["criteria"] == approx(api.plan(small({"demand": [66, 154, 110]}))["criteria"])
    dearer = study.trial(minimize="inventory_cost", scale={"/goals/total_cost": 1.01})
    assert dearer["goals"]["total_cost"] == approx(1.01 * trial["criteria"]["total_cost"])
    assert "total_cost" not in dearer["automatic_goals"]
    following = api.get(f"{study.path}/trials/3").json()["next_goals"]
    assert following == dearer["goals"] | {"inventory_cost": dearer["criteria"]["inventory_cost"]}


def test_automatic_goals_are_blamed_only_if_there_is_a_plan_without_them(api):
    study = Study(api, scenario=small({"demand": [100, 100]}, limits={"workforce_max": 12}))
    study.trial(scale={"/products/*/demand": 1.1})
    by_goals = study.result(2)
    assert (by_goals["conflict"][-1]["path"], by_goals["shortfall"]) == ("/goals/workforce_cost", None)
    assert "A plan is possible" in by_goals["reason"]

    study.trial(**{"from": 1, "scale": {"/products/*/demand": 1.5}})
    by_limits = study.result(3)
    assert {each["path"].rpartition("/")[0] for each in by_limits["conflict"]} == {"/limits/workforce_max"}
    assert sum(each["units"] for each in by_limits["shortfall"]) == approx(60)
    assert by_limits["repair_steps"][0]["path"].startswith("/limits")
    assert study.trial(set=by_limits["repair"])["status"] == "optimal"


def test_a_goal_of_the_users_own_is_blamed_before_automatic_ones(api):
    study = Study(api, scenario=small({"demand": [100, 100]}))
    study.trial(minimize="inventory_cost", set={"/goals/total_cost": 1500})
    assert [each["path"] for each in study.result(2)["conflict"]] == ["/goals/total_cost"]


def test_accepting_records_who_when_and_why_and_lists_show_it(api):
    study = Study(api, scenario=small() | {"currency": "EUR"})
    second = study.trial(scale={"/products/0/demand": 2}, rebase=True)
    (listed,) = api.get("/v1/studies?limit=1").json()["items"]
    assert (listed["acceptance"], listed["criteria"], listed["currency"]) == (None, second["criteria"], "EUR")

    asked = {"trial": 1, "by": "Planning", "note": "The order is not firm.\nLook again in May."}
    acceptance = api.post(f"{study.path}/accept", json=asked).json()["acceptance"]
    assert acceptance.pop("at") >= study.view()["created_at"]
    assert acceptance == asked
    (listed,) = api.get("/v1/studies?limit=1").json()["items"]
    assert (listed["status"], listed["criteria"]) == ("optimal", study.result(1)["criteria"])
    assert api.post(f"{study.path}/accept", json={"trial": 2}).json()["acceptance"]["note"] is None


def test_a_study_is_renamed_with_its_jobs(api):
    study = Study(api, scenario=small())
    assert api.patch(study.path, json={"name": " "}).status_code == 422
    assert api.patch("/v1/studies/none", json={"name": "Spring"}).status_code == 404
    renamed = api.patch(study.path, json={"name": "Spring"}).json()
    assert renamed["name"] == api.ended(renamed["trials"][0]["job"])["name"] == "Spring"


def test_a_premium_that_is_taken_is_kept_by_the_next(api):
    study, names = Study(api, scenario=case("orrbeck")), ["inventory_cost", "workforce_cost"]

    def offers():
        asked = {"method": "premiums", "criteria": names, "shares": [0.001]}
        return api.post(f"{study.path}/alternatives", json=asked, headers=WAIT).json()["result"]["points"]

    _, less_stock, _ = offers()
    taken = study.trial(**less_stock["trial"])
    assert taken["criteria"] == approx(less_stock["criteria"], abs=1e-5)
    base, _, lower_payroll = offers()
    assert base["criteria"]["total_cost"] == approx(taken["criteria"]["total_cost"])
    assert lower_payroll["criteria"]["inventory_cost"] <= taken["criteria"]["inventory_cost"] + 1e-5
    assert lower_payroll["criteria"]["workforce_cost"] < taken["criteria"]["workforce_cost"]

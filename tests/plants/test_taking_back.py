import pytest

from tests.support.plants import ITEMS, WAIT, Plant, demand, opening, pump_plant, pumps

ROWS = {"rows": [{"product": "pumps", "period": "2027-03", "quantity": 5}]}


def test_a_withdrawn_forecast_stays_in_the_list_and_counts_for_nothing(api):
    plant = Plant(api, pumps(), item_map=ITEMS)
    plant.upload("P-100,2027-03,800", "P-200,2027-03,250")
    plant.upload("P-200,2027-03,9", "P-200,2027-04,9")
    plant.upload("P-200,2027-03,260", mode="update")
    assert [plant.delete(f"forecasts/{version}") for version in (2, 2, 4)] == [204, 204, 404]
    result = plant.run()
    assert (demand(result)[2:4], result["warnings"]) == ([1060, 1000], [])
    assert [each["withdrawn"] for each in plant.view("/forecasts")["items"]] == [False, True, False]


def test_cleared_actuals_leave_the_older_ones(api):
    plant = pump_plant(api)
    plant.run(), plant.run()
    plant.actuals("2027-01", inventory={"pumps": 260})
    plant.actuals("2027-02", inventory={"pumps": 9999})
    assert [plant.delete("actuals/2027-02") for _ in range(2)] == [204, 404]
    assert (opening(plant.run())[0], len(plant.view("/actuals")["items"])) == (260, 1)


def test_only_the_newest_standing_run_is_withdrawn_and_the_one_it_superseded_stands_again(api):
    plant, jobs = pump_plant(api), []
    for start in ("2027-01", "2027-02", "2027-02"):
        plant.run(start)
        jobs.append(plant.job["id"])
    assert [plant.delete(f"runs/{job}") for job in (*jobs, jobs[2], "none")] == [409, 409, 204, 409, 404]
    runs = plant.view("/runs")["items"]
    assert [(each["withdrawn"], each["superseded"]) for each in runs[:2]] == [(True, False), (False, False)]
    assert plant.view()["next_start"] == "2027-03"
    assert (plant.delete(f"runs/{jobs[1]}"), plant.view()["next_start"]) == (204, "2027-02")
    assert plant.run()["warm_start"]["job"] == jobs[0]


def test_a_withdrawn_run_takes_its_decision_along_and_brings_back_the_one_before(api):
    plant = pump_plant(api)
    plant.run()
    plant.accept({"set": {"/limits/hire": 1}})
    first = plant.view()["carried"]
    plant.run()
    study = plant.accept({"set": {"/limits/hire": 2}})
    plant.delete(f"runs/{plant.job['id']}")
    assert (plant.view()["carried"], api.get(study.path).json()["accepted"]) == (first, None)
    assert study.try_to_accept({"number": 2}).status_code == 409
    plant.run()
    plant.accept({"set": {"/limits/hire": 3}})
    plant.delete("carried")
    plant.delete(f"runs/{plant.job['id']}")
    assert plant.view()["carried"] is None


@pytest.mark.parametrize(
    ("part", "body", "identity"),
    [
        ("forecasts", ROWS, "version"),
        ("actuals", {"period": "2027-01", "idle": 1}, "period"),
        ("runs", {}, "id"),
    ],
)
def test_taking_back_and_deleting_free_idempotency_keys(api, part, body, identity):
    plant = Plant(api, pumps())

    def post():
        return api.post(f"{plant.path}/{part}", json=body, headers=WAIT | {"Idempotency-Key": "k"}).json()

    def standing():
        return sum(not each.get("withdrawn") for each in plant.view(f"/{part}")["items"])

    first = post()
    assert (post(), standing()) == (first, 1)
    assert (plant.delete(f"{part}/{first[identity]}"), standing()) == (204, 0)
    post()
    assert standing() == 1
    api.delete(plant.path)
    plant.put(pumps())
    post()
    assert standing() == 1


def test_a_plant_says_what_its_current_plan_does_not_know(api):
    plant, nothing = pump_plant(api), {"forecast": [], "actuals": [], "settings": False}
    assert plant.view("/news") == nothing
    plant.actuals("2027-01", inventory={"pumps": 5}, workers={"fitters": 10})
    plant.run("2027-03")
    plant.forecast({"2027-04": 1000, "2029-01": 7}, "pumps")
    plant.actuals("2027-03", inventory={"pumps": 1})
    assert plant.view("/news") == nothing
    version = plant.forecast({"2027-04": 900}, "pumps")["version"]
    plant.actuals("2027-02", inventory={"pumps": 9}, workers={"fitters": 10})
    plant.put(pumps(), frozen=1)
    assert plant.view("/news") == {"forecast": ["pumps"], "actuals": ["2027-02"], "settings": True}
    plant.delete(f"forecasts/{version}")
    plant.delete("actuals/2027-02")
    plant.put(pumps(name="Another name"))
    assert plant.view("/news") == nothing
    plant.delete("actuals/2027-01")
    assert plant.view("/news") == nothing | {"actuals": ["2027-01"]}

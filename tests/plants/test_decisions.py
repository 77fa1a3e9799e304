from pytest import approx

from tests.support.plants import MONTHS, opening, pump_plant, pumps, warned

SEASON = {"demand": [1000, 2600, 1400, 3000, 1200, 2400], "lost_sale_cost": 500}
ALL_FREE = {f"/goals/{name}": None for name in ("workforce_cost", "inventory_cost", "idle_workers")} | {
    f"/goals/{name}_cost": None for name in ("overtime", "subcontract", "shortage")
}


def cost(result):
    return result["criteria"]["total_cost"]


def test_a_trial_that_changed_nothing_is_no_licence_to_let_everyone_go(api):
    plant = pump_plant(api, pumps({"lost_sale_cost": 500}))
    assert plant.run()["cheapest_total_cost"] == 180_000
    plant.accept({"minimize": "workforce_cost"})
    for _ in range(2):
        result = plant.run()
        assert (result["minimize"], result["warnings"]) == ("workforce_cost", [])
        assert (cost(result), result["cheapest_total_cost"]) == approx((180_000, 180_000))
    assert cost(api.plan(result["scenario"])) == approx(180_000)
    assert len({cost(each) for each in plant.study().points(method="spread", count=3)}) == 3


def test_a_budget_is_carried_as_a_share(api):
    plant = pump_plant(api, pumps(SEASON))
    budget = 1.01 * cost(plant.run())
    plant.accept({"minimize": "workforce_cost", "set": ALL_FREE | {"/goals/total_cost": budget}})
    plant.actuals("2027-06", inventory={"pumps": 0}, workers={"fitters": 10})
    result = plant.run("2027-07")
    assert (cost(result), result["cheapest_total_cost"]) == approx((181_800, 180_000))


def test_of_a_point_only_the_trade_off_is_carried(api):
    plant = pump_plant(api, pumps(SEASON))
    cheapest, study = cost(plant.run()), plant.study()
    point = study.points(method="spread")[1]
    study.accept(study.trial(**point["trial"]))
    assert plant.view()["carried"]["goals"] == {}
    result = plant.run()
    assert cost(result) / result["cheapest_total_cost"] <= cost(point) / cheapest + 1e-9


def test_the_repair_of_an_automatic_goal_is_not_the_users(api):
    plant = pump_plant(api, pumps(SEASON))
    plant.run()
    study = plant.study()
    impossible = study.trial(minimize="workforce_change", set={"/goals/inventory_cost": 1})
    repair = api.result(study.trial(set={"/limits/hire": 1})["job"])["repair"]
    assert impossible["status"] == "infeasible"
    assert set(repair) - {"/goals/inventory_cost"}
    study.accept(study.trial(set=repair))
    assert set(plant.view()["carried"]["goals"]) == {"inventory_cost"}


def test_a_goal_that_a_run_loosened_is_carried_as_the_user_set_it(api):
    plant = pump_plant(api, pumps(limits={"hire": 0}))
    plant.run()
    plant.accept({"set": {"/goals/overtime_cost": 100}})
    plant.forecast({"2027-02": 1200}, "pumps")
    assert plant.run()["carried_goals"][0]["loosened_to"] == approx(9000)
    plant.accept({"minimize": "inventory_cost"})
    assert plant.view()["carried"]["goals"] == {"overtime_cost": 100}


def test_a_goal_of_the_users_may_force_a_dearer_plan_and_says_so(api):
    plant = pump_plant(api, pumps({"lost_sale_cost": 500}))
    plant.run()
    plant.accept({"minimize": "workforce_cost", "set": {"/goals/workforce_change": 0}})
    plant.forecast(dict.fromkeys(MONTHS[1:7], 1100), "pumps")
    result = plant.run()
    assert cost(result) == approx(180_000 + 600 * 45), "the cheapest plan within the goal"
    assert cost(result) > result["cheapest_total_cost"]
    assert warned(result, "workforce_change", "forces a total cost of 207,000")


def test_an_accepted_trial_outlives_its_study_and_goes_with_the_plant(api):
    plant = pump_plant(api)
    plant.run()
    study = plant.accept({"rebase": True, "set": {"/products/0/inventory_min/0": 150}})
    api.delete(study.path)
    job = plant.view()["carried"]["job"]
    result = plant.run()
    assert (opening(result)[0], result["warm_start"]["job"]) == (150, job)
    assert warned(result, "/products/0/inventory_min/0", "not carried")
    assert (api.job(job)["state"], plant.view("/runs")["items"][1]["accepted"]) == ("succeeded", job)
    api.delete(plant.path)
    assert api.get(f"/v1/jobs/{job}").status_code == 404


def test_the_repair_of_an_infeasible_run_can_be_accepted(api):
    plant = pump_plant(api, pumps({"demand": [1500] * 6}, limits={"hire": 0}))
    failed = plant.run()
    assert (failed["status"], plant.view()["next_start"]) == ("infeasible", "2027-01")
    plant.accept({"set": failed["repair"]})
    assert plant.view()["next_start"] == "2027-02"
    result = plant.run()
    assert (result["status"], opening(result)[1]) == ("optimal", [approx(12.5)])


def test_accepting_after_a_later_run_says_why_it_cannot_take_effect(api):
    plant = pump_plant(api)
    plant.run()
    study = plant.study()
    trial = study.trial(set={"/limits/hire": 1})
    moved = study.trial(set={"/start": "2027-02"})
    assert study.try_to_accept(moved).status_code == 409
    plant.run()
    refusal = study.try_to_accept(trial)
    assert (refusal.status_code, plant.job["id"] in refusal.json()["detail"]) == (409, True)
    plant.delete(f"runs/{plant.job['id']}")
    study.accept(trial)
    assert plant.run()["scenario"]["limits"]["hire"] == [1] * 6


def test_where_there_are_prices_the_trade_off_is_in_profit(api):
    selling = pumps({"price": 50, "sales_min": 0})
    plant = pump_plant(api, selling)
    assert plant.run()["best_profit"] == 120_000
    plant.accept({"minimize": "workforce_cost", "set": {"/goals/profit": 118_200}})
    plant.actuals("2027-01", inventory={"pumps": 0}, workers={"fitters": 10})
    plant.forecast(dict.fromkeys(MONTHS[1:7], 2000), "pumps")
    result = plant.run()
    assert result["cheapest_total_cost"] == 25_000, "to sell nothing"
    assert result["best_profit"] - result["criteria"]["profit"] == approx(0.01 * 375_000)
    plant.accept({"maximize": "revenue"})
    assert (plant.view()["carried"]["maximize"], plant.run()["maximize"]) == ("revenue", "revenue")
    plant.put(pumps())
    result = plant.run()
    assert (result["minimize"], warned(result, "no profit and revenue")) == ("total_cost", True)

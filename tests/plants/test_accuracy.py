from pytest import approx

from tests.support.plants import MONTHS, pump_plant, pumps


def test_actual_demand_is_set_against_what_each_standing_run_used(api):
    plant = pump_plant(api)
    plant.run()
    for february in (5000, 1200):
        plant.forecast({"2027-02": february}, "pumps")
        plant.run("2027-02")
    assert plant.view("/accuracy") == {"items": []}
    plant.forecast({"2027-01": 1}, "pumps")
    plant.actuals("2027-01", demand={"pumps": 1100})
    plant.actuals("2027-02", demand={"pumps": 900})
    plant.actuals("2027-03", demand={"pumps": 0})
    plant.put(pumps({"name": "Pumps"}))
    first, second, third = plant.view("/accuracy")["items"]
    expected = {"product": "Pumps", "lag": 0, "count": 2, "bias": 0.1, "wape": 0.2, "sd": 50_000**0.5}
    assert first == approx(expected)
    assert (second["count"], second["bias"]) == (2, approx(1100 / 900))
    assert third == {"product": "Pumps", "lag": 2, "count": 1, "bias": None, "wape": None, "sd": 1000}


def test_a_plant_learns_its_error_from_six_periods_and_forgets_it_after_24(api):
    plant = pump_plant(
        api, pumps({"demand_sd": 7, "backlog_cost": 40}, options={"prices": False}), learn_error=True
    )
    used = []
    for label, error in zip(MONTHS, [300, 0, 0, 0, 0, 0, 0], strict=False):
        used.append(plant.run()["scenario"]["products"][0]["demand_sd"])
        plant.actuals(label, demand={"pumps": 1000 + error}, inventory={"pumps": 0}, workers={"fitters": 10})
    assert used == approx([7] * 6 + [(300**2 / 6) ** 0.5])
    later = [plant.run(start)["scenario"]["products"][0]["demand_sd"] for start in MONTHS[24:27]]
    assert later == approx([(300**2 / 7) ** 0.5, 0, 7])

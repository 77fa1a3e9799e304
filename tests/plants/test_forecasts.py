import pytest

from tests.support.plants import ITEMS, Plant, demand, pumps, warned

MARCH = ("P-100,2027-03,800", "P-200,2027-03,250")


@pytest.fixture
def plant(api):
    return Plant(api, pumps(), item_map=ITEMS)


def march(plant):
    return demand(plant.run("2027-01"))[2]


def test_an_update_replaces_only_its_items(plant):
    assert plant.upload(*MARCH)["report"]["warnings"] == []
    assert plant.upload("P-200,2027-03,260", mode="update")["report"]["warnings"] == []
    assert (march(plant), plant.job["result"]["warnings"]) == (1060, [])
    first = plant.view("/forecasts/1")
    assert first["quantities"] == {"pumps": {"2027-03": 1050}}
    assert first["items"] == {"P-100": {"2027-03": 800}, "P-200": {"2027-03": 250}}


def test_an_item_that_drops_out_is_warned_of_even_if_the_file_comes_twice(plant):
    plant.upload(*MARCH)
    for _ in range(2):
        assert warned(plant.upload("P-200,2027-03,260"), "P-100", "mode=update")
    assert (march(plant), warned(plant.job["result"], "P-100 in 2027-03", "mode=update")) == (260, True)
    assert warned(plant.view("/forecasts/2"), "P-100")
    plant.upload("P-100,2027-03,0", mode="update")
    assert plant.run("2027-01")["warnings"] == []


@pytest.mark.parametrize("mode", ["update", "replace"])
def test_a_whole_family_gives_way_to_a_newer_item(plant, mode):
    plant.upload("pumps,2027-03,900")
    assert warned(plant.upload("P-200,2027-03,800", mode=mode), "whole family", "pumps in 2027-03")
    assert march(plant) == 800


@pytest.mark.parametrize(("earlier", "kept"), [("pumps,2027-04,1234", 1234), ("pumps,2027-06,1", 1000)])
@pytest.mark.parametrize("step", [1, 7])
def test_a_part_of_a_month_does_not_replace_the_month(plant, step, earlier, kept):
    plant.upload(earlier)
    days = [f"2027-03-{day:02}" for day in range(1, 32)] + [f"2027-04-{day:02}" for day in range(1, 13)]
    answer = plant.upload(*(f"pumps,{day},30" for day in days[::step]))
    result = plant.run("2027-01")
    assert (demand(result)[3], warned(answer, "2027-04"), warned(result, "2027-04")) == (kept, True, True)
    assert demand(result)[2] != 1000


def test_a_source_is_one_whatever_its_case_and_a_new_one_that_overlaps_is_warned_of(plant):
    plant.upload("pumps,2027-03,900", source="SAP")
    again = plant.upload("pumps,2027-03,950", source="sap ")
    assert (again["source"], again["report"]["warnings"], march(plant)) == ("SAP", [], 950)
    assert warned(plant.upload("pumps,2027-03,50", source="{Sales}"), "'{Sales}' overlaps 'SAP' in 2027-03")
    assert plant.upload("pumps,2027-03,60", source="{sales}")["report"]["warnings"] == []
    assert march(plant) == 1010


def test_an_upload_tells_its_effect_and_a_dry_run_stores_nothing(plant):
    lines = "item,date,quantity\npumps,2027-03,2000\npumps,2027-04,700"
    dry = plant.api.post(f"{plant.path}/forecasts?dry_run=true", data=lines)
    assert (dry.status_code, plant.view("/forecasts")["items"], march(plant)) == (200, [], 1000)
    real = plant.api.post(f"{plant.path}/forecasts", data=lines)
    assert (real.status_code, real.json() | {"created_at": 0}) == (201, dry.json() | {"created_at": 0})
    assert real.json()["effect"] == [{"product": "pumps", "before": 2000, "after": 2700}]
    assert warned(real.json(), "over a third", "pumps from 2,000 to 2,700")
    assert plant.upload("pumps,2027-04,900")["report"]["warnings"] == []
    assert plant.upload("pumps,2027-09,900")["report"]["warnings"] == [], "a first figure is no change"


def test_items_count_in_the_family_that_they_belong_to_today(api):
    scenario = pumps()
    scenario["products"].append({"name": "valves", "demand": [0] * 6})
    plant = Plant(api, scenario, item_map=ITEMS)
    plant.upload(*MARCH)
    plant.put(scenario, item_map=ITEMS | {"P-200": "valves"})
    assert [each["demand"][2] for each in plant.run()["scenario"]["products"]] == [800, 250]


def test_a_plant_remembers_the_file_options_of_a_source(plant):
    def posted(day, **query):
        data = f"item,date,quantity\npumps,{day},900"
        return plant.api.post(f"{plant.path}/forecasts", data=data, params=query)

    assert posted("02/03/2027", source="SAP").status_code == 422
    first = posted("02/03/2027", source="SAP", date_order="dmy").json()
    second = posted("04/05/2027", source="sap").json()
    assert (second["report"]["first_period"], second["options"]) == ("2027-05", {"date_order": "dmy"})
    assert plant.view()["file_options"] == {"SAP": {"date_order": "dmy"}}
    assert posted("04/05/2027", source="other").status_code == 422
    assert posted("04/05/2027", source="SAP", forget="true").status_code == 422
    plant.delete(f"forecasts/{first['version']}")
    assert plant.view()["file_options"] == {}


def test_remembered_options_do_not_get_another_kind_of_file_refused(plant):
    plant.upload("pumps,2027-03,900,1", header="item,date,plan,old", quantity_column="plan")
    assert plant.upload("pumps,2027-03,800")["options"] == {}
    plant.forecast({"2027-04": 5}, "pumps")
    assert plant.upload("pumps,2027-03,700,1", header="item,date,plan,old")["effect"][0]["after"] == 700

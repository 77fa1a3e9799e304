"""What lists say of cost and status, and renaming."""

import uuid

from tests.support.scenarios import case


def listed(api, path, **wanted):
    items = api.get(path).json()["items"]
    return next(each for each in items if wanted.items() <= each.items())


def test_a_job_is_listed_with_its_cost_under_its_new_name(api):
    job = api.submit(case("orrbeck") | {"currency": "GBP"})
    api.ended(job)
    assert api.patch(f"/v1/jobs/{job}", json={"name": "Spring"}).json()["name"] == "Spring"
    entry = listed(api, "/v1/jobs", id=job)
    assert (entry["name"], entry["status"], entry["currency"]) == ("Spring", "optimal", "GBP")
    assert round(entry["criteria"]["total_cost"]) == 896_300
    assert api.patch(f"/v1/jobs/{job}", json={"name": " "}).status_code == 422
    api.delete(f"/v1/jobs/{job}")
    assert api.patch(f"/v1/jobs/{job}", json={"name": "Back"}).status_code == 404


def test_a_renamed_plant_keeps_its_key_and_settings(api):
    key = uuid.uuid4().hex
    settings = {"scenario": case("orrbeck") | {"currency": "EUR"}, "frozen": 2}
    before = api.put(f"/v1/plants/{key}", json=settings).json()
    after = api.patch(f"/v1/plants/{key}", json={"name": "Leeds"}).json()
    assert after == before | {"name": "Leeds", "scenario": before["scenario"] | {"name": "Leeds"}}
    assert listed(api, "/v1/plants", key=key, name="Leeds")["currency"] == "EUR"
    run = api.post(f"/v1/plants/{key}/runs", json={}).json()["id"]
    assert api.ended(run)["currency"] == "EUR"
    api.delete(f"/v1/plants/{key}")
    assert api.patch(f"/v1/plants/{key}", json={"name": "Back"}).status_code == 404

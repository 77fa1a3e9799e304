from tests.support.scenarios import case

SHORT = {"products": [{"name": "a", "demand": [5, 30], "production_max": 10}]}


def test_alerts_come_as_json(api):
    job = api.ended(api.submit(SHORT))
    alerts = api.get(f"/v1/jobs/{job['id']}/alerts").json()["items"]
    assert [(each["kind"], each["name"], each["amount"]) for each in alerts] == [("shortfall", "a", 15)]


def test_the_report_comes_only_when_it_is_named(api):
    path = f"/v1/jobs/{api.ended(api.submit(SHORT))['id']}/result"
    assert "cannot be met" in api.get(path, params={"format": "html"}).text
    assert api.get(path, headers={"Accept": "text/html, */*; q=.2"}).json()["status"] == "infeasible"


def test_the_report_of_an_accepted_trial_says_so(api):
    study = api.post("/v1/studies", json={"scenario": case("orrbeck")}, headers={"Prefer": "wait=30"}).json()
    path = f"/v1/jobs/{study['trials'][0]['job']}/result?format=html"
    assert "has not been accepted" in api.get(path, headers={"Prefer": "wait=30"}).text
    assert api.post(
        f"/v1/studies/{study['id']}/accept", json={"trial": 1, "by": "the board", "note": "Steadier"}
    ).ok
    assert all(each in api.get(path).text for each in ("Accepted by the board on ", "Steadier"))
    other = api.post(f"/v1/studies/{study['id']}/trials", json={}, headers={"Prefer": "wait=30"}).json()
    assert "has not been accepted" in api.get(f"/v1/jobs/{other['job']}/result?format=html").text

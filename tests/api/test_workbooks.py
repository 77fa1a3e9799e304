import json

from service.files.scenarios.documents import read_document
from tests.files.scenarios.books import FILES, LEEDS, Book
from tests.support.scenarios import case

WAIT = {"Prefer": "wait=30"}


def test_a_workbook_is_planned_and_given_back(api):
    workbook = api.post("/v1/scenarios/workbook", json=LEEDS).content
    job = api.post("/v1/jobs", data=workbook, headers=WAIT).json()
    assert job["result"]["criteria"] == api.plan(LEEDS)["criteria"]
    given = api.get(f"/v1/jobs/{job['id']}/scenario", params={"format": "xlsx"})
    assert read_document(given.content).document == LEEDS


def test_a_job_says_what_was_not_read_in_its_workbook(api):
    job = api.post("/v1/jobs", data=Book(Book.of_leeds(), Scratch=[[1]]).saved(), headers=WAIT).json()
    assert [each[:15] for each in job["file_warnings"]] == ["Sheet 'Scratch'"]


def test_a_linear_problem_has_no_workbook(api):
    job = api.post("/v1/jobs", json=case("redundancy"), headers=WAIT).json()
    assert api.get(f"/v1/jobs/{job['id']}/scenario", params={"format": "xlsx"}).status_code == 409


def test_faults_have_both_their_pointer_and_their_cell(api):
    workbook = Book.of_leeds().put("Demand", "Valves", "2027-02", -5).saved()
    refused = api.post("/v1/jobs", data=workbook).json()["errors"]
    assert [(x["pointer"], x["detail"][:23]) for x in refused] == [
        ("/products/1/demand/1", "sheet 'Demand', cell C6")
    ]
    assert api.post("/v1/scenarios/read", files={"scenario": workbook}).json()["errors"] == refused


def test_the_template_is_read(api):
    template = api.get("/v1/scenarios/template", params={"start": "2028-Q1", "periods": 3}).content
    draft = api.post("/v1/scenarios/read", files={"scenario": template}).json()
    assert (draft["scenario"]["start"], draft["errors"], draft["warnings"]) == ("2028-Q1", [], [])
    assert api.get("/v1/scenarios/template", params={"start": "soon"}).status_code == 422


def test_a_workbook_of_the_user_s_own_is_matched_and_then_read(api):
    files = {"scenario": (FILES / "own-workbook.xlsx").read_bytes()}
    assert api.post("/v1/scenarios/read", files=files).json()["needs_matching"]
    matching = api.post("/v1/scenarios/match", files=files).json()
    assert matching["sheets"][0]["columns"][1] == {
        "column": "B",
        "heading": "2027-01-01",
        "samples": ["720", "1920", "480"],
        "period": "2027-01",
    }
    draft = api.post(
        "/v1/scenarios/read", files=files, data={"mapping": json.dumps(matching["mapping"])}
    ).json()
    assert draft["scenario"]["products"] == LEEDS["products"]
    assert [x["pointer"] for x in draft["errors"]] == [
        "/workforce/classes/0/initial",
        "/workforce/classes/0/wage",
    ]


def test_actuals_that_were_read_can_be_posted(api):
    assert api.put("/v1/plants/from-a-file", json={"scenario": LEEDS}).ok
    query = {"plant": "from-a-file", "period": "2027-01"}
    draft = api.post("/v1/actuals/read", params=query, data=b"Product,Stock\npumps,480\n").json()
    assert api.post("/v1/plants/from-a-file/actuals", json=draft["actuals"]).json()["inventory"] == {
        "Pumps": 480
    }
    wrong = api.post("/v1/actuals/read", params=query, files={"actuals": b"Product,Stock\nPumps,-1\n"}).json()
    assert wrong["errors"][0]["detail"].startswith("cell B2: expected a number from 0")
    api.delete("/v1/plants/from-a-file")

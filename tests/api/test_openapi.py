import re
from pathlib import Path

import jsonschema
import openapi_spec_validator

from tests.support.scenarios import random_scenario


def test_the_document_is_valid_and_its_example_solves(api):
    document = api.get("/openapi.json").json()
    openapi_spec_validator.validate(document)
    example = document["paths"]["/v1/jobs"]["post"]["requestBody"]["content"]["application/json"]["example"]
    assert api.plan(example)["status"] == "optimal"


def test_real_scenarios_and_answers_match_their_schemas(api):
    components = {"components": api.get("/openapi.json").json()["components"]}
    for scenario in map(random_scenario, range(6)):
        for name, instance in (("Scenario", scenario), ("Job", api.ended(api.submit(scenario)))):
            validator = jsonschema.Draft202012Validator(components | {"$ref": f"#/components/schemas/{name}"})
            assert list(validator.iter_errors(instance)) == []


def test_the_docs_page_needs_no_other_host(api):
    page = api.get("/docs").text
    links = re.findall(r'(?:src|href)="([^"]+)"', page)
    assert len(links) >= 3
    assert all(api.get("/" + link.lstrip("/")).ok for link in links)
    assert '"validatorUrl": null' in page


def test_no_api_process_has_loaded_a_solver(service):
    service.client.plan(random_scenario(1))

    def has_solver(process):
        return "ortools" in Path(f"/proc/{process.pid}/maps").read_text()

    if Path("/proc").is_dir():
        assert has_solver(service.part("worker"))
        assert not any(map(has_solver, [service.part("api"), *service.part("api").children()]))

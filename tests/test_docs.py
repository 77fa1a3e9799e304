import json
import re

import pytest

from schemas.scenario import Scenario
from tests.support.processes import mcapp
from tests.support.scenarios import EXAMPLES, ROOT, solved

PAGES = [ROOT / "README.md", *sorted((ROOT / "docs").glob("*.md")), ROOT / "examples" / "README.md"]


def test_the_example_scenario_costs_what_the_page_says():
    page = (ROOT / "docs" / "scenario.md").read_text()
    result = solved(json.loads(re.search(r"```json\n(.*?)```", page, re.DOTALL)[1]))
    assert f"This one costs {result.criteria['total_cost']:,.0f}:" in page


def test_every_field_of_a_scenario_is_documented():
    page, schema = (ROOT / "docs" / "scenario.md").read_text(), Scenario.model_json_schema()
    fields = {name for model in (schema, *schema["$defs"].values()) for name in model.get("properties", ())}
    assert [name for name in fields if not re.search(rf"[`.]{name}[`.\[]", page)] == []


@pytest.mark.parametrize("page", PAGES, ids=lambda page: page.name)
def test_links_lead_somewhere(page):
    for path, anchor in re.findall(r"\]\((?!http)([^)#]*)#?([^)]*)\)", page.read_text()):
        target = page.parent / path if path else page
        assert target.exists(), path
        if anchor:
            headings = re.findall(r"^#+ (.*)", target.read_text(), re.MULTILINE)
            assert anchor in [re.sub(r"[^\w-]", "", each.lower().replace(" ", "-")) for each in headings]


def test_the_guide_shows_what_the_terminal_prints():
    blocks = "".join(re.findall(r"```text\n(.*?)```", (ROOT / "docs" / "guide.md").read_text(), re.DOTALL))
    typed = re.findall(r"^trial \d+> (.*)", blocks, re.MULTILINE)
    output = mcapp("study", EXAMPLES / "orrbeck.json", stdin="\n".join(typed)).stdout
    shown = [line for line in blocks.splitlines() if not line.startswith("trial ")]
    assert len(typed) > 4
    assert [line for line in shown if line not in output] == []

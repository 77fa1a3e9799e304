import json
import re

import pytest

from tests.support.processes import mcapp
from tests.support.scenarios import EXAMPLES, ROOT, solved

PAGES = [ROOT / "README.md", *sorted((ROOT / "docs").glob("*.md")), ROOT / "examples" / "README.md"]


SCENARIOS = re.findall(
    r"([\d,]+):\n\n```json\n(.*?)```", (ROOT / "docs" / "scenario.md").read_text(), re.DOTALL
)


@pytest.mark.parametrize(("figure", "text"), SCENARIOS, ids=[figure for figure, _ in SCENARIOS])
def test_each_example_scenario_comes_to_what_the_page_says(figure, text):
    result = solved(json.loads(text))
    assert (f"{result.criteria[result.criterion]:,.0f}", result.warnings) == (figure, [])


def test_every_example_scenario_has_its_figure():
    assert len(SCENARIOS) == (ROOT / "docs" / "scenario.md").read_text().count("```json")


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

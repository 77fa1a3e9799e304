import json
import os
import re
import subprocess
import zipfile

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


def test_the_integration_guide_runs(api, tmp_path):
    script = "".join(
        re.findall(r"```sh\n(.*?)```", (ROOT / "docs" / "integration.md").read_text(), re.DOTALL)
    )
    environment = {"PATH": os.environ["PATH"], "URL": api.url}
    run = subprocess.run(
        ["bash", "-ec", script], cwd=tmp_path, env=environment, capture_output=True, text=True
    )
    assert run.returncode == 0, run.stdout + run.stderr
    job = json.loads((tmp_path / "run.json").read_text())
    product = job["result"]["scenario"]["products"][0]
    assert (job["result"]["status"], product["demand"], product["initial_inventory"]) == (
        "optimal",
        [1400, 1050, 1250],
        260,
    )
    assert json.loads(run.stdout.splitlines()[-1])["items"][0]["job"] == job["id"]
    assert zipfile.is_zipfile(tmp_path / "plan.xlsx")

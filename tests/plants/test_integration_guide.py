import json
import os
import re
import subprocess
import zipfile

from pytest import approx

from tests.support.plants import demand, opening
from tests.support.scenarios import ROOT


def test_the_guide_plans_each_month_before_it_closes_the_last(api, tmp_path):
    blocks = re.findall(r"```sh\n(.*?)```", (ROOT / "docs" / "integration.md").read_text(), re.DOTALL)
    environment = {"PATH": os.environ["PATH"], "URL": api.url}
    run = subprocess.run(
        ["bash", "-ec", "".join(blocks)], cwd=tmp_path, env=environment, capture_output=True, text=True
    )
    assert run.returncode == 0, run.stdout + run.stderr
    jobs = [json.loads((tmp_path / f"2027-0{month}.json").read_text()) for month in (1, 2, 3, 4)]
    _, february, march, april = results = [job["result"] for job in jobs]
    assert [(each["status"], each["warnings"]) for each in results] == [("optimal", [])] * 4
    assert (opening(february), opening(march), demand(march)) == ((0, [10]), (260, [8]), [1060, 1000, 200])
    assert opening(april)[0] == approx(march["plan"]["products"][0]["inventory"][0] + 50)
    as_of = april["warm_start"]["opening"]["as_of"]
    assert (as_of["inventory"], as_of["workers"]) == ({"pumps": "2027-02"}, {"fitters": "2027-01"})
    assert json.loads((tmp_path / "accuracy.json").read_text())["items"][0]["count"] == 2
    assert json.loads(run.stdout.splitlines()[-1])["items"][0]["job"] == jobs[-1]["id"]
    assert zipfile.is_zipfile(tmp_path / "plan.xlsx")

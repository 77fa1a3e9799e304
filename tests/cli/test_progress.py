import json
import os
import pty
import re
import subprocess

from tests.support.processes import MCAPP
from tests.support.scenarios import endless


def test_a_terminal_shows_the_stage_and_the_gap_of_a_long_search(tmp_path):
    path = tmp_path / "plant.json"
    path.write_text(json.dumps(endless() | {"options": {"time_limit": 80}}))
    screen, terminal = pty.openpty()
    with subprocess.Popen([MCAPP, "solve", path], stderr=terminal, stdout=subprocess.DEVNULL) as process:
        os.close(terminal)
        shown = ""
        try:
            while "best possible" not in shown:
                shown += os.read(screen, 1000).decode()
        finally:
            process.kill()
            os.close(screen)
    assert re.search(r"\d+ s: searching; the best plan so far is within [\d.]+% of the best possible", shown)

import json

from tests.support.processes import mcapp
from tests.support.scenarios import EXAMPLES, small


def study(*commands):
    run = mcapp("study", EXAMPLES / "orrbeck.json", stdin="\n".join(commands) + "\n")
    assert (run.returncode, run.stderr) == (0, "")
    return run.stdout


def test_the_loop_ends_with_a_scenario_that_gives_the_accepted_plan(tmp_path):
    saved = tmp_path / "accepted.json"
    output = study(
        "improve workforce_cost",
        "set /goals/overtime_cost 3",
        "loosen 1",
        "trials",
        "compare 1 4",
        f"accept {saved}",
    )
    assert "pay only when loosened together" in output
    assert "Promised gain: 2.75.  Actual gain: 2.75." in output
    assert "workforce cost 893,497.25" in mcapp("solve", saved).stdout


def test_mistakes_are_explained_and_the_loop_goes_on():
    output = study(
        "imporve x", "improve joy", "set /limits/hire/9 1", "loosen 4", "back 7", "take 1", "set '", "repair"
    )
    for words in (
        "did you mean 'improve'",
        "name of a criterion",
        "from 0 to 5",
        "from 1 to 1",
        "needs no repair",
    ):
        assert words in output


def test_alternatives_and_repairs_become_trials():
    output = study(
        "curve inventory_cost total_cost",
        "take 1",
        "back 1",
        "set /limits/hire 0",
        "repair",
        "baselines",
        "back 1",
        "whatif demand +5%",
        "premiums inventory_cost",
    )
    for words in (
        "Trial 2: optimal",
        "Trial 3: infeasible",
        "Trial 4: optimal",
        "2. chase",
        "Trial 5: optimal",
        "2. Less inventory cost for up to 0.1% more",
    ):
        assert words in output


def test_solve_prints_prices_repairs_and_baselines():
    assert "required at the end saves" in mcapp("solve", EXAMPLES / "red-tomato.json").stdout
    assert "3. level" in mcapp("solve", "--baselines", EXAMPLES / "holt.json").stdout
    impossible = mcapp("solve", "-", stdin=json.dumps(small({"demand": [100]}, limits={"workforce_max": 9})))
    assert "Raise the largest workforce in period 1 from 9 to 10 workers." in impossible.stdout
    assert "At least 10 units of demand cannot be met\n  1. 10 of widgets in period 1" in impossible.stdout

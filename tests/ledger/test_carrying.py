import pytest

from ledger.carrying import Accepted, TrialStep, users_goals

COST, STOCK, IDLE = (f"/goals/{name}" for name in ("total_cost", "inventory_cost", "idle_workers"))
POINT = {COST: 5123.4, STOCK: 80.5, IDLE: 0}


def repair(level, parent_goal):
    return TrialStep(
        {STOCK: level}, parent_goals={"inventory_cost": parent_goal}, parent_repair={STOCK: level}
    )


@pytest.mark.parametrize(
    ("steps", "carried"),
    [
        ([TrialStep(POINT)], {}),
        ([TrialStep({IDLE: 0})], {"idle_workers": 0}),
        ([TrialStep(POINT | {COST: "5200"})], {"total_cost": 5200}),
        ([TrialStep({STOCK: 100}), TrialStep(POINT)], {"inventory_cost": 100}),
        ([TrialStep({STOCK: 50}), TrialStep(POINT)], {}),
        ([repair(70, parent_goal=33)], {}),
        ([TrialStep({STOCK: 50}), repair(70, parent_goal=50)], {"inventory_cost": 70}),
        ([TrialStep({STOCK: 50}), repair(70, parent_goal=33)], {"inventory_cost": 50}),
        ([TrialStep({STOCK: 50}), TrialStep({IDLE: 1}, rebase=True)], {"idle_workers": 1}),
        ([TrialStep({STOCK: 50}), TrialStep({"/goals": {"idle_workers": 2}})], {"idle_workers": 2}),
    ],
)
def test_only_the_goals_that_the_user_chose_are_carried(steps, carried):
    assert users_goals({}, Accepted("study", 2, "job", {}, {}, steps, [POINT])) == carried


@pytest.mark.parametrize(("edits", "level"), [({}, 10), ({STOCK: 90}, 10), (POINT, 10), ({STOCK: 95}, 95)])
def test_a_goal_that_the_run_loosened_stays_as_asked_unless_the_user_changes_it(edits, level):
    trial = Accepted("study", 2, "job", {}, {"inventory_cost": 90}, [TrialStep(edits)], [POINT])
    assert users_goals({"inventory_cost": 10}, trial) == {"inventory_cost": level}

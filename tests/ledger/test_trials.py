import pytest
from pytest import approx

from ledger.editing import edited
from ledger.gains import digest_of
from ledger.trials import first_trial, next_trial
from schemas.errors import BadInput
from schemas.reading import parse_problem
from schemas.studies import TrialRequest
from tests.support.scenarios import small, solved

SELLING = small({"demand": [60, 190, 100], "price": 30, "sales_min": 0}, {"overtime_fraction": 0.2})


class Walk:
    """A study in which each trial follows the last."""

    def __init__(self, scenario):
        self.reached, self.last = [], None
        self._solve(first_trial(parse_problem(scenario), "1"))

    def to(self, **request):
        return self._solve(next_trial(self.trial, TrialRequest(**request), "n")[0])

    def _solve(self, trial):
        self.trial, self.scenario = trial, trial.to_solve(self.reached)
        self.result = solved(self.scenario).model_dump()
        digest = digest_of(self.scenario, self.result, self.last, rebase=trial.lineage[-1].rebase)
        self.reached.append(digest.criteria)
        self.last = self.scenario, self.result
        return digest


def test_profit_takes_the_place_of_total_cost_and_its_goal_is_a_floor():
    walk = Walk(SELLING | {"minimize": "inventory_cost"})
    best = walk.result["criteria"]["profit"]
    assert (walk.result["maximize"], "minimize" in walk.scenario) == ("profit", False)
    free = {f"/goals/{name}": None for name in ("workforce_cost", "overtime_cost", "idle_workers")}
    second = walk.to(minimize="inventory_cost", set=free)
    assert (second.goals["profit"], "total_cost" in second.goals) == (best, False)
    third = walk.to(set={"/goals/profit": best - 1})
    assert third.promised_gain == approx(third.actual_gain)
    assert third.actual_gain > 0
    assert walk.to(set={"/goals/profit": best - 0.5}).promised_gain is None


def test_a_gain_in_profit_is_a_rise():
    walk = Walk(SELLING | {"limits": {"hire": 0}})
    free = {
        f"/goals/{name}": None
        for name in ("workforce_cost", "overtime_cost", "idle_workers", "inventory_cost")
    }
    before = walk.to(set=free).criteria["profit"]
    loosened = walk.to(set={"/limits/hire/1": 0.5})
    assert loosened.actual_gain == approx(loosened.criteria["profit"] - before) == loosened.promised_gain
    assert loosened.actual_gain > 0


def test_an_edit_can_take_criteria_away_or_bring_them():
    walk = Walk(SELLING | {"forecast_error": 0.1})
    assert walk.to(minimize="inventory_cost").goals.keys() >= {"profit", "expected_shortage"}
    assert walk.result["status"] == "optimal"
    walk.to(maximize="profit")
    plain = walk.to(set={"/products/0/price": None, "/forecast_error": None, "/goals/profit": None})
    assert (walk.scenario["minimize"], plain.goals.keys() & {"profit", "expected_shortage"}) == (
        "total_cost",
        set(),
    )
    walk.to(rebase=True, set={"/products/0/price": 40})
    assert (walk.scenario["maximize"], walk.scenario["goals"]) == ("profit", {})


@pytest.mark.parametrize(
    ("scenario", "asked", "pointer"),
    [
        (SELLING, {"minimize": "profit"}, "/minimize"),
        (SELLING, {"maximize": "total_cost"}, "/maximize"),
        (SELLING, {"maximize": "profit", "minimize": "total_cost"}, "/maximize"),
        (small(), {"maximize": "profit"}, "/maximize"),
        (small(), {"set": {"/goals/profit": 1}}, "/set/~1goals~1profit"),
    ],
)
def test_a_criterion_that_does_not_fit_is_pointed_to(scenario, asked, pointer):
    with pytest.raises(BadInput) as refusal:
        next_trial(first_trial(parse_problem(scenario), "1"), TrialRequest(**asked), "2")
    assert [each.pointer for each in refusal.value.faults] == [pointer]


def test_edits_reach_lists_and_maps_that_were_left_out():
    document = edited(
        small(),
        {
            "/products/-": {"name": "steel"},
            "/products/1/demand/2": 5,
            "/resources/-": {"name": "line", "capacity": 9},
            "/resources/0/stock_usage/steel": 2,
            "/products/1/routes/-": {"name": "mill"},
            "/products/1/routes/0/usage/line/1": 3,
            "/products/1/routes/0/inputs/widgets": 1,
            "/squares/-": {"on": "hire", "weight": 1},
            "/workforce/classes/-": {"name": "temps", "initial": 0, "wage": 1, "productivity": 1},
            "/workforce/moves/-": {"from": "temps", "to": "staff"},
            "/workforce/moves/0/max/0": 1,
        },
    )
    scenario = parse_problem(document)
    assert (scenario.products[1].demand, scenario.workforce.moves[0].max) == ([0, 0, 5], [1, None, None])
    assert scenario.products[1].routes[0].usage == {"line": [None, 3, None]}

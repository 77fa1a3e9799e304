import pytest
from pytest import approx

from tests.support.oracle import CRITERIA
from tests.support.scenarios import case, random_scenario, seeds, small, solved


def by(model, document, **options):
    return solved(document | {"options": {"model": model, **options}})


def test_rules_only_reproduces_appendix_d():
    result = by("rules_only", case("holt"))
    assert (result.status, result.model.variables) == ("feasible", 60)
    assert result.criteria["total_cost"] == approx(236_790.68, abs=0.005)
    assert result.gap == approx(1 - 236_059.56 / 236_790.68, rel=1e-4)
    hiring = [["hire", "overtime"] if period in (2, 5, 8) else ["fire", "idle"] for period in range(1, 11)]
    assert result.workload.options == hiring
    assert dict(result.workload.suggested_limits) == approx({"hire": 92.95, "fire": 112.22}, abs=0.005)
    assert result.duals.overtime_capacity["experienced"][7] == approx(-5.87, abs=0.005)


def test_rules_only_keeps_the_seniority_rule_on_orrbeck():
    assert by("rules_only", case("orrbeck")).criteria["total_cost"] == 896_300


def test_options_opened_by_hand_recover_the_optimum():
    opened = {"2027-08": ["overtime"], "2027-09": ["overtime"], "2031-01": ["hire"]}
    result = by("rules_only", case("holt"), open=opened)
    assert result.criteria["total_cost"] == approx(236_059.56, abs=0.005)
    assert result.workload.options[8] == ["fire", "idle", "overtime"]


def test_rules_that_leave_no_plan_do_not_call_the_scenario_infeasible():
    document = small()
    document["workforce"]["classes"][0]["attrition"] = 0.1
    assert by("rules_only", document).status == "no_plan"
    assert by("working", document).status == "optimal"


def test_the_working_model_reopens_only_some_options():
    model = solved(case("holt")).model
    assert model.kind == "working"
    assert 60 + model.reopened == model.variables < model.full_variables
    assert model.constraints < model.full_constraints
    assert model.reopened > 0


def test_a_search_has_every_option_open():
    classes = [
        {"name": "senior", "initial": 10, "wage": 150, "productivity": 10},
        {"name": "junior", "initial": 5, "wage": 100, "productivity": 10},
    ]
    workforce = {"classes": classes, "hire_cost": 10, "fire_cost": 10, "overtime_fraction": 0.5}
    assert solved(small({"demand": [100, 160, 210]}, workforce)).criteria["total_cost"] == approx(5940)


@pytest.mark.parametrize(
    ("holding", "regular", "overtime"), [(1, [70, 100, 100], 0), (3, [50, 100, 100], 20)]
)
def test_overtime_moves_to_earlier_regular_time_while_that_is_cheaper(holding, regular, overtime):
    document = small({"demand": [50, 80, 140], "holding_cost": holding}, {"overtime_fraction": 0.5})
    workload = solved(document).workload
    assert (workload.load, workload.regular, workload.overtime) == ([50, 80, 140], regular, [0, 0, overtime])


@pytest.mark.parametrize(("cost", "bought"), [(None, 0), (12, 40)])
def test_overflow_that_cannot_be_bought_moves_at_any_cost(cost, bought):
    workload = solved(small({"demand": [50, 140], "holding_cost": 99, "subcontract_cost": cost})).workload
    assert workload.subcontract == [0, bought]
    assert ("subcontract" in workload.options[1]) == bool(bought)


def test_the_load_is_net_of_stock_for_each_family_on_its_own():
    products = [
        {"name": "stocked", "demand": [10, 10, 10], "initial_inventory": 25, "labor_per_unit": 2},
        {"name": "late", "demand": [10, 10, 10], "initial_backlog": 4, "inventory_min": [3, 0, 0]},
    ]
    assert solved(small(products=products)).workload.load == [17, 7, 20]


@pytest.mark.parametrize("seed", seeds(60, 2000))
def test_working_and_fundamental_agree_under_every_criterion(seed):
    for criterion in CRITERIA:
        document = random_scenario(seed) | {"minimize": criterion}
        document["rules"]["whole_workers"] &= criterion == "total_cost"
        working, fundamental, narrow = (
            by(kind, document) for kind in ("working", "fundamental", "rules_only")
        )
        assert working.status == fundamental.status in ("optimal", "infeasible")
        assert narrow.status in (("feasible", "no_plan") if working.plan else ("no_plan",))
        for name in (criterion, "total_cost") if working.plan else ():
            assert working.criteria[name] == approx(fundamental.criteria[name], rel=1e-8, abs=1e-7)
        if narrow.plan:
            assert narrow.criteria[criterion] >= working.criteria[criterion] * (1 - 1e-8) - 1e-7

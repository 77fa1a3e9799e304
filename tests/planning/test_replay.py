"""The replay must refuse each kind of wrong plan."""

from dataclasses import replace

import numpy as np
import pytest

from schemas.reading import parse_scenario
from tests.support.scenarios import case, small, solved
from worker.planning import subject as solving
from worker.planning.costing import costs_by_kind, criteria_of
from worker.planning.factory import Decisions, factory_of
from worker.planning.replay import replay


def faults(document, plan, **changes):
    arrays = {name: np.empty((0, len(plan.hired))) for name in ("moved", "started")}
    for entries in (plan.classes, plan.products):
        fields = [name for name, values in entries[0] if isinstance(values, list)]
        arrays |= {name: np.array([getattr(each, name) for each in entries]) for name in fields}
    arrays["scrapped"] = 0 * arrays["lost"]
    for name, change in changes.items():
        arrays[name] = arrays[name] + change
    plant, decisions = factory_of(parse_scenario(document)), Decisions(**arrays)
    return "; ".join(replay(plant, decisions, criteria_of(plant, decisions, costs_by_kind(plant, decisions))))


def test_a_right_plan_passes():
    assert faults(case("holt"), solved(case("holt")).plan) == ""


@pytest.mark.parametrize(
    ("changes", "complaint"),
    [
        ({"hired": 1e-5}, "headcount balance"),
        ({"idle": 1e-5}, "labor balance"),
        ({"idle": 11}, "idle workers"),
        ({"overtime": 1}, "overtime capacity"),
        ({"inventory": 1e-5}, "stock balance"),
        ({"subcontracted": 1}, "ban on subcontracting"),
        ({"lost": 101}, "shortage"),
        ({"backlog": 1, "inventory": 1}, "ending stock or backlog"),
        ({"fired": -1}, "negative"),
        ({"produced": np.nan}, "not a number"),
    ],
)
def test_a_tampered_plan_fails(changes, complaint):
    assert complaint in faults(small(), solved(small()).plan, **changes)


@pytest.mark.parametrize(
    ("stricter", "complaint"),
    [
        (small(limits={"workforce_max": [10, 9, 10]}), "limits.workforce_max is broken in period 2"),
        (small(limits={"workforce_min": 11}), "limits.workforce_min"),
        (small(fixed={"fire": 1}), "fixed.fire"),
        (small({"inventory_min": 1}), "stock limit"),
        (small({"ending_inventory_min": 1}), "ending stock"),
        (small(resources=[{"name": "line", "capacity": 99, "usage": {"widgets": 1}}]), "capacity"),
        (small(goals={"workforce_cost": 2999.99}), "goal for workforce_cost"),
    ],
)
def test_a_plan_fails_against_a_stricter_scenario(stricter, complaint):
    assert complaint in faults(stricter, solved(small()).plan)


@pytest.mark.parametrize(
    ("changes", "rules", "complaint"),
    [
        ({"rules": {"layoff_order": "free"}}, {}, "layoff order"),
        ({"limits": {"hire": 50}}, {"work_order": "seniority"}, "order of overtime"),
        ({}, {"whole_workers": True}, "whole workers"),
    ],
)
def test_a_plan_fails_against_rules_that_it_ignored(changes, rules, complaint):
    assert complaint in faults(case("orrbeck", rules=rules), solved(case("orrbeck", **changes)).plan)


def test_a_plan_that_fails_is_not_returned(monkeypatch):
    honest = solving.decisions_of

    def one_hire_too_many(*arguments):
        decisions = honest(*arguments)
        return replace(decisions, hired=decisions.hired + 1)

    monkeypatch.setattr(solving, "decisions_of", one_hire_too_many)
    result = solved(small())
    assert (result.status, result.plan, result.criteria) == ("no_plan", None, None)
    assert "headcount" in result.reason

"""Checks a plan against its factory, period by period, with no knowledge of how it was found."""

from collections.abc import Iterator

import numpy as np

from schemas.criteria import MEASURES, sign_of
from worker.planning.checks import goods, people
from worker.planning.checks.tolerance import people_tolerance, tolerance
from worker.planning.factory import Decisions, Factory


def replay(factory: Factory, plan: Decisions, criteria: dict[str, float]) -> list[str]:
    """What the plan gets wrong; an empty list if nothing."""
    everything = np.concatenate([amounts.ravel() for amounts in vars(plan).values()])
    if not 0 <= everything.min() <= everything.max() < np.inf:
        return ["a quantity is negative or not a number"]
    faults = [
        f"{what} is broken in period {factory.periods[(excess > allowed).nonzero()[-1].min()]}"
        for what, excess, allowed in (*people.checks(factory, plan), *goods.checks(factory, plan))
        if np.count_nonzero(excess > allowed)
    ]
    return [*faults, *_goals(factory, plan, criteria)]


def _goals(factory: Factory, plan: Decisions, criteria: dict[str, float]) -> Iterator[str]:
    for name, goal in factory.goals.items():
        allowed = {
            "money": tolerance(max(criteria["total_cost"], abs(criteria.get("revenue", 0)))),
            "workers": people_tolerance(factory, plan),
            "units": tolerance(float(factory.families.demand.sum())),
        }[MEASURES[name].unit]
        if sign_of(name) * (criteria[name] - goal) > max(tolerance(abs(goal)), allowed) + _on_curves(
            factory, name, goal
        ):
            yield f"the goal for {name} is {'exceeded' if sign_of(name) > 0 else 'missed'}"


def _on_curves(factory: Factory, name: str, goal: float) -> float:
    """Curves are followed by tangents, which never quite reach them."""
    if not factory.is_uncertain and not any(each.squared for each in factory.surcharges):
        return 0
    families = factory.families
    weight = 1 if name == "expected_shortage" else families.holding_cost + factory.stockout_cost
    return 1e-7 * (abs(goal) + float((weight * families.demand_sd).sum()))

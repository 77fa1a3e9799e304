"""Checks of advice by solving again, on the oracle."""

from pytest import approx

from ledger.editing import edited
from tests.support.oracle import Oracle, criterion_of, optimum

_OF_CLASSES = {"staff": "workers", "hire": "hired", "fire": "fired", "leave": "left", "rise": "promoted"}
_OF_PRODUCTS = {
    "make": "produced",
    "buy": "subcontracted",
    "stock": "inventory",
    "late": "backlog",
    "lose": "lost",
    "scrap": "scrapped",
}
_FLOORS = ("_min", "/min", "inventory_cover", "service_level", "/goals/profit", "/goals/revenue")


def levers_of(document):
    """Every lever's pointer and value."""
    return Oracle(document).levers


def is_floor(path):
    return any(word in path for word in _FLOORS)


def loosened(path, level, step):
    if not is_floor(path):
        return level + step
    return max(0.5 if "service_level" in path else -1e15 if "goals" in path else 0, level - step)


def optimum_with(document, changes):
    return optimum(edited(document, changes))


def assert_optimal(document, result, scale=1):
    """The result agrees with the oracle on whether there is a plan, and on the optimum."""
    expected, criterion = optimum(document), criterion_of(document)
    assert (result.status, result.criterion) == (
        "infeasible" if expected is None else "optimal",
        criterion,
    ), result.reason
    if expected is not None:
        assert result.criteria[criterion] / scale == approx(expected, rel=2e-7, abs=1e-4)


def held_to(document, plan):
    """An oracle that can choose nothing but this plan. It has none if the plan breaks a rule."""
    oracle = Oracle(document | {"goals": {}})

    def hold(terms, amount):
        oracle.require(terms, amount - 1e-7, amount + 1e-7)

    for t in oracle.periods:
        for j, group in enumerate(plan.classes):
            for key, field in _OF_CLASSES.items():
                hold([((key, j, t), 1)], getattr(group, field)[t])
            hold([(("busy", j, t), 1)], group.workers[t] - group.idle[t])
            hold([oracle.activity["overtime", None, t][j]], group.overtime[t])
        for m, move in enumerate(plan.moves or []):
            hold([(("move", m, t), 1)], move.workers[t])
        for p, product in enumerate(plan.products):
            for key, field in _OF_PRODUCTS.items():
                hold([((key, p, t), 1)], amounts[t] if (amounts := getattr(product, field)) else 0)
            for r, route in enumerate(product.routes or []):
                hold([(("start", p, r, t), 1)], route.started[t])
    return oracle

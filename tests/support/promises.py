"""Checks of advice by solving again, on the oracle."""

from ledger.editing import edited
from tests.support.oracle import Oracle, optimum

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

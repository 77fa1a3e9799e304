"""How closely a plan must keep each rule."""

import numpy as np

from worker.planning.factory import Decisions, Factory
from worker.planning.tables import Floats

# What must hold, by how much it is exceeded in each cell (NaN where it does not apply), and the tolerance.
Check = tuple[str, Floats, Floats | float]


def tolerance(size: float) -> float:
    """1e-6, but less for small quantities, and more where a float cannot hold that many digits."""
    return max(min(1e-6, 1e-7 * size), 1e-10 * size)


def tolerances(sizes: Floats) -> Floats:
    return np.maximum(np.minimum(1e-6, 1e-7 * sizes), 1e-10 * sizes)[:, None]


def largest_headcount(factory: Factory, plan: Decisions) -> float:
    return float(max(each.max(initial=0) for each in (plan.workers, factory.staff.initial, plan.hired)))


def people_tolerance(factory: Factory, plan: Decisions) -> float:
    return tolerance(largest_headcount(factory, plan))


def before(closing: Floats, opening: Floats) -> Floats:
    return np.concatenate([opening[:, None], closing[:, :-1]], axis=1)

"""Layoffs that the data alone rule out, so that the search need not try them."""

import numpy as np

from worker.lp.program import Ids
from worker.planning.formulation import Formulation


def impossible_layoffs(formulation: Formulation) -> Ids:
    """The `fired` columns of classes whose juniors cannot all be gone by the end of that period."""
    factory = formulation.factory
    staff, unset = factory.staff, np.full(len(factory.periods), np.nan)
    rounded = factory.rules.whole_workers and staff.has_fractional_turnover.any()
    if factory.rules.layoff_order != "seniority" or not staff.is_one_ladder or rounded:
        return np.empty(0, np.intp)
    most_fired = np.fmin(np.fmin(factory.limits.get("fire", unset), factory.fixed.get("fire", unset)), np.inf)
    most_hired = np.fmin(np.fmin(factory.limits.get("hire", unset), factory.fixed.get("hire", unset)), 1e30)
    least_hired = np.fmax(factory.fixed.get("hire", unset), 0)
    least_employed = np.fmax(factory.limits.get("workforce_min", unset), 0)
    # For each class but the last: the fewest workers below it, and the most in or above it.
    fewest_juniors, most = staff.initial[:0:-1].cumsum()[::-1], staff.initial
    ruled_out = np.zeros(formulation.variables.fired[:-1].shape, np.bool_)
    for period in range(len(factory.periods)):
        staying, moving = 1 - staff.attrition[:, period], staff.promotion[:, period]
        least_staying = np.minimum.accumulate(staying[:0:-1])[::-1] * (1 - moving[1:])
        fewest_juniors = np.maximum(
            fewest_juniors * least_staying + least_hired[period] - most_fired[period], 0
        )
        promoted = most * staying * moving
        most = most * staying - promoted + np.append(promoted[1:], most_hired[period])
        too_few_seniors = most[:-1].cumsum() < least_employed[period] * (1 - 1e-9)
        ruled_out[:, period] = (fewest_juniors > 1e-9 * staff.initial.sum()) | too_few_seniors
    return formulation.variables.fired[:-1][ruled_out]

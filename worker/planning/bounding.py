"""A lower bound on a large factory's optimum, for a fraction of the cost of solving it.

Any prices for the rows give a bound: let each quantity go to whichever of its own bounds is the cheaper at
those prices. The shared rows' prices come from a condensed factory, and the stock rows' follow from them.
Poor prices give a poor bound, never a false one.
"""

import numpy as np

from worker.lp import shapes
from worker.lp.mathopt import AT_LOWER, BASIC
from worker.lp.objective import Objective
from worker.lp.program import ABSENT, Bounds, Floats, pick
from worker.planning.formulation import Formulation
from worker.planning.sourcing import set_cheapest_sources


def bound_at(formulation: Formulation, objective: Objective, bounds: Bounds, prices: Floats) -> float:
    """`prices` are those of the shared rows, and 0 elsewhere."""
    program, prices = formulation.program, prices * formulation.program.is_row
    prices[formulation.grids["stock"]] = _stock_prices(
        formulation, bounds, objective.costs - program.column_sums(prices)
    )
    duals = objective.costs - program.column_sums(prices) + prices
    at_risk = _least_with_risk(formulation, bounds, duals)
    pressing = (np.abs(duals) * program.unit > 1e-10 * objective.unit).nonzero()[0]
    duals = duals[pressing]
    return at_risk + float(duals @ np.where(duals > 0, bounds.lower[pressing], bounds.upper[pressing]))


def _least_with_risk(formulation: Formulation, bounds: Bounds, duals: Floats) -> float:
    """What uncertain stocks cost at best, with their expected shortage. Their duals are then set to zero."""
    if "risk" not in formulation.grids:
        return 0
    uncertain = formulation.grids["risk"] != ABSENT
    stocks, heights = formulation.variables.inventory[uncertain], formulation.grids["at risk"][uncertain]
    deviation, weights = formulation.factory.families.demand_sd[uncertain], duals[heights]
    # A stock that pays to hold goes to its limit anyway, and its risk is left out.
    felt = (weights > 0) & (duals[stocks] * deviation > -1e-10 * weights)
    stocks, weights, deviation = stocks[felt], weights[felt], deviation[felt]
    holding, squared = np.maximum(duals[stocks], 0), np.zeros(len(stocks), np.bool_)
    wanted = shapes.DEVIATIONS - shapes.where_slope(squared, holding * deviation / weights)
    units = np.clip(wanted * deviation, bounds.lower[stocks], bounds.upper[stocks])
    short = shapes.true_height(squared, shapes.DEVIATIONS - units / deviation)
    duals[stocks] = 0
    return float((holding * units + weights * short).sum())


def _stock_prices(formulation: Formulation, bounds: Bounds, costs: Floats) -> Floats:
    """What one more unit would cost in each period: at its source, and then held or waited for."""
    v, basis = formulation.variables, np.full(formulation.program.size, AT_LOWER, np.int8)
    set_cheapest_sources(basis, formulation, bounds, costs)
    prices = np.full(v.inventory.shape, np.nan)
    for source in (v.produced, v.subcontracted, v.lost):
        used = (source != ABSENT) & (basis[source] == BASIC)
        prices[used] = costs[source[used]]
    holding = np.where(basis[v.inventory] == BASIC, costs[v.inventory], np.nan)
    waiting = np.where(pick(basis, v.backlog) == BASIC, costs[v.backlog], np.nan)
    # From each period to the next, and from the last to a price of 0 after the horizon.
    rises, prices = np.fmax(holding, -waiting).T, np.vstack([prices.T, np.zeros(len(prices))])
    for period in range(len(rises) - 1):
        prices[period + 1] = np.fmin(prices[period + 1], prices[period] + rises[period])
    for period in reversed(range(len(rises))):
        prices[period] = np.fmin(prices[period], prices[period + 1] - rises[period])
    return np.asarray(np.nan_to_num(prices[:-1].T))

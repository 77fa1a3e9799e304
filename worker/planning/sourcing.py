"""Each family's cheapest plan on its own, at given prices for what families share, as a simplex basis.

Think of all that a family is supplied with as one pile. By the end of period t the pile must reach one height
for there to be no backlog, and may reach another before stock is over its limit. Each layer between two such
heights is supplied in whichever period is cheapest for it, whatever the other layers do.
"""

import numpy as np

from worker.lp.mathopt import AT_LOWER, AT_UPPER, BASIC, Basis
from worker.lp.program import ABSENT, Bounds, Floats, Ids, pick
from worker.planning.formulation import Formulation

_FLOORS = {"products/*/inventory_cover": AT_LOWER, "products/*/service_level": AT_LOWER, "risk": AT_UPPER}


def set_cheapest_sources(basis: Basis, formulation: Formulation, bounds: Bounds, costs: Floats) -> None:
    """Fills in the families' columns. Limits on buying in and on lost sales are left for GLOP to enforce."""
    v = formulation.variables
    prices = np.append(np.where(bounds.upper > 0, costs, np.inf), np.inf)
    sources = np.array([v.produced, v.subcontracted, v.lost])
    source = np.take_along_axis(sources, prices[sources].argmin(axis=0)[None], axis=0)[0]
    # A slightly uneven demand makes all heights differ, so that exactly one column a period is basic.
    due = bounds.lower[formulation.grids["stock"]]
    due = due + 1e-7 * formulation.program.unit[v.inventory] * (1 + np.sqrt(np.arange(due.shape[1]) + 2) % 1)
    floor, floor_row, floor_side = _floors(formulation, bounds)
    least, most = (
        due.cumsum(axis=1) + stock for stock in (floor, np.maximum(bounds.upper[v.inventory], floor))
    )
    waiting = np.where(floor_row == ABSENT, prices[v.backlog], np.inf)
    pile = _pile(least, most, prices[source], pick(costs, v.inventory), waiting)
    basis[sources[sources != ABSENT]] = AT_LOWER
    basis[source[np.diff(pile, axis=1, prepend=0) > 0]] = BASIC
    basis[v.inventory] = np.where(pile <= least, AT_LOWER, np.where(pile == most, AT_UPPER, BASIC))
    on_row = (pile <= least) & (floor_row != ABSENT)
    basis[v.inventory[on_row]], basis[floor_row[on_row]] = BASIC, floor_side[on_row]
    may_wait = v.backlog != ABSENT
    basis[v.backlog[may_wait]] = np.where(pile < least, BASIC, AT_LOWER)[may_wait]


def _floors(formulation: Formulation, bounds: Bounds) -> tuple[Floats, Ids, Ids]:
    """The least stock; and where a row sets it rather than the column's own bound, that row and its side."""
    floor = bounds.lower[formulation.variables.inventory]
    row, side = np.full((2, *floor.shape), ABSENT)
    for name in formulation.grids.keys() & _FLOORS.keys():
        rows = formulation.grids[name]
        level = bounds.lower[rows] if _FLOORS[name] == AT_LOWER else -bounds.upper[rows]
        higher = (rows != ABSENT) & (level > floor)
        floor[higher], row[higher], side[higher] = level[higher], rows[higher], _FLOORS[name]
    return floor, row, side


def _pile(least: Floats, most: Floats, supplying: Floats, holding: Floats, waiting: Floats) -> Floats:
    """The best height of each family's pile in each period."""
    limited = np.asarray(np.isfinite(most).any(axis=0))
    tops = np.hstack([least, np.where(np.isfinite(most), most, 0)[:, limited]]).T.copy()
    periods = least.shape[1]
    cost_if_supplied, cost_if_not = np.full(tops.shape, np.inf), np.zeros(tops.shape)
    supplied_in: Ids = np.full(tops.shape, periods)
    for period in range(periods):
        offer = cost_if_not + supplying[:, period]
        np.putmask(supplied_in, offer < cost_if_supplied, period)
        np.minimum(cost_if_supplied, offer, out=cost_if_supplied)
        early = tops > least[:, period]
        cost_if_supplied += early * holding[:, period]
        cost_if_not += np.where(early, 0, waiting[:, period])
        if limited[period]:
            np.putmask(cost_if_supplied, tops > most[:, period], np.inf)
    supplied_in[cost_if_not <= cost_if_supplied] = periods
    pile = np.zeros((len(least), periods + 1))
    np.maximum.at(
        pile.reshape(-1), (supplied_in + np.arange(len(least)) * (periods + 1)).ravel(), tops.ravel()
    )
    return np.maximum.accumulate(pile[:, :-1], axis=1)

"""What is known of lots, to make a relaxation pay for its setups.

The cuts are the (l, S) inequalities of Barany, Van Roy and Wolsey (1984).
Take any set S of a family's arrivals up to period l. The first of them that is set up, in period t, and all
that follow it can go only to the demand from t to l, to the backlog before t, to other uses, or into stock:

    sum_S R <= sum_S demand[t..l] Y + I[l] + sum B[t-1] + sum of scrap and inputs drawn from the first t to l

That holds for every plan, also for one that makes more than is needed. Stock is counted above its floor.
"""

from collections.abc import Sequence
from dataclasses import dataclass
from itertools import takewhile

import numpy as np

from worker.lp.program import ABSENT, Bounds, Cuts, Floats, Ids, Mask, Terms, pick
from worker.lp.shapes import DEVIATIONS
from worker.planning.factory import Factory
from worker.planning.tables import is_set
from worker.planning.variables import Variables

# In typical amounts of the family.
_WORTH_CUTTING = 1e-3


@dataclass(frozen=True)
class LotSizing:
    factory: Factory
    v: Variables

    def maxima(self, costs: Sequence[Floats]) -> tuple[Ids, Floats]:
        """Where making too much can serve no end, a lot need not exceed all that is still to be supplied."""
        families, routes = self.factory.families, self.factory.routes
        reserve = np.fmax.reduce([families.inventory_min, families.covering_stock, families.safety_stock])
        reserve = np.fmax(
            np.fmax(reserve.T, families.ending_inventory_min).T, DEVIATIONS * families.demand_sd
        )
        ahead = families.demand[:, ::-1].cumsum(axis=1)[:, ::-1]
        waits = families.may_wait.any(axis=1, keepdims=True)
        needed = (
            np.where(waits, ahead[:, :1], ahead) + (families.initial_backlog + reserve.max(axis=1))[:, None]
        )
        needed = np.fmax(needed, families.production_min)[routes.family]
        arrival = np.minimum(np.arange(ahead.shape[1]) + routes.lead[:, None], ahead.shape[1] - 1)
        most = np.fmax.reduce([np.take_along_axis(needed, arrival, axis=1), routes.min, routes.min_lot])
        known = routes.sets_up & ~self._may_overproduce(costs)[:, None]
        return self.v.started[known], (most + np.fmax(routes.lot_multiple, 0)[:, None])[known]

    def _may_overproduce(self, costs: Sequence[Floats]) -> Mask:
        """By route: whether more than the demand could be of use, or could use up something unwanted."""
        factory, families, routes = self.factory, self.factory.families, self.factory.routes
        wanted = (families.ending_value > 0) | is_set(families.shelf_life)
        wanted[routes.inputs.other] = True
        for each in factory.surcharges:
            if each.side < 0 or each.kind == "output_changes":
                wanted[slice(None) if each.family is None else each.family] = True
        may = wanted[routes.family]
        may[routes.inputs.owner] = True
        # The least stock at the end is preferred to whatever comes after it.
        earlier = takewhile(
            lambda each: not (each[self.v.inventory[:, -1]] == 1).all() or each.sum() != len(wanted), costs
        )
        shuns_idling = any(each[self.v.idle].any() for each in earlier) or any(
            each.on == "idle" for each in factory.surcharges
        )
        if (
            shuns_idling
            or "idle" in factory.limits
            or "idle_workers" in factory.goals
            or factory.rules.overtime_before_hiring
        ):
            may |= routes.labor.any(axis=1)
        return np.asarray(may)

    def cuts(self, values: Floats, bounds: Bounds) -> Cuts:
        routes = self.factory.routes
        started, flags = (routes.on_arrival(ids, ABSENT) for ids in (self.v.started, self.v.setups))
        cuts: list[tuple[Ids, Floats, float]] = []
        for family in np.unique(routes.family[routes.sets_up.any(axis=1)]).tolist():
            own = routes.family == family
            cuts += self._of_family(family, started[own], flags[own], values, bounds)
        if not cuts:
            return Cuts(Terms(np.empty(0, np.intp), np.empty(0, np.intp), np.empty(0)), np.empty(0))
        columns, weights, upper = zip(*cuts, strict=True)
        rows = np.arange(len(cuts)).repeat([len(each) for each in columns])
        return Cuts(Terms(rows, np.concatenate(columns), np.concatenate(weights)), np.array(upper))

    def _of_family(
        self, family: int, started: Ids, flags: Ids, values: Floats, bounds: Bounds
    ) -> list[tuple[Ids, Floats, float]]:
        """For each l, the set that is furthest from holding. The two grids are by route and arrival."""
        stock, owed = self.v.inventory[family], np.append(ABSENT, self.v.backlog[family, :-1])
        drawn, rates = self._draws(family)
        floor, demand = self._above_floor(
            family, bounds.lower[stock], keeps_stock=not (drawn != ABSENT).any()
        )
        so_far = np.append(0, demand.cumsum())
        between = np.maximum(so_far[1:, None] - so_far[:-1], 0)  # by l and t
        gain = pick(values, started) - between[:, None] * pick(values, flags)
        chosen = (
            (gain > 1e-9 * np.abs(gain).max())
            & (flags != ABSENT)
            & np.tri(len(stock), dtype=np.bool_)[:, None]
        )
        chosen &= ((gain * chosen).sum(axis=1) > pick(values, owed))[:, None]
        cuts, least = [], _WORTH_CUTTING * float(self.v.sizes.families[family, 0])
        for last in ((gain * chosen).sum(axis=(1, 2)) > values[stock] - floor + least).nonzero()[0].tolist():
            route, period = chosen[last].nonzero()
            span, periods = slice(period.min(), last + 1), np.unique(period)
            columns = [started[route, period], flags[route, period], stock[last : last + 1], owed[periods]]
            weights = [np.ones(len(route)), -between[last, period], -np.ones(1 + len(periods))]
            ids, amounts = (
                np.concatenate([*columns, drawn[:, span].ravel()]),
                np.concatenate([*weights, -rates[:, span].ravel()]),
            )
            if amounts @ pick(values, ids) > least - floor[last]:
                cuts.append((ids, amounts, -float(floor[last])))
        return cuts

    def _draws(self, family: int) -> tuple[Ids, Floats]:
        """The columns that take the family out of stock besides its demand, and how much each takes."""
        inputs = self.factory.routes.inputs
        users, scrapped = inputs.other == family, self.v.scrapped[family]
        columns = np.vstack([self.v.started[inputs.owner[users]], scrapped])
        return columns, np.vstack([inputs.amount[users], np.ones(len(scrapped))])

    def _above_floor(self, family: int, least: Floats, *, keeps_stock: bool) -> tuple[Floats, Floats]:
        """The stock that every plan has, and the demand of a family that counts only what lies above it."""
        families = self.factory.families
        due, opening = families.demand[family] - families.receipts[family], families.initial_inventory[family]
        due[0] += families.initial_backlog[family]
        floor = np.maximum(least, opening - due.cumsum()) if keeps_stock else least
        return floor, due + np.diff(floor, prepend=opening)

"""Levers whose bound in the program is not the user's own figure, and how to get from one to the other."""

from statistics import NormalDist

import numpy as np

from worker.deciding.subject import Gauge
from worker.planning.families import Families
from worker.planning.layout import Reading
from worker.planning.routes import Routes
from worker.planning.tables import Floats

Cell = tuple[int, ...]

# The figure itself, held as a fixed value although its field is a limit.
HELD = Reading(0, None, np.inf)


def of_floor(level: float) -> Reading:
    """A goal on a criterion of which more is better."""
    return Reading(1, lambda _: Gauge.reversed(level), np.inf)


def of_cuts(amounts: Floats) -> Reading:
    """What is taken off a demand starts at 0."""
    return Reading(1, lambda cell: Gauge.reversed(float(amounts[cell]), float(amounts[cell])), amounts)


def of_sales(families: Families) -> Reading:
    """A minimum sale bounds what is lost. One above the demand asks for no more than the demand."""
    least, demand = families.sales_min, families.demand
    return Reading(
        1, lambda cell: Gauge.reversed(float(least[cell]), float(demand[cell])), demand, least <= demand
    )


def of_lots(routes: Routes) -> Reading:
    """The row is by how much a lot passes the smallest."""

    def gauge(cell: Cell) -> Gauge:
        smallest = float(routes.min_lot[cell])
        return Gauge(smallest, lambda level: smallest + level, 1)

    return Reading(-1, gauge, -routes.min_lot)


def of_cover(families: Families) -> Reading:
    """Each period of cover is worth that period's demand. With none, there may even be backlog."""
    ahead, covers = np.hstack([families.demand, families.demand_after]), families.inventory_cover

    def gauge(cell: Cell) -> Gauge:
        cover, demands = float(covers[cell]), ahead[cell[0], cell[1] + 1 :]
        # Where the stock per period of cover changes, up to the cover itself.
        corners = np.append(0, np.diff(demands).nonzero()[0] + 1)
        corners = corners[corners < cover]
        rates = demands[corners]
        stocks = np.append(0, (np.diff(corners, append=cover) * rates).cumsum())

        def value_at(level: float) -> float:
            leg = min(int(stocks.searchsorted(level, side="right")), len(rates)) - 1
            found = 0 if leg < 0 else corners[leg] + (level - stocks[leg]) / (rates[leg] or np.inf)
            return float(f"{found:.15g}")

        # At exactly 0 the rule is gone, which gains more than the rate says if it allows backlog.
        share = 1 - 1e-6 if len(corners) == 1 and families.may_wait[cell] else 1
        return Gauge(cover, value_at, float(rates[-1]), share * float(stocks[-1] - stocks[-2]))

    last = np.arange(covers.shape[1]) + np.ceil(np.fmax(covers, 0))
    marginal = np.take_along_axis(ahead, np.minimum(last, ahead.shape[1] - 1).astype(np.intp), axis=1)
    return Reading(-1, gauge, -np.inf, marginal > 0)


def of_service(families: Families) -> Reading:
    """At 0.5 it still forbids backlog; only removing it allows that."""
    normal, levels, deviations = NormalDist(), families.service_level, families.demand_sd

    def gauge(cell: Cell) -> Gauge:
        service, deviation = float(levels[cell]), float(deviations[cell])
        slope = deviation / normal.pdf(normal.inv_cdf(service))
        return Gauge(
            service, lambda stock: normal.cdf(stock / deviation) if stock >= 0 < deviation else None, slope, 0
        )

    return Reading(-1, gauge, -np.inf, (levels > 0.5) & (deviations > 0))

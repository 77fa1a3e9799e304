"""What really happened under one way of planning: each plan's first period, met by the actual demand."""

from dataclasses import replace

import numpy as np

from worker.planning.costing import costs_by_kind
from worker.planning.factory import Decisions, Factory
from worker.planning.tables import Floats, is_set, or_else, summed_by


class Record:
    """`factory` spans all the periods replayed, with their actual demand. Those to come are zeros."""

    def __init__(self, factory: Factory) -> None:
        self.factory, self.count = factory, 0
        by_class, by_family = factory.staff.wage.shape, factory.families.demand.shape
        shapes = {
            **dict.fromkeys(("hired", "workers", "fired", "idle", "overtime", "left", "promoted"), by_class),
            "moved": factory.staff.moves.cost.shape,
            "started": factory.routes.unit_cost.shape,
        }
        self.done = Decisions(
            **{name: np.zeros(shapes.get(name, by_family)) for name in Decisions.__annotations__}
        )
        self._surprised = np.zeros(by_family)  # units that were short although the plan had meant to deliver

    def closing(self, quantity: str) -> Floats:
        return np.asarray(getattr(self.done, quantity)[:, self.count - 1])

    @property
    def under_way(self) -> Floats:
        """By family, from the next period on: the arrivals of all that has been started."""
        routes = self.factory.routes
        arriving = summed_by(routes.family, routes.on_arrival(self.done.started, 0), len(self.done.produced))
        return arriving[:, self.count :]

    def still_fresh(self, period: int) -> Floats:
        """By family: what has arrived so far, and may still be in stock at the close of that period."""
        families, done = self.factory.families, self.done
        arrived = (done.produced + done.subcontracted + families.receipts)[:, : self.count]
        ages = period - np.arange(-1, self.count)
        keeps = ages < or_else(families.shelf_life, np.inf)[:, None]
        return np.asarray((np.hstack([families.initial_inventory[:, None], arrived]) * keeps).sum(axis=1))

    def take_whole(self, plan: Decisions) -> None:
        self.done, self.count = plan, len(self.factory.periods)

    def carry_out(self, plan: Decisions, expected: Floats) -> None:
        """`expected` is the demand that the plan's first period was made for."""
        now, done, arriving = self.count, self.done, self.under_way[:, 0]
        for name, amounts in vars(plan).items():
            getattr(done, name)[:, now] = amounts[:, 0]
        done.produced[:, now] += arriving
        self.count += 1
        surprise = self.factory.families.demand[:, now] - expected
        if surprise.any():
            self._meet_more(now, np.maximum(surprise, 0))
            self._meet_less(now, np.maximum(-surprise, 0))

    def _meet_more(self, now: int, extra: Floats) -> None:
        """From what would have been scrapped, then from stock. The rest waits if it may, or is lost."""
        done = self.done
        short = _taken_from(done.inventory[:, now], _taken_from(done.scrapped[:, now], extra))
        # A plan that turns customers away has found that better than to keep them waiting.
        waits = is_set(self.factory.families.backlog_cost[:, now]) & (done.lost[:, now] == 0)
        done.backlog[:, now] += short * waits
        done.lost[:, now] += short * ~waits
        self._surprised[:, now] = short

    def _meet_less(self, now: int, spare: Floats) -> None:
        """Fewer are turned away, then fewer wait. The rest stays in stock, as far as it keeps."""
        done = self.done
        done.inventory[:, now] += _taken_from(done.backlog[:, now], _taken_from(done.lost[:, now], spare))
        perishable = is_set(self.factory.families.shelf_life) & (spare > 0)
        expired = np.maximum(done.inventory[:, now] - self.still_fresh(now), 0) * perishable
        done.inventory[:, now] -= expired
        done.scrapped[:, now] += expired

    @property
    def costs(self) -> dict[str, Floats]:
        """By kind and period."""
        return costs_by_kind(self.factory, self.done)

    @property
    def stockout_costs(self) -> float:
        """What a `stockout_cost` asks beyond the lateness or the lost sale that is counted anyway."""
        families = self.factory.families
        unstated = replace(self.factory, families=replace(families, stockout_cost=np.nan * families.demand))
        beyond = np.maximum(self.factory.asked_stockout_cost - unstated.asked_stockout_cost, 0)
        return float((beyond * self._surprised).sum())

    @property
    def lost_for_nothing(self) -> list[str]:
        """The families that lost sales by surprise, with nothing in the scenario to say what that costs."""
        families = self.factory.families
        priced = is_set(families.backlog_cost) | families.may_lose
        priced = priced | is_set(families.price) | is_set(families.stockout_cost)
        return [families.names[p] for p in np.unique((self._surprised * ~priced).nonzero()[0])]

    @property
    def fill_rate(self) -> float | None:
        """The share of demand delivered in its own period. Those who are waiting are served first."""
        demand = self.factory.families.demand
        short = np.minimum(demand, self.done.backlog + self.done.lost)
        return float(1 - short.sum() / demand.sum()) if demand.any() else None


def _taken_from(amounts: Floats, wanted: Floats) -> Floats:
    """Lowers `amounts` in place, and gives what could not be had."""
    taken = np.minimum(amounts, wanted)
    amounts -= taken
    return np.asarray(wanted - taken)

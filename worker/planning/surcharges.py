"""A scenario's tiers and squares as arrays: what it costs for an activity to pass a threshold."""

from collections import defaultdict
from dataclasses import dataclass

import numpy as np

from schemas.scenario import Activity, Scenario
from schemas.values import ByPeriod
from worker.planning.tables import Floats, Ids, or_else, positions, table

# A quantity of the plan, how many periods back it is taken, and its sign.
Part = tuple[str, int, int]

# For each activity: its kind of cost, and what it is made of.
_ACTIVITIES: dict[Activity, tuple[str, list[Part]]] = {
    "hire": ("hiring", [("hired", 0, 1)]),
    "fire": ("firing", [("fired", 0, 1)]),
    "overtime": ("overtime", [("overtime", 0, 1)]),
    "idle": ("idle", [("idle", 0, 1)]),
    "inventory": ("inventory", [("inventory", 0, 1)]),
    "subcontract": ("subcontract", [("subcontracted", 0, 1)]),
    "backlog": ("backlog", [("backlog", 0, 1)]),
    "output_rise": ("output_changes", [("produced", 0, 1), ("produced", 1, -1)]),
    "output_fall": ("output_changes", [("produced", 0, -1), ("produced", 1, 1)]),
}


@dataclass(frozen=True)
class Surcharges:
    """Those of one form, by entry and period. The excess is max(0, side (activity - threshold))."""

    on: Activity
    side: int
    squared: bool
    family: Ids | None  # None: the activity is summed over products or classes
    threshold: Floats
    rate: Floats  # on the excess, or on its square; zero where it does not apply

    @property
    def name(self) -> str:
        form = ("squares" if self.squared else "tiers", self.on, "above" if self.side > 0 else "below")
        return "/".join((*form, "summed" if self.family is None else "own"))

    @property
    def kind(self) -> str:
        return _ACTIVITIES[self.on][0]

    @property
    def parts(self) -> list[Part]:
        is_soft_safety_stock = self.on == "inventory" and self.side < 0 and not self.squared
        return _ACTIVITIES[self.on][1] + [("backlog", 0, -1)] * is_soft_safety_stock


def surcharges_of(scenario: Scenario, periods: list[str]) -> list[Surcharges]:
    """A square with a target is two of them, one for each side."""
    groups: dict[tuple[Activity, int, bool, bool], list[tuple[str | None, ByPeriod | None, ByPeriod]]]
    groups = defaultdict(list)
    for tier in scenario.tiers:
        side, threshold = (1, tier.above) if tier.below is None else (-1, tier.below)
        groups[tier.on, side, False, tier.product is None].append((tier.product, threshold, tier.extra))
    for each in scenario.squares:
        for side in (1, -1) if each.target and each.on in ("inventory", "subcontract") else (1,):
            groups[each.on, side, True, each.product is None].append((each.product, each.target, each.weight))
    position, found = positions([each.name for each in scenario.products] if groups else []), []
    for (on, side, squared, summed), members in groups.items():
        products, thresholds, rates = zip(*members, strict=True)
        levels = table(thresholds, periods, 0.0 if squared else None)
        rate = np.where(np.isnan(levels), 0, table(rates, periods, 0.0))
        if on.startswith("output"):
            rate[:, 0] = 0
        family = None if summed else np.array([position[name] for name in products])
        found.append(Surcharges(on, side, squared, family, or_else(levels, 0), rate))
    return found

"""What a planner should be told about a factory: why it has no best plan, and what had to be assumed."""

import numpy as np

from schemas.wording import listed
from worker.planning.factory import Factory
from worker.planning.tables import Mask, is_set, or_else, summed_by


def assumptions(factory: Factory) -> list[str]:
    if not factory.is_uncertain:
        return []
    families, warnings = factory.families, []
    uncertain = families.demand_sd > 0
    if capped := _named(
        factory, (uncertain & (factory.stockout_cost < factory.asked_stockout_cost)).any(axis=1)
    ):
        warnings.append(
            f"The stockout_cost of {capped} counts as holding_cost + 2 x backlog_cost: "
            "at more, it would pay to keep customers waiting beside full shelves."
        )
    free = (
        uncertain
        & (factory.stockout_cost == 0)
        & ~is_set(families.stockout_cost)
        & ~is_set(families.service_level)
    )
    if names := _named(factory, (free == uncertain).all(axis=1) & uncertain.any(axis=1)):
        warnings.append(
            f"Running short of {names} costs nothing, so the forecast error asks for no safety stock. "
            "Give a stockout_cost or a service_level."
        )
    return warnings


def without_supply(factory: Factory) -> str | None:
    """Demand that falls due before any way to get the product can deliver."""
    families = factory.families
    owed = families.demand.cumsum(axis=1) + families.initial_backlog[:, None]
    owed -= np.where(families.may_lose, or_else(families.most_lost, np.inf), 0).cumsum(axis=1)
    in_hand = families.initial_inventory[:, None] + families.receipts.cumsum(axis=1)
    obtainable = _obtainable(factory, in_hand > 0)
    stuck = (owed > in_hand * (1 + 1e-9)) & ~obtainable & ~families.may_wait
    if not stuck.any():
        return None
    never = stuck.any(axis=1) & ~obtainable.any(axis=1)
    if never.any():
        return (
            f"There is demand for {_named(factory, never)}, and no way to get it: "
            "no route can deliver it, and it cannot be bought in."
        )
    first = factory.periods[int(stuck.any(axis=0).argmax())]
    return (
        f"There is demand for {_named(factory, stuck.any(axis=1))}, and no way to get it by period {first}: "
        "lead times are too long. Add what is already on its way as receipts."
    )


def _obtainable(factory: Factory, in_hand: Mask) -> Mask:
    """By family and period: whether any could have been made or bought by then, whatever the limits."""
    families, routes, inputs = factory.families, factory.routes, factory.routes.inputs
    found = np.logical_or.accumulate(is_set(families.subcontract_cost) | ~families.routed[:, None], axis=1)
    while routes.names:
        lacking = summed_by(inputs.owner, inputs.amount * ~(found | in_hand)[inputs.other], len(routes.names))
        arriving = summed_by(routes.family, routes.on_arrival(lacking == 0, 0), len(found)) > 0
        if not (arriving & ~found).any():
            break
        found = np.logical_or.accumulate(found | arriving, axis=1)
    return np.asarray(found)


def without_end(factory: Factory) -> str:
    families = factory.families
    unlimited = np.isnan(families.ending_inventory_max) & np.isnan(families.inventory_max[:, -1])
    names = _named(factory, (families.ending_value > 0) & unlimited) or "a product"
    return (
        f"Profit has no end: {names} can be worth more as ending stock than it costs to get, in any amount. "
        "Lower the ending_value, or set an ending_inventory_max or a capacity."
    )


def _named(factory: Factory, which: Mask | np.bool_) -> str:
    names = [repr(factory.families.names[p]) for p in np.flatnonzero(which).tolist()]
    return listed(names) if names else ""

"""What replacing a plant's settings does to its history."""

from dataclasses import dataclass

from pydantic import Field

from ledger.actuals import counted_stock
from ledger.documents import Document, bucket_of, classes_of
from ledger.facts import NotNow, Restated
from ledger.naming import Names, Renaming, renamed, renamed_actuals, renaming_between
from schemas.outputs import Output
from schemas.periods import moved
from schemas.plants import Actuals, PlantSettings
from schemas.wording import listed

_DECIDING: Document = {"limits": {}, "goals": {}, "minimize": "total_cost", "maximize": None}


class Lineage(Output):
    """What the plant's earlier settings have left."""

    renamings: list[Renaming] = Field([])
    former: Names = Names()
    former_items: frozenset[str] = frozenset()
    restated: Restated = Restated()


@dataclass(frozen=True)
class Revision:
    lineage: Lineage
    renaming: Renaming | None
    regroups_items: bool  # whether stored forecasts may now add up differently
    ends_carrying: bool
    warnings: list[str]


def opening_period(scenario: Document) -> str:
    """The period at whose close the scenario's opening state holds."""
    return moved(scenario["start"], bucket_of(scenario), -1)


def revision(old: PlantSettings, new: PlantSettings, lineage: Lineage, actuals: Actuals | None) -> Revision:
    """`actuals` are those of the new scenario's `opening_period`. Raises BadInput or NotNow."""
    if bucket_of(old.scenario) != bucket_of(new.scenario):
        raise NotNow(f"The plant plans by {bucket_of(old.scenario)}. Delete it first, or use another key.")
    before, after = Names.of(old.scenario), Names.of(new.scenario)
    renaming = renaming_between(before, lineage.former, after, _newly_renamed(old, new))
    gone = Names(
        products=before.products - after.products - set(renaming.products),
        classes=before.classes - after.classes - set(renaming.classes),
    )
    is_renamed = renaming != Renaming()
    return Revision(
        lineage=Lineage(
            renamings=lineage.renamings + [renaming] * is_renamed,
            former=Names(
                products=(lineage.former.products | gone.products) - after.products - set(renaming.products),
                classes=(lineage.former.classes | gone.classes) - after.classes - set(renaming.classes),
            ),
            former_items=(lineage.former_items | set(old.item_map)) - set(new.item_map),
            restated=_restated(old.scenario, new.scenario, renaming, lineage.restated, actuals),
        ),
        renaming=renaming if is_renamed else None,
        regroups_items=bool(renaming.products)
        or not old.item_map.items() <= new.item_map.items()
        or not lineage.former_items.isdisjoint(new.item_map),
        ends_carrying=any(
            old.scenario.get(name, default) != new.scenario.get(name, default)
            for name, default in _DECIDING.items()
        ),
        warnings=_losses(gone),
    )


def _newly_renamed(old: PlantSettings, new: PlantSettings) -> dict[str, str]:
    """`renamed` may be sent again with every PUT. It swaps two names back only if they change places."""
    was, now = _places(old.scenario), _places(new.scenario)

    def changes_places(one: str, other: str) -> bool:
        has_both = {one, other} <= was.keys() & now.keys()
        return has_both and (was[one] < was[other]) != (now[one] < now[other])

    return {
        name: to
        for name, to in new.renamed.items()
        if old.renamed.get(name) != to or (new.renamed.get(to) == name and changes_places(name, to))
    }


def _places(scenario: Document) -> dict[str, int]:
    return {each["name"]: at for at, each in enumerate([*scenario["products"], *classes_of(scenario)])}


def _losses(gone: Names) -> list[str]:
    return [
        f"The {kind} {listed([repr(name) for name in sorted(names)], 50)} is no longer in the scenario, "
        "so its history goes unused. If it has a new name, put the plant again with `renamed: {old: new}`."
        for kind, names in (("product", gone.products), ("class", gone.classes))
        if names
    ]


def _restated(
    old: Document, new: Document, renaming: Renaming, before: Restated, actuals: Actuals | None
) -> Restated:
    if actuals is None:
        return Restated()
    actuals = renamed_actuals(actuals, renaming)
    stock, workers = _stated(new)
    if old["start"] == new["start"]:
        old_stock, old_workers = _stated(old)
        old_stock = renamed({n: v for n, v in old_stock.items() if n not in before.stock}, renaming.products)
        old_workers = renamed(
            {n: v for n, v in old_workers.items() if n not in before.workers}, renaming.classes
        )
        stock = {name: level for name, level in stock.items() if level != old_stock.get(name)}
        workers = {name: count for name, count in workers.items() if count != old_workers.get(name)}
    return Restated(
        period=actuals.period,
        stock=frozenset(stock.keys() & counted_stock(actuals)),
        workers=frozenset(workers.keys() & actuals.workers.keys()),
    )


def _stated(scenario: Document) -> tuple[dict[str, tuple[float, float]], dict[str, float]]:
    """The opening stocks and headcounts that it spells out."""
    stock = {
        each["name"]: (each.get("initial_inventory", 0), each.get("initial_backlog", 0))
        for each in scenario["products"]
        if "initial_inventory" in each or "initial_backlog" in each
    }
    return stock, {each["name"]: each["initial"] for each in classes_of(scenario)}

"""The bounds that a user sets: where each sits in the linear program, and how to speak of it."""

from collections.abc import Iterator
from dataclasses import dataclass, replace
from functools import cached_property

import numpy as np

from worker.deciding.subject import LeverWords
from worker.lp.levers import DEMAND, GOAL, LIMIT, Levers
from worker.lp.program import ABSENT, Floats, Ids
from worker.planning.formulation import Formulation

# For each field: the direction that loosens it, its label, one step of loosening, and several steps.
_FIELDS = {
    "/limits/hire": (1, "hiring limit", "One more hire allowed", "more hires"),
    "/limits/fire": (1, "layoff limit", "One more layoff allowed", "more layoffs"),
    "/limits/idle": (1, "idle limit", "One more idle worker allowed", "more idle workers"),
    "/limits/overtime": (1, "overtime limit", "One more unit of overtime work allowed", "more units of work"),
    "/limits/workforce_min": (-1, "smallest workforce", "One worker fewer required", "fewer workers"),
    "/limits/workforce_max": (1, "largest workforce", "One more worker allowed", "more workers"),
    "/fixed/hire": (0, "number of fixed hires", "", ""),
    "/fixed/fire": (0, "number of fixed layoffs", "", ""),
    "/resources/{}/capacity": (
        1,
        "capacity of {}",
        "One more unit of capacity on {}",
        "more units of capacity",
    ),
    "/products/{}/subcontract_max": (
        1,
        "limit on buying in {}",
        "One more unit of {} bought in",
        "more units",
    ),
    "/products/{}/inventory_min": (
        -1,
        "minimum stock of {}",
        "One unit less of {} required in stock",
        "fewer units",
    ),
    "/products/{}/inventory_max": (
        1,
        "stock limit for {}",
        "One more unit of {} allowed in stock",
        "more units",
    ),
    "/products/{}/ending_inventory_min": (
        -1,
        "minimum ending stock of {}",
        "One unit less of {} required at the end",
        "fewer units",
    ),
    "/products/{}/ending_inventory_max": (
        1,
        "ending stock limit for {}",
        "One more unit of {} allowed at the end",
        "more units",
    ),
    "/products/{}/demand": (1, "demand for {}", "", ""),
    "/products/{}/initial_backlog": (1, "opening backlog of {}", "", ""),
}
_CUTS = {"/products/{}/demand": "demand", "/products/{}/initial_backlog": "initial_backlog"}
_HEADCOUNTS = {"/limits/hire", "/limits/fire", "/limits/workforce_min", "/limits/workforce_max"}
_HEADCOUNTS |= {"/fixed/hire", "/fixed/fire", "/goals/workforce_change"}
_COUNT_NOUNS = {"idle_workers": "idle workers", "workforce_change": "hires and layoffs"}


def amount_of(criterion: str, amount: str) -> str:
    counted = _COUNT_NOUNS.get(criterion)
    return f"{amount} {counted}" if counted else f"{amount} in {criterion.replace('_', ' ')}"


@dataclass(frozen=True)
class _Group:
    """The levers of one field; `cells` are their positions in the field's grid."""

    field: str
    shape: tuple[int, ...]
    cells: Ids
    ids: Ids
    levels: Floats


class FactoryLevers:
    """Goals first, then what concerns the whole factory, then single families: the order of pricing."""

    def __init__(self, formulation: Formulation) -> None:
        self._factory = formulation.factory
        self._groups = []
        for field, ids, levels in _fields(formulation):
            if np.count_nonzero(unset := np.isnan(levels)) < unset.size:
                cells = (~unset & (ids != ABSENT)).ravel().nonzero()[0]
                self._groups.append(
                    _Group(field, ids.shape, cells, ids.ravel()[cells], levels.ravel()[cells])
                )
        self._counts = [len(group.ids) for group in self._groups]
        self._ends = np.cumsum(self._counts)

    @cached_property
    def table(self) -> Levers:
        traits = [self._traits(group.field) for group in self._groups]
        direction, rank, counted = np.array(traits, np.intp).reshape(-1, 3).repeat(self._counts, axis=0).T
        ids = np.concatenate([np.empty(0, np.intp), *(group.ids for group in self._groups)])
        values = np.concatenate([np.empty(0), *(group.levels for group in self._groups)])
        is_cut = rank == DEMAND
        loosest = np.where(is_cut, values, np.where(direction < 0, 0, np.inf))
        size = np.maximum(1, values)
        return Levers(ids, direction * 1.0, np.where(is_cut, 0, values), loosest, rank, size, counted == 1)

    def _traits(self, field: str) -> tuple[int, int, bool]:
        counted = self._factory.rules.whole_workers and field in _HEADCOUNTS
        if field.startswith("/goals/"):
            return 1, GOAL, counted
        return _FIELDS[field][0], DEMAND if field in _CUTS else LIMIT, counted

    def words(self, lever: int) -> LeverWords:
        number = int(self._ends.searchsorted(lever, side="right"))
        group = self._groups[number]
        position = lever - (self._ends[number] - self._counts[number])
        field, cell = group.field, int(group.cells[position])
        if field.startswith("/goals/"):
            name = field.removeprefix("/goals/")
            noun = _COUNT_NOUNS.get(name, name.replace("_", " "))
            return LeverWords(field, f"goal for {noun}", f"Each 1 added to the goal for {noun}", "more")
        _, label, one_step, steps = _FIELDS[field]
        period: int | None = cell
        if "{}" in field:
            entry, period = divmod(cell, group.shape[1]) if len(group.shape) == 2 else (cell, None)
            name = (
                self._factory.resources if field.startswith("/resources") else self._factory.families
            ).names[entry]
            field, label, one_step = field.format(entry), label.format(name), one_step.format(name)
        if period is not None:
            when = self._factory.periods[period]
            when = f"period {when}" if when.isdigit() else when
            field, label, one_step = f"{field}/{period}", f"{label}, {when}", f"{one_step} in {when}"
        unit = "units" if "{}" in group.field else "units of work" if "overtime" in field else "workers"
        words = LeverWords(field, label, one_step, steps, unit, dated=period is not None)
        return (
            replace(words, offset=float(group.levels[position]), sign=-1) if group.field in _CUTS else words
        )


def _fields(formulation: Formulation) -> Iterator[tuple[str, Ids, Floats]]:
    factory, v, blocks = formulation.factory, formulation.variables, formulation.blocks
    families = factory.families
    for name, level in factory.goals.items():
        yield f"/goals/{name}", blocks[f"goals/{name}"], np.array([level])
    for name, levels in factory.limits.items():
        yield f"/limits/{name}", v.hired if name == "hire" else blocks[f"limits/{name}"], levels
    for name, levels in factory.fixed.items():
        yield f"/fixed/{name}", blocks[f"fixed/{name}"], levels
    if "capacity" in blocks:
        yield "/resources/{}/capacity", blocks["capacity"], factory.resources.capacity
    yield "/products/{}/subcontract_max", v.subcontracted, families.subcontract_max
    for name in ("inventory_min", "inventory_max"):
        closing, own_row = v.inventory[:, -1], blocks.get(f"ending_{name}")
        ids = closing if own_row is None else np.where(own_row == ABSENT, closing, own_row)
        yield f"/products/{{}}/ending_{name}", ids, getattr(families, f"ending_{name}")
        yield f"/products/{{}}/{name}", v.inventory, getattr(families, name)
    for field, name in _CUTS.items():
        if f"cut {name}" in blocks:
            yield field, blocks[f"cut {name}"], getattr(families, name)

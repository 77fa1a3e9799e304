"""The bounds that a user sets: where each sits in the linear program, and how to speak of it."""

from collections.abc import Iterator
from dataclasses import astuple, dataclass, replace
from functools import cached_property

import numpy as np

from schemas.catalogue import fields
from schemas.criteria import MEASURES
from schemas.terms import Lever
from worker.deciding.subject import LeverWords
from worker.lp.levers import DEMAND, GOAL, LIMIT, Levers
from worker.lp.program import ABSENT, Floats, Ids
from worker.planning.formulation import Formulation

_CUTS = {"/products/{}/demand": "demand", "/products/{}/initial_backlog": "initial_backlog"}
_HEADCOUNTS = {"/limits/hire", "/limits/fire", "/limits/workforce_min", "/limits/workforce_max"}
_HEADCOUNTS |= {"/fixed/hire", "/fixed/fire", "/goals/workforce_change"}
_CUT_WORDS = {"demand": Lever(1, "demand for {}"), "initial_backlog": Lever(1, "opening backlog of {}")}


def _lever(field: str) -> Lever:
    return fields()[field.replace("{}", "*")].lever or _CUT_WORDS[_CUTS[field]]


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
        return _lever(field).direction, DEMAND if field in _CUTS else LIMIT, counted

    def words(self, lever: int) -> LeverWords:
        number = int(self._ends.searchsorted(lever, side="right"))
        group = self._groups[number]
        position = lever - (self._ends[number] - self._counts[number])
        field, cell = group.field, int(group.cells[position])
        if field.startswith("/goals/"):
            name = field.removeprefix("/goals/")
            noun = MEASURES[name].noun
            return LeverWords(field, f"goal for {noun}", f"Each 1 added to the goal for {noun}", "more")
        _, label, one_step, steps = astuple(_lever(field))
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
        unit = fields()[group.field.replace("{}", "*")].unit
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

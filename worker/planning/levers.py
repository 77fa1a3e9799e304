"""The bounds that a user sets, as one table, and how to speak of each."""

from dataclasses import dataclass
from functools import cached_property

import numpy as np

from schemas import catalogue
from schemas.criteria import MEASURES, sign_of
from schemas.terms import Lever
from worker.deciding.subject import Gauge, LeverWords
from worker.lp.builder import Numbers
from worker.lp.levers import DEMAND, GOAL, LIMIT, Levers
from worker.lp.program import ABSENT, Floats, Ids, Mask
from worker.planning.formulation import Formulation
from worker.planning.layout import Placed

_SECTIONS = ("goals", "limits", "fixed", "workforce", "resources", "products")
# These are levers only when nothing else can give a plan.
_DEMANDS = {
    "/products/*/demand": Lever(-1, "demand for {}"),
    "/products/*/initial_backlog": Lever(-1, "opening backlog of {}"),
}


@dataclass(frozen=True)
class _Group:
    placed: Placed
    cells: Ids  # the levers' positions in the field's grid

    def picked(self, grid: Numbers | Mask | Ids) -> Floats:
        return np.broadcast_to(grid, self.placed.ids.shape).ravel()[self.cells]


class FactoryLevers:
    """Goals first, then what concerns the whole factory, then single families: the order of pricing."""

    def __init__(self, formulation: Formulation) -> None:
        self._factory = formulation.factory
        in_order = sorted(formulation.levers, key=lambda each: _SECTIONS.index(each.field.split("/")[1]))
        self._groups = [
            _Group(each, (~np.isnan(each.levels) & (each.ids != ABSENT)).ravel().nonzero()[0])
            for each in in_order
        ]
        self._counts = [len(group.cells) for group in self._groups]
        self._ends = np.cumsum(self._counts, dtype=np.intp)

    @cached_property
    def table(self) -> Levers:
        traits = [self._traits(group.placed) for group in self._groups]
        direction, rank, counted = np.array(traits, np.intp).reshape(-1, 3).repeat(self._counts, axis=0).T
        ids = np.concatenate(
            [np.empty(0, np.intp), *(each.placed.ids.ravel()[each.cells] for each in self._groups)]
        )
        levels = np.concatenate(
            [np.empty(0), *(each.placed.levels.ravel()[each.cells] for each in self._groups)]
        )
        loosest = np.where(direction < 0, 0, np.inf)
        for group, end in zip(self._groups, self._ends.tolist(), strict=True):
            if reading := group.placed.reading:
                loosest[end - len(group.cells) : end] = group.picked(reading.loosest)
        # A lever that is loosened towards a figure of 0 has that far to go.
        size = np.maximum(1, np.abs(np.where(np.isfinite(loosest), loosest, 0) - levels))
        return Levers(ids, direction * 1.0, levels, loosest, rank, size, counted == 1)

    @cached_property
    def priceable(self) -> Mask:
        priceable = np.ones(sum(self._counts), np.bool_)
        for group, end in zip(self._groups, self._ends.tolist(), strict=True):
            if reading := group.placed.reading:
                priceable[end - len(group.cells) : end] = group.picked(reading.priceable)
        return priceable

    def _traits(self, placed: Placed) -> tuple[int, int, bool]:
        field, whole = placed.field, self._factory.rules.whole_workers
        if field.startswith("/goals/"):
            return 1, GOAL, whole and field == "/goals/workforce_change"
        counted = whole and catalogue.fields()[field].unit == "workers" and field != "/limits/idle"
        return placed.direction, DEMAND if field in _DEMANDS else LIMIT, counted

    def words(self, lever: int) -> LeverWords:
        number = int(self._ends.searchsorted(lever, side="right"))
        group = self._groups[number]
        placed, flat = group.placed, int(group.cells[lever - self._ends[number] + self._counts[number]])
        cell = divmod(flat, placed.ids.shape[1]) if placed.ids.ndim == 2 else (flat,)
        gauge_of = placed.reading and placed.reading.gauge
        gauge = gauge_of(cell) if gauge_of else Gauge.plain(float(placed.levels[cell]))
        if placed.field.startswith("/goals/"):
            return _goal_words(placed.field, gauge)
        field = catalogue.fields()[placed.field]
        words = field.lever or _DEMANDS[field.path]
        path, name = self._owner(field.path, cell[0])
        label, one_step = words.label.format(name), words.one_step.format(name)
        if field.per_period:
            when = self._factory.periods[cell[-1]]
            when = f"period {when}" if when.isdigit() else when
            path, label, one_step = f"{path}/{cell[-1]}", f"{label}, {when}", f"{one_step} in {when}"
        unit = "" if field.unit == "share" else field.unit
        return LeverWords(path, label, one_step, words.steps, gauge, unit, field.per_period, words.step)

    def _owner(self, field: str, entry: int) -> tuple[str, str]:
        """The field's pointer, and the name of what it belongs to."""
        factory, path = self._factory, field.replace("*", str(entry))
        if "/routes/" in field:
            family = int(factory.routes.family[entry])
            indices = family, entry - int(factory.routes.family.searchsorted(family))
            name = f"route {factory.routes.names[entry]} of {factory.families.names[family]}"
            return field.replace("*", "{}").format(*indices), name
        if "/moves/" in field:
            names, moves = factory.staff.names, factory.staff.moves
            return path, f"from {names[moves.source[entry]]} to {names[moves.to[entry]]}"
        owners = {
            "products": factory.families.names,
            "resources": factory.resources.names,
            "workforce": factory.staff.names,
        }
        return path, owners[field.split("/")[1]][entry] if "*" in field else ""


def _goal_words(path: str, gauge: Gauge) -> LeverWords:
    name = path.removeprefix("/goals/")
    moved, steps = ("added to", "more") if sign_of(name) > 0 else ("taken off", "less")
    label = f"goal for {MEASURES[name].noun}"
    return LeverWords(path, label, f"Each 1 {moved} the {label}", steps, gauge)

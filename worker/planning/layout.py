"""A builder that also remembers what each block of the program is, and where the user's bounds sit."""

from collections.abc import Callable
from dataclasses import dataclass
from typing import Literal

import numpy as np

from schemas import catalogue
from worker.deciding.subject import Gauge
from worker.lp.builder import Builder, Cells, Numbers
from worker.lp.program import ABSENT, Floats, Ids, Mask

# What the first axis of a grid runs over. The last runs over periods, unless the only one is named here.
Axis = Literal["families", "routes", "resources", "classes", "departments", "moves", "other"] | None


@dataclass(frozen=True)
class Reading:
    """For levers whose bound is not the user's own figure. Arrays are shaped as the levers' grid."""

    direction: int
    gauge: Callable[[tuple[int, ...]], Gauge] | None  # of one cell
    loosest: Numbers
    priceable: Mask | bool = True


@dataclass(frozen=True)
class Placed:
    """The levers of one field, such as /products/*/inventory_max."""

    field: str
    ids: Ids
    levels: Floats
    direction: int
    reading: Reading | None = None


class Layout(Builder):
    def __init__(self) -> None:
        super().__init__()
        self.grids: dict[str, Ids] = {}
        self.axes: dict[str, Axis] = {}
        self.levers: list[Placed] = []

    def named(self, name: str, axis: Axis, ids: Ids) -> Ids:
        self.grids[name], self.axes[name] = ids, axis
        return ids

    def variables(
        self,
        name: str,
        axis: Axis,
        cells: Cells,
        typical: Numbers,
        lower: Numbers = 0,
        upper: Numbers = np.inf,
    ) -> Ids:
        return self.named(name, axis, self.columns(cells, typical, lower, upper))

    def equations(
        self, name: str, axis: Axis, cells: Cells, lower: Numbers = -np.inf, upper: Numbers = np.inf
    ) -> Ids:
        rows = self.rows(cells, lower, upper)
        if axis in ("families", "routes"):
            self.local(rows)
        return self.named(name, axis, rows)

    def bound(self, field: str, columns: Ids, levels: Floats, reading: Reading | None = None) -> None:
        """Levers on columns. No side of a column takes two, and a column that is in a choice takes none."""
        direction = _direction(field, reading)
        self.narrow(columns, direction, levels)
        self.levers.append(Placed(field, columns, levels, direction, reading))

    def limit(self, field: str, axis: Axis, levels: Floats, reading: Reading | None = None) -> Ids:
        """Levers as rows of their own, wherever `levels` is a number. The caller adds the terms."""
        direction = _direction(field, reading)
        lower, upper = levels if direction <= 0 else -np.inf, levels if direction >= 0 else np.inf
        rows = self.equations(field[1:], axis, ~np.isnan(levels), lower, upper)
        self.levers.append(Placed(field, rows, levels, direction, reading))
        return rows


def only_where(cells: Mask, levels: Floats) -> Floats:
    return np.where(cells, levels, np.nan)


def present(ids: Ids) -> Mask:
    return np.asarray(ids != ABSENT)


def _direction(field: str, reading: Reading | None) -> int:
    words = reading or catalogue.fields()[field].lever
    assert words, f"{field} is no lever"
    return words.direction

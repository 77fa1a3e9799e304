"""What is minimized, and a solution that is optimal for it."""

from collections.abc import Mapping
from dataclasses import dataclass
from functools import cached_property
from typing import Any, Protocol

import numpy as np

from worker.lp.mathopt import BASIC, Basis
from worker.lp.program import Bounds, Floats, Mask, Program, median_size

_STEADYING = 1e3


class Answer(Protocol):
    """What a solver says of a program, in scaled units. `Reply` explains the parts."""

    @property
    def program(self) -> Program: ...
    @property
    def values(self) -> Floats: ...
    @property
    def duals(self) -> Floats: ...
    @property
    def has_basis(self) -> bool: ...
    @property
    def basis(self) -> Basis: ...
    @property
    def ray(self) -> Floats: ...
    @property
    def seconds(self) -> float: ...


@dataclass(frozen=True)
class Objective:
    """A weighted sum of a program's criteria."""

    program: Program
    weights: Mapping[Any, float]  # by the name of a criterion, or by the id of a quantity
    # Many criteria ignore most columns, so that countless solutions tie. This one tells them apart.
    steadied_by: str | None = None

    @classmethod
    def of(
        cls, program: Program, weights: str | Mapping[Any, float], steadied_by: str | None = None
    ) -> "Objective":
        return cls(program, {weights: 1.0} if isinstance(weights, str) else weights, steadied_by)

    @cached_property
    def costs(self) -> Floats:
        parts = [weight * self.program.costs_of(name) for name, weight in self.weights.items()]
        return np.asarray(sum(parts[1:], parts[0]))

    @cached_property
    def unit(self) -> float:
        return median_size(self.costs * self.program.unit)

    @cached_property
    def scaled(self) -> Floats:
        return self.costs * self.program.unit / self.unit

    @cached_property
    def steadied(self) -> "Objective":
        """Nearly always has the same optimum as this objective and then `steadied_by`, in a single solve."""
        if self.steadied_by is None or not self.costs.any():
            return Objective.of(self.program, self.steadied_by) if self.steadied_by else self
        steadier = self.program.criteria[self.steadied_by]
        ours = np.abs(self.costs * self.program.unit).sum()
        factor = _STEADYING * (np.abs(steadier * self.program.unit).sum() or ours) / ours
        weights = {name: factor * weight for name, weight in self.weights.items()}
        return Objective(self.program, weights | {self.steadied_by: 1 + weights.get(self.steadied_by, 0)})

    def at(self, vertex: "Vertex") -> float:
        return float((self.scaled * vertex.reply.values).sum()) * self.unit

    def margin(self, value: float) -> float:
        """Two values of this objective that are closer than this are a tie."""
        return 1e-11 * abs(value) + 1e-7 * self.unit


@dataclass(frozen=True)
class Vertex:
    """An optimal solution under one objective and one set of bounds."""

    objective: Objective
    bounds: Bounds
    reply: Answer

    @cached_property
    def values(self) -> Floats:
        program = self.reply.program
        columns = self.reply.values * program.unit
        return columns + program.row_sums(columns)

    @cached_property
    def value(self) -> float:
        return self.objective.at(self)

    @cached_property
    def duals(self) -> Floats:
        """The change in the objective per unit that a quantity's bound is raised; noise is set to zero."""
        scaled = self.reply.duals
        sizes = np.abs(scaled)
        noise = 1e-9 + 1e-14 * sizes[self.reply.program.rows].max(initial=0)
        return np.where(sizes > noise, scaled * self.objective.unit / self.reply.program.unit, 0.0)

    @property
    def basis(self) -> Basis:
        return self.reply.basis

    def face(self, bounds: Bounds) -> Bounds:
        """Bounds that leave exactly the solutions as good as this one: what has a dual stays put."""
        at_lower = (self.duals > 0) & (self.bounds.lower == bounds.lower) & (bounds.lower > -np.inf)
        at_upper = (self.duals < 0) & (self.bounds.upper == bounds.upper) & (bounds.upper < np.inf)
        return bounds.holding(at_lower, at_upper)

    def movable(self, face: Bounds) -> Mask:
        """What could leave its bound at no cost. If nothing can, the optimum is unique."""
        return np.asarray((face.lower < face.upper) & (self.basis != BASIC))

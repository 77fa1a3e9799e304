"""What one solve leaves for the next: its basis, its prices and its choices, by name and period label.

This is only ever a start, so whatever does not fit the next scenario is passed over.
"""

import base64
import math
from typing import Any

import numpy as np

from worker.lp.mathopt import AT_LOWER, BASIC
from worker.lp.outcome import Start
from worker.lp.program import ABSENT, Floats, Ids, pick
from worker.lp.simplex import Guess
from worker.lp.ties import Candidate
from worker.planning.formulation import Formulation

# What a memory means by an axis that it lacks.
_PLAIN_AXES = {"departments": [""], "routes": [], "moves": []}
_PRICED = ("labor", "resources/*/capacity")


def remember(formulation: Formulation, best: Candidate) -> dict[str, Any]:
    grids = formulation.grids
    statuses = {name: pick(best.last.basis, ids).astype(np.int8).tobytes() for name, ids in grids.items()}
    return {
        "kind": "plan",
        "minimize": formulation.factory.criterion,
        "axes": _axes(formulation),
        "statuses": {name: base64.b64encode(each).decode() for name, each in statuses.items()},
        "prices": {name: pick(best.first.duals, grids[name]).tolist() for name in _PRICED if name in grids},
        "workforce": {name: pick(best.values, grids[name]).tolist() for name in _decisive(formulation)},
    }


def recall(
    formulation: Formulation, memory: dict[str, Any] | None, *, with_families: bool = True
) -> Start | None:
    if not memory or memory.get("kind") != "plan":
        return None
    program, axes, earlier = formulation.program, _axes(formulation), _PLAIN_AXES | memory["axes"]
    places = {axis: _places(axes[axis], earlier[axis]) for axis in axes}
    if (places["periods"] == ABSENT).all():
        return None
    basis = np.append(np.where(program.is_row, BASIC, AT_LOWER), 0).astype(np.int8)
    for name, ids in formulation.grids.items():
        if formulation.axes[name] == "families" and not with_families:
            continue
        statuses = np.frombuffer(base64.b64decode(memory["statuses"].get(name, "")), np.int8)
        first = formulation.axes[name]
        along = [first, "periods"][: ids.ndim] if first else ["periods"]
        shape = [len(earlier[axis]) if axis in earlier else len(ids) for axis in along]
        if len(statuses) == math.prod(shape):
            grid = np.pad(statuses.reshape(shape), (0, 1))
            known = grid[np.ix_(*(places.get(axis, np.arange(len(ids))) for axis in along))]
            basis[ids] = np.where(known == 0, basis[ids], known)
    if axes != earlier:
        return Start(basis[:-1])
    values = _values(formulation, memory["workforce"])
    return Start(basis[:-1], values, memory["minimize"] != formulation.factory.criterion)


def last_prices(formulation: Formulation, memory: dict[str, Any] | None) -> Guess | None:
    """The prices of labor and capacity from an earlier horizon. A new period is taken to be like its last."""
    factory, axes = formulation.factory, _axes(formulation)
    if not memory or "prices" not in memory or factory.goals or factory.criterion != factory.overall:
        return None
    earlier, prices = memory["axes"], np.zeros(formulation.program.size + 1)
    periods = _places(axes["periods"], earlier["periods"])
    alike = all(axes[axis] == earlier[axis] for axis in ("departments", "resources"))
    if (
        not alike
        or memory["minimize"] != factory.criterion
        or np.mean(periods == ABSENT) > 0.2
        or axes == earlier
    ):
        return None
    for name, values in memory["prices"].items():
        if values:
            prices[formulation.grids[name]] = np.array(values)[:, periods]
    start = recall(formulation, memory, with_families=False)
    return Guess(start.basis, prices[:-1]) if start else None


def fits_exactly(formulation: Formulation, memory: dict[str, Any] | None) -> bool:
    return bool(memory and _PLAIN_AXES | memory.get("axes", {}) == _axes(formulation))


def _axes(formulation: Formulation) -> dict[str, list[str]]:
    factory = formulation.factory
    staff, routes = factory.staff, factory.routes
    owners = [factory.families.names[family] for family in routes.family.tolist()]
    return {
        "periods": factory.periods,
        "classes": staff.names,
        "families": factory.families.names,
        "resources": factory.resources.names,
        "departments": staff.departments,
        "routes": [f"{owner}/{name}" for owner, name in zip(owners, routes.names, strict=True)],
        "moves": [f"{j}/{k}" for j, k in zip(staff.moves.source, staff.moves.to, strict=True)],
    }


def _places(names: list[str], earlier: list[str]) -> Ids:
    position = {name: index for index, name in enumerate(earlier)}
    return np.array([position.get(name, ABSENT) for name in names], np.intp)


def _decisive(formulation: Formulation) -> list[str]:
    """The columns that tell a solution's whole numbers and choices."""
    program = formulation.program
    skipped = ("families", "resources", "other", *(() if program.is_discrete else ("routes",)))
    return [
        name
        for name, ids in formulation.grids.items()
        if formulation.axes[name] not in skipped and ids.size and not program.is_row[ids.max()]
    ]


def _values(formulation: Formulation, remembered: dict[str, Any]) -> Floats:
    values = np.zeros(formulation.program.size + 1)
    for name in remembered.keys() & formulation.grids.keys():
        values[formulation.grids[name]] = remembered[name]
    return values[:-1] + formulation.program.row_sums(values)

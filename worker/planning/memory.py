"""What one solve leaves for the next: its basis and its workforce, by name and period label.

This is only ever a start, so whatever does not fit the next scenario is passed over.
"""

import base64
from typing import Any

import numpy as np
from numpy.typing import NDArray

from worker.lp.mathopt import AT_LOWER, BASIC
from worker.lp.optimize import Start
from worker.lp.program import ABSENT, Floats, Ids, pick
from worker.lp.ties import Candidate
from worker.planning.formulation import BY_FAMILY, Formulation

_WORKFORCE = ("hired", "workers", "fired", "idle", "overtime")
_BY_CLASS = {"workers", "fired", "idle", "overtime", "headcount", "idle_capacity", "overtime_capacity"}


def remember(formulation: Formulation, best: Candidate) -> dict[str, Any]:
    grids = formulation.grids
    statuses = {name: pick(best.last.basis, ids).astype(np.int8).tobytes() for name, ids in grids.items()}
    return {
        "kind": "plan",
        "minimize": formulation.factory.minimize,
        "axes": _axes(formulation),
        "statuses": {name: base64.b64encode(each).decode() for name, each in statuses.items()},
        "workforce": {name: best.values[grids[name]].tolist() for name in _WORKFORCE},
    }


def recall(formulation: Formulation, memory: dict[str, Any] | None) -> Start | None:
    if not memory or memory.get("kind") != "plan":
        return None
    program, axes, earlier = formulation.program, _axes(formulation), memory["axes"]
    places = {axis: _places(axes[axis], earlier[axis]) for axis in axes}
    if (places["periods"] == ABSENT).all():
        return None
    basis = np.append(np.where(program.is_row, BASIC, AT_LOWER), 0).astype(np.int8)
    for name, ids in formulation.grids.items():
        if name in memory["statuses"]:
            along = _axes_of(name, ids)
            statuses = np.frombuffer(base64.b64decode(memory["statuses"][name]), np.int8)
            grid = np.pad(statuses.reshape([len(earlier[axis]) for axis in along] or [1]), (0, 1))
            known = grid[np.ix_(*(places[axis] for axis in along))] if along else grid[:1]
            basis[ids] = np.where(known == 0, basis[ids], known)
    if axes != earlier:
        return Start(basis[:-1])
    return Start(
        basis[:-1],
        _values(formulation, memory["workforce"]),
        memory["minimize"] != formulation.factory.minimize,
    )


def fits_exactly(formulation: Formulation, memory: dict[str, Any] | None) -> bool:
    return bool(memory and memory.get("axes") == _axes(formulation))


def _axes(formulation: Formulation) -> dict[str, list[str]]:
    factory = formulation.factory
    names = {
        "classes": factory.staff.names,
        "families": factory.families.names,
        "resources": factory.resources.names,
    }
    return {"periods": factory.periods, **names}


def _axes_of(name: str, ids: Ids) -> list[str]:
    if name.startswith("goals/"):
        return []
    if name in BY_FAMILY:
        return ["families", "periods"][: ids.ndim]
    return ["classes" if name in _BY_CLASS else "resources", "periods"][-ids.ndim :]


def _places(names: list[str], earlier: list[str]) -> NDArray[np.intp]:
    position = {name: index for index, name in enumerate(earlier)}
    return np.array([position.get(name, ABSENT) for name in names], np.intp)


def _values(formulation: Formulation, workforce: dict[str, Any]) -> Floats:
    """Enough of a solution to tell its whole numbers and its choices."""
    values = np.zeros(formulation.program.size)
    for name in _WORKFORCE:
        values[formulation.grids[name]] = workforce[name]
    return values + formulation.program.row_sums(values)

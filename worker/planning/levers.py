"""The bounds that a user sets, and where each of them sits in the linear program."""

from collections.abc import Iterator, Sequence
from dataclasses import dataclass
from typing import Literal

import numpy as np

from worker.lp.program import ABSENT, Floats, Ids
from worker.planning.formulation import Formulation

Side = Literal["lower", "upper", "both"]


@dataclass(frozen=True)
class LeverGroup:
    """One field of the scenario. `path` is its JSON Pointer, with {} for each index of the grid."""

    path: str
    side: Side
    ids: Ids
    levels: Floats

    def pointer(self, cell: Sequence[int]) -> str:
        return self.path.format(*cell)


def lever_groups(formulation: Formulation) -> Iterator[LeverGroup]:
    plant, v, blocks = formulation.plant, formulation.variables, formulation.blocks
    families = plant.families
    fields: list[tuple[str, Side, Ids, Floats]] = [
        (f"/goals/{name}", "upper", blocks[f"goals/{name}"], np.array([level]))
        for name, level in plant.goals.items()
    ]
    for name, levels in plant.limits.items():
        ids = v.hired if name == "hire" else blocks[f"limits/{name}"]
        fields.append((f"/limits/{name}/{{}}", "lower" if name == "workforce_min" else "upper", ids, levels))
    fields += [
        (f"/fixed/{name}/{{}}", "both", blocks[f"fixed/{name}"], at) for name, at in plant.fixed.items()
    ]
    if "capacity" in blocks:
        fields.append(("/resources/{}/capacity/{}", "upper", blocks["capacity"], plant.resources.capacity))
    fields.append(("/products/{}/subcontract_max/{}", "upper", v.subcontracted, families.subcontract_max))
    stock_sides: dict[str, Side] = {"inventory_min": "lower", "inventory_max": "upper"}
    for name, side in stock_sides.items():
        fields.append((f"/products/{{}}/{name}/{{}}", side, v.inventory, getattr(families, name)))
        closing, own_row = v.inventory[:, -1], blocks.get(f"ending_{name}")
        ids = closing if own_row is None else np.where(own_row == ABSENT, closing, own_row)
        fields.append((f"/products/{{}}/ending_{name}", side, ids, getattr(families, f"ending_{name}")))
    for path, side, ids, levels in fields:
        unset = np.isnan(levels)
        if np.count_nonzero(unset) < unset.size:
            yield LeverGroup(path, side, np.where(unset, ABSENT, ids), levels)

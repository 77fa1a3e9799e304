"""Checks of advice by solving again, on the oracle."""

from ledger.editing import edited
from tests.support.oracle import Oracle, labels_of

_LIMITS = ("hire", "fire", "idle", "overtime", "workforce_min", "workforce_max")


def levers_of(document):
    """Every lever's pointer and value."""
    oracle, found = (
        Oracle(document),
        {f"/goals/{name}": level for name, level in document.get("goals", {}).items()},
    )
    fields = [("/limits", document.get("limits", {}), name) for name in _LIMITS]
    fields += [("/fixed", document.get("fixed", {}), name) for name in ("hire", "fire")]
    fields += [(f"/resources/{r}", each, "capacity") for r, each in enumerate(document.get("resources", []))]
    for p, product in enumerate(document["products"]):
        fields += [
            (f"/products/{p}", product, name)
            for name in ("subcontract_max", "inventory_min", "inventory_max")
        ]
        found |= {
            f"/products/{p}/{name}": level for name, level in product.items() if name.startswith("ending_")
        }
    for path, holder, name in fields:
        found |= {f"{path}/{name}/{t}": oracle.at(holder, name, t) for t in range(len(labels_of(document)))}
    return {path: level for path, level in found.items() if level is not None}


def loosened(path, level, step):
    return max(0, level - step) if "_min" in path else level + step


def optimum_with(document, changes):
    return Oracle(edited(document, changes)).minimum(document.get("minimize", "total_cost"))

"""The lists of a scenario that has not been validated, each entry with its path."""

from dataclasses import dataclass
from typing import Any

from schemas.raw import Entries, entries
from schemas.routes import MAX_ROUTES_OF_A_PRODUCT
from schemas.scenario import MAX_PRODUCTS, MAX_RESOURCES, MAX_TIERS
from schemas.workforce import MAX_CLASSES, MAX_MOVES


@dataclass(frozen=True)
class Sections:
    products: Entries
    routes: list[Entries]  # of each product that has any
    resources: Entries
    classes: Entries
    moves: Entries
    tiers: Entries
    squares: Entries


def sections_of(document: Any) -> Sections:
    products = entries(document, MAX_PRODUCTS, "products")
    return Sections(
        products,
        [
            entries(each, MAX_ROUTES_OF_A_PRODUCT, "routes", within=path)
            for path, each in products
            if "routes" in each
        ],
        entries(document, MAX_RESOURCES, "resources"),
        entries(document, MAX_CLASSES, "workforce", "classes"),
        entries(document, MAX_MOVES, "workforce", "moves"),
        entries(document, MAX_TIERS, "tiers"),
        entries(document, MAX_TIERS, "squares"),
    )

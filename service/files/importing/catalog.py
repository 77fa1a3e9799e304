"""Which product family a name or an item code in a file means."""

import re
from collections.abc import Mapping, Sequence

from schemas.errors import BadInput, fault, suggestion
from schemas.forecasts import WHOLE_FAMILY
from service.files.importing.headings import is_total, mentions_total, without_total
from service.files.importing.quantities import is_error, unreadable
from service.files.importing.table import Cell, folded, listed, quoted, text_of, unaccented

_CODE_AND_NAME = re.compile(r"\[(.+?)\] ?(.*)")
_NUMERIC_CODE = re.compile(r"0*([1-9][0-9]*)(\.0)?")
_TOTAL_OF = re.compile(
    r"(all|demand|units|forecast|quantity|products|items|all (products|items)|(fy|q)? ?\d+)"
)


class Catalog:
    def __init__(self, products: Sequence[str], item_map: Mapping[str, str]) -> None:
        self.products = list(products)
        # By each spelling of a family or an item, its family.
        self._exact: dict[str, str] = {}
        self._loose: dict[str, set[str]] = {}
        self._add({name: name for name in products})
        families = {item: self.family(name) for item, name in item_map.items()}
        for item, family in families.items():
            if family is None:
                detail = f"the item map sends {quoted(item)} to {self.complaint(item_map[item])}"
                raise BadInput([fault((), detail)])
        self._add({item: family for item, family in families.items() if family and item not in self._exact})
        self.has_items = bool(item_map)
        self._unaccented = {unaccented(name) for name in self._exact}

    def _add(self, families: Mapping[str, str]) -> None:
        self._exact.update(families)
        for name in families:
            for key in _keys(name):
                self._loose.setdefault(key, set()).add(name)

    def family(self, cell: Cell) -> str | None:
        exact = self._exact.get(text_of(cell))
        if exact is not None:
            return exact
        matches = self._matches(cell)
        return matches[0] if len(matches) == 1 else None

    def item(self, cell: Cell) -> str:
        """The code as the item map spells it, or WHOLE_FAMILY."""
        names = [text_of(cell)] if text_of(cell) in self._exact else self._names(cell)
        return WHOLE_FAMILY if not names or self._exact[names[0]] in names else names[0]

    def knows(self, cell: Cell) -> bool:
        return bool(self._names(cell))

    def is_total(self, cell: Cell) -> bool:
        """'Total' and 'Pumps Total' are totals. 'Total Care 5L' is a product, if an unknown one."""
        if self.knows(cell) or not (is_total(cell) or mentions_total(cell)):
            return False
        rest = without_total(cell)
        return is_total(cell) or rest in self._unaccented or bool(_TOTAL_OF.fullmatch(rest))

    def complaint(self, cell: Cell, *, suggest: bool = True) -> str:
        if is_error(cell):
            return unreadable(cell, "a product")
        if matches := self._matches(cell):
            return f"{quoted(cell)}, which could be any of {listed(matches)}; spell it exactly"
        hint = suggestion(text_of(cell), self._exact) if suggest else ""
        hint = hint or f"; expected one of {listed(self.products)}, or an item that the item map lists"
        return f"the unknown product {quoted(cell)}{hint}"

    def _matches(self, cell: Cell) -> list[str]:
        return sorted({self._exact[name] for name in self._names(cell)})

    def _names(self, cell: Cell) -> list[str]:
        keys = _keys(cell)
        # Odoo shows a product as "[code] name".
        if parts := _CODE_AND_NAME.fullmatch(keys[0]):
            keys += parts.groups()
        return next((sorted(self._loose[key]) for key in keys if key in self._loose), [])


def _keys(name: Cell) -> list[str]:
    """SAP pads numeric codes with zeros, and spreadsheets drop them."""
    key = folded(name)
    code = _NUMERIC_CODE.fullmatch(key)
    return [key, f"\0{code[1]}"] if code else [key]

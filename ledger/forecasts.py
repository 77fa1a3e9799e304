"""How forecast versions add up to demand.

The versions are the facts. A `Cell` is what they come to for one period, source and family, and can always be
worked out again by posting the versions that stand, in order, to an empty `Book`.
"""

import math
from collections import defaultdict
from collections.abc import Iterator, Mapping
from dataclasses import dataclass

from ledger.naming import folded
from schemas.forecasts import WHOLE_FAMILY
from schemas.plants import Mode
from schemas.wording import listed

Quantities = Mapping[str, Mapping[str, Mapping[str, float]]]  # by family, item and period


@dataclass(frozen=True, slots=True)
class Cell:
    items: dict[str, float]
    partial: tuple[str, ...] = ()  # items whose figure is for only a part of the period
    dropped: tuple[str, ...] = ()  # items that had demand, and that the last full export left out
    lost_whole: bool = False  # an update of some items displaced a figure for the whole family
    ignored_part: bool = False  # a newer figure, for only a part of the period, was not taken

    @property
    def total(self) -> float:
        # Returns can make an item negative, but not a family.
        return max(0.0, added(list(self.items.values())))

    @property
    def is_partial(self) -> bool:
        return len(self.partial) == len(self.items)


Page = dict[str, dict[str, Cell]]  # one period's cells, by source and family
Book = dict[str, Page]  # by period


@dataclass(frozen=True)
class Upload:
    source: str
    mode: Mode
    quantities: Quantities
    partial_periods: frozenset[str] = frozenset()

    @property
    def periods(self) -> list[str]:
        return sorted(
            {each for items in self.quantities.values() for found in items.values() for each in found}
        )

    def figures(
        self, item_map: Mapping[str, str], new_names: Mapping[str, str]
    ) -> dict[tuple[str, str], dict[str, float]]:
        """By period and family, and then by item. An item counts in the family that it belongs to today."""
        found: defaultdict[tuple[str, str], dict[str, float]] = defaultdict(dict)
        for posted_as, items in self.quantities.items():
            for item, by_period in items.items():
                family = (item and item_map.get(item)) or new_names.get(posted_as, posted_as)
                for period, quantity in by_period.items():
                    found[period, family][item] = quantity
        return found


def added(quantities: list[float]) -> float:
    """The same in any order, and 0.3 for 0.1 + 0.2."""
    return quantities[0] if len(quantities) == 1 else float(f"{math.fsum(quantities):.15g}")


def post(book: Book, upload: Upload, item_map: Mapping[str, str], new_names: Mapping[str, str]) -> None:
    """Changes the pages that the book has, and passes over other periods."""
    for (period, family), posted in upload.figures(item_map, new_names).items():
        if period in book:
            cells = book[period].setdefault(upload.source, {})
            combine = _with_part if period in upload.partial_periods else _with_whole
            cells[family] = combine(cells.get(family), posted, upload.mode)


def _with_whole(old: Cell | None, posted: dict[str, float], mode: Mode) -> Cell:
    if old is None or WHOLE_FAMILY in posted:
        return Cell(posted)
    others = {item: each for item, each in old.items.items() if item not in posted and item != WHOLE_FAMILY}
    if mode == "replace":
        # The same file, sent twice, does not make what it left out any less missing.
        dropped = old.dropped if posted == old.items else tuple(item for item in others if others[item])
        return Cell(posted, dropped=dropped)
    return Cell(
        others | posted,
        partial=tuple(item for item in old.partial if item in others),
        dropped=tuple(item for item in old.dropped if item not in posted),
        lost_whole=WHOLE_FAMILY in old.items or (old.lost_whole and posted.keys() <= old.items.keys()),
    )


def _with_part(old: Cell | None, posted: dict[str, float], mode: Mode) -> Cell:
    """A figure for a part of a period never displaces one for the whole of it."""
    kept = {item: each for item, each in old.items.items() if item not in old.partial} if old else {}
    if old is None or not kept:
        cell = _with_whole(old, posted, mode)
        return Cell(cell.items, tuple(cell.items), cell.dropped, cell.lost_whole)
    taken = {} if WHOLE_FAMILY in kept or WHOLE_FAMILY in posted else posted
    items = (old.items if mode == "update" or not taken else {}) | taken | kept
    partial = tuple(item for item in items if item not in kept)
    dropped = tuple(item for item in old.dropped if item not in items)
    return Cell(items, partial, dropped, old.lost_whole, ignored_part=not posted.keys() <= set(partial))


def demand_in(page: Page, family: str, own: float | None) -> float | None:
    """Sources add up. The scenario's `own` figure stands in until one of them covers the whole period."""
    cells = [by_family[family] for by_family in page.values() if family in by_family]
    if not cells or (own is not None and all(cell.is_partial for cell in cells)):
        return own
    return added([cell.total for cell in cells])


class Remarks:
    """Gathers what is doubtful in cells, into one warning of each kind."""

    DROPPED = (
        "A newer upload left out {}, which has dropped out of the demand. To correct some items and "
        "keep the others, withdraw it and post it with `mode=update`; to confirm, post the item with 0."
    )
    LOST_WHOLE = "The figure for the whole family has given way to the items posted, for {}. Post any others."
    IGNORED_PART = (
        "The newest forecast covers only a part of {}, so the earlier figure for all of it is kept."
    )
    PARTIAL = "The only forecast for {} covers just a part of the period, so the demand may be too low."
    TWINS = "The sources {} differ only in case or spacing, and add up. Withdraw the versions of one."
    UNKNOWN = "The forecast for {} is not used, as the scenario no longer has that name."

    def __init__(self) -> None:
        self._periods: defaultdict[str, defaultdict[str, list[str]]] = defaultdict(lambda: defaultdict(list))

    def note(self, sentence: str, subject: str, period: str | None = None) -> None:
        periods = self._periods[sentence][subject]
        periods += [period] if period and period not in periods else []

    def on_cell(self, page: Page, source: str, family: str, period: str, own: float | None) -> None:
        cell = page[source][family]
        for item in cell.dropped:
            self.note(self.DROPPED, item, period)
        if cell.lost_whole:
            self.note(self.LOST_WHOLE, family, period)
        is_unused = (
            own is not None
            and cell.is_partial
            and all(each[family].is_partial for each in page.values() if family in each)
        )
        if cell.ignored_part or is_unused:
            self.note(self.IGNORED_PART, "", period)
        if cell.partial and not is_unused:
            self.note(self.PARTIAL, family, period)

    def on_sources(self, sources: list[str]) -> None:
        spellings = defaultdict(list)
        for source in sorted(sources):
            spellings[folded(source)].append(repr(source))
        for twins in spellings.values():
            if len(twins) > 1:
                self.note(self.TWINS, listed(twins))

    def warnings(self) -> list[str]:
        return [each.format(listed(list(self._subjects(each)), 12)) for each in self._periods]

    def _subjects(self, sentence: str) -> Iterator[str]:
        for subject, periods in self._periods[sentence].items():
            yield " in ".join(filter(None, [subject, listed(sorted(periods), 12) if periods else ""]))


def window(
    book: Book, own: Mapping[str, Mapping[str, float]]
) -> tuple[dict[str, dict[str, float]], list[str]]:
    """A run's demand by period and family, with warnings. `own` is the scenario's, by family and period."""
    remarks, demand = Remarks(), dict[str, dict[str, float]]()
    for period, page in book.items():
        found = ((family, demand_in(page, family, levels.get(period))) for family, levels in own.items())
        demand[period] = {family: quantity for family, quantity in found if quantity is not None}
        remarks.on_sources(list(page))
        for source, cells in page.items():
            for family, cell in cells.items():
                if family in own:
                    remarks.on_cell(page, source, family, period, own[family].get(period))
                elif cell.total:
                    remarks.note(Remarks.UNKNOWN, family)
    return demand, remarks.warnings()

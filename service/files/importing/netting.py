"""Adds entries up by item and family, netting negative rows, and fills in what the options say is zero."""

from collections import defaultdict
from dataclasses import dataclass

from schemas.errors import MOST_LISTED, BadInput, Fault
from schemas.forecasts import WHOLE_FAMILY
from service.files.importing.entries import SUBTOTAL, Entries
from service.files.importing.layout import Layout
from service.files.importing.periods import labels_between
from service.files.importing.table import listed, option, quoted

# By family or item, and period.
Sums = dict[str, dict[str, float]]
_MOST_ZEROS = 2_000_000


@dataclass
class Demand:
    families: Sums
    items: dict[str, Sums]
    zeros_filled: int = 0

    @property
    def labels(self) -> set[str]:
        return {label for by_label in self.families.values() for label in by_label}


def added_up(layout: Layout, entries: Entries) -> Demand:
    found: dict[str, Sums] = defaultdict(lambda: defaultdict(dict))
    added = False
    for family, item, label, quantity in zip(
        entries.families, entries.items, entries.labels, entries.quantities, strict=True
    ):
        by_label = found[family][item]
        if label in by_label:
            by_label[label] += quantity
            added = True
        else:
            by_label[label] = quantity
    items, families = {}, {}
    for family in (each for each in layout.columns.catalog.products if each in found):
        own = {item: _tidied(each, rounded=added) for item, each in found[family].items()}
        if own := {item: each for item, each in own.items() if each}:
            items[family], families[family] = own, _of_the_family(own)
    return Demand(families, items)


def _tidied(by_label: dict[str, float], *, rounded: bool) -> dict[str, float]:
    """0.1 + 0.2 is to be 0.3, as in a file that had the sum in one row, and 0.3 - 0.1 - 0.2 is to be 0."""
    by_label.pop(SUBTOTAL, None)
    if rounded:
        for label, value in by_label.items():
            if not value.is_integer():
                by_label[label] = round(float(f"{value:.14g}"), 10) + 0.0
    return dict(sorted(by_label.items()))


def _of_the_family(items: Sums) -> dict[str, float]:
    if len(items) == 1:
        return dict(*items.values())
    total: dict[str, float] = defaultdict(float)
    for by_label in items.values():
        for label, value in by_label.items():
            total[label] += value
    return _tidied(total, rounded=True)


def settle_negatives(layout: Layout, entries: Entries, demand: Demand) -> None:
    below = {
        (family, label): value
        for family, by_label in demand.families.items()
        if min(by_label.values()) < 0
        for label, value in by_label.items()
        if value < 0
    }
    if below and layout.columns.options.negative != "zero":
        raise BadInput(_negative_faults(layout, entries, below))
    for family, label in below:
        for by_label in (demand.families[family], *demand.items[family].values()):
            if label in by_label:
                by_label[label] = 0.0
    if below:
        where = listed([f"{family} in {label}" for family, label in below], 4)
        layout.columns.table.warnings.append(f"A negative total was read as zero: {where}.")


def _negative_faults(layout: Layout, entries: Entries, below: dict[tuple[str, str], float]) -> list[Fault]:
    faults: list[Fault] = []
    table = layout.columns.table
    for entry, key in enumerate(zip(entries.families, entries.labels, strict=True)):
        if entries.quantities[entry] < 0 and key in below and len(faults) < MOST_LISTED:
            row, at = entries.rows[entry], entries.columns[entry]
            detail = (
                f"{quoted(table.cell(row, at))} is a negative quantity, and leaves {quoted(key[0])} at "
                f"{below.pop(key):g} in {key[1]}; to read such a total as 0, set {option('negative')} to zero"
            )
            faults.append(table.fault(row, at, detail))
    return faults


def fill_missing(layout: Layout, demand: Demand) -> None:
    """Only for the items in the file, and between its first and last period: it may be a partial one."""
    present = demand.labels
    labels = labels_between(min(present), max(present), layout.columns.bucket)
    if len(labels) * sum(map(len, demand.items.values())) > _MOST_ZEROS:
        detail = f"{labels[0]} to {labels[-1]} leaves too many periods to fill with zeros; check these dates"
        raise BadInput([Fault(pointer="", detail=detail)])
    zeros = dict.fromkeys(labels, 0.0)
    for family, items in demand.items.items():
        demand.zeros_filled += len(labels) - len(demand.families[family])
        unstated = {label: 0.0 for label in labels if label not in demand.families[family]}
        demand.families[family] = zeros | demand.families[family]
        whole = items.get(WHOLE_FAMILY, {})
        for item, by_label in items.items():
            # Where the family has a figure of its own, its items are not known to be zero, nor the reverse.
            free = unstated if item == WHOLE_FAMILY or whole else zeros
            if item != WHOLE_FAMILY or len(items) == 1:
                items[item] = dict(sorted((free | by_label).items()))
    if empty := [label for label in labels if label not in present]:
        layout.columns.table.warnings.append(
            f"No row at all is in {listed(empty)}; demand there was read as zero."
        )

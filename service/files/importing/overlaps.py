"""Totals that only their place gives away: longer periods beside shorter ones, and rows without a label."""

import math
from collections import defaultdict

from service.files.importing import headings, vocabulary
from service.files.importing.arithmetic import is_sum
from service.files.importing.dates import Span, span_around
from service.files.importing.entries import SUBTOTAL, Entries
from service.files.importing.layout import Layout
from service.files.importing.rows import DataRows
from service.files.importing.table import quoted

# By family and period.
Parts = dict[tuple[str, str], list[float]]
_LENGTHS = ("day", "week", "month", "quarter", "year")


def skip_longer_periods(layout: Layout, entries: Entries) -> None:
    """A month beside its weeks is left out if it is their sum. A quarter beside its months always is."""
    grains = sorted({span.grain for span in entries.spans if span}, key=_LENGTHS.index)
    for grain in grains[1:]:
        longer: dict[tuple[str, Span], list[int]] = defaultdict(list)
        shorter: dict[tuple[str, Span], list[float]] = defaultdict(list)
        for entry, moment in enumerate(entries.moments):
            span, family = entries.spans[moment], entries.families[entry]
            if span and span.grain == grain:
                longer[family, span].append(entry)
            elif (
                span
                and _LENGTHS.index(span.grain) < _LENGTHS.index(grain)
                and entries.labels[entry] != SUBTOTAL
            ):
                shorter[family, span_around(span.first, grain)].append(entries.quantities[entry])
        both = {
            key: own for key, own in longer.items() if key in shorter or entries.labels[own[0]] == SUBTOTAL
        }
        wrong = [
            own[0]
            for key, own in both.items()
            if not is_sum(sum(entries.quantities[each] for each in own), shorter[key], 0.02)
        ]
        if wrong:
            place = layout.columns.table.place(entries.rows[wrong[0]], entries.columns[wrong[0]])
            outcome = "was not read" if entries.labels[wrong[0]] == SUBTOTAL else "was added to them"
            layout.columns.table.warnings.append(
                f"The {grain} at {place} is not the sum of the shorter periods within it, and {outcome}."
            )
        elif any(len(shorter[key]) > 1 for key in both):
            entries.leave_out(entry for own in both.values() for entry in own)


def skip_last_row_total(layout: Layout, data: DataRows, entries: Entries) -> None:
    """The last row may be a total without a label, or one beside a product that is called Total."""
    last, table = entries.rows[-1], layout.columns.table
    for names, column, what in (
        (entries.families, layout.product, "product"),
        (entries.labels, layout.period, "period"),
    ):
        row = entries.rows[names.index("")] if "" in names else None
        if row is not None and (row != last or not _is_total_of_the_rest(entries, by_family=True)):
            raise table.refusal(row, column or 0, f"a quantity without a {what}; fill it in")
        if row is not None:
            entries.leave_out(range(entries.rows.index(last), len(entries.rows)))
    if layout.product is None or not headings.is_total(data.rows[last][layout.product]):
        return
    if _is_total_of_the_rest(entries, by_family=False):
        first, family = entries.rows.index(last), entries.families[-1]
        if family in entries.families[:first]:
            entries.leave_out(range(first, len(entries.rows)))
        else:
            table.warnings.append(
                f"{quoted(family)} was read as a product, though it is the sum of the other rows."
            )


def _is_total_of_the_rest(entries: Entries, *, by_family: bool) -> bool:
    first = entries.rows.index(entries.rows[-1])
    parts: Parts = defaultdict(list)
    for family, label, quantity in zip(
        entries.families[:first], entries.labels, entries.quantities, strict=False
    ):
        for key in {(family, label), ("", label), (family, ""), ("", "")} if label != SUBTOTAL else ():
            parts[key].append(quantity)
    return len(set(entries.rows[:first])) > 1 and all(
        _is_near(
            entries.quantities[entry],
            parts[entries.families[entry] if by_family else "", entries.labels[entry]],
        )
        for entry in range(first, len(entries.rows))
        if entries.labels[entry] != SUBTOTAL
    )


def _is_near(total: float, parts: list[float]) -> bool:
    return math.isclose(total, sum(parts), rel_tol=1e-3)


def skip_site_totals(layout: Layout, data: DataRows, entries: Entries) -> None:
    """'Total' among the warehouses is their sum; among the customers, it may be a customer."""
    for at in layout.other_columns(data.width):
        cells = data.distinct(at)
        names = (cell for cell in cells if isinstance(cell, str) and not cell[-1:].isdigit())
        words = {cell for cell in names if headings.is_total(cell) or vocabulary.says_only_total(cell)}
        if not words or len(words) == len(cells) or layout.columns.is_summed_over(at):
            continue
        own: list[int] = []
        totals: Parts = defaultdict(list)
        parts: Parts = defaultdict(list)
        for entry, (row, label) in enumerate(zip(entries.rows, entries.labels, strict=True)):
            if label != SUBTOTAL:
                is_total = data.rows[row][at] in words
                own += [entry] if is_total else []
                (totals if is_total else parts)[entries.families[entry], label].append(
                    entries.quantities[entry]
                )
        if all(_is_near(sum(each), parts.get(key, [])) for key, each in totals.items()):
            entries.leave_out(own)
        elif {family for family, _ in totals} & {family for family, _ in parts}:
            row = entries.rows[own[0]]
            detail = f"{quoted(data.rows[row][at])} is not the sum of the other rows"
            if headings.is_total(data.rows[row][at]):
                raise layout.columns.refusal(row, at, f"{detail}; remove it, or rename it if it is no total")
            layout.columns.table.warnings.append(f"In row {row + 1}, {detail}, and was added to them.")

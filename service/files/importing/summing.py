"""Adds entries up by family and period, leaving out totals that only their numbers give away."""

import math
from collections import defaultdict
from collections.abc import Container

from schemas.forecasts import WHOLE_FAMILY
from service.files.importing import headings
from service.files.importing.entries import SUBTOTAL, Entries
from service.files.importing.layouts import Layout
from service.files.importing.rows import DataRows
from service.files.importing.table import quoted

Sums = dict[str, dict[str, float]]


def summed(layout: Layout, data: DataRows, entries: Entries) -> Sums:
    _skip_unlabelled_total(layout, data, entries)
    _skip_total_beside_its_namesake(layout, data, entries)
    _skip_site_totals(layout, data, entries)
    sums = _sums(entries, data.rows)
    counted = {row for row, label in zip(entries.rows, entries.labels, strict=True) if label != SUBTOTAL}
    for row in data.rows.keys() - counted:
        data.skip(row, "total")
    return {
        family: dict(sorted(sums[family].items()))
        for family in layout.columns.catalog.products
        if family in sums
    }


def by_item(data: DataRows, entries: Entries, sums: Sums) -> dict[str, Sums]:
    if not any(entries.items):
        return {family: {WHOLE_FAMILY: dict(by_label)} for family, by_label in sums.items()}
    found: dict[str, Sums] = {family: {} for family in sums}
    for row, family, item, label, quantity in zip(
        entries.rows, entries.families, entries.items, entries.labels, entries.quantities, strict=True
    ):
        if label != SUBTOTAL and row in data.rows:
            by_label = found[family].setdefault(item, {})
            by_label[label] = float(f"{by_label.get(label, 0) + quantity:.15g}")
    return found


def _sums(entries: Entries, rows: Container[int]) -> Sums:
    sums: Sums = defaultdict(dict)
    for row, family, label, quantity in zip(
        entries.rows, entries.families, entries.labels, entries.quantities, strict=True
    ):
        if label != SUBTOTAL and row in rows:
            by_label = sums[family]
            # 0.1 + 0.2 is to be 0.3, as in a file that had the sum in one row.
            by_label[label] = float(f"{by_label[label] + quantity:.15g}") if label in by_label else quantity
    return dict(sums)


def _adds_up(total: Sums, parts: Sums, *, family_by_family: bool) -> bool:
    """Whether each number in `total` is the sum of the parts, within the rounding of what a sheet shows."""
    for family, by_label in total.items():
        own = [parts.get(family, {})] if family_by_family and family else list(parts.values())
        for label, value in by_label.items():
            terms = [each.get(label, 0.0) for each in own] if label else [sum(each.values()) for each in own]
            if not math.isclose(value, sum(terms), rel_tol=1e-3):
                return False
    return True


def _is_total_of_the_rest(row: int, data: DataRows, entries: Entries, *, family_by_family: bool) -> bool:
    rest = data.rows.keys() - {row}
    total, parts = _sums(entries, {row}), _sums(entries, rest)
    return len(rest) > 1 and _adds_up(total, parts, family_by_family=family_by_family)


def _skip_unlabelled_total(layout: Layout, data: DataRows, entries: Entries) -> None:
    for names, column, what in (
        (entries.families, layout.product, "product"),
        (entries.labels, layout.period, "period"),
    ):
        row = entries.rows[names.index("")] if "" in names else None
        if row is None or row not in data.rows:
            continue
        if row != entries.rows[-1] or not _is_total_of_the_rest(row, data, entries, family_by_family=True):
            raise layout.columns.table.refusal(row, column or 0, f"a quantity without a {what}; fill it in")
        data.skip(row, "total")


def _skip_total_beside_its_namesake(layout: Layout, data: DataRows, entries: Entries) -> None:
    """A product may be called Total, and the table may still end with a total row."""
    last, family = entries.rows[-1], entries.families[-1]
    if (
        layout.product is None
        or last not in data.rows
        or not headings.is_total(data.rows[last][layout.product])
    ):
        return
    if _is_total_of_the_rest(last, data, entries, family_by_family=False):
        if family in _sums(entries, data.rows.keys() - {last}):
            data.skip(last, "total")
        else:
            warning = f"{quoted(family)} was read as a product, though it is the sum of the other rows."
            layout.columns.table.warnings.append(warning)


def _skip_site_totals(layout: Layout, data: DataRows, entries: Entries) -> None:
    """'Total' among the warehouses is their sum; among the customers, it may be a customer."""
    columns = layout.columns
    for at in range(len(columns.header)):
        if at in (layout.product, layout.period) or at in layout.values:
            continue
        cells = data.distinct(at)
        words = {cell for cell in cells if headings.is_total(cell)}
        if not words or len(words) == len(cells):
            continue
        rows = {row for row, each in data.rows.items() if each[at] in words}
        total, parts = _sums(entries, rows), _sums(entries, data.rows.keys() - rows)
        if _adds_up(total, parts, family_by_family=True):
            for row in rows:
                data.skip(row, "total")
        elif total.keys() & parts.keys():
            detail = f"{quoted(data.rows[min(rows)][at])} is not the sum of the other rows"
            raise columns.table.refusal(min(rows), at, f"{detail}; remove it, or rename it if it is no total")

"""The account of how a file was read."""

import math

from schemas.forecasts import ImportReport
from service.files.importing import headings
from service.files.importing.doubts import doubts
from service.files.importing.entries import SUBTOTAL, Entries
from service.files.importing.layout import Layout
from service.files.importing.netting import Demand
from service.files.importing.rows import DataRows
from service.files.importing.totals import total_warnings
from service.files.importing.unread import Unread


def report_of(
    layout: Layout, rows: DataRows, entries: Entries, demand: Demand, added_by: list[str] | None
) -> ImportReport:
    """`added_by` has the other columns that tell added rows apart, and is None if no rows were added."""
    columns, table, labels = layout.columns, layout.columns.table, demand.labels
    doubted = list(doubts(layout, rows, entries, has_added=added_by is not None))
    _skip_subtotal_rows(rows, entries)
    quantity = min(layout.values) if layout.kind == "long" else None
    roles = {"product": layout.product, "period": layout.period, "quantity": quantity}
    used = {*roles.values(), *layout.values, layout.year, *columns.named(headings.PERIOD_TYPE)}
    unread = Unread(layout, rows, entries, added_by or [])
    wrong_totals = total_warnings(layout, rows, entries.decimal)
    return ImportReport(
        format=table.format,
        encoding=table.encoding,
        separator=table.separator,
        sheet=table.sheet,
        layout=layout.kind,
        columns={role: columns.title(at) for role, at in roles.items() if at is not None},
        ignored_columns=[
            columns.title(at)
            for at, heading in enumerate(columns.header)
            if at not in used and columns.samples[at] and not headings.is_version(heading)
        ],
        unread_numbers=unread.by_heading(),
        added_by=[] if added_by is None else [*_items_and_days(layout, entries, demand), *added_by],
        zeros_filled=demand.zeros_filled,
        version=rows.version,
        date_order=entries.date_order,
        decimal=entries.decimal,
        rows_read=len(rows.rows),
        rows_skipped=dict(rows.skipped),
        products=list(demand.families),
        first_period=min(labels),
        last_period=max(labels),
        total_quantity=math.fsum(value for each in demand.families.values() for value in each.values()),
        partial_periods=entries.partial_periods,
        warnings=[*dict.fromkeys(table.warnings), *doubted, *unread.warnings(), *wrong_totals],
    )


def _skip_subtotal_rows(rows: DataRows, entries: Entries) -> None:
    if SUBTOTAL in entries.labels:
        counted = {row for row, label in zip(entries.rows, entries.labels, strict=True) if label != SUBTOTAL}
        for row in rows.rows.keys() - counted:
            rows.skip(row, "total")


def _items_and_days(layout: Layout, entries: Entries, demand: Demand) -> list[str]:
    found = []
    if layout.product is not None and any(len(items) > 1 for items in demand.items.values()):
        found.append(layout.columns.title(layout.product))
    if layout.period is not None and len(entries.spans) > len(set(entries.labels)):
        found.append(layout.columns.title(layout.period))
    return found

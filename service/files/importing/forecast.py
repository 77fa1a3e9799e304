"""The way in for forecasts, from HTTP and from files alike."""

import math
from collections.abc import Iterable, Mapping, Sequence
from types import MappingProxyType
from typing import Any

from schemas.documents import check_size
from schemas.errors import BadInput, TooLarge, fault
from schemas.forecasts import Forecast, ImportOptions, ImportReport
from schemas.periods import EXAMPLES, Bucket
from schemas.reading import parse_scenario
from schemas.values import MAX_PERIODS, read_name
from service.files.importing import headings
from service.files.importing.catalog import Catalog
from service.files.importing.columns import is_written_period
from service.files.importing.delimited import delimited_tables
from service.files.importing.doubts import check_end_dates, check_sole_product, doubts
from service.files.importing.entries import Entries, read_entries
from service.files.importing.layouts import Layout, find_layout
from service.files.importing.periods import labels_between
from service.files.importing.records import is_json, record_table
from service.files.importing.rows import DataRows, data_rows
from service.files.importing.summing import Sums, by_item, summed
from service.files.importing.table import Table, listed, option, quoted
from service.files.importing.workbooks import is_workbook, workbook_tables

_NO_ITEMS: Mapping[str, str] = MappingProxyType({})


def read_forecast(
    data: bytes,
    products: Sequence[str],
    bucket: Bucket,
    options: ImportOptions,
    item_map: Mapping[str, str] = _NO_ITEMS,
) -> Forecast:
    """All of the file, or BadInput. The forecast need not cover every product or period."""
    check_size(len(data))
    catalog = Catalog(products, item_map)
    layout = _only_layout(tables_in(data, catalog, options), catalog, options, bucket)
    rows = data_rows(layout)
    check_sole_product(layout, rows)
    entries = read_entries(layout, rows)
    check_end_dates(layout, rows, entries)
    sums = summed(layout, rows, entries)
    report = _report(layout, rows, entries, sums)
    items = by_item(rows, entries, sums)
    return Forecast(quantities=sums, items=items, source=layout.columns.table.source, report=report)


def with_forecast(
    document: Any, data: bytes, options: ImportOptions, item_map: Mapping[str, str] = _NO_ITEMS
) -> tuple[dict[str, Any], Forecast]:
    """A copy of a raw scenario with the forecast's start and demand. It is still to be validated."""
    names, bucket = products_and_bucket(document)
    forecast = read_forecast(data, names, bucket, options, item_map)
    labels, demand = complete_demand(forecast, names, bucket)
    if len(labels) > MAX_PERIODS:
        detail = f"{labels[0]} to {labels[-1]} is {len(labels):,} periods; a plan has at most {MAX_PERIODS}"
        raise BadInput([fault((), detail)])
    products = [
        {**product, "demand": demand[name]} for name, product in zip(names, document["products"], strict=True)
    ]
    return {**document, "start": labels[0], "products": products}, forecast


def complete_demand(
    forecast: Forecast, names: Sequence[str], bucket: Bucket
) -> tuple[list[str], dict[str, list[float]]]:
    """The forecast's periods from first to last, and each product's demand in every one of them."""
    labels = labels_between(forecast.report.first_period, forecast.report.last_period, bucket)
    gaps = {
        name: [each for each in labels if each not in forecast.quantities.get(name, ())] for name in names
    }
    faults = [
        fault((), f"no quantity for {quoted(name)} in {listed(missing)}; write 0 where there is no demand")
        for name, missing in gaps.items()
        if missing
    ]
    if faults:
        raise BadInput(faults)
    return labels, {name: [forecast.quantities[name][label] for label in labels] for name in names}


def products_and_bucket(document: Any) -> tuple[list[str], Bucket]:
    """What reading a forecast needs of a raw scenario, or BadInput with the scenario's own faults."""
    try:
        bucket = document.get("bucket")
        names = [read_name(product["name"]) for product in document["products"]]
        if names and len(set(names)) == len(names) and bucket in (None, *EXAMPLES):
            return names, bucket or "month"
    except (AttributeError, KeyError, TypeError, ValueError):
        pass
    try:
        scenario = parse_scenario(document)
    except BadInput as error:
        faults = [each for each in error.faults if not each.pointer.endswith("/demand")]
        raise BadInput(faults or error.faults) from None
    return [product.name for product in scenario.products], scenario.bucket


def tables_in(data: bytes, catalog: Catalog, options: ImportOptions) -> Iterable[Table]:
    if is_workbook(data):
        return workbook_tables(data, options.sheet)
    if is_json(data):
        return [record_table(data)]
    return delimited_tables(
        data,
        options.encoding,
        lambda text: catalog.knows(text) or headings.is_heading(text) or is_written_period(text),
    )


def _only_layout(tables: Iterable[Table], catalog: Catalog, options: ImportOptions, bucket: Bucket) -> Layout:
    """The first separator that gives a forecast, or the only sheet that holds one."""
    layouts: list[Layout] = []
    errors: list[BadInput] = []
    unread: list[str] = []
    try:
        for table in tables:
            try:
                layouts.append(find_layout(table, catalog, options, bucket))
            except BadInput as error:
                errors.append(error)
                unread += filter(None, [table.sheet])
            if layouts and table.sheet is None:
                break
    except TooLarge:
        raise
    except BadInput as error:
        errors.append(error)
    if not layouts:
        raise BadInput([each for error in errors for each in error.faults]) if len(unread) > 1 else errors[0]
    if len(layouts) > 1:
        sheets = listed([layout.columns.table.sheet or "" for layout in layouts])
        raise BadInput([fault((), f"the sheets {sheets} each hold a forecast; set {option('sheet')}")])
    if unread:
        layouts[0].columns.table.warnings.append(f"These sheets were not read: {listed(unread)}.")
    return layouts[0]


def _report(layout: Layout, rows: DataRows, entries: Entries, sums: Sums) -> ImportReport:
    columns, table = layout.columns, layout.columns.table
    quantity = min(layout.values) if layout.kind == "long" else None
    roles = {"product": layout.product, "period": layout.period, "quantity": quantity}
    used = {*roles.values(), *layout.values, *columns.named((*headings.YEAR, *headings.PERIOD_TYPE))}
    labels = {label for by_label in sums.values() for label in by_label}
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
        version=rows.version,
        date_order=entries.date_order,
        decimal=entries.decimal,
        rows_read=len(rows.rows),
        rows_skipped=dict(rows.skipped),
        products=list(sums),
        first_period=min(labels),
        last_period=max(labels),
        total_quantity=math.fsum(value for by_label in sums.values() for value in by_label.values()),
        partial_periods=entries.partial_periods,
        warnings=[*table.warnings, *doubts(layout, rows)],
    )

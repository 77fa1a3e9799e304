"""The way in for forecasts, from HTTP and from files alike."""

from collections.abc import Iterable, Mapping, Sequence
from contextlib import suppress
from types import MappingProxyType
from typing import Any

from schemas.documents import check_size
from schemas.errors import BadInput, TooLarge, fault
from schemas.forecasts import Forecast, ImportOptions
from schemas.periods import EXAMPLES, Bucket
from schemas.reading import parse_scenario
from schemas.values import MAX_PERIODS, read_name
from service.files.importing import headings
from service.files.importing.apart import Apart
from service.files.importing.catalog import Catalog
from service.files.importing.columns import is_written_period
from service.files.importing.delimited import delimited_tables
from service.files.importing.doubts import (
    check_end_dates,
    check_sole_product,
    check_turn_of_the_year,
    check_years,
)
from service.files.importing.entries import SUBTOTAL, Entries, read_entries
from service.files.importing.layout import Layout
from service.files.importing.layouts import find_layout
from service.files.importing.netting import Demand, added_up, fill_missing, settle_negatives
from service.files.importing.overlaps import skip_last_row_total, skip_longer_periods, skip_site_totals
from service.files.importing.periods import labels_between
from service.files.importing.records import is_json, record_table
from service.files.importing.report import report_of
from service.files.importing.rivals import added_by
from service.files.importing.rows import DataRows, data_rows, inherit_products, skip_notes
from service.files.importing.subtotals import skip_subtotals
from service.files.importing.table import Table, listed, option, quoted
from service.files.importing.totals import skip_named_totals, skip_unknown_totals
from service.files.importing.unpacking import MAX_CELLS
from service.files.importing.versions import keep_one_version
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
    rows = _rows_of_demand(layout)
    entries = read_entries(layout, rows)
    check_end_dates(layout, rows, entries)
    check_turn_of_the_year(layout, entries)
    demand, told_apart_by = _demand(layout, rows, entries)
    report = report_of(layout, rows, entries, demand, told_apart_by)
    # Validating what was just built would take a tenth of the time.
    return Forecast.model_construct(
        quantities=demand.families, items=demand.items, source=layout.columns.table.source, report=report
    )


def _rows_of_demand(layout: Layout) -> DataRows:
    rows = data_rows(layout)
    skip_named_totals(layout, rows)
    skip_notes(layout, rows)
    skip_unknown_totals(layout, rows)
    inherit_products(layout, rows)
    keep_one_version(layout, rows)
    if not rows.rows:
        raise BadInput([fault((), "no row under the header has a quantity")])
    check_sole_product(layout, rows)
    check_years(layout, rows)
    return rows


def _demand(layout: Layout, rows: DataRows, entries: Entries) -> tuple[Demand, list[str] | None]:
    """With the columns that tell added rows apart, or None if no rows were added."""
    skip_last_row_total(layout, rows, entries)
    skip_longer_periods(layout, entries)
    demand, told_apart_by = added_up(layout, entries), None
    left_out = entries.labels.count(SUBTOTAL)
    if sum(map(len, demand.families.values())) < len(entries.labels) - left_out:
        apart = Apart(layout, rows, entries)
        skip_subtotals(apart)
        skip_site_totals(layout, rows, entries)
        told_apart_by = added_by(apart)
        if entries.labels.count(SUBTOTAL) > left_out:
            demand = added_up(layout, entries)
    settle_negatives(layout, entries, demand)
    if layout.columns.options.missing == "zero":
        fill_missing(layout, demand)
    return demand, told_apart_by


def with_forecast(
    document: Any, data: bytes, options: ImportOptions, item_map: Mapping[str, str] = _NO_ITEMS
) -> tuple[dict[str, Any], Forecast]:
    """A copy of a raw scenario with the forecast's start and demand. It is still to be validated."""
    names, bucket = products_and_bucket(document)
    forecast = read_forecast(data, names, bucket, options, item_map)
    forecast = with_absent_products(forecast, document, options)
    labels, demand = complete_demand(forecast, names, bucket)
    if len(labels) > MAX_PERIODS:
        detail = f"{labels[0]} to {labels[-1]} is {len(labels):,} periods; a plan has at most {MAX_PERIODS}"
        raise BadInput([fault((), detail)])
    products = [
        {**product, "demand": demand[name]} for name, product in zip(names, document["products"], strict=True)
    ]
    return {**document, "start": labels[0], "products": products}, forecast


def with_absent_products(forecast: Forecast, document: Any, options: ImportOptions) -> Forecast:
    """Zeros for the components that the file lacks, and for any other product if `missing` says so."""
    (names, bucket), report = products_and_bucket(document), forecast.report
    components, products = _components(document), dict(zip(names, document["products"], strict=True))
    absent = [name for name in names if name not in forecast.quantities]
    absent = [name for name in absent if name in components or options.missing == "zero"]
    labels = labels_between(report.first_period, report.last_period, bucket)
    if not absent or len(labels) * len(absent) > MAX_CELLS:
        return forecast
    if notable := [name for name in absent if name not in components or _has_demand(products[name])]:
        warning = f"The file has no row for {listed(notable)}; demand was read as zero."
        report = report.model_copy(update={"warnings": [*report.warnings, warning]})
    quantities = forecast.quantities | {name: dict.fromkeys(labels, 0.0) for name in absent}
    return forecast.model_copy(update={"quantities": quantities, "report": report})


def _has_demand(product: dict[str, Any]) -> bool:
    demand = product.get("demand")
    return any(demand) if isinstance(demand, list) else bool(demand)


def _components(document: Any) -> set[str]:
    """The inputs of routes. A broken route is left for the scenario's own validation to report."""
    found: set[str] = set()
    for product in document["products"]:
        routes = product.get("routes")
        for route in routes if isinstance(routes, list) else ():
            if isinstance(route, dict) and isinstance(route.get("inputs"), dict):
                with suppress(ValueError):
                    found.update(map(read_name, route["inputs"]))
    return found


def complete_demand(
    forecast: Forecast, names: Sequence[str], bucket: Bucket
) -> tuple[list[str], dict[str, list[float]]]:
    """The forecast's periods from first to last, and each product's demand in every one of them."""
    labels = labels_between(forecast.report.first_period, forecast.report.last_period, bucket)
    gaps = {
        name: [each for each in labels if each not in forecast.quantities.get(name, ())] for name in names
    }
    advice = f"write 0 where there is no demand, or set {option('missing')} to zero"
    faults = [
        fault((), f"no quantity for {quoted(name)} in {listed(missing)}; {advice}")
        for name, missing in gaps.items()
        if missing
    ]
    if faults:
        # What the reader doubted, such as swapped dates, is often the cause.
        raise BadInput([*faults, *(fault((), each) for each in forecast.report.warnings)])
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
        options,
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

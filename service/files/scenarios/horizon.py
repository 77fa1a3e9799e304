"""The periods of demand are the horizon: they give a scenario its start and the length of its periods."""

from contextlib import suppress

from schemas import catalogue
from schemas.periods import period_labels
from service.files.scenarios.cells import Place
from service.files.scenarios.gathering import Gathered
from service.files.scenarios.layout import BUCKET, DEMAND, START, kind_of
from service.files.scenarios.periods import Calendar, in_order, lacks_a_year


def set_periods(found: Gathered, headings: dict[str, Place], calendar: Calendar, row: Place) -> None:
    labels = found.labels = in_order(headings)
    if not labels:
        found.remarks.refuse(row, "expected a heading for each period of demand, such as 2027-01")
        return
    expected = period_labels(labels[0] if calendar.bucket else None, calendar.bucket or "month", len(labels))
    for label, due in zip(labels, expected, strict=True):
        if label != due:
            gap = (
                f"there is no demand for the period {due}, which comes before {label}; expected every period"
            )
            found.remarks.refuse(headings[label], gap if label[0].isdecimal() else lacks_a_year(label))
            return


def settle_horizon(found: Gathered, calendar: Calendar) -> None:
    """A start or a length that is given as a setting too must agree with the headings."""
    fields = catalogue.fields()
    start, bucket = (found.root.entry(fields[path], None, Place(None)) for path in (START, BUCKET))
    first = found.labels[0] if calendar.bucket else None
    if start.whole is not None:
        with suppress(ValueError):
            start.whole = calendar.key(start.whole) or start.whole
        if start.whole != first:
            found.remarks.refuse(
                start.place, f"demand starts in the period {found.labels[0]}; expected a blank"
            )
    start.whole = first
    if calendar.bucket and bucket.whole not in (None, calendar.bucket):
        found.remarks.refuse(
            bucket.place, f"the periods of demand are {calendar.bucket}s; expected that here"
        )
    elif calendar.bucket not in (None, "month"):
        bucket.whole = calendar.bucket


def check_demand(found: Gathered) -> None:
    """A blank row says that a product has no demand. No row at all may be an oversight."""
    products = found.root.things(kind_of(catalogue.fields()[DEMAND])).by_name
    for name, product in products.items():
        if (DEMAND, None) not in product.given:
            found.remarks.warn(product.place, f"{name!r} has no row of demand, so none is planned for it")

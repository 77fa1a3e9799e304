"""Which order of day, month and year makes the most sense of a file's dates."""

from collections.abc import Collection, Mapping
from datetime import date
from itertools import pairwise

from schemas.forecasts import DateOrder
from schemas.periods import Bucket
from service.files.importing.dates import Span, span_around


def likeliest_orders(by_order: Mapping[DateOrder, list[Span]], bucket: Bucket) -> list[DateOrder]:
    fits = {order: _fit({span.first for span in spans}, bucket) for order, spans in by_order.items()}
    best = [order for order in by_order if fits[order] == max(fits.values())]
    # Year first is rare with two digits: 15/01/27 is not in 2015.
    if "ymd" in best and len(best) > 1 and min(by_order["ymd"]).first.year < 2020:
        best.remove("ymd")
    return best


def _fit(days: Collection[date], bucket: Bucket) -> int:
    """2 for the first days of periods, 1 for one day in each of a run of periods, otherwise 0."""
    if len(days) < 2:
        return 0
    grain: Bucket = "week" if bucket == "week" else "month"
    spans = sorted(span_around(day, grain) for day in days)
    gaps = [(later.first - earlier.last).days for earlier, later in pairwise(spans)]
    if all(span.first in days for span in spans) and len(set(spans)) == len(days) and min(gaps) < 100:
        return 2
    return int(set(gaps) == {1})

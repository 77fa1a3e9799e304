"""How good a plant's forecasts have been, and the forecast error that it learns from that."""

import math
from collections import defaultdict
from collections.abc import Iterable, Mapping, Sequence

from ledger.documents import Document, bucket_of, labels_of
from ledger.naming import Renaming, renamed
from ledger.plans import Plans
from schemas.periods import moved
from schemas.plants import Accuracy, Actuals

LEARNS_FROM = 24  # periods
_LEAST_TO_LEARN = 6

Pair = tuple[float, float]  # a forecast, and the actual demand


def accuracy(
    products: Sequence[str],
    runs: Iterable[tuple[Document, Renaming]],
    ordered: Mapping[str, Mapping[str, float]],
) -> list[Accuracy]:
    """`runs` has each standing run's scenario and the renamings since. `ordered` is by period and product."""
    pairs: dict[str, defaultdict[int, list[Pair]]] = {name: defaultdict(list) for name in products}
    for scenario, names in runs:
        forecasts = renamed(
            {each["name"]: each.get("demand") for each in scenario["products"]}, names.products
        )
        for lag, label in enumerate(labels_of(scenario)):
            for name, actual in ordered.get(label, {}).items():
                if name in pairs and name in forecasts:
                    pairs[name][lag].append((forecasts[name][lag] if forecasts[name] else 0, actual))
    return [_measured(name, lag, pairs[name][lag]) for name in products for lag in sorted(pairs[name])]


def _measured(product: str, lag: int, pairs: Sequence[Pair]) -> Accuracy:
    errors, total = [forecast - actual for forecast, actual in pairs], math.fsum(each for _, each in pairs)
    return Accuracy(
        product=product,
        lag=lag,
        count=len(pairs),
        bias=math.fsum(errors) / total if total else None,
        wape=math.fsum(map(abs, errors)) / total if total else None,
        sd=math.sqrt(math.fsum(each**2 for each in errors) / len(errors)),
    )


def with_learned_error(document: Document, actuals: Mapping[str, Actuals], plans: Plans) -> Document:
    """A plan is made again every period, so its stock has the error at lag 0 to cover."""
    oldest = moved(document["start"], bucket_of(document), -LEARNS_FROM)
    pairs: defaultdict[str, list[Pair]] = defaultdict(list)
    for run in plans.runs:
        if run.start >= oldest and run.start in actuals and (ordered := actuals[run.start].demand):
            forecast = plans.first_forecast(run)
            for name in ordered.keys() & forecast.keys():
                pairs[name].append((forecast[name], ordered[name]))
    learned = {
        name: {"demand_sd": _measured(name, 0, each).sd}
        for name, each in pairs.items()
        if len(each) >= _LEAST_TO_LEARN
    }
    return document | {"products": [each | learned.get(each["name"], {}) for each in document["products"]]}

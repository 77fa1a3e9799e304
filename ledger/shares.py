"""Divides what a change of demand costs among the families whose demand changed."""

import math
from collections.abc import Mapping, Sequence
from dataclasses import dataclass

from ledger.comparing import minus
from ledger.demand import own_demand
from ledger.documents import Document, labels_of
from schemas.rolling import FamilyShare

Rates = Mapping[str, Sequence[float]]  # a plan's duals of demand, by family and period


@dataclass(frozen=True)
class _Change:
    product: str
    units: float
    size: float  # of all its changes, up or down
    worth: list[float]  # by period, at the mean rate


def family_shares(
    before: Document, after: Document, amount: float, rates: Sequence[Rates]
) -> list[FamilyShare]:
    """Each change counts at the mean of `rates`, which are those before and after it as far as known.

    What that leaves of `amount` is spread by the sizes of those sums. Scaling them instead would blow
    them up when one family's rise nearly cancels another's fall.
    """
    old, labels = own_demand(before), labels_of(after)
    changes = [_change(name, old[name], new, labels, rates) for name, new in own_demand(after).items()]
    changes = [each for each in changes if each.size]
    weights = [math.fsum(map(abs, each.worth)) for each in changes]
    if not any(weights):
        weights = [each.size for each in changes]
    rest, whole = amount - math.fsum(value for each in changes for value in each.worth), math.fsum(weights)
    shares = [
        FamilyShare(
            product=each.product, units=each.units, amount=math.fsum(each.worth) + rest * weight / whole
        )
        for each, weight in zip(changes, weights, strict=True)
    ]
    return sorted(shares, key=lambda each: -abs(each.amount))


def _change(
    name: str, old: Mapping[str, float], new: Mapping[str, float], labels: list[str], rates: Sequence[Rates]
) -> _Change:
    moved = {label: minus(new.get(label, 0), old.get(label, 0)) for label in {*labels, *old, *new}}
    worth = [moved[label] * each[name][at] / len(rates) for each in rates for at, label in enumerate(labels)]
    units = math.fsum(moved[label] for label in labels)
    return _Change(name, units, math.fsum(map(abs, moved.values())), worth)

"""How posts for one period are merged, and which periods a run needs."""

from collections.abc import Iterable

from ledger.accuracy import LEARNS_FROM
from ledger.documents import bucket_of, labels_of
from ledger.facts import Restated
from ledger.naming import Names
from ledger.policies import look_back
from schemas.periods import moved
from schemas.plants import Actuals, PlantSettings


def merged(known: Actuals | None, posted: Actuals) -> Actuals:
    """Figure by figure, so that stores and personnel can each post their part."""
    document = known.to_document() if known else {}
    for name, value in posted.to_document().items():
        document[name] = document.get(name, {}) | value if isinstance(value, dict) else value
    if known and posted.receipts:
        document["receipts"] |= {
            name: known.receipts.get(name, {}) | each for name, each in posted.receipts.items()
        }
    return Actuals(**document)


def still_restated(restated: Restated, posted: Actuals) -> Restated:
    if posted.period != restated.period:
        return restated
    return Restated(
        period=restated.period,
        stock=restated.stock - counted_stock(posted),
        workers=restated.workers - set(posted.workers),
    )


def counted_stock(actuals: Actuals) -> set[str]:
    return {*actuals.inventory, *actuals.backlog}


def needed_actuals(
    newest_first: Iterable[Actuals], settings: PlantSettings, start: str
) -> dict[str, Actuals]:
    """Back to where every opening figure has one, and as far as the policies and the learning look.

    Of a horizon's length before that, only what was reported to be under way can still matter.
    """
    names, bucket, needed = Names.of(settings.scenario), bucket_of(settings.scenario), {}
    products, classes = set(names.products), set(names.classes)
    oldest = moved(start, bucket, -max(look_back(settings), LEARNS_FROM * settings.learn_error))
    length = len(labels_of(settings.scenario))
    for actuals in newest_first:
        if products or classes or actuals.period >= oldest:
            needed[actuals.period], oldest = actuals, min(oldest, actuals.period)
        elif actuals.period < moved(oldest, bucket, -length):
            break
        elif actuals.receipts:
            needed[actuals.period] = Actuals(period=actuals.period, receipts=actuals.receipts)
        if actuals.period < start:
            products -= counted_stock(actuals)
            classes -= set(actuals.workers)
    return needed

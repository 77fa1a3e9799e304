"""How posts for one period are merged, and which periods a run needs."""

from collections.abc import Iterable

from ledger.documents import bucket_of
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
    """Back to where every opening figure has one, and as far as the policies look."""
    names, needed = Names.of(settings.scenario), {}
    products, classes = set(names.products), set(names.classes)
    oldest = moved(start, bucket_of(settings.scenario), -look_back(settings))
    for actuals in newest_first:
        if not products and not classes and actuals.period < oldest:
            break
        needed[actuals.period] = actuals
        if actuals.period < start:
            products -= counted_stock(actuals)
            classes -= set(actuals.workers)
    return needed

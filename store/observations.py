"""What ERPs tell a plant: forecasts, kept as versions, and actuals."""

from collections import defaultdict
from typing import Any

from schemas.errors import BadInput, fault
from schemas.forecasts import Forecast
from schemas.plants import Actuals, ActualsPage, ForecastInFull, ForecastPage, ForecastVersion
from store.connection import NotFound, now
from store.idempotency import Request
from store.jobs import moment
from store.plants import PlantRecord, Plants

MAX_SOURCES = 200


def add_forecast(
    plants: Plants, key: str, forecast: Forecast, source: str, request: Request | None
) -> ForecastVersion:
    by_period: defaultdict[str, dict[str, float]] = defaultdict(dict)
    for product, quantities in forecast.quantities.items():
        for period, quantity in quantities.items():
            by_period[period][product] = quantity

    def write(record: PlantRecord, pipeline: Any) -> int:
        number, sources = record.read("forecasts", 0) + 1, record.read("sources", [])
        sources += [] if source in sources else [source]
        if len(sources) > MAX_SOURCES:
            raise BadInput([fault(["source"], f"a plant has at most {MAX_SOURCES} sources, and they add up")])
        fields = [f"demand:{sources.index(source)}:{period}" for period in by_period]
        merged = (
            (old or {}) | new for old, new in zip(record.read_many(fields), by_period.values(), strict=True)
        )
        version = ForecastVersion(
            version=number, source=source, created_at=moment(now(record.redis)), report=forecast.report
        )
        pipeline.multi()
        record.stage(
            pipeline, dict(zip(fields, merged, strict=True)) | {"forecasts": number, "sources": sources}
        )
        record.stage(
            pipeline,
            {
                f"forecast:{number}": version.model_dump(mode="json"),
                f"quantities:{number}": forecast.quantities,
            },
        )
        return int(number)

    return ForecastVersion(**plants.record(key).read(f"forecast:{plants.change(key, request, write)}"))


def forecast_page(record: PlantRecord, cursor: str | None, limit: int) -> ForecastPage:
    items, following = record.page("forecast", cursor, limit)
    return ForecastPage(items=items, next_cursor=following)


def forecast_version(record: PlantRecord, number: int) -> ForecastInFull:
    version, quantities = record.read_many([f"forecast:{number}", f"quantities:{number}"])
    if version is None:
        raise NotFound(f"The plant has no forecast version {number}.")
    return ForecastInFull(**version, quantities=quantities)


def current_forecast(record: PlantRecord, periods: list[str]) -> dict[str, dict[str, float]]:
    """By period and product: each source's newest value, summed."""
    total: dict[str, dict[str, float]] = {period: {} for period in periods}
    for source in range(len(record.read("sources", []))):
        for period, quantities in zip(
            periods, record.read_many([f"demand:{source}:{each}" for each in periods]), strict=True
        ):
            for product, quantity in (quantities or {}).items():
                total[period][product] = total[period].get(product, 0) + quantity
    return total


def add_actuals(plants: Plants, key: str, actuals: Actuals, request: Request | None) -> Actuals:
    """Merged into what is known of that period, so that stores and personnel can each post their part."""
    field = f"actuals:{actuals.period}"

    def write(record: PlantRecord, pipeline: Any) -> None:
        known = record.read(field, {})
        for name, value in actuals.to_document().items():
            known[name] = known.get(name, {}) | value if isinstance(value, dict) else value
        periods = sorted({*record.read("closed periods", []), actuals.period})
        pipeline.multi()
        record.stage(pipeline, {field: known, "closed periods": periods})

    plants.change(key, request, write)
    return Actuals(**plants.record(key).read(field))


def actuals_page(record: PlantRecord, cursor: str | None, limit: int) -> ActualsPage:
    periods = record.read("closed periods", [])[: int(cursor) if cursor else None]
    items = record.read_many([f"actuals:{period}" for period in reversed(periods[-limit:])])
    return ActualsPage(items=items, next_cursor=str(len(periods) - limit) if len(periods) > limit else None)

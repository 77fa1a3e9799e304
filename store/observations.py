"""What ERPs tell a plant: forecasts, kept as versions, and actuals."""

from dataclasses import dataclass
from typing import Any

from ledger.actuals import merged, still_restated
from ledger.forecasts import Upload
from ledger.uploads import Options, VersionEntry, posted, source_for
from schemas.forecasts import WHOLE_FAMILY, Forecast
from schemas.plants import Actuals, ActualsPage, ForecastInFull, ForecastPage, ForecastVersion, Mode
from store.connection import NotFound, WrongState, now
from store.idempotency import Request
from store.jobs import moment
from store.plants import Plants
from store.records import Fields, PlantRecord, cell_fields


@dataclass(frozen=True)
class Posting:
    forecast: Forecast
    source: str
    mode: Mode
    options_given: Options
    options_used: Options
    forgets: bool


def as_if_posted(record: PlantRecord, posting: Posting) -> tuple[ForecastVersion, Fields]:
    """The version that it would be, and all that would be written."""
    forecast, report, number = posting.forecast, posting.forecast.report, record.read("forecasts", 0) + 1
    source = source_for(posting.source, record.versions)
    upload = Upload(source, posting.mode, forecast.items, frozenset(report.partial_periods))
    outcome = posted(record.book(upload.periods), upload, record.settings, record.versions)
    version = ForecastVersion(
        version=number,
        source=source,
        created_at=moment(now(record.redis)),
        mode=posting.mode,
        options=posting.options_used,
        effect=outcome.effect,
        first_figures=outcome.first_figures,
        report=report.model_copy(update={"warnings": report.warnings + outcome.warnings}),
    )
    entry = VersionEntry(
        version=number,
        source=source,
        first_period=report.first_period,
        last_period=report.last_period,
        naming=len(record.lineage.renamings),
        options=posting.options_given,
        forgets=posting.forgets,
    )
    fields = {"forecasts": number, "versions": [*record.versions, entry], f"forecast:{number}": version}
    fields[f"quantities:{number}"] = forecast.quantities
    if any(item != WHOLE_FAMILY for items in forecast.items.values() for item in items):
        fields[f"items:{number}"] = forecast.items
    return version, fields | cell_fields(outcome.book)


def add_forecast(plants: Plants, key: str, posting: Posting, request: Request | None) -> ForecastVersion:
    def write(record: PlantRecord, pipeline: Any) -> int:
        version, fields = as_if_posted(record, posting)
        pipeline.multi()
        record.stage(pipeline, fields | plants.key_fields(record, f"forecast:{version.version}", request))
        return version.version

    number = plants.change(key, request, write)
    return _version(plants.record(key), int(number))


def withdraw_forecast(plants: Plants, key: str, number: int) -> None:
    def write(record: PlantRecord, pipeline: Any) -> None:
        version = _version(record, number).model_copy(update={"withdrawn": True})
        others, periods = (
            [each for each in record.versions if each.version != number],
            record.upload(number).periods,
        )
        book = record.replayed(others, record.settings.item_map, record.lineage.renamings, periods)
        pipeline.multi()
        record.stage(pipeline, {f"forecast:{number}": version, "versions": others} | cell_fields(book))
        plants.stage_freeing_keys(record, pipeline, f"forecast:{number}")

    plants.change(key, None, write)


def _version(record: PlantRecord, number: int) -> ForecastVersion:
    if (found := record.read(f"forecast:{number}")) is None:
        raise NotFound(f"The plant has no forecast version {number}.")
    return ForecastVersion(**found)


def forecast_page(record: PlantRecord, cursor: str | None, limit: int) -> ForecastPage:
    items, following = record.page("forecast", cursor, limit)
    return ForecastPage(items=items, next_cursor=following)


def forecast_version(record: PlantRecord, number: int) -> ForecastInFull:
    version = _version(record, number)
    quantities, by_family = record.read(f"quantities:{number}"), record.read(f"items:{number}", {})
    items = {item: each for own in by_family.values() for item, each in own.items() if item != WHOLE_FAMILY}
    return ForecastInFull(**dict(version), quantities=quantities, items=items)


def add_actuals(plants: Plants, key: str, actuals: Actuals, request: Request | None) -> Actuals:
    """All that is now known of that period."""
    field = f"actuals:{actuals.period}"

    def write(record: PlantRecord, pipeline: Any) -> None:
        restated = still_restated(record.lineage.restated, actuals)
        fields = {
            field: merged(record.actuals(actuals.period), actuals).to_json(),
            "closed periods": sorted({*record.read("closed periods", []), actuals.period}),
            "lineage": record.lineage.model_copy(update={"restated": restated}),
        }
        pipeline.multi()
        record.stage(pipeline, fields | plants.key_fields(record, field, request))

    plants.change(key, request, write)
    if (known := plants.record(key).actuals(actuals.period)) is None:
        raise WrongState("These actuals have been cleared since. Post them with a new Idempotency-Key.")
    return known


def clear_actuals(plants: Plants, key: str, period: str) -> None:
    def write(record: PlantRecord, pipeline: Any) -> None:
        if period not in (periods := record.read("closed periods", [])):
            raise NotFound("The plant has no actuals for this period.")
        pipeline.multi()
        record.stage(pipeline, {"closed periods": [each for each in periods if each != period]})
        pipeline.hdel(record.key, f"actuals:{period}")
        plants.stage_freeing_keys(record, pipeline, f"actuals:{period}")

    plants.change(key, None, write)


def actuals_page(record: PlantRecord, cursor: str | None, limit: int) -> ActualsPage:
    periods = record.read("closed periods", [])[: int(cursor) if cursor else None]
    items = record.read_many([f"actuals:{period}" for period in reversed(periods[-limit:])])
    return ActualsPage(items=items, next_cursor=str(len(periods) - limit) if len(periods) > limit else None)

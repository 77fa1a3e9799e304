"""All that a plant holds, but for its jobs, is in one hash of compressed JSON.

| Field | Holds |
|---|---|
| `settings`, `lineage` | The last PUT, and what earlier ones have left |
| `forecasts`, `forecast:N`, `quantities:N`, `items:N` | The count of versions; each as shown; its figures |
| `versions` | Those that stand |
| `cells:PERIOD` | What they come to |
| `closed periods`, `actuals:PERIOD` | Actuals |
| `runs`, `run:N`, `standing`, `decisions` | The count of runs; each; those that matter; accepted trials |
| `adopted` | The jobs of accepted trials whose studies were deleted |
| `incarnation`, `keys:FIELD` | What its idempotency keys are tied to; those under which a fact came |
"""

import json
from collections.abc import Iterator, Mapping
from dataclasses import dataclass
from functools import cached_property
from typing import Any

from pydantic import TypeAdapter
from pydantic_core import to_json

from ledger.facts import Decision, RunEntry
from ledger.forecasts import Book, Page, Upload, post
from ledger.naming import Renaming, since
from ledger.revising import Lineage
from ledger.standing import carried_by
from ledger.uploads import VersionEntry
from schemas.forecasts import WHOLE_FAMILY
from schemas.plants import Actuals, Carried, ForecastVersion, PlantSettings, PlantSummary
from schemas.reading import parse_scenario
from schemas.scenario import Scenario
from store.jobs import pack, unpack

Fields = dict[str, Any]
_PAGE: TypeAdapter[Page] = TypeAdapter(Page)


@dataclass(frozen=True)
class PlantRecord:
    redis: Any
    key: str  # in Redis
    summary: PlantSummary
    settings: PlantSettings

    @cached_property
    def scenario(self) -> Scenario:
        return parse_scenario(self.settings.scenario)

    @cached_property
    def lineage(self) -> Lineage:
        return Lineage(**self.read("lineage", {}))

    @cached_property
    def versions(self) -> list[VersionEntry]:
        return [VersionEntry(**each) for each in self.read("versions", [])]

    @cached_property
    def decisions(self) -> list[Decision]:
        return [Decision(**each) for each in self.read("decisions", [])]

    @property
    def carried(self) -> Carried | None:
        return carried_by(self.decisions)

    def actuals(self, period: str) -> Actuals | None:
        found = self.read(f"actuals:{period}")
        return Actuals(**found) if found else None

    def all_actuals(self) -> Iterator[Actuals]:
        """The latest period first, read only as far as they are asked for."""
        return filter(None, map(self.actuals, reversed(self.read("closed periods", []))))

    def all_runs(self) -> Iterator[RunEntry]:
        """Newest first, read only as far as they are asked for."""
        cursor = None
        while True:
            entries, cursor = self.page("run", cursor, 200)
            yield from (RunEntry(**each) for each in entries)
            if cursor is None:
                return

    def book(self, periods: list[str]) -> Book:
        pages = self.redis.hmget(self.key, [f"cells:{period}" for period in periods])
        return {
            period: _PAGE.validate_json(unpack(page)) if page else {}
            for period, page in zip(periods, pages, strict=True)
        }

    def upload(self, number: int) -> Upload:
        shown, items = self.read_many([f"forecast:{number}", f"items:{number}"])
        if items is None:
            quantities = self.read(f"quantities:{number}")
            items = {family: {WHOLE_FAMILY: by_period} for family, by_period in quantities.items()}
        version = ForecastVersion(**shown)
        return Upload(version.source, version.mode, items, frozenset(version.report.partial_periods))

    def replayed(
        self,
        versions: list[VersionEntry],
        item_map: Mapping[str, str],
        renamings: list[Renaming],
        only: list[str] | None = None,
    ) -> Book:
        """What these versions come to, in all their periods or in `only` some, which are in order."""
        book: Book = {period: {} for period in only or ()}
        for each in versions:
            if only is None or (each.first_period <= only[-1] and only[0] <= each.last_period):
                upload = self.upload(each.version)
                if only is None:
                    book |= {period: {} for period in upload.periods if period not in book}
                post(book, upload, item_map, since(renamings, each.naming).products)
        return book

    def read(self, field: str, default: Any = None) -> Any:
        (value,) = self.read_many([field])
        return default if value is None else value

    def read_many(self, fields: list[str]) -> list[Any]:
        return [
            value and json.loads(unpack(value))
            for value in (self.redis.hmget(self.key, fields) if fields else [])
        ]

    def stage(self, pipeline: Any, fields: Fields) -> None:
        stage(pipeline, self.key, fields)

    def page(self, kind: str, cursor: str | None, limit: int) -> tuple[list[Any], str | None]:
        """Of the entries `kind:1`, `kind:2` and so on, newest first."""
        newest = min(self.read(f"{kind}s", 0), int(cursor) - 1 if cursor else 10**15)
        numbers = range(newest, max(0, newest - limit), -1)
        following = str(numbers[-1]) if numbers and numbers[-1] > 1 else None
        return self.read_many([f"{kind}:{number}" for number in numbers]), following


def stage(pipeline: Any, key: str, fields: Fields) -> None:
    """Values are JSON already, or models or plain values."""
    texts = {name: each if isinstance(each, bytes) else to_json(each) for name, each in fields.items()}
    pipeline.hset(key, mapping={name: pack(text) for name, text in texts.items()})


def cell_fields(book: Book) -> Fields:
    return {f"cells:{period}": _PAGE.dump_json(page, exclude_defaults=True) for period, page in book.items()}

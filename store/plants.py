"""One tenant's plants: registering, opening, changing and deleting them."""

import json
from collections.abc import Callable
from dataclasses import replace
from typing import Any
from urllib.parse import quote

from ledger.naming import renamed_actuals
from ledger.revising import Revision, opening_period, revision
from ledger.standing import all_ended
from schemas.plants import PlantPage, PlantSettings, PlantSummary, Schedule
from schemas.scenario import Scenario
from schemas.schedules import first_firing
from store.connection import (
    FORMAT,
    SCHEDULE,
    SEQUENCE,
    NotFound,
    check_format,
    now,
    page_of,
    tenant_key,
)
from store.idempotency import Request
from store.jobs import Jobs, moment, new_id, unpack
from store.migration import migrate
from store.records import Fields, PlantRecord, cell_fields, stage

_SUMMARY = ("format", "name", "created_at", "next_run_at", "currency")


class Plants:
    def __init__(self, redis: Any, jobs: Jobs) -> None:
        self._redis, self.jobs = redis, jobs
        self._index = tenant_key(jobs.tenant, "plants")

    def redis_key(self, key: str) -> str:
        return tenant_key(self.jobs.tenant, "plant", quote(key, safe=""))

    def put(self, key: str, settings: PlantSettings, scenario: Scenario) -> Revision | None:
        """None if the plant is new. Forecasts, actuals and runs are kept."""
        redis_key, position = self.redis_key(key), self._redis.incr(SEQUENCE)
        revised: Revision | None = None

        def write(pipeline: Any) -> str:
            nonlocal revised
            time, old = now(self._redis), self.record(key) if pipeline.exists(redis_key) else None
            revised, fields = _revised(old, settings) if old else (None, {"incarnation": new_id()})
            pipeline.multi()
            shown = {"name": scenario.name or "", "currency": scenario.currency or ""}
            pipeline.hset(redis_key, mapping={"format": FORMAT, **shown})
            stage(pipeline, redis_key, fields | {"settings": settings.to_json()})
            pipeline.hsetnx(redis_key, "created_at", time)
            pipeline.zadd(self._index, {key: position}, nx=True)
            if not old or _timing(old.settings.schedule) != _timing(settings.schedule):
                firing = settings.schedule and first_firing(settings.schedule, moment(time))
                self.stage_next_firing(pipeline, key, int(1000 * firing.timestamp()) if firing else None)
            return redis_key

        self.jobs.transact(None, write, redis_key)
        return revised

    def stage_next_firing(self, pipeline: Any, key: str, time: int | None) -> None:
        member = json.dumps([self.jobs.tenant, key])
        if time is None:
            pipeline.hdel(self.redis_key(key), "next_run_at")
            pipeline.zrem(SCHEDULE, member)
        else:
            pipeline.hset(self.redis_key(key), "next_run_at", time)
            pipeline.zadd(SCHEDULE, {member: time})

    def record(self, key: str) -> PlantRecord:
        record, version = self.as_stored(key)
        if version < FORMAT:
            migrate(record, self.jobs.tenant)
        return record

    def as_stored(self, key: str) -> tuple[PlantRecord, int]:
        """With its format, which may be an earlier one."""
        *summary, settings = self._redis.hmget(self.redis_key(key), [*_SUMMARY, "settings"])
        if settings is None:
            raise NotFound("There is no plant with this key.")
        shown = _summary(key, summary)
        stored = PlantSettings(**json.loads(unpack(settings)))
        return PlantRecord(self._redis, self.redis_key(key), shown, stored), int(summary[0])

    def change(self, key: str, request: Request | None, write: Callable[[PlantRecord, Any], object]) -> str:
        """`write` reads the record, calls `multi()` and stages changes. Its answer comes back as text."""
        redis_key = self.redis_key(key)
        made = self.jobs.transact(
            request and _of_plant(request, self.record(key)),
            lambda pipeline: f"{redis_key}#{write(self.record(key), pipeline)}",
            redis_key,
        )
        return made.partition("#")[2]

    def key_fields(self, record: PlantRecord, fact: str, request: Request | None) -> Fields:
        """Notes the idempotency key under which a fact came, to free it if the fact is taken back."""
        if request is None:
            return {}
        key = _of_plant(request, record).redis_key(self.jobs.tenant)
        return {f"keys:{fact}": [*record.read(f"keys:{fact}", []), key]}

    def stage_freeing_keys(self, record: PlantRecord, pipeline: Any, fact: str) -> None:
        for key in record.read(f"keys:{fact}", []):
            pipeline.delete(key)
        pipeline.hdel(record.key, f"keys:{fact}")

    def rename(self, key: str, name: str) -> None:
        def write(record: PlantRecord, pipeline: Any) -> None:
            named = {"scenario": record.settings.scenario | {"name": name}}
            pipeline.multi()
            pipeline.hset(record.key, "name", name)
            record.stage(pipeline, {"settings": record.settings.model_copy(update=named).to_json()})

        self.change(key, None, write)

    def drop_carried(self, key: str) -> None:
        def write(record: PlantRecord, pipeline: Any) -> None:
            pipeline.multi()
            record.stage(pipeline, {"decisions": all_ended(record.decisions)})

        self.change(key, None, write)

    def delete(self, key: str) -> None:
        def write(pipeline: Any) -> None:
            record = self.record(key)
            jobs = [*(run.job for run in record.all_runs()), *record.read("adopted", [])]
            pipeline.multi()
            self.stage_next_firing(pipeline, key, None)
            pipeline.delete(record.key)
            pipeline.zrem(self._index, key)
            for job in jobs:
                self.jobs.stage_removal(pipeline, job)

        self.jobs.free(write, self.redis_key(key))

    def page(self, cursor: str | None, limit: int) -> PlantPage:
        keys, following = page_of(self._redis, self._index, cursor, limit)
        pipeline = self._redis.pipeline(transaction=False)
        for key in keys:
            pipeline.hmget(self.redis_key(key), _SUMMARY)
        items = [
            _summary(key, values) for key, values in zip(keys, pipeline.execute(), strict=True) if values[0]
        ]
        return PlantPage(items=items, next_cursor=following)


def _revised(old: PlantRecord, settings: PlantSettings) -> tuple[Revision, Fields]:
    revised = revision(old.settings, settings, old.lineage, old.actuals(opening_period(settings.scenario)))
    fields: Fields = {"lineage": revised.lineage}
    if revised.ends_carrying:
        fields["decisions"] = all_ended(old.decisions)
    if revised.regroups_items:
        fields |= cell_fields(old.replayed(old.versions, settings.item_map, revised.lineage.renamings))
    if renaming := revised.renaming:
        fields |= {
            f"actuals:{each.period}": renamed_actuals(each, renaming).to_json() for each in old.all_actuals()
        }
    return revised, fields


def _of_plant(request: Request, record: PlantRecord) -> Request:
    """A plant that is deleted and registered again is another plant, whose idempotency keys are all free."""
    return replace(request, route=request.route + record.read("incarnation", ""))


def _timing(schedule: Schedule | None) -> tuple[str, str] | None:
    return (schedule.cron, schedule.timezone) if schedule else None


def _summary(key: str, values: list[Any]) -> PlantSummary:
    version, name, created_at, next_run_at, currency = values
    check_format(version)
    return PlantSummary(
        key=key,
        name=name.decode() or None,
        currency=currency.decode() if currency else None,
        created_at=moment(created_at),
        next_run_at=next_run_at and moment(next_run_at),
    )

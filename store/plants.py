"""One tenant's plants. All that a plant holds, but for its jobs, is in one hash."""

import json
from collections.abc import Callable
from dataclasses import dataclass
from functools import cached_property
from typing import Any
from urllib.parse import quote

from schemas.plants import Carried, PlantPage, PlantSettings, PlantSummary, Schedule
from schemas.reading import parse_scenario
from schemas.scenario import Scenario
from schemas.schedules import first_firing
from store.connection import (
    FORMAT,
    SCHEDULE,
    SEQUENCE,
    NotFound,
    WrongState,
    check_format,
    now,
    page_of,
    tenant_key,
)
from store.idempotency import Request
from store.jobs import Jobs, moment, pack, unpack

_SUMMARY = ("format", "name", "created_at", "next_run_at")


@dataclass(frozen=True)
class PlantRecord:
    redis: Any
    key: str  # in Redis
    summary: PlantSummary
    settings: dict[str, Any]

    @cached_property
    def scenario(self) -> Scenario:
        return parse_scenario(self.settings["scenario"])

    @property
    def schedule(self) -> Schedule | None:
        return Schedule(**self.settings["schedule"]) if self.settings.get("schedule") else None

    @property
    def carried(self) -> Carried | None:
        found = self.read("carried")
        return Carried(**found) if found else None

    def read(self, field: str, default: Any = None) -> Any:
        (value,) = self.read_many([field])
        return default if value is None else value

    def read_many(self, fields: list[str]) -> list[Any]:
        return [
            value and json.loads(unpack(value))
            for value in (self.redis.hmget(self.key, fields) if fields else [])
        ]

    def stage(self, pipeline: Any, fields: dict[str, Any]) -> None:
        pipeline.hset(
            self.key, mapping={name: pack(json.dumps(value).encode()) for name, value in fields.items()}
        )

    def page(self, kind: str, cursor: str | None, limit: int) -> tuple[list[Any], str | None]:
        """Of the entries `kind:1`, `kind:2` and so on, newest first."""
        newest = min(self.read(f"{kind}s", 0), int(cursor) - 1 if cursor else 10**15)
        numbers = range(newest, max(0, newest - limit), -1)
        following = str(numbers[-1]) if numbers and numbers[-1] > 1 else None
        return self.read_many([f"{kind}:{number}" for number in numbers]), following


class Plants:
    def __init__(self, redis: Any, jobs: Jobs) -> None:
        self._redis, self.jobs = redis, jobs
        self._index = tenant_key(jobs.tenant, "plants")

    def redis_key(self, key: str) -> str:
        return tenant_key(self.jobs.tenant, "plant", quote(key, safe=""))

    def put(self, key: str, settings: PlantSettings, scenario: Scenario) -> bool:
        """Whether the plant is new. Forecasts, actuals and runs are kept."""
        redis_key, document, position = (
            self.redis_key(key),
            settings.to_document(),
            self._redis.incr(SEQUENCE),
        )

        def write(pipeline: Any) -> str:
            time, old = now(self._redis), self.record(key) if pipeline.exists(redis_key) else None
            if old and old.scenario.bucket != scenario.bucket:
                raise WrongState(
                    f"The plant plans by {old.scenario.bucket}. Delete it first, or use another key."
                )
            pipeline.multi()
            fields = {
                "format": FORMAT,
                "name": scenario.name or "",
                "settings": pack(json.dumps(document).encode()),
            }
            pipeline.hset(redis_key, mapping=fields)
            pipeline.hsetnx(redis_key, "created_at", time)
            pipeline.zadd(self._index, {key: position}, nx=True)
            if old and any(
                getattr(old.scenario, name) != getattr(scenario, name)
                for name in ("limits", "goals", "minimize")
            ):
                pipeline.hdel(redis_key, "carried")
            if not old or _timing(old.schedule) != _timing(settings.schedule):
                firing = settings.schedule and first_firing(settings.schedule, moment(time))
                self.stage_next_firing(pipeline, key, int(1000 * firing.timestamp()) if firing else None)
            return "replaced" if old else "new"

        return self.jobs.transact(None, write, redis_key) == "new"

    def stage_next_firing(self, pipeline: Any, key: str, time: int | None) -> None:
        member = json.dumps([self.jobs.tenant, key])
        if time is None:
            pipeline.hdel(self.redis_key(key), "next_run_at")
            pipeline.zrem(SCHEDULE, member)
        else:
            pipeline.hset(self.redis_key(key), "next_run_at", time)
            pipeline.zadd(SCHEDULE, {member: time})

    def record(self, key: str) -> PlantRecord:
        *summary, settings = self._redis.hmget(self.redis_key(key), [*_SUMMARY, "settings"])
        if settings is None:
            raise NotFound("There is no plant with this key.")
        return PlantRecord(
            self._redis, self.redis_key(key), _summary(key, summary), json.loads(unpack(settings))
        )

    def change(self, key: str, request: Request | None, write: Callable[[PlantRecord, Any], object]) -> str:
        """`write` reads the record, calls `multi()` and stages changes. Its answer comes back as text."""
        redis_key = self.redis_key(key)
        made = self.jobs.transact(
            request, lambda pipeline: f"{redis_key}#{write(self.record(key), pipeline)}", redis_key
        )
        return made.partition("#")[2]

    def drop_carried(self, key: str) -> None:
        self._redis.hdel(self.record(key).key, "carried")

    def delete(self, key: str) -> None:
        def write(record: PlantRecord, pipeline: Any) -> None:
            runs, _ = record.page("run", None, record.read("runs", 0))
            pipeline.multi()
            self.stage_next_firing(pipeline, key, None)
            pipeline.delete(record.key)
            pipeline.zrem(self._index, key)
            for run in runs:
                self.jobs.stage_removal(pipeline, run["job"])

        self.change(key, None, write)

    def page(self, cursor: str | None, limit: int) -> PlantPage:
        keys, following = page_of(self._redis, self._index, cursor, limit)
        pipeline = self._redis.pipeline(transaction=False)
        for key in keys:
            pipeline.hmget(self.redis_key(key), _SUMMARY)
        items = [
            _summary(key, values) for key, values in zip(keys, pipeline.execute(), strict=True) if values[0]
        ]
        return PlantPage(items=items, next_cursor=following)


def _timing(schedule: Schedule | None) -> tuple[str, str] | None:
    return (schedule.cron, schedule.timezone) if schedule else None


def _summary(key: str, values: list[Any]) -> PlantSummary:
    version, name, created_at, next_run_at = values
    check_format(version)
    return PlantSummary(
        key=key,
        name=name.decode() or None,
        created_at=moment(created_at),
        next_run_at=next_run_at and moment(next_run_at),
    )

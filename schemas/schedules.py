"""When a schedule fires, and which period a firing plans from."""

from collections.abc import Iterator
from datetime import UTC, datetime
from zoneinfo import ZoneInfo

from cronsim import CronSim

from schemas.periods import Bucket, label_of, moved
from schemas.plants import Schedule


def _firings(schedule: Schedule, after: datetime) -> Iterator[datetime]:
    # In UTC, because local times compare wrongly in the hour that repeats.
    local = CronSim(schedule.cron, after.astimezone(ZoneInfo(schedule.timezone)))
    return (each for each in (firing.astimezone(UTC) for firing in local) if each > after)


def first_firing(schedule: Schedule, after: datetime) -> datetime:
    return next(_firings(schedule, after))


def catch_up(schedule: Schedule, due: datetime, now: datetime) -> tuple[datetime, datetime]:
    """The latest firing that is due, which stands for all that were missed, and the one after it."""
    for firing in _firings(schedule, due):
        if firing > now:
            break
        due = firing
    return due, firing


def start_of(schedule: Schedule, firing: datetime, bucket: Bucket) -> str:
    return moved(
        label_of(firing.astimezone(ZoneInfo(schedule.timezone)).date(), bucket), bucket, schedule.lead
    )

"""When a schedule fires, and which period a firing plans from."""

from collections.abc import Iterator
from datetime import UTC, datetime, timedelta
from zoneinfo import ZoneInfo

from cronsim import CronSim

from schemas.periods import Bucket, label_of, moved
from schemas.plants import Schedule


def _firings(schedule: Schedule, after: datetime) -> Iterator[datetime]:
    # cronsim minds a change of clocks only for five fields, so the seconds are added here.
    five, seconds = " ".join(schedule.cron.split()[-5:]), sorted(CronSim(schedule.cron, after).seconds)
    # In UTC, because local times compare wrongly in the hour that repeats.
    start = (after.astimezone(UTC) - timedelta(minutes=1)).astimezone(ZoneInfo(schedule.timezone))
    for minute in CronSim(five, start):
        firings = (minute.astimezone(UTC) + timedelta(seconds=second) for second in seconds)
        yield from (each for each in firings if each > after)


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

import threading
from datetime import UTC, datetime, timedelta

import pytest

from schemas.plants import Schedule, parse_plant
from schemas.schedules import catch_up, first_firing, start_of
from tests.support.processes import eventually
from tests.support.scenarios import small
from worker.running.scheduler import fire_due


def utc(text):
    return datetime.fromisoformat(text).replace(tzinfo=UTC)


@pytest.mark.parametrize("start", ["2027-03-26", "2027-10-29"])
@pytest.mark.parametrize("cron", ["30 2 * * *", "0 30 2 * * *", "45 30 2 * * *"])
def test_a_nightly_schedule_fires_once_a_night_across_a_change_of_clocks(start, cron):
    nightly = Schedule(cron=cron, timezone="Europe/Berlin")
    due, fired = first_firing(nightly, utc(start)), []
    for minutes in range(0, 5 * 24 * 60, 10):
        if due <= (now := utc(start) + timedelta(minutes=minutes)):
            firing, due = catch_up(nightly, due, now)
            fired.append((firing - utc(start)).days)
    assert fired == [0, 1, 2, 3, 4]


@pytest.mark.parametrize(
    ("cron", "after", "firing"),
    [
        ("0 30 2 28 * *", "2027-03-01", "2027-03-28T01:00:00"),
        ("15,45 30 2 28 * *", "2027-03-28T01:00:15", "2027-03-28T01:00:45"),
        ("15,45 30 2 28 * *", "2027-03-28T01:00:45", "2027-04-28T00:30:15"),
        ("0 30 2 31 * *", "2027-10-31T00:30:00", "2027-12-31T01:30:00"),
        ("*/20 * * * * *", "2027-10-31T00:59:40", "2027-10-31T01:00:00"),
        ("10 30 * * * *", "2027-10-31T00:30:10", "2027-10-31T01:30:10"),
    ],
)
def test_six_fields_follow_a_change_of_clocks_as_five_do(cron, after, firing):
    assert first_firing(Schedule(cron=cron, timezone="Europe/Berlin"), utc(after)) == utc(firing)


def test_a_firing_plans_from_its_own_zones_period_plus_the_lead():
    new_year_in_tokyo = utc("2026-12-31T15:30")
    assert (
        start_of(Schedule(cron="* * * * *", timezone="Asia/Tokyo"), new_year_in_tokyo, "month") == "2027-02"
    )
    assert start_of(Schedule(cron="* * * * *", lead=0), new_year_in_tokyo, "quarter") == "2026-Q4"
    assert start_of(Schedule(cron="* * * * *"), new_year_in_tokyo, "week") == "2027-W01"


def test_racing_schedulers_make_up_missed_firings_once(store):
    tenant, now = store.tenant("default"), datetime.now(UTC)
    body = {"scenario": small(start="2020-01"), "schedule": {"cron": "0 0 1 * *"}}
    tenant.plants.put("a", *parse_plant(body))
    tenant.plants.stage_next_firing(store.redis, "a", int(1000 * utc("2020-01-01").timestamp()))
    tenant.plants.put("a", *parse_plant(body))
    racers = [threading.Thread(target=fire_due, args=[store]) for _ in range(8)]
    for step in ("start", "join"):
        for racer in racers:
            getattr(racer, step)()
    record = tenant.plants.record("a")
    (run,) = tenant.runs.page(record, None, 9).items
    assert record.summary.next_run_at > now
    assert (run.trigger, run.start) == ("schedule", f"{record.summary.next_run_at:%Y-%m}")


def test_the_service_fires_a_schedule_until_it_is_removed(api):
    scenario, path = small({"demand": [100] * 4}, start=f"{datetime.now(UTC):%Y-%m}"), "/v1/plants/ticking"
    api.put(path, json={"scenario": scenario, "schedule": {"cron": "* * * * * *", "lead": 0}})
    eventually(lambda: any(each["superseded"] for each in api.get(f"{path}/runs").json()["items"]))
    assert api.put(path, json={"scenario": scenario}).json()["next_run_at"] is None
    assert store_is_quiet(api, path)


def store_is_quiet(api, path):
    before = api.get(f"{path}/runs").json()["items"][0]["number"]
    threading.Event().wait(1.5)
    return api.get(f"{path}/runs").json()["items"][0]["number"] == before

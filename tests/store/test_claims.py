import json
import threading

import pytest

from store.connection import JOB, LEASES, NewerFormat
from store.idempotency import Request
from store.jobs import NewJob

QUEUE, QUEUED = "mcapp:celery:small", "mcapp:queued:small"


@pytest.fixture
def job(store):
    return store.jobs.submit(NewJob("plan", b"{}", "small"))


def state(store, job):
    return store.jobs.get(job).summary.state


def expire_lease(store, job):
    store.redis.zadd(LEASES, {job: 1}, xx=True)


def messages(store):
    return [
        json.loads(each)["headers"]["argsrepr"][2:-2] for each in reversed(store.redis.lrange(QUEUE, 0, -1))
    ]


def test_only_one_claim_wins(store, job):
    assert store.claims.claim(job, "a")
    assert store.claims.claim(job, "b") is None


def test_a_worker_that_lost_its_lease_cannot_write(store, job):
    slow = store.claims.claim(job, "a")
    expire_lease(store, job)
    store.reconciler.run_once()
    fresh = store.claims.claim(job, "b")
    assert not store.claims.renew(slow)
    assert not store.claims.succeed(slow, {"result": b"1"})
    assert store.claims.succeed(fresh, {"result": b"2"})
    assert store.jobs.get(job, "result").parts["result"] == b"2"


def test_a_renewed_lease_is_left_alone(store, job):
    claim = store.claims.claim(job, "a")
    expire_lease(store, job)
    store.claims.renew(claim)
    store.reconciler.run_once()
    assert store.claims.holds(claim)


def test_three_lost_attempts_fail_the_job_with_a_reason(store, job):
    for _ in range(3):
        assert store.claims.claim(job, "a")
        expire_lease(store, job)
        store.reconciler.run_once()
    assert state(store, job) == "failed"
    assert "3 times" in store.jobs.get(job).summary.error


def test_a_job_handed_back_loses_no_attempt(store, job):
    other = store.jobs.submit(NewJob("plan", b"{}", "small"))
    store.claims.claim(job, "a")
    store.claims.claim(other, "ab")
    store.claims.hand_back("a")
    assert (state(store, job), store.jobs.get(job).summary.attempts) == ("queued", 0)
    assert state(store, other) == "running"


def test_a_result_does_not_revive_a_cancelled_or_deleted_job(store, job):
    claim = store.claims.claim(job, "a")
    store.jobs.cancel(job)
    assert not store.claims.succeed(claim, {"result": b"1"})
    assert state(store, job) == "cancelled"
    store.jobs.delete(job)
    assert not store.claims.fail(claim, "late")
    assert not store.redis.exists(JOB + job)


def test_a_lost_message_is_sent_again_even_while_others_wait(store, job):
    store.redis.delete(QUEUE)
    store.redis.zincrby(QUEUED, -10_000, job)
    waiting = store.jobs.submit(NewJob("plan", b"{}", "small"))
    store.reconciler.run_once()
    store.reconciler.run_once()
    assert messages(store) == [waiting, job]


def test_a_message_that_has_waited_long_is_not_doubled(store, job):
    message = json.loads(store.redis.lindex(QUEUE, 0))
    message["headers"]["sent_at"] -= 10_000
    store.redis.lset(QUEUE, 0, json.dumps(message))
    store.redis.zincrby(QUEUED, -10_000, job)
    store.reconciler.run_once()
    assert messages(store) == [job]


def test_racing_requests_with_one_key_make_one_job(store):
    request, made = Request("/v1/jobs", "k", b"body"), []
    racers = [
        threading.Thread(
            target=lambda: made.append(store.jobs.submit(NewJob("plan", b"{}", "small"), request))
        )
        for _ in range(12)
    ]
    for step in ("start", "join"):
        for racer in racers:
            getattr(racer, step)()
    assert made == messages(store) * 12


def test_a_record_from_a_later_release_is_not_misread(store, job):
    store.redis.hset(JOB + job, "format", 99)
    with pytest.raises(NewerFormat):
        store.jobs.get(job)


def test_a_job_waits_for_all_that_it_follows(store, job):
    second = store.jobs.submit(NewJob("plan", b"{}", "small", after=[job]))
    third = store.jobs.submit(NewJob("plan", b"{}", "small", after=[job, second]))
    store.jobs.cancel(second)
    store.reconciler.run_once()
    assert messages(store) == [job]
    store.claims.succeed(store.claims.claim(job, "a"), {"result": b"1"})
    assert messages(store) == [job, third]

"""A backup is of one moment, though it is read in steps."""

import pytest
from redis import RedisError

from store import backup
from store.jobs import NewJob
from tests.support.processes import Valkey


def contents(redis):
    read = {b"hash": redis.hgetall, b"set": redis.smembers, b"string": redis.get}
    read[b"zset"] = lambda key: redis.zrange(key, 0, -1, withscores=True)
    return {key: read[redis.type(key)](key) for key in redis.keys("mcapp:*") if b":celery:" not in key}


def test_what_changes_during_a_backup_is_in_it_with_its_indexes(store, tmp_path, monkeypatch):
    monkeypatch.setattr("store.snapshot._KEYS_A_STEP", 4)
    ids = [store.jobs.submit(NewJob("plan", b"{}", "small")) for _ in range(60)]

    def change_some(done, total):
        first = store.jobs.submit(NewJob("plan", b"{}", "large"))
        store.jobs.submit(NewJob("plan", b"{}", "small", after=[first]))
        store.jobs.delete(ids.pop())
        store.claims.succeed(store.claims.claim(ids.pop(), "a"), {"result": b"%d" % done})
        store.claims.claim(ids.pop(), "a")

    backup.back_up(store.redis, tmp_path / "copy", change_some)
    (tmp_path / "other").mkdir()
    with Valkey(tmp_path / "other") as other:
        backup.restore(other.redis, tmp_path / "copy", replace=False, progress=lambda *_: None)
        assert contents(other.redis) == contents(store.redis)
    assert len(ids) < 20


def test_a_backup_that_may_have_missed_a_change_fails(store, tmp_path):
    store.jobs.submit(NewJob("plan", b"{}", "small"))
    with pytest.raises(RedisError):
        backup.back_up(
            store.redis, tmp_path / "copy", lambda *_: store.redis.client_kill_filter(_type="pubsub")
        )

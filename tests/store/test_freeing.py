from store.freeing import even_if_full


def test_on_a_full_server_a_watched_change_still_makes_it_start_again(valkey):
    redis, seen = valkey.redis, []
    redis.hset("a", mapping={"one": 1, "two": 2, "three": 3})
    redis.config_set("maxmemory", 1)

    def write(pipeline):
        seen.append(pipeline.hlen("a"))
        if len(seen) == 2:
            redis.hdel("a", "one")
        pipeline.multi()
        pipeline.hset("b", "count", seen[-1]).delete("a")

    even_if_full(redis, write, "a")
    assert (seen, redis.exists("a"), redis.hget("b", "count")) == ([3, 3, 2], 0, b"2")

"""Transactions that must work on a full server, since they make room or take a right away.

A full server refuses every command within MULTI, but lets a script go on once it has deleted something. So
the commands are then run as one script, and a digest of each watched hash stands in for WATCH.
"""

import json
from collections.abc import Callable
from typing import Any

from redis.exceptions import OutOfMemoryError

from store.address import NOTHING

_DIGEST = """
local function digest(key) return redis.sha1hex(table.concat(redis.call('HGETALL', key), ' ')) end
"""
_RUN = f"""
for key, seen in pairs(cjson.decode(ARGV[1])) do
    if digest(key) ~= seen then return nil end
end
redis.call('DEL', '{NOTHING}')
local replies, at = {{}}, 2
while at <= #ARGV do
    local script, last = scripts[tonumber(ARGV[at])], at + 1 + ARGV[at + 1]
    local words = {{unpack(ARGV, at + 2, last)}}
    if script then
        table.insert(replies, script(words) or false)
    else
        table.insert(replies, redis.call(unpack(words)))
    end
    at = last + 1
end
return replies
"""
_MOST_WORDS = 7000  # Lua's `unpack` takes no more.


def even_if_full(redis: Any, write: Callable[[Any], object], *watched: str) -> list[Any]:
    """As `redis.transaction`. Only hashes may be watched, and staged scripts take no KEYS."""
    try:
        return list(redis.transaction(write, *watched))
    except OutOfMemoryError:
        pass
    while True:
        script = _Script(redis)
        script.watch(*watched)
        write(script)
        if (replies := script.execute()) is not None:
            return list(replies)


class _Script:
    """Stands in for a pipeline: commands run at once until `multi()`, and are staged after it."""

    def __init__(self, redis: Any) -> None:
        self._redis, self._target, self._staged = redis, redis, redis.pipeline()
        self._digests: dict[str, str] = {}

    def __getattr__(self, command: str) -> Any:
        return getattr(self._target, command)

    def watch(self, *keys: str) -> None:
        for key in keys:
            self._digests[key] = self._redis.eval(f"{_DIGEST} return digest(KEYS[1])", 1, key).decode()

    def multi(self) -> None:
        self._target = self._staged

    def execute(self) -> Any:
        """None if a watched hash has changed."""
        scripts: dict[str, int] = {}
        arguments: list[Any] = [json.dumps(self._digests)]
        for words, _ in self._staged.command_stack:
            if len(words) > _MOST_WORDS:
                raise OutOfMemoryError("Redis is full.")
            if words[0] == "EVAL":
                arguments += [scripts.setdefault(words[1], len(scripts) + 1), len(words) - 3, *words[3:]]
            else:
                arguments += [0, len(words), *words]
        functions = ", ".join(f"function(ARGV) {each} end" for each in scripts)
        return self._redis.eval(f"{_DIGEST} local scripts = {{{functions}}} {_RUN}", 0, *arguments)

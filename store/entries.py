"""A study's list of trials or of alternatives, read only as far as it is asked for."""

import json
from collections.abc import Iterator, Sequence
from functools import cached_property
from typing import Any

from store.connection import NotFound

Entry = dict[str, Any]

# Entries are numbered from 1 without gaps, so a bisection finds the last.
_COUNT = """
local count, step = 0, 2 ^ 20
while step >= 1 do
    count = count + step * redis.call('HEXISTS', KEYS[1], ARGV[1] .. ':' .. (count + step))
    step = step / 2
end
return count
"""


class Entries(Sequence[Entry]):
    """The fields `kind:1`, `kind:2` and so on of a hash, which never change once they are written."""

    def __init__(self, redis: Any, key: str, kind: str) -> None:
        self._redis, self._key, self._kind = redis, key, kind

    @cached_property
    def _numbers(self) -> range:
        return range(1, 1 + self._redis.eval(_COUNT, 1, self._key, self._kind))

    def __len__(self) -> int:
        return len(self._numbers)

    def __getitem__(self, position: Any) -> Any:
        if isinstance(position, slice):
            return self._read(self._numbers[position])
        if not self._numbers and not self._redis.exists(self._key):
            raise NotFound("The study has just been deleted.")
        return self._read([self._numbers[position]])[0]

    def __iter__(self) -> Iterator[Entry]:
        return iter(self._read(self._numbers))

    def _read(self, numbers: Sequence[int]) -> list[Entry]:
        found = self._redis.hmget(self._key, [f"{self._kind}:{each}" for each in numbers]) if numbers else []
        if None in found:
            raise NotFound("The study has just been deleted.")
        return [json.loads(each) for each in found]

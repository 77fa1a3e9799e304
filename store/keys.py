"""API keys. Only a hash is stored; a key is random enough that a fast one will do."""

import hashlib
import json
import re
import secrets
from dataclasses import asdict, dataclass, replace
from typing import Any

from store.connection import FORMAT, KEYS, NotFound, check_format, now
from store.freeing import even_if_full

TENANT_NAME = re.compile(r"[A-Za-z0-9][A-Za-z0-9._-]{0,63}")


@dataclass(frozen=True)
class Key:
    id: str
    tenant: str
    read_only: bool
    created_at: int
    revoked: bool = False


class Keys:
    def __init__(self, redis: Any) -> None:
        self._redis = redis

    def create(self, tenant: str, *, read_only: bool) -> str:
        if not TENANT_NAME.fullmatch(tenant):
            raise ValueError("expected up to 64 letters, digits, dots, dashes and underscores")
        key = Key(secrets.token_hex(6), tenant, read_only, now(self._redis))
        text = f"mcapp_{key.id}_{secrets.token_hex(32)}"
        self._redis.hset(KEYS, _hash(text), _stored(key))
        return text

    def find(self, text: str) -> Key | None:
        stored = self._redis.hget(KEYS, _hash(text))
        return key if stored and not (key := _key(stored)).revoked else None

    def ever_created(self) -> bool:
        """Revoked keys stay on record, so that revoking the last one does not open the service."""
        return bool(self._redis.exists(KEYS))

    def all(self) -> list[Key]:
        return sorted(map(_key, self._redis.hvals(KEYS)), key=lambda key: key.created_at)

    def revoke(self, id_or_key: str) -> None:
        def write(pipeline: Any) -> None:
            for hashed, stored in pipeline.hgetall(KEYS).items():
                if (key := _key(stored)).id == id_or_key or hashed.decode() == _hash(id_or_key):
                    pipeline.multi()
                    pipeline.hset(KEYS, hashed, _stored(replace(key, revoked=True)))
                    return
            raise NotFound("There is no such key; `mcapp keys list` shows their ids.")

        even_if_full(self._redis, write, KEYS)


def _stored(key: Key) -> str:
    return json.dumps(asdict(key) | {"format": FORMAT})


def _hash(text: str) -> str:
    return hashlib.sha256(text.encode(errors="replace")).hexdigest()


def _key(stored: bytes) -> Key:
    fields = json.loads(stored)
    check_format(fields.pop("format"))
    return Key(**fields)

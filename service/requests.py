"""What routes read from a request: its body, its idempotency key, and the store that serves it."""

import json
from typing import Any

from flask import current_app, g, request
from pydantic import BaseModel, ConfigDict, Field

from schemas.documents import check_size, read_json
from service.readers import take_seat_for
from store.idempotency import Request
from store.store import Store, Tenant


class WaitHeader(BaseModel):
    prefer: str | None = Field(
        None, alias="Prefer", description="`wait=N` holds the answer for up to N seconds, until the job ends."
    )


class KeyHeader(BaseModel):
    idempotency_key: str | None = Field(
        None,
        alias="Idempotency-Key",
        max_length=255,
        description="A repeat with the same key and body gets what the first request made.",
    )


class SubmitHeaders(KeyHeader, WaitHeader):
    pass


class NoQuery(BaseModel):
    model_config = ConfigDict(extra="forbid")


class PageQuery(NoQuery):
    limit: int = Field(50, ge=1, le=500)
    cursor: str | None = Field(
        None, pattern="^[1-9][0-9]{0,14}$", description="`next_cursor` of the page before."
    )


def store() -> Store:
    found: Store = current_app.extensions["store"]
    return found


def tenant() -> Tenant:
    return store().tenant(g.tenant)


def body_bytes() -> bytes:
    check_size(request.content_length or 0)
    # A chunked body declares no length; Flask stops reading it one byte past the limit.
    data = request.get_data(cache=False)
    check_size(len(data))
    take_seat_for(data)
    return data


def json_body(*, optional: bool = False) -> Any:
    """Whatever Content-Type says: `curl -d` and many ERP clients label JSON as something else."""
    data = body_bytes()
    return {} if optional and not data.strip() else read_json(data)


def idempotent(header: KeyHeader, document: Any) -> Request | None:
    """Bodies are compared as JSON, so a retry may space or order its members differently."""
    if not header.idempotency_key:
        return None
    body = json.dumps([sorted(request.args.items()), document], sort_keys=True).encode()
    return Request(request.path, header.idempotency_key, body)

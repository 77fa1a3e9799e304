"""Webhooks, and their deliveries. A delivery is made in the same atomic step that ends its job."""

import base64
import json
import secrets
from dataclasses import dataclass
from http import HTTPStatus
from typing import Any

from schemas.webhooks import Attempt, Delivery, DeliveryPage, NewWebhook, Webhook, WebhookPage, WebhookRequest
from store.connection import (
    DELIVERIES,
    DELIVERY,
    FORMAT,
    NotFound,
    WrongState,
    check_format,
    now,
    page_of,
    tenant_key,
)
from store.idempotency import Request
from store.jobs import Jobs, moment, new_id

MAX_WEBHOOKS = 20
RETRY_SECONDS = (2, 10, 60, 300, 1800, 7200, 18_000, 36_000, 36_000)
_LONGEST_RETRY_AFTER = 24 * 3600
# The statuses by which a receiver says that it has too much to do.
_OVERLOADED = (429, 502, 504)
_LOG_SECONDS = 30 * 24 * 3600
# If the sender dies, a delivery that it took falls due again after this long.
_TAKEN_MILLISECONDS = 35_000
_TAKE_DUE = """
local due = redis.call('ZRANGEBYSCORE', KEYS[1], '-inf', ARGV[1], 'LIMIT', 0, ARGV[3])
for _, id in ipairs(due) do redis.call('ZADD', KEYS[1], ARGV[2], id) end
return due
"""


class Webhooks:
    """One tenant's."""

    def __init__(self, redis: Any, jobs: Jobs) -> None:
        self._redis, self._jobs, self._key = redis, jobs, tenant_key(jobs.tenant, "webhooks")

    def add(self, asked: WebhookRequest, request: Request | None) -> NewWebhook:
        secret = "whsec_" + base64.b64encode(secrets.token_bytes(32)).decode()
        hook = NewWebhook(
            id=new_id(), url=asked.url, kinds=asked.kinds, created_at=moment(now(self._redis)), secret=secret
        )

        def write(pipeline: Any) -> str:
            if pipeline.hlen(self._key) >= MAX_WEBHOOKS:
                raise WrongState(f"There are already {MAX_WEBHOOKS} webhooks; delete one first.")
            pipeline.multi()
            pipeline.hset(self._key, hook.id, _stored(hook))
            return f"{self._key}#{hook.id}"

        return self.get(self._jobs.transact(request, write, self._key).partition("#")[2])

    def get(self, hook_id: str) -> NewWebhook:
        if (found := self._redis.hget(self._key, hook_id)) is None:
            raise NotFound("There is no webhook with this id.")
        return _hook(found)

    def page(self) -> WebhookPage:
        hooks = sorted(
            map(_hook, self._redis.hvals(self._key)), key=lambda hook: hook.created_at, reverse=True
        )
        return WebhookPage(
            items=[Webhook(**hook.model_dump(exclude={"secret"})) for hook in hooks], next_cursor=None
        )

    def delete(self, hook_id: str) -> None:
        self.get(hook_id)

        def write(pipeline: Any) -> None:
            pipeline.multi()
            pipeline.hdel(self._key, hook_id).delete(f"{self._key}:{hook_id}")

        self._jobs.free(write)

    def deliveries(self, hook_id: str, cursor: str | None, limit: int) -> DeliveryPage:
        ids, following = page_of(self._redis, f"{self._key}:{self.get(hook_id).id}", cursor, limit)
        pipeline = self._redis.pipeline(transaction=False)
        for delivery_id in ids:
            pipeline.hmget(DELIVERY + delivery_id, ["state", "event", "attempts"]).zscore(
                DELIVERIES, delivery_id
            )
        replies, items = pipeline.execute(), []
        for delivery_id, (state, event, attempts), due in zip(ids, replies[::2], replies[1::2], strict=True):
            if state:
                payload = _payload(event)
                details = {
                    "type": payload["type"],
                    "job": payload["data"]["id"],
                    "attempts": json.loads(attempts),
                }
                items.append(
                    Delivery(
                        id=delivery_id,
                        state=state.decode(),
                        next_attempt_at=due and moment(int(due)),
                        **details,
                    )
                )
        return DeliveryPage(items=items, next_cursor=following)


@dataclass(frozen=True)
class Due:
    id: str
    tenant: str
    hook: NewWebhook
    body: str
    attempts: list[Any]


@dataclass(frozen=True)
class Outcome:
    status: int | None
    error: str | None
    retry_after: float | None = None  # in seconds


class Outbox:
    """Every tenant's deliveries that are waiting to be sent."""

    def __init__(self, redis: Any) -> None:
        self._redis, self._take = redis, redis.register_script(_TAKE_DUE)

    def take(self, most: int) -> list[Due]:
        time = now(self._redis)
        ids = self._take(keys=[DELIVERIES], args=[time, time + _TAKEN_MILLISECONDS, most])
        return [due for each in ids if (due := self._due(each.decode(), time))]

    def _due(self, delivery_id: str, time: int) -> Due | None:
        """None if its webhook has been deleted or disabled, or has asked for a pause."""
        key = DELIVERY + delivery_id
        tenant, hook_id, event, attempts = self._redis.hmget(key, ["tenant", "webhook", "event", "attempts"])
        stored = tenant and self._redis.hget(tenant_key(tenant.decode(), "webhooks"), hook_id)
        if not stored:
            self._redis.pipeline().delete(key).zrem(DELIVERIES, delivery_id).execute()
        elif (hook := _hook(stored)).disabled_at:
            _stage_end(self._redis.pipeline(), delivery_id, "failed").execute()
        elif (pause := self._redis.pttl(_pause_key(tenant.decode(), hook))) > 0:
            self._redis.zadd(DELIVERIES, {delivery_id: time + pause}, xx=True)
        else:
            return Due(delivery_id, tenant.decode(), hook, json.dumps(_payload(event)), json.loads(attempts))
        return None

    def record(self, due: Due, outcome: Outcome) -> None:
        time, is_gone = now(self._redis), outcome.status == HTTPStatus.GONE
        if is_gone:
            self._disable(due, time)
        attempt = Attempt(at=moment(time), status=outcome.status, error=outcome.error).model_dump(mode="json")
        pipeline = self._redis.pipeline()
        pipeline.hset(DELIVERY + due.id, "attempts", json.dumps([*due.attempts, attempt]))
        pause = outcome.retry_after or (RETRY_SECONDS[0] if outcome.status in _OVERLOADED else 0)
        if (pause := int(1000 * min(pause, _LONGEST_RETRY_AFTER))) > 0:
            pipeline.set(_pause_key(due.tenant, due.hook), 1, px=pause)
        if outcome.error and not is_gone and len(due.attempts) < len(RETRY_SECONDS):
            delay = max(1000 * RETRY_SECONDS[len(due.attempts)], pause)
            pipeline.zadd(DELIVERIES, {due.id: time + delay}, xx=True)
        else:
            _stage_end(pipeline, due.id, "failed" if outcome.error else "delivered")
        pipeline.execute()

    def _disable(self, due: Due, time: int) -> None:
        key, hook = (
            tenant_key(due.tenant, "webhooks"),
            due.hook.model_copy(update={"disabled_at": moment(time)}),
        )

        def write(pipeline: Any) -> None:
            if pipeline.hexists(key, hook.id):
                pipeline.multi()
                pipeline.hset(key, hook.id, _stored(hook))

        self._redis.transaction(write, key)


def _stage_end(pipeline: Any, delivery_id: str, state: str) -> Any:
    key = DELIVERY + delivery_id
    return pipeline.hset(key, "state", state).expire(key, _LOG_SECONDS).zrem(DELIVERIES, delivery_id)


def _pause_key(tenant: str, hook: Webhook) -> str:
    return tenant_key(tenant, "webhooks", hook.id, "pause")


def _stored(hook: NewWebhook) -> str:
    return json.dumps(hook.model_dump(mode="json", exclude_none=True) | {"format": FORMAT})


def _hook(stored: bytes) -> NewWebhook:
    fields = json.loads(stored)
    check_format(fields.pop("format"))
    return NewWebhook(**fields)


def _payload(event: bytes) -> dict[str, Any]:
    job = {name: value or None for name, value in sorted(json.loads(event).items())}
    ended_at = moment(int(job.pop("ended_at") or 0)).isoformat()
    kind = "run" if job["kind"] == "run" else "job"
    return {
        "type": f"{kind}.{job['state']}",
        "timestamp": ended_at,
        "data": job | {"url": f"/v1/jobs/{job['id']}"},
    }

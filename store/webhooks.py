"""Webhooks, and their deliveries. A delivery is made in the same atomic step that ends its job."""

import base64
import json
import secrets
from dataclasses import dataclass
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
_LOG_SECONDS = 30 * 24 * 3600
# If the sender dies, a delivery that it took falls due again after this long.
_TAKEN_MILLISECONDS = 25_000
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
            pipeline.hset(self._key, hook.id, json.dumps(hook.model_dump(mode="json") | {"format": FORMAT}))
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
        self._redis.pipeline().hdel(self._key, hook_id).delete(f"{self._key}:{hook_id}").execute()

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
    hook: NewWebhook
    body: str
    attempts: list[Any]


class Outbox:
    """Every tenant's deliveries that are waiting to be sent."""

    def __init__(self, redis: Any) -> None:
        self._redis, self._take = redis, redis.register_script(_TAKE_DUE)

    def take(self, most: int) -> list[Due]:
        time, taken = now(self._redis), []
        for delivery_id in map(
            bytes.decode, self._take(keys=[DELIVERIES], args=[time, time + _TAKEN_MILLISECONDS, most])
        ):
            tenant, hook_id, event, attempts = self._redis.hmget(
                DELIVERY + delivery_id, ["tenant", "webhook", "event", "attempts"]
            )
            if hook := tenant and self._redis.hget(tenant_key(tenant.decode(), "webhooks"), hook_id):
                taken.append(Due(delivery_id, _hook(hook), json.dumps(_payload(event)), json.loads(attempts)))
            else:
                self._redis.pipeline().delete(DELIVERY + delivery_id).zrem(DELIVERIES, delivery_id).execute()
        return taken

    def record(self, due: Due, status: int | None, error: str | None) -> None:
        time, key = now(self._redis), DELIVERY + due.id
        attempt = Attempt(at=moment(time), status=status, error=error).model_dump(mode="json")
        pipeline = self._redis.pipeline().hset(key, "attempts", json.dumps([*due.attempts, attempt]))
        if error and len(due.attempts) < len(RETRY_SECONDS):
            pipeline.zadd(DELIVERIES, {due.id: time + 1000 * RETRY_SECONDS[len(due.attempts)]}, xx=True)
        else:
            pipeline.hset(key, "state", "failed" if error else "delivered").expire(key, _LOG_SECONDS)
            pipeline.zrem(DELIVERIES, due.id)
        pipeline.execute()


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

"""The hand-over to Celery. A message is only a nudge that carries a job's id."""

import json
import logging
import ssl
from collections.abc import Sequence
from typing import Any
from urllib.parse import parse_qsl, urlencode, urlsplit

from celery import Celery
from kombu.exceptions import OperationalError
from redis import RedisError

from store.connection import TIMEOUT_SECONDS

TASK = "mcapp.run_job"
QUEUE = "mcapp.jobs."  # and a lane

log = logging.getLogger(__name__)


def celery_app(redis_url: str) -> Any:
    """docs/architecture.md gives the reason for each of these settings."""
    app = Celery("mcapp", set_as_current=False, fixups=[])
    broker = _broker_url(redis_url)
    app.conf.update(
        # These two, unlike broker_url, are not overridden by a stray CELERY_BROKER_URL.
        broker_read_url=broker,
        broker_write_url=broker,
        broker_transport_options={
            "max_retries": 0,
            "ack_emulation": False,
            "socket_timeout": TIMEOUT_SECONDS,
            "socket_connect_timeout": TIMEOUT_SECONDS,
        },
        broker_connection_retry_on_startup=True,
        broker_connection_max_retries=None,
        task_default_queue=QUEUE + "large",
        task_publish_retry=False,
        task_acks_late=False,
        task_ignore_result=True,
        worker_disable_prefetch=True,
        worker_prefetch_multiplier=1,
        worker_enable_remote_control=False,
        worker_hijack_root_logger=False,
    )
    if broker.startswith("rediss:") and "ssl_cert_reqs" not in broker:
        app.conf.broker_use_ssl = {"ssl_cert_reqs": ssl.CERT_REQUIRED}
    return app


class Queue:
    def __init__(self, redis: Any, app: Any) -> None:
        self._redis, self._app = redis, app

    def nudge_all(self, ready: Sequence[Sequence[Any]] | None) -> None:
        """Takes the id, lane and time of each job, as the transition scripts give them."""
        for job_id, lane, sent_at in ready or ():
            self.nudge(job_id.decode(), lane.decode(), sent_at)

    def nudge(self, job_id: str, lane: str, sent_at: int) -> None:
        """Never fails: the job is already stored, and the reconciler sends again what is lost here."""
        try:
            self._app.send_task(
                TASK, [job_id], queue=QUEUE + lane, headers={"sent_at": sent_at}, ignore_result=True
            )
        except (OperationalError, RedisError, OSError) as error:
            log.warning("No message was sent for job %s: %s", job_id, type(error).__name__)

    def oldest_sent_at(self, lane: str) -> int | None:
        message = self._redis.lindex(QUEUE + lane, -1)
        return None if message is None else int(json.loads(message)["headers"].get("sent_at", 0))


def _broker_url(redis_url: str) -> str:
    """Kombu spells a unix socket, and its database, differently from redis-py."""
    parts = urlsplit(redis_url)
    if parts.scheme != "unix":
        return redis_url
    query = dict(parse_qsl(parts.query))
    login = parts.netloc or (f":{query['password']}@" if "password" in query else "")
    return f"redis+socket://{login}{parts.path}?{urlencode({'virtual_host': query.get('db', 0)})}"

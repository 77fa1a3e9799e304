"""The hand-over to Celery. A message is only a nudge that carries a job's id."""

import json
import logging
from collections.abc import Sequence
from typing import Any

from celery import Celery
from kombu.transport import TRANSPORT_ALIASES

from store.connection import BROKER

TASK = "mcapp.run_job"
TRANSPORT_ALIASES["mcapp"] = "store.broker:Transport"

log = logging.getLogger(__name__)


def celery_app(redis_url: str) -> Any:
    """docs/architecture.md gives the reason for each of these settings."""
    app = Celery("mcapp", set_as_current=False, fixups=[])
    app.conf.update(
        # These two, unlike broker_url, are not overridden by a stray CELERY_BROKER_URL.
        broker_read_url="mcapp://redis",
        broker_write_url="mcapp://redis",
        broker_transport_options={
            "url": redis_url,
            "global_keyprefix": BROKER,
            "max_retries": 0,
            "ack_emulation": False,
            # How soon a worker gives up on a server that has gone silent.
            "health_check_interval": 3,
        },
        broker_channel_error_retry=True,
        broker_connection_retry_on_startup=True,
        broker_connection_max_retries=None,
        task_default_queue="large",
        task_publish_retry=False,
        task_acks_late=False,
        task_ignore_result=True,
        worker_disable_prefetch=True,
        worker_prefetch_multiplier=1,
        worker_enable_remote_control=False,
        worker_hijack_root_logger=False,
    )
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
            self._app.send_task(TASK, [job_id], queue=lane, headers={"sent_at": sent_at}, ignore_result=True)
        except Exception as error:
            log.warning("No message was sent for job %s: %s", job_id, type(error).__name__)

    def oldest_sent_at(self, lane: str) -> int | None:
        message = self._redis.lindex(BROKER + lane, -1)
        return None if message is None else int(json.loads(message)["headers"].get("sent_at", 0))

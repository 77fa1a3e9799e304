"""All the parts of the store, on one Redis server."""

from dataclasses import dataclass

from schemas.settings import Settings
from store.claims import Claims
from store.connection import connect
from store.endings import Endings
from store.jobs import Jobs
from store.plants import Plants
from store.runs import Runs
from store.webhooks import Outbox, Webhooks
from store.queue import Queue, celery_app
from store.reconciler import Reconciler
from store.studies import Studies
from store.transitions import Transitions


@dataclass(frozen=True)
class Tenant:
    """Through this, nothing of another tenant's can be reached."""

    jobs: Jobs
    studies: Studies
    plants: Plants
    runs: Runs
    webhooks: Webhooks


class Store:
    def __init__(self, settings: Settings) -> None:
        if settings.redis_url is None:
            raise ValueError("MCAPP_REDIS_URL is not set")
        self.settings = settings
        self.redis = connect(settings.redis_url)
        self.celery = celery_app(settings.redis_url)
        self._queue, self._transitions = Queue(self.redis, self.celery), Transitions(self.redis)
        self.claims = Claims(self.redis, self._queue, self._transitions, settings.lease_seconds)
        self.reconciler = Reconciler(self.redis, self._queue, self._transitions)
        self.outbox = Outbox(self.redis)
        self.endings = Endings(self.redis)

    def tenant(self, name: str) -> Tenant:
        jobs = Jobs(self.redis, self._queue, self._transitions, name)
        plants = Plants(self.redis, jobs)
        runs = Runs(plants)
        return Tenant(jobs, Studies(self.redis, jobs, runs), plants, runs, Webhooks(self.redis, jobs))

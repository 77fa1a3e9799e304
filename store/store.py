"""All the parts of the store, on one Redis server."""

from dataclasses import dataclass

from schemas.settings import Settings
from store.claims import Claims
from store.connection import SEQUENCE, TIMEOUT_SECONDS, connect
from store.endings import Endings
from store.jobs import Jobs
from store.keys import Keys
from store.plants import Plants
from store.queue import Queue, celery_app
from store.reconciler import Reconciler
from store.runs import Runs
from store.studies import Studies
from store.transitions import Transitions
from store.webhooks import Outbox, Webhooks


@dataclass(frozen=True)
class Tenant:
    """Through this, nothing of another tenant's can be reached."""

    jobs: Jobs
    studies: Studies
    plants: Plants
    runs: Runs
    webhooks: Webhooks


class Store:
    def __init__(self, settings: Settings, *, patient: bool = False) -> None:
        """`patient`: for workers, which would rather wait for a large write than do the work again."""
        if settings.redis_url is None:
            raise ValueError("MCAPP_REDIS_URL is not set")
        self.settings = settings
        self.redis = connect(settings.redis_url, 10 if patient else TIMEOUT_SECONDS)
        self.queue = Queue(self.redis, celery_app(settings.redis_url))
        self._transitions = Transitions(self.redis)
        self.claims = Claims(self.redis, self.queue, self._transitions, settings.lease_seconds)
        self.reconciler = Reconciler(self.redis, self.queue, self._transitions, settings.job_ttl_seconds)
        self.outbox = Outbox(self.redis)
        self.keys = Keys(self.redis)
        self.endings = Endings(self.redis)

    def wait_for_replicas(self) -> bool:
        """Whether MCAPP_REDIS_REPLICAS replicas have all that was written so far, within a second."""
        if not (wanted := self.settings.redis_replicas):
            return True
        # WAIT covers only what its own connection has written, and all that came before that.
        _, confirmed = self.redis.pipeline(transaction=False).incr(SEQUENCE).wait(wanted, 1000).execute()
        return bool(confirmed >= wanted)

    def tenant(self, name: str) -> Tenant:
        jobs = Jobs(self.redis, self.queue, self._transitions, name, self.settings.max_waiting_jobs)
        plants = Plants(self.redis, jobs)
        runs = Runs(plants)
        return Tenant(jobs, Studies(self.redis, jobs, runs), plants, runs, Webhooks(self.redis, jobs))

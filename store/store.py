"""All the parts of the store, on one Redis server."""

from schemas.settings import Settings
from store.claims import Claims
from store.connection import connect
from store.endings import Endings
from store.jobs import Jobs
from store.queue import Queue, celery_app
from store.reconciler import Reconciler
from store.transitions import Transitions


class Store:
    def __init__(self, settings: Settings) -> None:
        if settings.redis_url is None:
            raise ValueError("MCAPP_REDIS_URL is not set")
        self.redis = connect(settings.redis_url)
        self.celery = celery_app(settings.redis_url)
        queue, transitions = Queue(self.redis, self.celery), Transitions(self.redis)
        self.jobs = Jobs(self.redis, queue, transitions)
        self.claims = Claims(self.redis, transitions, settings.lease_seconds)
        self.reconciler = Reconciler(self.redis, queue, transitions)
        self.endings = Endings(self.redis)

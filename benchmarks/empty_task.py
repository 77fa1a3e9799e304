"""Celery as it comes, with a task that does nothing: the yardstick for a round trip."""

from celery import Celery

app = Celery()


@app.task(name="nothing")
def nothing() -> None:
    pass

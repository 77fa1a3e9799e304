"""JSON logs, a line each, with the ids of the request and the job in hand. They never hold users' data."""

import json
import logging
import time
import traceback
import warnings
from collections.abc import Iterator, Mapping
from contextlib import contextmanager
from contextvars import ContextVar
from datetime import UTC, datetime
from types import MappingProxyType

from redis import RedisError

context: ContextVar[Mapping[str, object]] = ContextVar("log context", default=MappingProxyType({}))

log = logging.getLogger(__name__)


class JsonFormatter(logging.Formatter):
    def format(self, record: logging.LogRecord) -> str:
        line = {
            "time": datetime.fromtimestamp(record.created, UTC).isoformat(timespec="milliseconds"),
            "level": record.levelname.lower(),
            "logger": record.name,
            "message": record.getMessage(),
            **context.get(),
            **getattr(record, "fields", {}),
        }
        if record.exc_info and record.exc_info[0]:
            # An exception's own message can quote a scenario, so only its type and place are kept.
            frames = traceback.walk_tb(record.exc_info[2])
            line["exception"] = record.exc_info[0].__name__
            line["trace"] = [f"{frame.f_code.co_filename}:{number}" for frame, number in frames]
        return json.dumps(line, default=str)


def configure(level: str) -> None:
    handler = logging.StreamHandler()
    handler.setFormatter(JsonFormatter())
    logging.basicConfig(level=logging.WARNING, handlers=[handler], force=True)
    logging.captureWarnings(True)
    for package in ("cli", "service", "store", "worker"):
        logging.getLogger(package).setLevel(level.upper())
    # Celery's warning about root concerns pickled messages, and only JSON is accepted here.
    warnings.filterwarnings("ignore", message="(?s).*superuser privileges")


def note(**ids: object) -> None:
    context.set({**context.get(), **ids})


@contextmanager
def surviving(what: str) -> Iterator[None]:
    """For a loop that must outlive an outage or a fault."""
    try:
        yield
    except RedisError as error:
        log.warning("%s cannot use Redis: %s", what, type(error).__name__)
        time.sleep(1)
    except Exception:
        log.exception("%s failed, and will be tried again", what)
        time.sleep(1)

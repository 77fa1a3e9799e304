"""The API under gunicorn."""

import os
import socket
from typing import Any

from gunicorn import util
from gunicorn.app.base import BaseApplication
from gunicorn.glogging import Logger

from schemas.settings import Settings
from service.app import create_app
from service.problems import problem
from service.waiting import THREADS


class _Logger(Logger):  # type: ignore[misc]
    def setup(self, cfg: Any) -> None:
        """gunicorn's messages go the way of all others."""
        super().setup(cfg)
        self.error_log.handlers, self.error_log.propagate = [], True


class _Server(BaseApplication):  # type: ignore[misc]
    def __init__(self, settings: Settings, bind: str, on_loopback: bool) -> None:
        self._settings, self._bind, self._on_loopback = settings, bind, on_loopback
        # Left to gunicorn, it would make a 500 of any path without the prefix, such as a probe's.
        self._script_name = os.environ.pop("SCRIPT_NAME", "")
        super().__init__()

    def load_config(self) -> None:
        options = {
            "bind": self._bind,
            "workers": self._settings.api_processes,
            # A waiting client holds a thread, and threads are made only as they are needed.
            "worker_class": "gthread",
            "threads": THREADS,
            "preload_app": True,
            "graceful_timeout": 5,
            "keepalive": 30,
            "loglevel": "warning",
            "logger_class": _Logger,
            "control_socket_disable": True,
        }
        for name, value in options.items():
            self.cfg.set(name, value)

    def load(self) -> Any:
        return create_app(self._settings, on_loopback=self._on_loopback, script_name=self._script_name)


def _write_problem(client: socket.socket, status: int, reason: str, message: str) -> None:
    """For a request that gunicorn refuses before the application sees it."""
    answer = problem(status, message or reason)
    head = [f"HTTP/1.1 {answer.status}", "Connection: close", *(": ".join(each) for each in answer.headers)]
    util.write_nonblock(client, "\r\n".join([*head, "", ""]).encode() + answer.data)


def run_api(settings: Settings, bind: str, *, on_loopback: bool) -> None:
    # gunicorn has no setting for the form of its own errors.
    util.write_error = _write_problem
    _Server(settings, bind, on_loopback).run()

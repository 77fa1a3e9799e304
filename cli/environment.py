"""Settings and logging for the commands that run a part of the service."""

import logging
from pathlib import Path
from typing import TYPE_CHECKING

import click

if TYPE_CHECKING:
    from schemas.settings import Settings

DATA_OPTION = click.option(
    "--data",
    type=click.Path(file_okay=False, path_type=Path),
    help="The folder of the embedded store.  [default: MCAPP_DATA, or ~/.local/share/mcapp]",
)


class CannotStart(click.ClickException):
    exit_code = 2


def settings_from_environment(data: Path | None = None, *, needs_redis: bool = False) -> "Settings":
    from pydantic import ValidationError

    from schemas.settings import Settings
    from store.address import read_address

    try:
        settings = Settings(data=data) if data else Settings()
    except ValidationError as error:
        lines = (f"MCAPP_{str(each['loc'][0]).upper()}: {each['msg']}" for each in error.errors())
        raise CannotStart("\n".join(lines)) from None
    if needs_redis and settings.redis_url is None:
        raise CannotStart("Set MCAPP_REDIS_URL, or use `mcapp up`, which brings its own store.")
    try:
        if settings.redis_url:
            read_address(settings.redis_url)
    except ValueError as error:
        # urllib's message quotes the port, which can be a piece of a password with / or # in it.
        reason = "expected a number as the port; percent-encode a password" if "Port" in str(error) else error
        raise CannotStart(f"MCAPP_REDIS_URL: {reason}") from None
    return settings


def start_part(data: Path | None = None, *, needs_redis: bool = True, warn: bool = True) -> "Settings":
    """Sets up logging, and warns of a server that could lose jobs."""
    from store import logs
    from store.checks import risks
    from store.connection import connect

    settings = settings_from_environment(data, needs_redis=needs_redis)
    logs.configure(settings.log_level)
    for risk in risks(connect(settings.redis_url)) if warn and settings.redis_url else ():
        logging.getLogger(__name__).warning(risk)
    return settings

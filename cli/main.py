"""The mcapp command. Each subcommand imports what it needs, so that none pays for the others' start-up."""

import sys
from pathlib import Path

import click

from cli.environment import DATA_OPTION, configure_logging, settings_from_environment
from cli.forecast_options import ForecastFlags, forecast_options


@click.group(context_settings={"help_option_names": ["-h", "--help"], "show_default": True})
@click.version_option(package_name="mcapp")
def main() -> None:
    """Aggregate production planning with several criteria."""


@main.command()
@click.argument("files", nargs=-1, required=True, metavar="FILE...")
@click.option("--json", "as_json", is_flag=True, help="Print each result as one line of JSON.")
@click.option("--forecast", metavar="FILE", help="CSV, xlsx or JSON that replaces start and all demand.")
@forecast_options
def solve(files: tuple[str, ...], as_json: bool, forecast: str | None, forecast_flags: ForecastFlags) -> None:
    """Plan scenarios in this process; - reads standard input.

    Exits with 2 for bad input, and with 3 if a scenario gets no plan.
    """
    from cli.solve import solve_files

    if forecast is not None:
        from cli.forecast_file import scenario_reader

        sys.exit(solve_files(files, as_json=as_json, read=scenario_reader(forecast, forecast_flags)))
    if forecast_flags:
        raise click.UsageError("The options for reading a forecast need --forecast FILE.")
    sys.exit(solve_files(files, as_json=as_json))


@main.command()
@click.option("--port", type=click.IntRange(0, 65535), default=8000, help="On loopback; 0 picks a free one.")
@DATA_OPTION
@click.option("--post", metavar="FILE", help="Post this scenario once the service is up, and print its plan.")
def up(port: int, data: Path | None, post: str | None) -> None:
    """Run everything on this machine, until Ctrl-C."""
    from cli.up import run_everything

    configure_logging()
    run_everything(settings_from_environment(data), port, post)


@main.command()
@click.option("--host", default="127.0.0.1")
@click.option("--port", type=click.IntRange(0, 65535), default=8000)
@click.option("--fd", type=int, hidden=True, help="A socket that is already listening.")
def api(host: str, port: int, fd: int | None) -> None:
    """Serve the HTTP API, against MCAPP_REDIS_URL."""
    from service.server import run_api

    configure_logging()
    address = f"[{host}]:{port}" if ":" in host else f"{host}:{port}"
    run_api(settings_from_environment(needs_redis=True), address if fd is None else f"fd://{fd}")


@main.command()
def worker() -> None:
    """Solve queued jobs, against MCAPP_REDIS_URL."""
    from worker.app import run_worker

    configure_logging()
    sys.exit(run_worker(settings_from_environment(needs_redis=True)))

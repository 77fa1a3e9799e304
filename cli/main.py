"""The mcapp command. Each subcommand imports what it needs, so that none pays for the others' start-up."""

import sys
from pathlib import Path
from typing import Any

import click

from cli import convert, operating
from cli.environment import DATA_OPTION, start_part
from cli.forecast_options import ForecastFlags, forecast_options


@click.group(context_settings={"help_option_names": ["-h", "--help"], "show_default": True})
@click.version_option(package_name="mcapp")
def main() -> None:
    """Aggregate production planning with several criteria."""


@main.command()
@click.argument("files", nargs=-1, required=True, metavar="FILE...")
@click.option("--json", "as_json", is_flag=True, help="Print each result as one line of JSON.")
@click.option("--baselines", is_flag=True, help="Add a table of the pure chase and level plans.")
@click.option("--forecast", metavar="FILE", help="CSV, xlsx or JSON that replaces start and all demand.")
@forecast_options
def solve(
    files: tuple[str, ...],
    as_json: bool,
    baselines: bool,
    forecast: str | None,
    forecast_flags: ForecastFlags,
) -> None:
    """Plan scenarios, as JSON or workbooks, in this process; - reads standard input.

    Exits with 2 for bad input, and with 3 if a scenario gets no plan.
    """
    from cli.solve import solve_files
    from schemas.reading import read_problem

    read = read_problem
    if forecast is not None:
        from cli.forecast_file import scenario_reader

        read = scenario_reader(forecast, forecast_flags)  # type: ignore[assignment]
    elif forecast_flags:
        raise click.UsageError("The options for reading a forecast need --forecast FILE.")
    sys.exit(solve_files(files, read, as_json=as_json, baselines=baselines))


@main.command()
@click.argument("file")
def study(file: str) -> None:
    """Trade criteria against each other, trial by trial."""
    from cli.files import read_problem_or_exit
    from cli.study import Session

    Session(read_problem_or_exit(file)).run()


@main.command()
@click.argument("scenario")
@click.argument("history")
@click.option("--horizon", type=click.IntRange(1, 160), help="[default: the scenario's, or a year]")
@click.option(
    "--forecaster",
    type=click.Choice(["seasonal", "smoothing", "last", "perfect"]),
    help="[default: seasonal, or with --unseen smoothing]",
)
@click.option(
    "--unseen", is_flag=True, help="Plan each period before its demand is known, with four buffers."
)
@click.option("--json", "as_json", is_flag=True, help="Print the figures as JSON.")
@forecast_options
def backtest(
    scenario: str,
    history: str,
    horizon: int | None,
    forecaster: Any,
    unseen: bool,
    as_json: bool,
    forecast_flags: ForecastFlags,
) -> None:
    """Replay a demand history: rolling plans against chase, level and perfect foresight."""
    from cli.backtest import run_backtest

    forecaster = forecaster or ("smoothing" if unseen else "seasonal")
    sys.exit(
        run_backtest(scenario, history, horizon, forecaster, forecast_flags, as_json=as_json, unseen=unseen)
    )


@main.command()
@click.option("--port", type=click.IntRange(0, 65535), default=8000, help="On loopback; 0 picks a free one.")
@DATA_OPTION
@click.option("--post", metavar="FILE", help="Post this scenario once the service is up, and print its plan.")
def up(port: int, data: Path | None, post: str | None) -> None:
    """Run everything on this machine, until Ctrl-C."""
    from cli.up import run_everything

    run_everything(start_part(data, needs_redis=False, warn=False), port, post)


@main.command()
@click.option("--host", default="127.0.0.1")
@click.option("--port", type=click.IntRange(0, 65535), default=8000)
@click.option("--fd", type=int, hidden=True, help="The loopback socket of `mcapp up`.")
def api(host: str, port: int, fd: int | None) -> None:
    """Serve the HTTP API, against MCAPP_REDIS_URL."""
    from service.server import run_api

    address = f"[{host}]:{port}" if ":" in host else f"{host}:{port}"
    run_api(start_part(), address if fd is None else f"fd://{fd}", on_loopback=fd is not None)


@main.command()
@click.option("--pool", type=click.Choice(["main", "quick"]), hidden=True)
def worker(pool: str | None) -> None:
    """Solve queued jobs, against MCAPP_REDIS_URL."""
    from cli.supervisor import stop_signal, supervise
    from cli.workers import pools, run_pool

    settings = start_part(warn=pool is None)
    if pool:
        sys.exit(run_pool(settings, pool))
    supervise(pools(settings), stop_signal())


@main.command()
def scheduler() -> None:
    """Fire plants' schedules and send webhooks, against MCAPP_REDIS_URL."""
    from cli.supervisor import stop_signal
    from worker.running.scheduler import run_scheduler

    run_scheduler(start_part(), stop_signal())


for command in (
    convert.convert,
    convert.template,
    operating.keys,
    operating.backup,
    operating.restore,
    operating.probe,
):
    main.add_command(command)

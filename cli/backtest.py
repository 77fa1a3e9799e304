"""mcapp backtest"""

import sys
from collections.abc import Iterator
from typing import Any

import click
import numpy as np

from cli.files import BAD_INPUT, read_file, report, scenario_json
from cli.forecast_options import ForecastFlags, announce
from cli.solve import NO_PLAN
from cli.text import money, printable, table
from schemas import catalogue
from schemas.backtests import BacktestReport, Realised, Why
from schemas.documents import read_json
from schemas.errors import BadInput, fault
from schemas.reading import parse_scenario
from schemas.relations import horizon_of
from schemas.scenario import Scenario
from schemas.values import MAX_PERIODS
from service.files.importing.forecast import (
    complete_demand,
    products_and_bucket,
    read_forecast,
    with_absent_products,
)
from worker.backtesting.backtest import Backtest
from worker.backtesting.forecasts import SEASON, Forecaster, periods_needed
from worker.planning.tables import Floats


def run_backtest(
    scenario: str,
    history: str,
    horizon: int | None,
    forecaster: Forecaster,
    flags: ForecastFlags,
    *,
    as_json: bool,
    unseen: bool,
) -> int:
    try:
        with scenario_json(scenario) as data:
            document = read_json(data)
            season = SEASON[products_and_bucket(document)[1]]
            try:
                labels, demand = _history(history, document, flags)
                first = _first_replayed(len(labels), forecaster, season, unseen)
            except BadInput as error:
                report(history, error)
                return BAD_INPUT
            base = _checked(document, labels[first], season)
            _check_horizon(base, horizon := horizon or len(base.periods))
            # This finds the last faults: values that are keyed by period, and end before the history does.
            result = _with_progress(Backtest(base, labels, demand, first, horizon, forecaster, unseen))
    except BadInput as error:
        report(scenario, error)
        return BAD_INPUT
    click.echo(result.model_dump_json() if as_json else "\n\n".join([_table(result), *_notes(result)]))
    judged = result.plans.values() if unseen else [result.plans["rolling"]]
    return NO_PLAN if any(each.stopped_at for each in judged) else 0


def _history(name: str, document: dict[str, Any], flags: ForecastFlags) -> tuple[list[str], Floats]:
    names, bucket = products_and_bucket(document)
    found = read_forecast(read_file(name), names, bucket, flags.options(), flags.item_map())
    found = with_absent_products(found, document, flags.options())
    labels, demand = complete_demand(found, names, bucket)
    announce(name, found.report)
    return labels, np.array([demand[each] for each in names], np.float64)


def _with_progress(backtest: Backtest) -> BacktestReport:
    steps = len(backtest.labels) - backtest.first
    with click.progressbar(length=steps, label="Replaying", show_pos=True, file=sys.stderr) as bar:
        return backtest.run(lambda: bar.update(1))


def _first_replayed(count: int, forecaster: Forecaster, season: int, unseen: bool) -> int:
    needed = periods_needed(forecaster, season) if unseen or forecaster != "last" else 0
    if count <= needed:
        periods = f"{needed} period{'s' * (needed > 1)}"
        raise BadInput([fault((), f"a {forecaster} forecast needs more than {periods}; see --forecaster")])
    return max(needed, count - MAX_PERIODS)


def _checked(document: dict[str, Any], start: str, season: int) -> Scenario:
    """Demand may be left out; if it is there, it gives only the length of the horizon."""
    stand_in = [1] * (horizon_of(document).length or season)
    products = [each | {"demand": each.get("demand") or stand_in} for each in document["products"]]
    return parse_scenario(document | {"start": document.get("start") or start, "products": products})


def _check_horizon(scenario: Scenario, horizon: int) -> None:
    faults = [
        fault(
            ("products", p, "routes", r, "lead_time"),
            f"nothing could arrive in {horizon} periods; expected a --horizon above {route.lead_time}",
        )
        for p, product in enumerate(scenario.products)
        for r, route in enumerate(product.routes or ())
        if route.lead_time >= horizon
    ]
    if faults:
        raise BadInput(faults)


def _table(result: BacktestReport) -> str:
    yardstick, plans = next(iter(result.plans.values())), result.plans
    columns = [_cells(each, yardstick, result.unseen) for each in plans.values() if not each.stopped_at]
    header = list(columns[0]) if columns else ["Realised cost"]
    rows = [
        [name, f"no plan from {each.stopped_at}", *[""] * (len(header) - 1)]
        if each.stopped_at
        else [name, *_cells(each, yardstick, result.unseen).values()]
        for name, each in plans.items()
    ]
    title = (
        f"{result.periods[0]} to {result.periods[-1]}, horizon {result.horizon}, {result.forecaster} forecast"
    )
    return table(title + ", demand unseen" * result.unseen, ["Plan", *header], rows)


def _cells(each: Realised, yardstick: Realised, unseen: bool) -> dict[str, str]:
    """With prices, plans are compared by profit: the cheapest may be the one that sells least."""
    cells = {"Realised cost": money(each.total_cost or 0)}
    if each.profit is None:
        cells["Against plain" if unseen else "Above perfect"] = _share(each.total_cost, yardstick.total_cost)
    else:
        cells |= {"Revenue": money(each.revenue or 0), "Profit": money(each.profit)}
        cells["Against plain" if unseen else "Against perfect"] = _share(each.profit, yardstick.profit)
    cells["Fill rate"] = "" if each.fill_rate is None else f"{each.fill_rate:.1%}"
    if each.plan and each.plan.classes:
        for path, people in (("/hired", each.hired), ("/classes/*/fired", each.fired)):
            cells[catalogue.quantities()[path].label] = money(people)
    return cells | {"Periods outside limits": str(each.outside_limits)}


def _share(value: float | None, yardstick: float | None) -> str:
    return f"{(value - yardstick) / abs(yardstick):+z.2%}" if yardstick and value is not None else ""


def _notes(result: BacktestReport) -> Iterator[str]:
    for name, each in result.plans.items():
        if miss := each.first_miss:
            yield _explained(f"{name}: no plan in {miss.period}, so it went on with the nearest.", miss)
        if each.stopped_at:
            yield _explained(f"{name}: no plan from {each.stopped_at}.", each)
    if result.warnings:
        yield "\n".join(printable(f"Warning: {each}") for each in result.warnings)


def _explained(heading: str, why: Why) -> str:
    lines = [f"{heading} {why.reason}"]
    for title, items in (
        ("These cannot all hold", why.conflict),
        ("The least change that gives a plan", why.repair_steps),
    ):
        if items:
            lines += [f"  {title}:", *(f"  - {each.sentence}" for each in items)]
    return "\n".join(map(printable, lines))

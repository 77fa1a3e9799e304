"""mcapp backtest"""

import json
import sys
from typing import Any

import click

from cli.files import BAD_INPUT, read_file, report
from cli.forecast_options import ForecastFlags, announce
from cli.solve import NO_PLAN
from cli.text import money, table
from schemas import catalogue
from schemas.documents import read_json
from schemas.errors import BadInput, fault
from schemas.reading import parse_scenario
from schemas.values import MAX_PERIODS
from service.files.importing.forecast import (
    complete_demand,
    products_and_bucket,
    read_forecast,
    with_absent_products,
)
from worker.rolling.backtest import SEASON, Backtest, Forecaster, Realised


def run_backtest(
    scenario: str,
    history: str,
    horizon: int | None,
    forecaster: Forecaster,
    flags: ForecastFlags,
    as_json: bool,
) -> int:
    blamed = scenario
    try:
        document = read_json(read_file(scenario))
        names, bucket = products_and_bucket(document)
        blamed = history
        found = read_forecast(read_file(history), names, bucket, flags.options(), flags.item_map())
        found = with_absent_products(found, document, flags.options())
        labels, demand = complete_demand(found, names, bucket)
        first = max(SEASON[bucket] if forecaster == "seasonal" else 0, len(labels) - MAX_PERIODS)
        if first >= len(labels):
            raise BadInput(
                [fault((), f"a seasonal forecast needs more than {first} periods; see --forecaster")]
            )
        blamed = scenario
        base = _checked(document, labels[first], SEASON[bucket])
    except BadInput as error:
        report(blamed, error)
        return BAD_INPUT
    announce(history, found.report)
    backtest = Backtest(
        base, labels, demand, first, horizon or len(base["products"][0]["demand"]), forecaster
    )
    with click.progressbar(
        length=len(labels) - first, label="Replaying", show_pos=True, file=sys.stderr
    ) as bar:
        tallies = backtest.run(lambda: bar.update(1))
    figures = {name: _figures(tally) for name, tally in tallies.items()}
    summary = {
        "periods": labels[first:],
        "horizon": backtest.horizon,
        "forecaster": forecaster,
        "plans": figures,
    }
    click.echo(json.dumps(summary) if as_json else _table(summary))
    return NO_PLAN if tallies["rolling"].stopped_at else 0


def _checked(document: dict[str, Any], start: str, season: int) -> dict[str, Any]:
    """Demand may be left out; if it is there, it gives only the length of the horizon."""
    products = [each | {"demand": each.get("demand") or [0] * season} for each in document["products"]]
    return parse_scenario(
        document | {"start": document.get("start") or start, "products": products}
    ).to_document()


def _figures(tally: Realised) -> dict[str, Any]:
    total = None if tally.stopped_at else sum(tally.costs.values())
    return {"total_cost": total} | {name: value for name, value in vars(tally).items() if name != "last"}


def _table(summary: dict[str, Any]) -> str:
    best, rows = summary["plans"]["perfect foresight"]["total_cost"], []
    for name, each in summary["plans"].items():
        if each["stopped_at"]:
            rows.append([name, f"no plan from {each['stopped_at']}", "", "", "", ""])
        else:
            above = f"{each['total_cost'] / best - 1:+.2%}" if best else ""
            rows.append(
                [
                    name,
                    money(each["total_cost"]),
                    above,
                    money(each["hired"]),
                    money(each["fired"]),
                    str(each["outside_limits"]),
                ]
            )
    periods = summary["periods"]
    title = f"{periods[0]} to {periods[-1]}, horizon {summary['horizon']}, {summary['forecaster']} forecast"
    changes = [catalogue.quantities()[path].label for path in ("/hired", "/classes/*/fired")]
    return table(title, ["Plan", "Realised cost", "Above perfect", *changes, "Periods outside limits"], rows)

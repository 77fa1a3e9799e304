"""The scenarios on the way from a plant's last plan to its new one. Each differs from the last by one cause.

They are made by the rules of any run, from a mix of what was known then and what is known now, so that
frozen decisions and policies fit each one's opening state.
"""

from collections.abc import Callable
from dataclasses import dataclass

from ledger.demand import own_demand
from ledger.documents import Document, aimed_at, bucket_of, classes_of, labels_of
from ledger.facts import CannotRun, Restated, RunEntry, RunInput
from ledger.naming import Renaming, renamed, renamed_actuals, since
from schemas.errors import BadInput
from schemas.periods import moved
from schemas.plants import Actuals
from schemas.reading import parse_scenario
from schemas.rolling import Cause

Demand = dict[str, dict[str, float]]  # by family and period
_ONLY_SHOWN = ("name", "currency")


@dataclass(frozen=True)
class LastRun:
    entry: RunEntry
    asked: RunInput
    scenario: Document  # as solved, by the run or by the trial that was accepted in its place
    result: Document


@dataclass(frozen=True)
class Station:
    cause: Cause
    scenario: Document | None  # None if the mix makes no scenario


def without_aims(document: Document) -> Document:
    """For its cheapest or most profitable plan. Two that are equal have the same one."""
    options = {key: each for key, each in document.get("options", {}).items() if key != "time_limit"}
    plain = {key: each for key, each in aimed_at(document, None).items() if key not in _ONLY_SHOWN}
    return plain | {"goals": {}, "options": options | {"prices": False}}


def stations(
    last: LastRun, run: RunInput, solved: Document, horizon: Callable[[RunInput], Document]
) -> list[Station]:
    """The last is `solved`, the new run's own scenario. `horizon` makes a run's scenario."""

    def made(mix: RunInput, demand: Demand) -> Document | None:
        try:
            document = horizon(mix.model_copy(update={"forecast": _forecast(mix, demand)}))
            return without_aims(parse_scenario(document).to_document())
        except (BadInput, CannotRun):
            return None

    names = since(run.renamings, len(last.asked.renamings))
    old, new = own_demand(last.scenario), own_demand(solved)
    # A period that the last plan did not reach comes with today's forecast, as part of the window.
    as_then = {name: new.get(names.products.get(name, name), {}) | each for name, each in old.items()}
    as_now = new | renamed(as_then, names.products)
    then, found = _as_it_stood(last, run), []
    if last.entry.accepted:
        found.append(Station("settings", made(then, as_then)))
    opening = last.scenario
    if run.start != then.start:
        found.append(Station("window", made(then.model_copy(update={"start": run.start}), as_then)))
        opening = found[-1].scenario or solved
    settled = made(_opening_as(opening, Renaming() if opening is solved else names, then, run), as_now)
    opened = made(run, as_now)
    found.append(Station("settings", settled))
    if run.settings.get("learn_error") and settled and opened:
        found += [Station("opening", _with_error_of(settled, opened)), Station("learned_error", opened)]
    else:
        found.append(Station("opening", opened))
    return [*found, Station("demand", without_aims(solved))]


def _as_it_stood(last: LastRun, run: RunInput) -> RunInput:
    """What the last run knew, and the limits of the trial that has since taken its place."""
    asked = last.asked
    actuals = {period: each for period, each in asked.actuals.items() if period < asked.start}
    carried = run.carried if last.entry.accepted else asked.carried
    return asked.model_copy(update={"actuals": actuals, "carried": carried})


def _forecast(mix: RunInput, demand: Demand) -> dict[str, dict[str, float]]:
    """By period. Where a family has since been dropped or the horizon cut, its last figure continues."""
    scenario = mix.settings["scenario"]
    horizon, forecast = labels_of(scenario, mix.start), dict[str, dict[str, float]]()
    for name, known in demand.items():
        latest = known[max(known)] if known else 0.0
        for label, units in (dict.fromkeys(horizon, latest) | known).items():
            forecast.setdefault(label, {})[name] = units
    return forecast


def _opening_as(opening: Document, names: Renaming, then: RunInput, run: RunInput) -> RunInput:
    """Today's settings with the actuals of then, and the opening state of `opening`."""
    closed, renaming = moved(run.start, bucket_of(opening), -1), since(run.renamings, len(then.renamings))
    actuals = {period: renamed_actuals(each, renaming) for period, each in then.actuals.items()}
    state = {
        part: renamed({each["name"]: each.get(field, 0) for each in entries}, new_names)
        for part, field, entries, new_names in (
            ("inventory", "initial_inventory", opening["products"], names.products),
            ("backlog", "initial_backlog", opening["products"], names.products),
            ("workers", "initial", classes_of(opening), names.classes),
        )
    }
    actuals[closed] = actuals.get(closed, Actuals(period=closed)).model_copy(update=state)
    return run.model_copy(update={"actuals": actuals, "restated": Restated()})


def _with_error_of(source: Document, document: Document) -> Document:
    products = [
        {key: each for key, each in product.items() if key != "demand_sd"}
        | {key: each for key, each in earlier.items() if key == "demand_sd"}
        for product, earlier in zip(document["products"], source["products"], strict=True)
    ]
    return document | {"products": products}

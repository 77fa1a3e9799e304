"""The state that a run opens with.

Each figure starts from the newest word on it, an actual or the scenario's own, and then moves as the plan
that stood for each later period meant it to.
"""

import math
from collections import defaultdict
from collections.abc import Mapping
from dataclasses import dataclass

from ledger.actuals import counted_stock
from ledger.documents import Document, bucket_of, classes_of, has_whole_workers
from ledger.facts import RunInput
from ledger.plans import Move, PlannedPeriod, Plans
from ledger.revising import opening_period
from schemas.periods import moved
from schemas.plants import Actuals
from schemas.rolling import AsOf, Opening, Source
from schemas.wording import listed, number


@dataclass
class _Figure:
    """A product's net stock, or a class's headcount."""

    level: float
    holds_at: str | None  # the close of this period; None if the scenario speaks only of a later time
    source: Source = "scenario"
    as_of: str | None = None
    backlog_beside_stock: float = 0  # where both were given; it lasts only until the figure moves

    def move(self, planned: Move) -> None:
        self.level = planned.after if self.holds_at is None else planned.applied_to(self.level)
        self.holds_at, self.backlog_beside_stock = self.holds_at or "", 0
        self.source = "actuals" if self.as_of else "plan"


Figures = dict[str, _Figure]


def with_opening(document: Document, run: RunInput, plans: Plans) -> tuple[Document, Opening, list[str]]:
    """`document` is the plant's scenario, moved to the run's horizon."""
    closed = moved(run.start, bucket_of(document), -1)
    stock, workers = _newest_words(run)
    doubts = _Doubts(run, plans)
    doubts.before_moving(stock, workers)
    first = min(each.holds_at or closed for each in (*stock.values(), *workers.values()))
    label = moved(first, bucket_of(document), 1)
    if plans.runs and any(each.holds_at is None for each in (*stock.values(), *workers.values())):
        label = min(label, plans.runs[0].start)
    while label <= closed:
        _move_through(label, plans.standing_for(label), run.actuals.get(label), stock, workers, doubts)
        label = moved(label, bucket_of(document), 1)
    doubts.after_moving(stock, workers)
    if has_whole_workers(document):
        for name, figure in workers.items():
            figure.level = doubts.rounded(name, figure.level)
    return _with_state(document, stock, workers), _account(closed, stock, workers), doubts.warnings()


def _newest_words(run: RunInput) -> tuple[Figures, Figures]:
    base = run.settings["scenario"]
    stated_at = opening_period(base) if base["start"] <= run.start else None
    stock = {
        each["name"]: _stock(each.get("initial_inventory", 0), each.get("initial_backlog", 0), stated_at)
        for each in base["products"]
    }
    workers = {each["name"]: _Figure(each["initial"], stated_at) for each in classes_of(base)}
    for period, actuals in sorted(run.actuals.items()):
        if not (stated_at or "") <= period < run.start:
            continue
        is_restated = period == stated_at == run.restated.period
        for name in (counted_stock(actuals) & stock.keys()) - (run.restated.stock if is_restated else set()):
            stock[name] = _stock(actuals.inventory.get(name, 0), actuals.backlog.get(name, 0), period)
            stock[name].source, stock[name].as_of = "actuals", period
        for name in (actuals.workers.keys() & workers) - (run.restated.workers if is_restated else set()):
            workers[name] = _Figure(actuals.workers[name], period, "actuals", period)
    return stock, workers


def _stock(inventory: float, backlog: float, period: str | None) -> _Figure:
    return _Figure(inventory - backlog, period, backlog_beside_stock=min(inventory, backlog))


def _move_through(
    label: str,
    plan: PlannedPeriod | None,
    actuals: Actuals | None,
    stock: Figures,
    workers: Figures,
    doubts: "_Doubts",
) -> None:
    products, classes = (
        {name: each for name, each in figures.items() if (each.holds_at or "") < label}
        for figures in (stock, workers)
    )
    ordered = actuals.demand if actuals else {}
    for name, figure in products.items():
        if plan and name in plan.stock:
            figure.move(plan.stock[name])
            figure.level -= ordered[name] - plan.demand[name] if name in ordered else 0
        elif name in ordered:
            doubts.note(_DEMAND_UNUSED, f"{name} in {label}")
    for name, figure in classes.items():
        if plan and name in plan.workers:
            figure.move(plan.workers[name])
            if figure.level < -1e-6:
                doubts.note(_BELOW_ZERO, f"{name} in {label}")
            figure.level = max(0, figure.level)
    doubts.on_period(label, plan, products, classes)


def _with_state(document: Document, stock: Figures, workers: Figures) -> Document:
    def product(given: Document) -> Document:
        net, both = stock[given["name"]].level, stock[given["name"]].backlog_beside_stock
        # What is left when two equal figures cancel is neither stock nor backlog.
        net = 0 if abs(net) < 1e-9 else net
        return given | {"initial_inventory": max(0, net) + both, "initial_backlog": max(0, -net) + both}

    document = document | {"products": [product(each) for each in document["products"]]}
    if not workers:
        return document
    classes = [each | {"initial": workers[each["name"]].level} for each in classes_of(document)]
    return document | {"workforce": document["workforce"] | {"classes": classes}}


def _account(closed: str, stock: Figures, workers: Figures) -> Opening:
    figures = [*stock.values(), *workers.values()]
    sources = {each.source for each in figures}
    is_mixed = len(sources) > 1 or any(each.as_of not in (None, closed) for each in figures)
    of_stock, of_workers = ({name: each.source for name, each in part.items()} for part in (stock, workers))
    counted, heads = ({name: each.as_of for name, each in part.items()} for part in (stock, workers))
    return Opening(
        period=closed,
        source="mixed" if is_mixed else sources.pop(),
        inventory=of_stock,
        backlog=of_stock,
        workers=of_workers,
        as_of=AsOf(inventory=counted, backlog=counted, workers=heads),
    )


def whole(count: float) -> float:
    """Halves go up, so that a figure and that figure plus one stay one apart."""
    return float(math.floor(count + 0.5))


def after_first_period(document: Document, plan: Mapping[str, list[Document]]) -> Document:
    """Opens with what a plan's first period closes with, for replays in which all goes as planned."""
    stock = {
        each["name"]: _stock(each["inventory"][0], each["backlog"][0], None) for each in plan["products"]
    }
    tidy = whole if has_whole_workers(document) else float
    workers = {each["name"]: _Figure(tidy(each["workers"][0]), None) for each in plan["classes"]}
    return _with_state(document, stock, workers)


def opened(document: Document, _period: str, _actuals: Document, result: Document) -> tuple[Document, None]:
    """The form that the backtest and the benchmarks call."""
    return after_first_period(document, result["plan"]), None


_UNCOVERED = "No plan covers {}, so stock and headcount are taken to have stood still then."
_WITHOUT_PLAN = "The run for {} has no plan, so that time is taken to have gone as an earlier plan had it."
_NOT_PLANNED = (
    "The last plan does not know {}, so no change is assumed since the scenario or the last actual."
)
_DEMAND_UNUSED = "The actual demand for {} is not used, as no plan gives a figure to set against it."
_BELOW_ZERO = "The planned change would take the headcount of {} below 0, so it stops there."
_TOO_LATE = "The actuals of {} are not used: this run plans that time again."
_OVERRULED = "The scenario's opening state is newer than the actuals of {}, and is used instead."
_UNKNOWN = "The actuals of {} are not used, as the scenario no longer has that name."
_TOO_EARLY = "The scenario's opening state is for a later start, but stands in for {}."
_ROUNDED = "The opening headcount is rounded to whole workers: {}."


class _Doubts:
    """Gathers what could not be used or had to be assumed, into one warning of each kind."""

    def __init__(self, run: RunInput, plans: Plans) -> None:
        self._run, self._plans = run, plans
        self._last_start = plans.runs[-1].start if plans.runs else ""
        self._without_plan = {each.start for each in run.earlier} - {each.start for each in plans.runs}
        self._noted: defaultdict[str, list[str]] = defaultdict(list)

    def note(self, sentence: str, subject: str) -> None:
        self._noted[sentence].append(subject)

    def warnings(self) -> list[str]:
        return [sentence.format(listed(subjects, 12)) for sentence, subjects in self._noted.items()]

    def before_moving(self, stock: Figures, workers: Figures) -> None:
        for period, actuals in sorted(self._run.actuals.items()):
            if period >= self._run.start:
                self.note(_TOO_LATE, period)
                continue
            for names, figures in (
                ({*counted_stock(actuals), *actuals.demand}, stock),
                (actuals.workers, workers),
            ):
                for name in sorted(set(names) - figures.keys()):
                    self.note(_UNKNOWN, f"{name} in {period}")
            # Once a run has gone on from the new opening state, older actuals are simply history.
            if self._last_start < self._run.settings["scenario"]["start"]:
                for names, figures in ((counted_stock(actuals), stock), (actuals.workers, workers)):
                    for name in sorted(figures.keys() & names):
                        if figures[name].as_of is None:
                            self.note(_OVERRULED, f"{name} in {period}")

    def on_period(self, label: str, plan: PlannedPeriod | None, products: Figures, classes: Figures) -> None:
        if plan is None:
            self.note(_UNCOVERED, label)
            return
        if label in self._without_plan:
            self.note(_WITHOUT_PLAN, label)
        if label == self._last_start:
            for name in sorted((products.keys() - plan.stock) | (classes.keys() - plan.workers)):
                self.note(_NOT_PLANNED, name)

    def after_moving(self, stock: Figures, workers: Figures) -> None:
        for name, figure in (*stock.items(), *workers.items()):
            if figure.holds_at is None:
                self.note(_TOO_EARLY, name)

    def rounded(self, name: str, count: float) -> float:
        if abs(whole(count) - count) > 1e-6:
            self.note(_ROUNDED, f"{name} from {number(count)} to {number(whole(count))}")
        return whole(count)

"""The state that a run opens with.

Each figure starts from the newest word on it, an actual or the scenario's own, and then moves as the plan
that stood for each later period meant it to.
"""

import math
from collections.abc import Mapping

from ledger.actuals import counted_stock
from ledger.documents import Document, bucket_of, classes_of, has_whole_workers
from ledger.facts import RunInput
from ledger.figures import BELOW_ZERO, DEMAND_UNUSED, Doubts, Figure, Figures
from ledger.plans import PlannedPeriod, Plans
from ledger.receipts import Pipeline
from ledger.revising import opening_period
from schemas.periods import moved
from schemas.plants import Actuals
from schemas.rolling import AsOf, Opening


def with_opening(
    document: Document, run: RunInput, plans: Plans, pipeline: Pipeline
) -> tuple[Document, Opening, list[str]]:
    """`document` is the plant's scenario, moved to the run's horizon."""
    closed = moved(run.start, bucket_of(document), -1)
    stock, workers = _newest_words(run)
    doubts = Doubts(run, plans)
    components = {each["name"] for each in document["products"] if "demand" not in each}
    doubts.before_moving(stock, workers)
    first = min(each.holds_at or closed for each in (*stock.values(), *workers.values()))
    label = moved(first, bucket_of(document), 1)
    if plans.runs and any(each.holds_at is None for each in (*stock.values(), *workers.values())):
        label = min(label, plans.runs[0].start)
    while label <= closed:
        plan, products, classes = plans.standing_for(label), _behind(stock, label), _behind(workers, label)
        _move_stock(label, plan, products, run.actuals.get(label), pipeline, doubts)
        _move_workers(label, plan, classes, doubts)
        # No customer waits for a component, so there can be no backlog of it.
        for name in sorted(components & products.keys()):
            _stop_at_zero(products[name], f"the stock of {name} in {label}", doubts)
        doubts.on_period(label, plan, products, classes)
        label = moved(label, bucket_of(document), 1)
    doubts.after_moving(stock, workers)
    if any("shelf_life" in each for each in document["products"]):
        doubts.on_age(plans.standing_for(closed), stock)
    if has_whole_workers(document):
        for name, figure in workers.items():
            doubts.on_rounding(name, figure.level, whole(figure.level))
            figure.level = whole(figure.level)
    return _with_state(document, stock, workers), _account(closed, stock, workers), doubts.warnings()


def _newest_words(run: RunInput) -> tuple[Figures, Figures]:
    base = run.settings["scenario"]
    stated_at = opening_period(base) if base["start"] <= run.start else None
    stock = {
        each["name"]: _stock(each.get("initial_inventory", 0), each.get("initial_backlog", 0), stated_at)
        for each in base["products"]
    }
    workers = {each["name"]: Figure(each["initial"], stated_at) for each in classes_of(base)}
    for period, actuals in sorted(run.actuals.items()):
        if not (stated_at or "") <= period < run.start:
            continue
        is_restated = period == stated_at == run.restated.period
        for name in (counted_stock(actuals) & stock.keys()) - (run.restated.stock if is_restated else set()):
            stock[name] = _stock(actuals.inventory.get(name, 0), actuals.backlog.get(name, 0), period)
            stock[name].source, stock[name].as_of = "actuals", period
        for name in (actuals.workers.keys() & workers) - (run.restated.workers if is_restated else set()):
            workers[name] = Figure(actuals.workers[name], period, "actuals", period)
    return stock, workers


def _stock(inventory: float, backlog: float, period: str | None) -> Figure:
    return Figure(inventory - backlog, period, backlog_beside_stock=min(inventory, backlog))


def _behind(figures: Figures, label: str) -> Figures:
    return {name: each for name, each in figures.items() if (each.holds_at or "") < label}


def _move_stock(
    label: str,
    plan: PlannedPeriod | None,
    stock: Figures,
    actuals: Actuals | None,
    pipeline: Pipeline,
    doubts: Doubts,
) -> None:
    """As planned, but for what was really ordered and what really arrived."""
    ordered = actuals.demand if actuals else {}
    for name, figure in stock.items():
        if not (plan and name in plan.stock):
            if name in ordered:
                doubts.note(DEMAND_UNUSED, f"{name} in {label}")
            figure.level += pipeline.arriving(name, label)
            continue
        figure.move(plan.stock[name])
        if name in ordered:
            figure.level -= ordered[name] - plan.demand[name]
        if pipeline.is_reported(name, label):
            figure.level += pipeline.arriving(name, label) - plan.received.get(name, 0)


def _move_workers(label: str, plan: PlannedPeriod | None, workers: Figures, doubts: Doubts) -> None:
    for name, figure in workers.items():
        if plan and name in plan.workers:
            figure.move(plan.workers[name])
            _stop_at_zero(figure, f"the headcount of {name} in {label}", doubts)


def _stop_at_zero(figure: Figure, subject: str, doubts: Doubts) -> None:
    if figure.level < -1e-6:
        doubts.note(BELOW_ZERO, subject)
    figure.level = max(0, figure.level)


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
    workers = {each["name"]: Figure(tidy(each["workers"][0]), None) for each in plan["classes"]}
    return _with_state(document, stock, workers)

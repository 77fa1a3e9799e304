"""What the plan that stood for a period meant to happen in it."""

from collections.abc import Callable, Sequence
from typing import NamedTuple

from pydantic import Field

from ledger.documents import Document, classes_of, levels_of
from ledger.facts import RunEntry
from ledger.naming import Renaming, renamed, since
from schemas.outputs import Output
from schemas.values import ByPeriod, by_position

# A plan meets a policy's threshold only to the solver's tolerance.
_NEARLY = 1 - 1e-6


class Move(NamedTuple):
    before: float
    after: float

    def applied_to(self, level: float) -> float:
        """Exactly the plan's own close where nothing has departed from it."""
        return self.after if level == self.before else level + (self.after - self.before)


class PlannedPeriod(Output):
    stock: dict[str, Move]  # net of backlog
    demand: dict[str, float]
    started: dict[str, dict[int, float]]  # by product and lead time, of what arrives in a later period
    received: dict[str, float]  # of what was under way when the period began
    fresh: dict[str, float]  # all that arrives, of products with a shelf life
    workers: dict[str, Move]
    hired: dict[str, float]
    fired: dict[str, float]
    moved: dict[str, dict[str, float]]  # by the class that they leave, and the one that they join
    counts_as_overtime: bool
    counts_as_idle: bool

    def under(self, names: Renaming) -> "PlannedPeriod":
        moved = {source: renamed(each, names.classes) for source, each in self.moved.items()}
        update: Document = {"moved": renamed(moved, names.classes)}
        for part in ("stock", "demand", "started", "received", "fresh"):
            update[part] = renamed(getattr(self, part), names.products)
        for part in ("workers", "hired", "fired"):
            update[part] = renamed(getattr(self, part), names.classes)
        return self.model_copy(update=update)


class RunNotes(Output):
    """Kept with a run, so that later ones seldom need to read its result or to solve anything again."""

    first_period: PlannedPeriod | None
    last_label: str
    premiums: dict[str, float] = Field({})  # of the carried trial, by its job
    goals_without_ceiling: dict[str, float] | None = None  # None if no ceiling was needed


def planned_period(scenario: Document, result: Document, label: str) -> PlannedPeriod | None:
    """From a scenario as solved and its result; None if they do not reach that period."""
    labels, plan = result["periods"], result["plan"]
    if plan is None or label not in labels:
        return None
    at = labels.index(label)
    goods, people = _goods(scenario, plan, labels, at), _people(scenario, plan, at)
    idle, overtime = (sum(each[part][at] for each in plan["classes"]) for part in ("idle", "overtime"))
    allowed = _overtime_allowed(scenario, people["workers"], labels, at)
    return PlannedPeriod(
        **goods,
        **people,
        counts_as_overtime=allowed > 0 and overtime >= _NEARLY * allowed / 2,
        counts_as_idle=idle >= _NEARLY,
    )


def _goods(scenario: Document, plan: Document, labels: list[str], at: int) -> Document:
    stock, demand, received, fresh = {}, {}, {}, {}
    started: dict[str, dict[int, float]] = {}
    for product, planned in zip(scenario["products"], plan["products"], strict=True):
        name = product["name"]
        opening = product.get("initial_inventory", 0) - product.get("initial_backlog", 0)
        before = planned["inventory"][at - 1] - planned["backlog"][at - 1] if at else opening
        stock[name] = Move(before, planned["inventory"][at] - planned["backlog"][at])
        demand[name] = product["demand"][at] if "demand" in product else 0
        arriving = (by_position(product["receipts"], labels)[at] or 0) if "receipts" in product else 0
        if "shelf_life" in product:
            fresh[name] = arriving + planned["produced"][at] + planned["subcontracted"][at]
        for route, flow in zip(product.get("routes", ()), planned.get("routes", ()), strict=True):
            if lead := route.get("lead_time", 0):
                lots = started.setdefault(name, {})
                lots[lead] = lots.get(lead, 0) + flow["started"][at]
                arriving += flow["started"][at - lead] if at >= lead else 0
        if arriving:
            received[name] = arriving
    return {"stock": stock, "demand": demand, "started": started, "received": received, "fresh": fresh}


def _people(scenario: Document, plan: Document, at: int) -> Document:
    workers, hired, fired = {}, {}, {}
    for given, planned in zip(classes_of(scenario), plan["classes"], strict=True):
        name = given["name"]
        workers[name] = Move(planned["workers"][at - 1] if at else given["initial"], planned["workers"][at])
        # The plans of format 1 give hires only as a sum, which joined the last class.
        is_last = planned is plan["classes"][-1]
        hired[name] = planned["hired"][at] if "hired" in planned else plan["hired"][at] * is_last
        fired[name] = planned["fired"][at]
    moved: dict[str, dict[str, float]] = {}
    for move in plan.get("moves", ()):
        moved.setdefault(move["from"], {})[move["to"]] = move["workers"][at]
    return {"workers": workers, "hired": hired, "fired": fired, "moved": moved}


def _overtime_allowed(scenario: Document, workers: dict[str, Move], labels: list[str], at: int) -> float:
    def level(value: ByPeriod | None, default: float = 0) -> float:
        found = by_position(value, labels)[at]
        return default if found is None else found

    workforce = scenario.get("workforce", {})
    fraction, efficiency = level(workforce.get("overtime_fraction")), workforce.get("overtime_efficiency")
    capacity = level(efficiency, 1) * sum(
        level(each.get("overtime_fraction"), fraction)
        * level(each["productivity"])
        * workers[each["name"]].after
        for each in classes_of(scenario)
    )
    limit = levels_of(scenario, "limits", "overtime", labels)[at]
    return capacity if limit is None else min(capacity, limit)


class Plans:
    """The standing plans that start before a run, read only as far as needed and under today's names."""

    def __init__(
        self,
        runs: Sequence[RunEntry],
        renamings: Sequence[Renaming],
        read: Callable[[RunEntry, str], PlannedPeriod | None],
    ) -> None:
        self.runs, self._renamings, self._read = runs, renamings, read
        self._found: dict[str, PlannedPeriod | None] = {}

    def standing_for(self, label: str) -> PlannedPeriod | None:
        """From the last plan that covers the period."""
        if label not in self._found:
            self._found[label] = self._search(label)
        return self._found[label]

    def _search(self, label: str) -> PlannedPeriod | None:
        for run in reversed(self.runs):
            if run.start <= label and (period := self._read(run, label)):
                return period.under(since(self._renamings, run.naming))
        return None

    def first_forecast(self, run: RunEntry) -> dict[str, float]:
        """What the run itself expected in its first period, whatever an accepted trial made of that."""
        period = self._read(run.model_copy(update={"accepted": None}), run.start) or self._read(
            run, run.start
        )
        return renamed(period.demand, since(self._renamings, run.naming).products) if period else {}

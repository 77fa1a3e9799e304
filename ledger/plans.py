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
    workers: dict[str, Move]
    hired: float
    fired: float
    counts_as_overtime: bool
    counts_as_idle: bool


class RunNotes(Output):
    """Kept with a run, so that later ones seldom need to read its result or to solve anything again."""

    first_period: PlannedPeriod | None
    last_label: str
    premiums: dict[str, float] = Field({})  # of the carried trial, by its job
    goals_without_ceiling: dict[str, float] | None = None  # None if no ceiling was needed


def planned_period(scenario: Document, result: Document, label: str) -> PlannedPeriod | None:
    """From a scenario as solved and its result; None if they do not reach that period."""
    labels, plan = result["periods"], result["plan"]
    if label not in labels:
        return None
    at, stock, demand, workers = labels.index(label), {}, {}, {}
    for product, planned in zip(scenario["products"], plan["products"], strict=True):
        opening = product.get("initial_inventory", 0) - product.get("initial_backlog", 0)
        before = planned["inventory"][at - 1] - planned["backlog"][at - 1] if at else opening
        stock[product["name"]] = Move(before, planned["inventory"][at] - planned["backlog"][at])
        demand[product["name"]] = product["demand"][at] if "demand" in product else 0
    for given, planned in zip(classes_of(scenario), plan["classes"], strict=True):
        before = planned["workers"][at - 1] if at else given["initial"]
        workers[given["name"]] = Move(before, planned["workers"][at])
    fired, idle, overtime = (
        sum(each[part][at] for each in plan["classes"]) for part in ("fired", "idle", "overtime")
    )
    allowed = _overtime_allowed(scenario, workers, labels, at)
    return PlannedPeriod(
        stock=stock,
        demand=demand,
        workers=workers,
        hired=plan["hired"][at],
        fired=fired,
        counts_as_overtime=allowed > 0 and overtime >= _NEARLY * allowed / 2,
        counts_as_idle=idle >= _NEARLY,
    )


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
                names = since(self._renamings, run.naming)
                return period.model_copy(
                    update={
                        "stock": renamed(period.stock, names.products),
                        "demand": renamed(period.demand, names.products),
                        "workers": renamed(period.workers, names.classes),
                    }
                )
        return None

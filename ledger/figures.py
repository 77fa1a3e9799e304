"""A figure of the opening state, and the warnings on how such figures were arrived at."""

from collections import defaultdict
from dataclasses import dataclass

from ledger.actuals import counted_stock
from ledger.facts import RunInput
from ledger.plans import Move, PlannedPeriod, Plans
from schemas.rolling import Source
from schemas.wording import listed, number


@dataclass
class Figure:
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


Figures = dict[str, Figure]


_UNCOVERED = "No plan covers {}, so stock and headcount are taken to have stood still then."
_WITHOUT_PLAN = "The run for {} has no plan, so that time is taken to have gone as an earlier plan had it."
_NOT_PLANNED = (
    "The last plan does not know {}, so no change is assumed since the scenario or the last actual."
)
DEMAND_UNUSED = "The actual demand for {} is not used, as no plan gives a figure to set against it."
BELOW_ZERO = "The planned change would take {} below 0, so it stops there."
_TOO_LATE = "The actuals of {} are not used: this run plans that time again."
_OVERRULED = "The scenario's opening state is newer than the actuals of {}, and is used instead."
_UNKNOWN = "The actuals of {} are not used, as the scenario no longer has that name."
_TOO_EARLY = "The scenario's opening state is for a later start, but stands in for {}."
_AGED = "The opening stock of {} is taken to be fresh, though some of it must be older than one period."
_ROUNDED = "The opening headcount is rounded to whole workers: {}."


class Doubts:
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

    def on_age(self, closed: PlannedPeriod | None, stock: Figures) -> None:
        for name, fresh in closed.fresh.items() if closed else ():
            if name in stock and stock[name].level > fresh + 1e-6 * max(1, fresh):
                self.note(_AGED, name)

    def on_rounding(self, name: str, count: float, rounded: float) -> None:
        if abs(rounded - count) > 1e-6:
            self.note(_ROUNDED, f"{name} from {number(count)} to {number(rounded)}")

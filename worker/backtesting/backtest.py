"""Replays a demand history period by period, and adds up what each way of planning would have cost.

Only the first period of each plan is carried out. All that was carried out is then costed as one long plan.
"""

import math
from collections.abc import Callable, Iterator
from dataclasses import dataclass, replace
from functools import cached_property, partial

import numpy as np

from schemas.backtests import BacktestReport
from schemas.scenario import Scenario
from schemas.values import MAX_PERIODS
from worker.backtesting.buffers import BUFFERS, certain
from worker.backtesting.forecasts import SEASON, Forecaster, Forecasts
from worker.backtesting.level import level, longest_lead
from worker.backtesting.record import Record
from worker.backtesting.resuming import resumed
from worker.backtesting.steps import Failed, Planned, Step
from worker.backtesting.tally import Tally
from worker.backtesting.windows import Windows
from worker.lp.clock import Clock
from worker.lp.mathopt import Ending
from worker.planning.baselines import chasing
from worker.planning.factory import Factory
from worker.planning.tables import Floats

_OWN_BUFFER = (
    "The scenario's own inventory_cover and service_level are left out, so that the four plans differ."
)


@dataclass(frozen=True)
class Backtest:
    scenario: Scenario  # its opening state is that of the first period replayed; its demand is not used
    labels: list[str]  # of the whole history
    history: Floats  # by product, in the scenario's order, and period
    first: int  # the periods before this one only feed the forecasts
    horizon: int
    forecaster: Forecaster
    unseen: bool = False  # whether a period is planned before its own demand is known

    def run(self, step_done: Callable[[], object] = lambda: None) -> BacktestReport:
        names = BUFFERS if self.unseen else ("perfect foresight", "rolling", "chase", "level")
        tallies = {name: Tally(Record(certain(self._actual))) for name in names}
        if not self.unseen:
            self._foresee(tallies["perfect foresight"])
        for now in range(self.first, len(self.labels)):
            window = self._window(now, self.horizon)
            for name, tally in tallies.items():
                if name != "perfect foresight" and not tally.stop:
                    self._advance(name, now, window, tally)
            step_done()
        return BacktestReport(
            periods=self._actual.periods,
            horizon=self.horizon,
            forecaster=self.forecaster,
            unseen=self.unseen,
            plans={name: tally.realised() for name, tally in tallies.items()},
            warnings=list(self._warnings(tallies)),
        )

    @cached_property
    def _windows(self) -> Windows:
        return Windows.of(self.scenario, self.labels[self.first])

    @cached_property
    def _actual(self) -> Factory:
        return self._windows.factory(self.labels[self.first :], self.history[:, self.first :])

    @cached_property
    def _forecasts(self) -> Forecasts:
        return Forecasts(self.history, self.forecaster, SEASON[self.scenario.bucket])

    @cached_property
    def _lead(self) -> int:
        return longest_lead(self._actual, self.horizon)

    def _window(self, now: int, length: int) -> Factory:
        """No step looks past the history's end, so that every way of planning serves the same demand."""
        cover = np.fmax.reduce(self._actual.families.inventory_cover, None, initial=0.5 * self.unseen)
        reach = min(length + min(math.ceil(cover), MAX_PERIODS), len(self.labels) - now)
        known = now if self.unseen else now + 1
        demand = np.hstack([self.history[:, now:known], self._forecasts.after(known, now + reach - known)])
        return self._windows.factory(self.labels[now : now + length], demand)

    def _step(self, window: Factory, record: Record) -> Step:
        caught_out = self.unseen or self._lead > 0
        return Step(resumed(window, record), record, self.scenario.options.time_limit, caught_out)

    def _foresee(self, tally: Tally) -> None:
        step = self._step(tally.record.factory, tally.record)
        if isinstance(found := step.optimum(), Failed):
            tally.stop = found.explained(Clock(step.time_limit))
        else:
            tally.take_whole(found)

    def _advance(self, name: str, now: int, window: Factory, tally: Tally) -> None:
        step = self._step(window, tally.record)
        if name == "level":
            found = self._level(now, tally)
        elif name == "chase":
            found = step.pure("chase", chasing)
        else:
            if self.unseen:
                step = replace(step, factory=BUFFERS[name](step.factory, self._deviation(now, window)))
            found = _optimum_or_nearest(step, tally)
        if isinstance(found, Failed):
            tally.stop = found.explained(Clock(step.time_limit))
        else:
            tally.carry_out(found, window.families.demand[:, 0])

    def _deviation(self, now: int, window: Factory) -> Floats:
        """The scenario's own holds until one has been learned."""
        learned = self._forecasts.deviation(now)
        return (
            window.families.demand_sd if learned is None else learned[:, None].repeat(len(window.periods), 1)
        )

    def _level(self, now: int, tally: Tally) -> Planned | Failed:
        """The level is set once a horizon, and again only when it can no longer meet the forecast."""
        record, since = tally.record, (now - self.first) % self.horizon
        # What the next level will need must be ordered in time.
        step = self._step(self._window(now, min(self.horizon - since + self._lead, self.horizon)), record)
        if since:
            held = step.held(partial(level, record=record, held_for=record.count - tally.level_set_at))
            if isinstance(held, Planned):
                return held
        tally.level_set_at = record.count
        return step.pure("level", partial(level, record=record, held_for=0))

    def _warnings(self, tallies: dict[str, Tally]) -> Iterator[str]:
        yield from self._windows.warnings(self._actual.periods)
        if self.unseen and self._actual.families.given & {"inventory_cover", "service_level"}:
            yield _OWN_BUFFER
        for name, tally in tallies.items():
            yield from (f"{name}: {each}" for each in tally.warnings())


def _optimum_or_nearest(step: Step, tally: Tally) -> Planned | Failed:
    found = step.optimum()
    if isinstance(found, Planned) or found.ending != Ending.INFEASIBLE or not step.can_be_caught_out:
        return found
    nearest = step.nearest()
    if isinstance(nearest, Planned) and not tally.first_miss:
        tally.first_miss = found.explained(Clock(step.time_limit))
    return nearest

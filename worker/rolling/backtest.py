"""Replays a demand history period by period, and adds up what each way of planning would have cost.

Each step knows its own period's demand, as firm orders, and forecasts the rest. Only the first period of its
plan is carried out, so every realised period is part of a replayed plan.
"""

from collections.abc import Callable, Mapping, Sequence
from dataclasses import dataclass, field
from typing import Any, Literal

from ledger.calendar import Shift
from ledger.opening import opened
from schemas.periods import Bucket
from schemas.reading import parse_scenario
from schemas.result import Alternative
from worker.lp.clock import Clock
from worker.planning.baselines import Strategy, baseline
from worker.planning.factory import factory_of

Document = dict[str, Any]
Forecaster = Literal["seasonal", "last", "perfect"]
SEASON: dict[Bucket, int] = {"month": 12, "quarter": 4, "week": 52}


@dataclass
class Realised:
    costs: dict[str, float] = field(default_factory=dict)
    hired: float = 0.0
    fired: float = 0.0
    outside_limits: int = 0  # periods planned without the scenario's limits
    stopped_at: str | None = None  # the period for which there was no plan
    last: Document | None = None

    def carry_out(self, found: Alternative, labels: Sequence[str], periods: int) -> None:
        if found.plan is None:
            self.stopped_at = labels[0]
            return
        for kind, amounts in found.plan.costs:
            self.costs[kind] = self.costs.get(kind, 0) + sum(amounts[:periods])
        self.hired += sum(found.plan.hired[:periods])
        self.fired += sum(sum(each.fired[:periods]) for each in found.plan.classes)
        self.outside_limits += bool(found.note)
        self.last = {"periods": labels, "plan": found.plan.model_dump()}


@dataclass(frozen=True)
class Backtest:
    scenario: Document  # its opening state and its lists begin with the first period replayed
    labels: list[str]  # of the whole history
    history: Mapping[str, Sequence[float]]
    first: int  # the periods before this one only feed the forecasts
    horizon: int
    forecaster: Forecaster

    @property
    def bucket(self) -> Bucket:
        bucket: Bucket = self.scenario.get("bucket") or "month"
        return bucket

    def run(self, step_done: Callable[[], object]) -> dict[str, Realised]:
        tallies = {name: Realised() for name in ("perfect foresight", "rolling", "chase", "level")}
        everything = self._scenario_at(self.first, len(self.labels), "perfect", None)
        replayed = self.labels[self.first :]
        tallies["perfect foresight"].carry_out(_planned(everything, "optimum"), replayed, len(replayed))
        for now in range(self.first, len(self.labels)):
            for name, tally in list(tallies.items())[1:]:
                if not tally.stopped_at:
                    tally.carry_out(self._step(name, now, tally), self.labels[now:], 1)
            step_done()
        return tallies

    def _step(self, name: str, now: int, tally: Realised) -> Alternative:
        if name != "level":
            document = self._scenario_at(now, self.horizon, self.forecaster, tally.last)
            return _planned(document, "optimum" if name == "rolling" else "chase")
        # The level is set once a horizon, and again only when it can no longer meet the forecast.
        since = (now - self.first) % self.horizon
        document = self._scenario_at(now, self.horizon - since, self.forecaster, tally.last)
        if since:
            headcount = sum(each["initial"] for each in document["workforce"]["classes"])
            limits = (document.get("limits") or {}) | {"workforce_min": headcount, "workforce_max": headcount}
            if (held := _planned(document | {"limits": limits}, "level")).plan and not held.note:
                return held
        return _planned(document, "level")

    def _scenario_at(self, now: int, length: int, forecaster: Forecaster, last: Document | None) -> Document:
        labels = self.labels[now : now + length]
        document = Shift(self.scenario["start"], self.bucket, labels).scenario(self.scenario)
        document["products"] = [
            each
            | {
                "demand": forecast(
                    self.history[each["name"]], now, len(labels), forecaster, SEASON[self.bucket]
                )
            }
            for each in document["products"]
        ]
        return opened(document, self.labels[now - 1], {}, last)[0] if last else document


def forecast(history: Sequence[float], now: int, length: int, method: Forecaster, season: int) -> list[float]:
    """`seasonal`: the same period of the latest known year, scaled by the last quarter's growth."""
    if method == "perfect":
        return list(history[now : now + length])
    if method == "last":
        return [history[now]] * length
    recent = range(max(season, now + 1 - season // 4), now + 1)
    year_ago = sum(history[at - season] for at in recent)
    growth = sum(history[at] for at in recent) / year_ago if year_ago else 1
    return [
        history[now],
        *(growth * history[now + 1 - season + ahead % season] for ahead in range(length - 1)),
    ]


def _planned(document: Document, strategy: Strategy) -> Alternative:
    scenario = parse_scenario(document)
    return baseline(factory_of(scenario), strategy, Clock(scenario.options.time_limit))

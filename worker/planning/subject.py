"""A factory as a subject of the decision method."""

from collections.abc import Mapping
from dataclasses import replace
from functools import cached_property
from typing import Any

import numpy as np

from schemas.criteria import MEASURES, sign_of
from schemas.result import Shortfall
from worker.deciding.subject import FailedReplay, LeverWords, Subject
from worker.lp.clock import Clock
from worker.lp.digits import without_noise
from worker.lp.levers import Levers
from worker.lp.mathopt import Basis
from worker.lp.program import Floats, Ids, Mask
from worker.lp.simplex import Simplex
from worker.lp.sizing import simplex_for
from worker.lp.ties import Candidate
from worker.planning.costing import costs_by_kind, criteria_of
from worker.planning.factory import Decisions
from worker.planning.formulation import Formulation, formulate, with_demand_cuts
from worker.planning.levers import FactoryLevers
from worker.planning.objectives import tie_breaks
from worker.planning.reasons import without_end, without_supply
from worker.planning.replay import replay
from worker.planning.reporting import decisions_of, duals_of, plan_of
from worker.planning.seniority import impossible_layoffs
from worker.planning.shortfall import least_shortfall
from worker.planning.starting import starter_for


class FactorySubject(Subject):
    def __init__(self, formulation: Formulation) -> None:
        self.formulation, self.program, self.factory = formulation, formulation.program, formulation.factory
        self.criterion, self.goals = self.factory.criterion, self.factory.goals
        # With ending values, profit may have no end.
        self.steadier = (
            "total_cost" if "ending_value" in self.factory.families.given else self.factory.overall
        )

    @cached_property
    def _levers(self) -> FactoryLevers:
        return FactoryLevers(self.formulation)

    @property
    def levers(self) -> Levers:
        return self._levers.table

    def words(self, lever: int) -> LeverWords:
        return self._levers.words(lever)

    def amount_of(self, criterion: str, amount: str) -> str:
        return MEASURES[criterion].amount(amount)

    def tie_breaks(self) -> list[str]:
        return tie_breaks(self.factory)

    def sign(self, criterion: str) -> int:
        return sign_of(criterion)

    def overall(self) -> str:
        return self.factory.overall

    def priceable(self) -> Mask:
        return self._levers.priceable

    def shortfall(self, basis: Basis | None, clock: Clock) -> list[Shortfall] | None:
        return least_shortfall(self.formulation, basis, clock)

    def why_infeasible(self) -> str:
        return without_supply(self.factory) or super().why_infeasible()

    def why_unbounded(self) -> str:
        return without_end(self.factory)

    def with_goals(self, goals: Mapping[str, float]) -> "FactorySubject":
        return FactorySubject(formulate(replace(self.factory, goals=goals)))

    def with_demand_as_levers(self) -> "FactorySubject":
        return _WithDemandCuts(with_demand_cuts(self.formulation))

    def simplex(self) -> Simplex:
        return simplex_for(self.program, starter_for(self.formulation))

    def ruled_out(self) -> Ids:
        return impossible_layoffs(self.formulation)

    def criteria(self, values: Floats) -> dict[str, float]:
        return self.replayed(values)[2]

    def report(self, best: Candidate) -> dict[str, Any]:
        decisions, costs, criteria = self.replayed(best.values)
        return {
            "criteria": criteria,
            "plan": plan_of(self.factory, decisions, costs),
            "duals": duals_of(self.formulation, best.first.duals, self.lever_duals(best.first.duals)),
        }

    def replayed(self, values: Floats) -> tuple[Decisions, dict[str, Floats], dict[str, float]]:
        decisions = decisions_of(self.formulation, values[: self.program.size])
        costs = costs_by_kind(self.factory, decisions)
        criteria = criteria_of(self.factory, decisions, costs)
        if faults := replay(self.factory, decisions, criteria):
            raise FailedReplay("; ".join(faults))
        clean = without_noise(np.array([criteria[name] for name in self.factory.criteria]), 0)
        return decisions, costs, dict(zip(self.factory.criteria, clean.tolist(), strict=True))


class _WithDemandCuts(FactorySubject):
    def simplex(self) -> Simplex:
        return simplex_for(self.program)

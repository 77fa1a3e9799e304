"""One step's plan: the optimum or a pure strategy, and what gives way when there is none."""

from collections.abc import Callable, Iterator
from dataclasses import dataclass, replace
from typing import Any

import numpy as np

from schemas.backtests import NoPlan
from worker.backtesting.record import Record
from worker.backtesting.resuming import with_aged_stock
from worker.deciding.advice import infeasibility_fields
from worker.deciding.subject import FailedReplay
from worker.lp.builder import Builder
from worker.lp.clock import Clock
from worker.lp.mathopt import Ending
from worker.lp.optimize import optimize
from worker.lp.program import ABSENT, Program
from worker.lp.simplex import Simplex
from worker.planning.baselines import Strategy, in_regular_time, without_limits
from worker.planning.factory import Decisions, Factory
from worker.planning.formulation import Formulation, formulate
from worker.planning.subject import FactorySubject
from worker.planning.tables import Floats, is_set

# A pure strategy's program, and the criteria that it puts first.
Shape = Callable[[Formulation], tuple[Program, list[str]]]

_FLOORS = ("inventory_min", "ending_inventory_min", "inventory_cover", "service_level")
_TOO_LATE = "The time limit ran out before a plan was found; raise options.time_limit."
_IMPRECISE = "The numbers are too far apart in size for the solver to settle the question."


@dataclass(frozen=True)
class Planned:
    decisions: Decisions
    proven: bool
    outside_limits: bool = False


@dataclass(frozen=True)
class Failed:
    subject: FactorySubject
    ending: Ending
    reason: str | None = None

    def explained(self, clock: Clock) -> NoPlan:
        subject, advice = self.subject, dict[str, Any]()
        if self.reason:
            reason = self.reason
        elif self.ending == Ending.INFEASIBLE:
            reason, advice = subject.why_infeasible(), infeasibility_fields(subject, subject.simplex(), clock)
            del advice["warnings"]
        elif self.ending == Ending.UNBOUNDED:
            reason = subject.why_unbounded()
        else:
            reason = _TOO_LATE if self.ending == Ending.OUT_OF_TIME else _IMPRECISE
        return NoPlan(period=subject.factory.periods[0], reason=reason, **advice)


@dataclass(frozen=True)
class Step:
    factory: Factory
    record: Record
    time_limit: float
    can_be_caught_out: bool  # by demand that it learns of too late to act on

    def optimum(self) -> Planned | Failed:
        return self._solved(self.factory, None)

    def nearest(self) -> Planned | Failed:
        """The best of the plans that come closest to the stock floors, and owe the least at the end."""
        return self._solved(self.factory, None, giving_way=True)

    def held(self, shape: Shape) -> Planned | Failed:
        return self._solved(in_regular_time(self.factory, "level"), shape)

    def pure(self, strategy: Strategy, shape: Shape) -> Planned | Failed:
        """One that cannot keep the limits is planned without them."""
        for attempt, (factory, giving_way) in enumerate(self._ever_looser(strategy)):
            found = self._solved(factory, shape, giving_way=giving_way, must_be_on_time=strategy == "chase")
            if isinstance(found, Planned):
                return replace(found, outside_limits=attempt > 0)
            if found.ending != Ending.INFEASIBLE:
                return found
        reason = f"No {strategy} plan meets demand in regular time, whatever the limits."
        return Failed(FactorySubject(formulate(self.factory)), Ending.INFEASIBLE, reason)

    def _ever_looser(self, strategy: Strategy) -> Iterator[tuple[Factory, bool]]:
        pure, own = in_regular_time(self.factory, strategy), self.factory.families
        yield from ((pure, False), (without_limits(pure), False))
        if self.can_be_caught_out:
            families = replace(
                pure.families, backlog_cost=own.backlog_cost, lost_sale_cost=own.lost_sale_cost
            )
            pure = replace(pure, families=families)
            yield from ((pure, True), (without_limits(pure), True))

    def _solved(
        self,
        factory: Factory,
        shape: Shape | None,
        *,
        giving_way: bool = False,
        must_be_on_time: bool = False,
    ) -> Planned | Failed:
        formulation = with_aged_stock(
            formulate(self._loosened(factory) if giving_way else factory), self.record
        )
        subject, clock = FactorySubject(formulation), Clock(self.time_limit)
        program, first = shape(formulation) if shape else (formulation.program, [])
        if giving_way:
            program = _with_shortfall(
                replace(formulation, program=program), _floors(factory), factory, must_be_on_time
            )
            first = ["shortfall", *first]
        if program is formulation.program:
            outcome = subject.best(clock)
        else:
            objectives = subject.objectives(*first, program=program)
            outcome = optimize(Simplex(program), objectives, clock, ruled_out=subject.ruled_out)
        if outcome.best is None:
            return Failed(subject, outcome.ending)
        try:
            decisions = subject.replayed(outcome.best.values)[0]
        except FailedReplay as failure:
            return Failed(subject, outcome.ending, f"The solver's plan failed its check: {failure}.")
        return Planned(decisions, outcome.ending == Ending.OPTIMAL, giving_way)

    def _loosened(self, factory: Factory) -> Factory:
        families = factory.families
        changes: dict[str, Any] = {name: np.nan * getattr(families, name) for name in _FLOORS}
        # Until the history ends there is still time to deliver, and a plan that cannot is no plan.
        if factory.periods[-1] == self.record.factory.periods[-1]:
            changes["ending_backlog_max"] = families.initial_backlog + families.demand.sum(axis=1)
            changes["given"] = families.given | {"ending_backlog_max"}
        return replace(factory, families=replace(families, **changes))


def _floors(factory: Factory) -> Floats:
    families = factory.families
    floors = np.fmax(families.inventory_min, np.fmax(families.covering_stock, families.safety_stock))
    floors[:, -1] = np.fmax(floors[:, -1], families.ending_inventory_min)
    return np.where(floors > 0, floors, np.nan)


def _with_shortfall(
    formulation: Formulation, floors: Floats, asked: Factory, must_be_on_time: bool
) -> Program:
    """shortfall = sum max(0, floor - I + B - L) + the backlog at the end beyond what is allowed

    Lost sales count against a floor, unless optional, so that nobody is turned away to fill a shelf.
    """
    builder, v = Builder.extending(formulation.program), formulation.variables
    typical, lost = v.sizes.families, np.where(is_set(asked.families.sales_min), ABSENT, v.lost)
    rows, under = builder.rows(is_set(floors), lower=floors), builder.columns(is_set(floors), typical)
    for columns, sign in ((v.inventory, 1), (v.backlog, -1), (under, 1)):
        builder.terms(rows, columns, sign)
    builder.terms(
        rows[:, :, None], np.where(np.tri(floors.shape[1], dtype=np.bool_), lost[:, None], ABSENT), -1
    )
    builder.cost("shortfall", under, 1 / typical)
    rows = builder.rows((len(floors),), upper=np.fmax(asked.families.ending_backlog_max, 0))
    owed = builder.columns(rows.shape, typical[:, 0])
    builder.terms(rows, v.backlog[:, -1])
    builder.terms(rows, owed, -1)
    builder.cost("shortfall", owed, 1 / typical[:, 0])
    if must_be_on_time:
        builder.cost("shortfall", v.backlog, 1 / typical)
        builder.cost("shortfall", lost, 1 / typical)
    return builder.build()

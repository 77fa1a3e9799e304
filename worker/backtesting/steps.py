"""One step's plan, the optimum or a pure strategy, or why there is none."""

from collections.abc import Callable, Iterator
from dataclasses import dataclass, replace
from typing import Any

from schemas.backtests import NoPlan
from worker.backtesting.giving_way import loosened, with_shortfall
from worker.backtesting.record import Record
from worker.backtesting.resuming import with_aged_stock
from worker.deciding.advice import infeasibility_fields
from worker.deciding.subject import FailedReplay
from worker.lp.clock import Clock
from worker.lp.mathopt import Ending
from worker.lp.optimize import optimize
from worker.lp.program import Program
from worker.lp.simplex import Simplex
from worker.planning.baselines import Strategy, in_regular_time, without_limits
from worker.planning.factory import Decisions, Factory
from worker.planning.formulation import Formulation, formulate
from worker.planning.subject import FactorySubject

# A pure strategy's program, and the criteria that it puts first.
Shape = Callable[[Formulation], tuple[Program, list[str]]]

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
            formulate(loosened(factory, self.record) if giving_way else factory), self.record
        )
        subject, clock = FactorySubject(formulation), Clock(self.time_limit)
        program, first = shape(formulation) if shape else (formulation.program, [])
        if giving_way:
            program = with_shortfall(replace(formulation, program=program), factory, must_be_on_time)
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

"""What a little more cost, or a little less profit, buys of each other criterion."""

from collections.abc import Iterator, Sequence
from dataclasses import dataclass

import numpy as np

from worker.deciding.subject import Subject
from worker.deciding.tradeoffs import Point, point_of
from worker.lp.clock import Clock
from worker.lp.mathopt import BASIC
from worker.lp.optimize import optimize
from worker.lp.outcome import Start


@dataclass(frozen=True)
class Offer:
    criterion: str
    share: float
    budget: float  # the goal for total cost, or for profit
    point: Point


def offers(subject: Subject, names: Sequence[str], shares: Sequence[float], clock: Clock) -> Iterator[Offer]:
    """First the best plan overall, at a share of 0. Then each criterion's best, for the least share first.

    A criterion that has reached 0 gets no further offer. Raises Halted.
    """
    overall = subject.overall()
    assert overall is not None
    sign, left = subject.sign(overall), 1 + len(names) * len(shares)
    base = point_of(subject, subject.best(clock.within(0.4 * clock.remaining), overall))
    best = base.criteria[overall]
    yield Offer(overall, 0, best, base)
    # Nothing that is minimized can fall below 0.
    open_names = [
        name for name in names if name != overall and (subject.sign(name) < 0 or base.criteria[name])
    ]
    found: dict[str, Point] = {}
    for share in sorted(set(shares)):
        budget = float(f"{best + sign * share * abs(best):.12g}")
        budget = sign * min(sign * budget, sign * subject.goals.get(overall, budget))
        within = subject.with_goals({**subject.goals, overall: budget})
        for name in list(open_names):
            left -= 1
            # Any plan so far is within this budget, so a search that is cut short still has one.
            slices = max(1.25, left / 2) if within.program.is_discrete else 1.25
            point = found[name] = _best(
                within, name, found.get(name, base), clock.within(clock.remaining / slices)
            )
            yield Offer(name, share, budget, point)
            if point.proven and subject.sign(name) > 0 and not point.criteria[name]:
                open_names.remove(name)


def _best(subject: Subject, name: str, known: Point, clock: Clock) -> Point:
    basis, values = known.candidate.last.basis, known.candidate.values
    if len(basis) == subject.program.size - 1:
        # The best plan overall was found without the budget's row, which comes last.
        basis, values = np.append(basis, np.int8(BASIC)), np.append(values, 0)
    start = Start(basis, values, primal=True)
    simplex, objectives = subject.simplex(), subject.objectives(name)
    return point_of(subject, optimize(simplex, objectives, clock, start=start, ruled_out=subject.ruled_out))

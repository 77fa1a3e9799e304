"""What a little more cost, or a little less profit, buys of each other criterion."""

from collections.abc import Iterator, Sequence
from dataclasses import dataclass

from worker.deciding.subject import Subject
from worker.deciding.tradeoffs import Point, point_of
from worker.lp.clock import Clock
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
            known = found.get(name) or next(iter(found.values()), None)
            point = found[name] = _best(within, name, known, clock.within(clock.remaining / max(2, left / 2)))
            yield Offer(name, share, budget, point)
            if point.proven and subject.sign(name) > 0 and not point.criteria[name]:
                open_names.remove(name)


def _best(subject: Subject, name: str, known: Point | None, clock: Clock) -> Point:
    start = Start(known.candidate.last.basis, known.candidate.values) if known else None
    simplex, objectives = subject.simplex(), subject.objectives(name)
    return point_of(subject, optimize(simplex, objectives, clock, start=start, ruled_out=subject.ruled_out))

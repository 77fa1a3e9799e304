"""The work of an alternatives job: runs one method, and says how far it got."""

from collections.abc import Iterable, Mapping
from itertools import pairwise
from typing import Any, TypeVar

from schemas.criteria import MEASURES
from schemas.errors import pointer
from schemas.reading import AnyProblem, criteria_names
from schemas.result import Alternative
from schemas.studies import AlternativesRequest
from worker.deciding.premiums import Offer, offers
from worker.deciding.subject import FailedReplay, Subject
from worker.deciding.tradeoffs import SMOOTH_WITHIN, Point, Tradeoffs, farthest_apart
from worker.lp.clock import Clock
from worker.lp.mathopt import Ending
from worker.lp.simplex import Halted

_Found = TypeVar("_Found")
_STOPPED = {
    Ending.INFEASIBLE: "The scenario has no plan at all.",
    Ending.UNBOUNDED: "One of the criteria can improve without end.",
    Ending.OUT_OF_TIME: "The time limit, or the limit on points, was reached; more plans exist.",
    Ending.TROUBLE: "The solver could not settle one of the plans; more may exist.",
}
_SMOOTH = (
    "The trade-off is a smooth curve. Each point lies on it, and the lines between them are within "
    f"{2 * SMOOTH_WITHIN:.1%} of its range."
)
_LABELS = {"priorities": "By priority", "weighted": "Nearest to the targets", "minmax": "Smallest worst miss"}


class Exploration:
    def __init__(
        self, subject: Subject, problem: AnyProblem, request: AlternativesRequest, clock: Clock
    ) -> None:
        self._problem, self._request, self._names = problem, request, request.criteria or []
        self._subject, self._clock = subject, clock
        self._tradeoffs = Tradeoffs(self._subject, self._names, clock)
        self._shortfall: str | None = None

    def fields(self) -> dict[str, Any]:
        points = getattr(self, f"_{self._request.method}", self._single)()
        if not self._shortfall and any(each.status != "optimal" for each in points):
            self._shortfall = "The time limit ran out before every plan was proven the best of its kind."
        fields = {"points": points, "complete": not self._shortfall, "reason": self._shortfall}
        rows = [row.criteria for row in self._tradeoffs.rows.values()]
        if len(rows) == len(self._names):
            fields |= {"ideal": self._over(min, rows), "worst": self._over(max, rows)}
            if not self._shortfall and self._request.method == "curve" and self._tradeoffs.is_smooth:
                fields["reason"] = _SMOOTH
            if not self._shortfall and len(rows) > 1 and not self._tradeoffs.in_conflict:
                fields["reason"] = "These criteria do not conflict: one plan is the best in all of them."
        return fields

    def _over(self, pick: Any, rows: list[dict[str, float]]) -> dict[str, float]:
        sign = self._subject.sign
        return {name: sign(name) * pick(sign(name) * row[name] for row in rows) for name in self._names}

    def _payoff(self) -> list[Alternative]:
        points = self._gathered(self._tradeoffs.payoff())
        return [
            self._alternative(f"Best {name.replace('_', ' ')}", point, improve=name)
            for name, point in zip(self._names, points, strict=False)
        ]

    def _single(self) -> list[Alternative]:
        request, tradeoffs = self._request, self._tradeoffs

        def solve() -> Iterable[Point]:
            if request.method == "priorities":
                yield tradeoffs.priorities(request.targets)
            else:
                worst, scaled = request.method == "minmax", request.scale == "range"
                yield tradeoffs.nearest(request.targets, request.weights, scaled=scaled, worst=worst)

        return [self._alternative(_LABELS[request.method], point) for point in self._gathered(solve())]

    def _spread(self) -> list[Alternative]:
        count = self._request.count
        points = self._gathered(self._tradeoffs.spread(count))
        if len(points) >= len(self._names):
            points = [points[index] for index in farthest_apart(self._tradeoffs.vectors(points), count)]
            if len(points) < count and not self._shortfall and self._tradeoffs.in_conflict:
                self._shortfall = f"Only {len(points)} different plans were found."
        return [
            self._alternative(f"Plan {n + 1}", each) for n, each in enumerate(self._sorted(points[:count]))
        ]

    def _curve(self) -> list[Alternative]:
        corners = self._sorted(self._gathered(self._tradeoffs.curve()))
        if self._shortfall or self._tradeoffs.is_smooth:
            return [self._alternative(f"Point {n + 1}", each, joined=False) for n, each in enumerate(corners)]
        exact = {id(a): b for a, b in pairwise(corners) if self._tradeoffs.joined(a, b)}
        points = corners
        if len(exact) < len(corners) - 1:
            points = [*corners, *self._gathered(self._tradeoffs.between(corners))]
            points = self._sorted(
                [points[at] for at in farthest_apart(self._tradeoffs.vectors(points), len(points))]
            )
            self._shortfall = (
                "The rules bend the curve between some points; where `joined` is false it is sampled."
            )
        return [
            self._alternative(f"Point {n + 1}", each, joined=id(each) in exact)
            for n, each in enumerate(points)
        ]

    def _premiums(self) -> list[Alternative]:
        found = self._gathered(offers(self._subject, self._names, self._request.shares, self._clock))
        return [self._offered(each, found[0].criterion) for each in found]

    def _offered(self, offer: Offer, overall: str) -> Alternative:
        """Its trial poses the very problem that was solved here, and so goes on from the same budget."""
        sign, measure = self._subject.sign, MEASURES[offer.criterion]
        goals = {**self._subject.goals, overall: offer.budget}
        less = "More" if sign(offer.criterion) < 0 else "Fewer" if measure.unit == "workers" else "Less"
        price = f"{100 * offer.share:g}% {'less profit' if sign(overall) < 0 else 'more'}"
        best = "The most profitable plan" if sign(overall) < 0 else "The cheapest plan"
        label = best if offer.criterion == overall else f"{less} {measure.noun} for up to {price}"
        trial = self._trial(offer.criterion, goals) | {"name": label}
        status = "optimal" if offer.point.proven else "feasible"
        return Alternative(
            label=label, status=status, criteria=offer.point.criteria, share=offer.share, trial=trial
        )

    def _trial(self, improve: str, goals: Mapping[str, float]) -> dict[str, Any]:
        return {
            "from": self._request.parent,
            "minimize" if self._subject.sign(improve) > 0 else "maximize": improve,
            "set": {pointer("goals", name): goals.get(name) for name in criteria_names(self._problem)},
        }

    def _gathered(self, points: Iterable[_Found]) -> list[_Found]:
        found = []
        try:
            for point in points:
                found.append(point)
        except Halted as halt:
            self._shortfall = _STOPPED[halt.ending]
        except FailedReplay:
            self._shortfall = _STOPPED[Ending.TROUBLE]
        return found

    def _sorted(self, points: list[Point]) -> list[Point]:
        return sorted(
            points,
            key=lambda point: [self._subject.sign(name) * point.criteria[name] for name in self._names],
        )

    def _alternative(
        self, label: str, point: Point, improve: str | None = None, joined: bool | None = None
    ) -> Alternative:
        """Nothing beats a nondominated plan, so its own values, as goals, lead back to it."""
        goals: Mapping[str, float] = {
            **self._subject.goals,
            **{name: point.criteria[name] for name in self._names},
        }
        trial = self._trial(improve or self._subject.overall() or self._names[0], goals)
        status = "optimal" if point.proven else "feasible"
        return Alternative(label=label, status=status, criteria=point.criteria, joined=joined, trial=trial)

"""Why a run moved from the last: the best plan is found at each station on the way, and the steps add up."""

from collections.abc import Callable, Sequence
from dataclasses import dataclass
from typing import Literal, get_args

from ledger.comparing import minus
from ledger.documents import Document
from ledger.shares import Rates, family_shares
from ledger.stations import LastRun, Station, without_aims
from schemas.errors import BadInput
from schemas.reading import parse_scenario
from schemas.rolling import Cause, Reason, WhyMoved
from worker.lp.clock import Clock
from worker.rolling.goals import Solved
from worker.solving import Memory, answer

Measure = Literal["total_cost", "profit"]

_ALWAYS: tuple[Cause, ...] = ("window", "settings", "opening", "demand")
_ORDER = get_args(Cause)
_BEST_FIELD = {"total_cost": "cheapest_total_cost", "profit": "best_profit"}
_IMPOSSIBLE = "No plan is possible with only the first of these changes, so they cannot be told apart."
_TOO_LATE = "The time ran out before these could be told apart."
_UNSOLVED = "These could not be told apart."
_UNPROVEN = "A plan behind this amount was not proven the best, so the amount is approximate."


@dataclass(frozen=True)
class _Level:
    """What is known of a station's best plan."""

    value: float | None
    note: str | None = None
    rates: Rates | None = None


def account(last: LastRun, solved: Solved, way: Callable[[], list[Station]], clock: Clock) -> WhyMoved:
    """`way` makes the stations, which takes time too."""
    result = solved.answer.result.model_dump(
        include={"status", "periods", "criteria", "duals", "minimize", "maximize"}
    )
    old, new = last.result["criteria"], result["criteria"]
    measure: Measure = "profit" if "profit" in old and "profit" in new else "total_cost"
    solver = _Solver(measure, clock, solved.answer.memory())
    first, final = (
        solver.best(last.scenario, last.result),
        solver.best(solved.scenario, result | solved.fields),
    )
    change = minus(new[measure], old[measure])
    if first.value is None or final.value is None or not clock.remaining:
        reasons = [Reason(causes=list(_ALWAYS), amount=change, note=_TOO_LATE)]
    else:
        reasons = _walk(without_aims(last.scenario), first, way(), final, solver)
        if given_up := minus(new[measure] + first.value, old[measure] + final.value):
            reasons.append(Reason(causes=["goals"], amount=given_up, note=first.note or final.note))
    return WhyMoved(
        criterion=measure,
        before=old[measure],
        after=new[measure],
        change=change,
        periods_dropped=[each for each in last.result["periods"] if each < result["periods"][0]],
        periods_added=[each for each in result["periods"] if each > last.result["periods"][-1]],
        reasons=_tidied(reasons),
    )


class _Solver:
    def __init__(self, measure: Measure, clock: Clock, memory: Memory | None) -> None:
        self._measure, self._clock, self._memory = measure, clock, memory

    def best(self, scenario: Document, result: Document) -> _Level:
        """Of a scenario that has been solved, though perhaps for goals or another criterion."""
        overall = "profit" if "profit" in result["criteria"] else "total_cost"
        if not scenario.get("goals") and (result.get("maximize") or result["minimize"]) == overall:
            return self._level(result)
        known = result.get(_BEST_FIELD[overall]) if overall == self._measure else None
        return self.solve(without_aims(scenario), 0.4) if known is None else _Level(known)

    def solve(self, scenario: Document | None, share_of_time: float) -> _Level:
        if not self._clock.remaining:
            return _Level(None, _TOO_LATE)
        try:
            problem = parse_scenario(scenario)
        except BadInput:
            return _Level(None, _UNSOLVED)
        found = answer(
            problem, self._clock.within(share_of_time * self._clock.remaining), self._memory
        ).result
        if found.criteria is None:
            return _Level(
                None, {"infeasible": _IMPOSSIBLE, "no_plan": _TOO_LATE}.get(found.status, _UNSOLVED)
            )
        return self._level(found.model_dump(include={"status", "criteria", "duals", "maximize"}))

    def _level(self, result: Document) -> _Level:
        is_in_measure = bool(result.get("maximize")) == (self._measure == "profit")
        rates = result["duals"]["demand"] if is_in_measure and result.get("duals") else None
        note = None if result["status"] == "optimal" else _UNPROVEN
        return _Level(result["criteria"][self._measure], note, rates)


def _walk(
    start: Document, first: _Level, way: Sequence[Station], final: _Level, solver: _Solver
) -> list[Reason]:
    """A station without a plan is passed over, and its cause joins the next."""
    before = [start, *(each.scenario for each in way)]
    moves = [(was, each) for was, each in zip(before, way, strict=False) if not was or was != each.scenario]
    if not moves:
        moves = [(start, Station("search", start))]
    reasons, known, passed, why = [], first, list[Cause](), None
    for left, (was, station) in zip(range(len(moves) - 1, -1, -1), moves, strict=True):
        level = solver.solve(station.scenario, min(1, 1.5 / left)) if left else final
        passed.append(station.cause)
        if level.value is None or known.value is None:
            why = why or level.note
            continue
        causes, amount, families = list(dict.fromkeys(passed)), minus(level.value, known.value), []
        if causes == ["demand"] and was and station.scenario:
            rates = [each.rates for each in (known, level) if each.rates]
            families = family_shares(was, station.scenario, amount, rates)
        note = why if len(causes) > 1 else known.note or level.note
        reasons.append(Reason(causes=causes, amount=amount, families=families, note=note))
        known, passed, why = level, [], None
    return reasons


def _tidied(reasons: Sequence[Reason]) -> list[Reason]:
    """One for each cause, in a fixed order. The four usual ones are there even if they come to nothing."""
    named = {cause for each in reasons for cause in each.causes}
    found: dict[tuple[Cause, ...], Reason] = {
        (cause,): Reason(causes=[cause], amount=0) for cause in _ALWAYS if cause not in named
    }
    for each in reasons:
        if same := found.get(tuple(each.causes)):
            each = each.model_copy(
                update={"amount": minus(each.amount, -same.amount), "note": each.note or same.note}
            )
        if each.amount or each.causes != ["search"]:
            found[tuple(each.causes)] = each
    return sorted(found.values(), key=lambda each: _ORDER.index(each.causes[0]))

"""Solves a run. A carried decision is a trade-off: its goals can give way, and its cost has a ceiling."""

from collections.abc import Mapping
from dataclasses import dataclass, replace
from typing import Any

from ledger.carrying import premium
from ledger.comparing import minus
from ledger.documents import Document
from ledger.editing import edited
from schemas.reading import parse_scenario
from schemas.result import Result
from schemas.rolling import CarriedGoal
from schemas.wording import listed, number
from worker.lp.clock import Clock
from worker.solving import Answer, Memory, answer

_COST = "total_cost"


@dataclass(frozen=True)
class Solved:
    scenario: Document
    answer: Answer
    fields: dict[str, Any]
    warnings: list[str]
    goals_without_ceiling: dict[str, float] | None = None


def solve_run(document: Document, share: float | None, clock: Clock, memory: Memory | None) -> Solved:
    """`share` is what the accepted trial cost above the cheapest plan; None if no decision is carried."""
    if _is_cheapest(document):
        found = answer(parse_scenario(document), clock, memory)
        return Solved(document, found, {"cheapest_total_cost": _cost(found.result)}, [])
    # First, since the run's own solve may use all the time that is left on prices.
    cheapest = _cheapest(document, {}, clock.within(0.25 * clock.limit), memory)
    least = _cost(cheapest.result)
    if share is None:
        solved = Solved(document, answer(parse_scenario(document), clock, memory), {}, [])
    else:
        solved = _with_goals_loosened(document, clock, memory)
        if least is not None:
            solved = _within_ceiling(solved, least, share, clock)
        solved = replace(solved, fields=_goal_costs(solved, document["goals"], least, share, clock))
    doubts = []
    if (cost := _cost(solved.answer.result)) is not None:
        least = None if least is None else min(least, cost)
        is_narrow = document.get("options", {}).get("model") == "rules_only"
        if least is None or (cheapest.result.gap and not is_narrow):
            doubts = ["The window's cheapest plan was not proven in time; raise options.time_limit."]
    fields = solved.fields | {"cheapest_total_cost": least}
    return replace(solved, fields=fields, warnings=solved.warnings + doubts)


def premium_of(trial: Document, result: Document, clock: Clock) -> float | None:
    """None if the cheapest plan of the trial's window is not found in time."""
    if _is_cheapest(trial):
        return 0.0
    least = _cost(_cheapest(trial, {}, clock, None).result)
    return None if least is None else premium(result["criteria"][_COST], least)


def _is_cheapest(document: Document) -> bool:
    return document.get("minimize", _COST) == _COST and not document.get("goals")


def _cost(result: Result) -> float | None:
    return result.criteria[_COST] if result.criteria else None


def _exceeds(cost: float, ceiling: float) -> bool:
    return cost > ceiling + 1e-9 * max(1, ceiling)


def _quickly(document: Document, clock: Clock, memory: Memory | None) -> Answer:
    options = document.get("options", {}) | {"prices": False}
    return answer(parse_scenario(document | {"options": options}), clock, memory)


def _cheapest(document: Document, goals: Mapping[str, float], clock: Clock, memory: Memory | None) -> Answer:
    return _quickly(document | {"minimize": _COST, "goals": dict(goals)}, clock, memory)


def _with_goals_loosened(document: Document, clock: Clock, memory: Memory | None) -> Solved:
    """Goals give way, as little as they can, when they alone stand in the way. Limits never do."""
    asked: Mapping[str, float] = document["goals"]
    found = answer(parse_scenario(document), clock.within(0.5 * clock.remaining), memory)
    repair = found.result.repair
    if repair and all(path.startswith("/goals/") for path in repair):
        document = edited(document, repair)
        found = answer(parse_scenario(document), clock.within(0.5 * clock.remaining), memory)
    warnings = [
        f"The carried goal for {name} was loosened from {number(asked[name])} to {number(level)}."
        for name, level in document["goals"].items()
        if level != asked[name]
    ]
    return Solved(document, found, {}, warnings)


def _within_ceiling(solved: Solved, least: float, share: float, clock: Clock) -> Solved:
    """The cost passes the ceiling only by as much as the user's own goals force it to."""
    ceiling, cost, goals = least * (1 + share), _cost(solved.answer.result), solved.scenario["goals"]
    if cost is None or not _exceeds(cost, ceiling):
        return solved
    document, start, found = solved.scenario, solved.answer.memory(), solved.answer
    if document["minimize"] != _COST:
        forced = _cheapest(document, goals, clock.within(0.4 * clock.remaining), start)
        level = max(ceiling, _cost(forced.result) or 0)
        document = document | {"goals": goals | {_COST: level}}
        found = answer(parse_scenario(document), clock.within(0.8 * clock.remaining), forced.memory())
        if found.result.criteria is None and forced.result.criteria:
            document, found = solved.scenario | {"minimize": _COST}, forced
            doubt = "The time limit left only the cheapest plan within the goals."
            solved = replace(solved, warnings=[*solved.warnings, doubt])
        found = replace(found, started_warm=solved.answer.started_warm)
    warnings = list(solved.warnings)
    names = [name for name in goals if name != _COST]
    if names and (cost := _cost(found.result)) is not None and _exceeds(cost, ceiling * (1 + 1e-7)):
        warnings.append(
            f"The carried goal for {listed(names)} forces a total cost of {number(cost)}, against "
            f"{number(least)} for the cheapest plan. The accepted trial paid {number(100 * share)}% more."
        )
    return Solved(document, found, {}, warnings, goals)


def _goal_costs(
    solved: Solved, asked: Mapping[str, float], least: float | None, share: float, clock: Clock
) -> dict[str, Any]:
    """Each goal against the same run without it."""
    document, result = solved.scenario, solved.answer.result
    if result.criteria is None or not asked:
        return {}
    used = document["goals"] if solved.goals_without_ceiling is None else solved.goals_without_ceiling
    start = solved.answer.memory()

    def cost_of(names: list[str]) -> tuple[float | None, float | None]:
        goals = {name: level for name, level in document["goals"].items() if name not in names}
        if _COST in names and least is not None:
            goals[_COST] = least * (1 + share)
        return _difference(result, _quickly(document | {"goals": goals}, clock, start).result)

    together, goals = cost_of(list(used)), []
    for name, level in used.items():
        cost, in_total = together if len(used) == 1 or together == (0, 0) else cost_of([name])
        loosened = None if level == asked[name] else level
        goals.append(
            CarriedGoal(
                criterion=name, goal=asked[name], loosened_to=loosened, cost=cost, total_cost=in_total
            )
        )
    return {"carried_goals": goals, "carried_goals_cost": together[0]}


def _difference(result: Result, without: Result) -> tuple[float | None, float | None]:
    if result.criteria is None or without.criteria is None or without.gap:
        return None, None
    one, other = (minus(result.criteria[name], without.criteria[name]) for name in (result.criterion, _COST))
    return one, other

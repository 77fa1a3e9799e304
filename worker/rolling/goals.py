"""Solves a run. A carried decision is a trade-off: its goals can give way, and its cost has a ceiling."""

from collections.abc import Mapping
from dataclasses import dataclass, replace
from typing import Any

from ledger.carrying import Yardstick
from ledger.comparing import minus
from ledger.documents import Document, aimed_at
from schemas.criteria import MEASURES, sign_of
from schemas.reading import parse_scenario
from schemas.result import Result
from schemas.rolling import CarriedGoal
from schemas.scenario import Scenario
from schemas.wording import listed, number
from worker.lp.clock import Clock
from worker.solving import Answer, Memory, answer

_COST = "total_cost"
_BEST = {_COST: "cheapest", "profit": "most profitable"}


@dataclass(frozen=True)
class Solved:
    scenario: Document
    answer: Answer
    fields: dict[str, Any]
    warnings: list[str]
    goals_without_ceiling: dict[str, float] | None = None


def solve_run(scenario: Scenario, share: float | None, clock: Clock, memory: Memory | None) -> Solved:
    """`share` is what the accepted trial gave up against its window's best plan; None if none is carried."""
    document = scenario.to_document()
    # These come first, since the run's own solve may use all the time that is left on prices.
    best = {
        name: _best_in(name, document, {}, clock.within(0.2 * clock.limit), memory).result
        for name in dict.fromkeys([scenario.overall, _COST])
        if scenario.goals or scenario.criterion != name
    }
    if share is None or scenario.overall not in best:
        solved = Solved(document, answer(scenario, clock, memory), {}, [])
    else:
        solved = _with_goals_loosened(document, clock, memory)
        if yardstick := _yardstick(best[scenario.overall]):
            solved = _within_ceiling(solved, yardstick, share, clock)
        bound = {yardstick.criterion: yardstick.bound(share)} if yardstick else {}
        solved = replace(solved, fields=_goal_costs(solved, document["goals"], bound, clock))
    result = solved.answer.result
    fields = {"cheapest_total_cost": _best_value(_COST, best.get(_COST, result), result)}
    if scenario.sells:
        fields["best_profit"] = _best_value("profit", best.get("profit", result), result)
    doubts = [
        f"The window's {_BEST[name]} plan was not proven in time; raise options.time_limit."
        for name, found in best.items()
        if result.criteria and (not found.criteria or (found.gap and scenario.options.model != "rules_only"))
    ]
    return replace(solved, fields=solved.fields | fields, warnings=solved.warnings + doubts)


def premium_of(trial: Document, result: Document, clock: Clock) -> float | None:
    """None if the best plan of the trial's window is not found in time."""
    scenario = parse_scenario(trial)
    if scenario.criterion == scenario.overall and not scenario.goals:
        return 0.0
    yardstick = _yardstick(_best_in(scenario.overall, trial, {}, clock, None).result)
    return yardstick.premium(result["criteria"]) if yardstick else None


def _yardstick(best: Result) -> Yardstick | None:
    criteria = best.criteria
    return Yardstick(best.criterion, criteria[best.criterion], criteria[_COST]) if criteria else None


def _best_value(name: str, best: Result, own: Result) -> float | None:
    if best.criteria is None:
        return None
    values = [each.criteria[name] for each in (best, own) if each.criteria]
    return min(values, key=lambda value: sign_of(name) * value)


def _quickly(document: Document, clock: Clock, memory: Memory | None) -> Answer:
    options = document.get("options", {}) | {"prices": False}
    return answer(parse_scenario(document | {"options": options}), clock, memory)


def _best_in(
    criterion: str, document: Document, goals: Mapping[str, float], clock: Clock, memory: Memory | None
) -> Answer:
    return _quickly(aimed_at(document, criterion) | {"goals": dict(goals)}, clock, memory)


def _with_goals_loosened(document: Document, clock: Clock, memory: Memory | None) -> Solved:
    """Goals give way, as little as they can, when they alone stand in the way. Limits never do."""
    asked: Mapping[str, float] = document["goals"]
    found = answer(parse_scenario(document), clock.within(0.5 * clock.remaining), memory)
    repair = found.result.repair
    if repair and all(path.startswith("/goals/") and level is not None for path, level in repair.items()):
        document = document | {"goals": {name: repair.get(f"/goals/{name}", asked[name]) for name in asked}}
        found = answer(parse_scenario(document), clock.within(0.5 * clock.remaining), memory)
    warnings = [
        f"The carried goal for {name} was loosened from {number(asked[name])} to {number(level)}."
        for name, level in document["goals"].items()
        if level != asked[name]
    ]
    return Solved(document, found, {}, warnings)


def _within_ceiling(solved: Solved, best: Yardstick, share: float, clock: Clock) -> Solved:
    """The plan gives up more than `share` only by as much as the user's own goals force it to."""
    document, found, goals, name = solved.scenario, solved.answer, solved.scenario["goals"], best.criterion
    if found.result.criteria is None or best.allows(found.result.criteria, share):
        return solved
    warnings = list(solved.warnings)
    if found.result.criterion != name:
        forced = _best_in(name, document, goals, clock.within(0.4 * clock.remaining), found.memory())
        reached = forced.result.criteria
        level = reached[name] if reached and not best.allows(reached, share, 0) else best.bound(share)
        document = document | {"goals": goals | {name: level}}
        found = answer(parse_scenario(document), clock.within(0.8 * clock.remaining), forced.memory())
        if found.result.criteria is None and reached:
            warnings.append(
                f"No plan with a better {found.result.criterion} than this one was found in time."
            )
            document, found = aimed_at(solved.scenario, name), forced
        found = replace(found, started_warm=solved.answer.started_warm)
    others, criteria = [each for each in goals if each != name], found.result.criteria
    if others and criteria and not best.allows(criteria, share, 1e-7):
        warnings.append(
            f"The carried goal for {listed(others)} forces a {MEASURES[name].noun} of "
            f"{number(criteria[name])}, against {number(best.value)} for the {_BEST[name]} plan. "
            f"The accepted trial's trade-off would allow {number(best.bound(share))}."
        )
    return Solved(document, found, {}, warnings, goals)


def _goal_costs(
    solved: Solved, asked: Mapping[str, float], ceiling: dict[str, float], clock: Clock
) -> dict[str, Any]:
    """Each goal against the same run without it."""
    document, result = solved.scenario, solved.answer.result
    if result.criteria is None or not asked:
        return {}
    used = document["goals"] if solved.goals_without_ceiling is None else solved.goals_without_ceiling
    start = solved.answer.memory()

    def cost_of(names: list[str]) -> tuple[float | None, float | None]:
        goals = {name: level for name, level in document["goals"].items() if name not in names}
        goals |= {name: level for name, level in ceiling.items() if name in names and len(names) == len(used)}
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
    name, sign = result.criterion, sign_of(result.criterion)
    loss = minus(sign * result.criteria[name], sign * without.criteria[name])
    return loss, minus(result.criteria[_COST], without.criteria[_COST])

"""Solves a run under the goals carried from an accepted trial, and says what they cost."""

from collections.abc import Mapping
from dataclasses import dataclass
from typing import Any

from ledger.comparing import minus
from ledger.editing import edited
from schemas.reading import parse_scenario
from schemas.result import CarriedGoal, Result
from schemas.wording import number
from worker.lp.clock import Clock
from worker.solving import Answer, Memory, answer

Document = dict[str, Any]


@dataclass(frozen=True)
class Solved:
    scenario: Document
    answer: Answer
    fields: dict[str, Any]
    warnings: list[str]


def solve_with_carried_goals(document: Document, clock: Clock, memory: Memory | None) -> Solved:
    """Goals give way, as little as they can, when they alone stand in the way. Limits never do."""
    asked: Mapping[str, float] = document["goals"]
    found, warnings = answer(parse_scenario(document), clock.within(0.7 * clock.limit), memory), []
    repair = found.result.repair
    if repair and all(path.startswith("/goals/") for path in repair):
        document = edited(document, repair)
        found = answer(parse_scenario(document), clock, memory)
        for name, level in document["goals"].items():
            if level != asked[name]:
                warnings.append(
                    f"The carried goal for {name} was loosened from {number(asked[name])} to {number(level)}."
                )
    if found.result.criteria is None:
        return Solved(document, found, {}, warnings)
    used, start = document["goals"], found.memory()

    def cost_of(names: list[str]) -> tuple[float | None, float | None]:
        goals = {name: level for name, level in used.items() if name not in names}
        options = document.get("options", {}) | {"prices": False}
        without = answer(parse_scenario(document | {"goals": goals, "options": options}), clock, start).result
        return _difference(found.result, without)

    together = cost_of(list(used))
    goals = []
    for name, level in used.items():
        cost, in_total = together if len(used) == 1 or together == (0, 0) else cost_of([name])
        loosened = None if level == asked[name] else level
        goals.append(
            CarriedGoal(
                criterion=name, goal=asked[name], loosened_to=loosened, cost=cost, total_cost=in_total
            )
        )
    return Solved(document, found, {"carried_goals": goals, "carried_goals_cost": together[0]}, warnings)


def _difference(result: Result, without: Result) -> tuple[float | None, float | None]:
    if result.criteria is None or without.criteria is None or without.gap:
        return None, None
    one, other = (
        minus(result.criteria[name], without.criteria[name]) for name in (result.minimize, "total_cost")
    )
    return one, other

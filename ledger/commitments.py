"""The hires, layoffs and moves that earlier plans have frozen."""

import math
from collections import defaultdict
from typing import Any

from ledger.documents import Document, classes_of, has_whole_workers, levels_of
from ledger.opening import whole
from ledger.plans import PlannedPeriod, Plans
from schemas.values import by_position
from schemas.wording import number

_NOISE = 1e-6
_OF_A_CLASS = {"hire_cost", "hire_max", "fixed_hire", "fixed_fire"}


def with_frozen(
    document: Document, labels: list[str], count: int, plans: Plans
) -> tuple[Document, list[str]]:
    """What the scenario itself fixes comes first, and a period that was never planned stays free."""
    if not (count and classes_of(document) and plans.runs):
        return document, []
    staff = _Staff(document, labels)
    for at, label in enumerate(labels[:count]):
        if (plan := plans.standing_for(label)) is None:
            break
        staff.follow(plan, at)
    return staff.document(), staff.warnings


class _Staff:
    """Follows the headcount through frozen periods, so that only those who are there are moved or let go."""

    def __init__(self, document: Document, labels: list[str]) -> None:
        self._document, self._labels, self._at = document, labels, 0
        self._classes = {each["name"]: dict(each) for each in classes_of(document)}
        self._moves = [dict(each) for each in document["workforce"].get("moves", ())]
        self._fixed = {name: levels_of(document, "fixed", name, labels) for name in ("hire", "fire")}
        self._workers = {name: each["initial"] for name, each in self._classes.items()}
        self._ladders: defaultdict[str | None, list[str]] = defaultdict(list)
        for name, each in self._classes.items():
            self._ladders[each.get("department")].append(name)
        self._by_seniority = document.get("rules", {}).get("layoff_order") != "free"
        # With one way in and one order out, the sums say it all.
        has_own = any(each.keys() & _OF_A_CLASS for each in self._classes.values())
        self._in_sums = len(self._ladders) == 1 and not self._moves and not has_own
        self._fractions: defaultdict[tuple[str, str], float] = defaultdict(float)
        self.warnings: list[str] = []

    def document(self) -> Document:
        parts: Document = {"classes": list(self._classes.values())} | (
            {"moves": self._moves} if self._moves else {}
        )
        document = self._document | {"workforce": self._document["workforce"] | parts}
        return document | {"fixed": self._fixed} if self._in_sums else document

    def follow(self, plan: PlannedPeriod, at: int) -> None:
        self._at = at
        self._turn_over()
        self._hire(plan)
        self._move(plan)
        if (decided := self._fixed["fire"][at]) is not None:
            self._remove(list(self._workers), decided)
            return
        groups = self._ladders.values() if self._by_seniority else [[name] for name in self._workers]
        fired = [self._fire(plan, names) for names in groups]
        if self._in_sums:
            self._fixed["fire"][at] = sum(fired)

    def _turn_over(self) -> None:
        for ladder in self._ladders.values():
            for senior, name in zip([None, *ladder], ladder, strict=False):
                self._workers[name] -= self._going(name, "attrition")
                if senior is not None:
                    promoted = self._going(name, "promotion")
                    self._workers[name] -= promoted
                    self._workers[senior] += promoted

    def _going(self, name: str, field: str) -> float:
        """Whole people go once the fractions have added up to more than half of one."""
        due: float = self._workers[name] * (self._level(self._classes[name], field) or 0)
        if not has_whole_workers(self._document):
            return due
        due += self._fractions[name, field]
        self._fractions[name, field] = due - whole(due)
        return whole(due)

    def _hire(self, plan: PlannedPeriod) -> None:
        decided, last = self._fixed["hire"][self._at], [each[-1] for each in self._ladders.values()]
        limit = self._level(self._document.get("limits", {}), "hire")
        if self._in_sums and decided is None:
            decided = self._fixed["hire"][self._at] = self._rounded(sum(plan.hired.values()), "hire", limit)
        if decided is not None:
            self._workers[last[-1]] += decided
            return
        for name, each in self._classes.items():
            is_open = name in last or bool(each.keys() & {"hire_cost", "hire_max"})
            if (
                name in plan.hired
                and (is_open or plan.hired[name])
                and self._level(each, "fixed_hire") is None
            ):
                hired = self._rounded(plan.hired[name], "hire", limit, self._level(each, "hire_max"))
                self._fix(each, "fixed_hire", hired)
            self._workers[name] += self._level(each, "fixed_hire") or 0

    def _move(self, plan: PlannedPeriod) -> None:
        counts = []
        for move in self._moves:
            planned, decided = plan.moved.get(move["from"], {}).get(move["to"]), self._level(move, "fixed")
            is_frozen = decided is None and planned is not None
            count = (
                self._rounded(planned or 0, "move", self._level(move, "max")) if is_frozen else decided or 0
            )
            self._workers[move["from"]] -= count
            self._workers[move["to"]] += count
            counts += [(move, count)] if is_frozen else []
        for move, count in counts:
            if (missing := min(count, -self._workers[move["from"]])) > _NOISE:
                self._warn(
                    f"move of {number(count)} from {move['from']}", f"is cut to {number(count - missing)}"
                )
                self._workers[move["from"]] += missing
                self._workers[move["to"]] -= missing
                count -= missing
            self._fix(move, "fixed", count)

    def _fire(self, plan: PlannedPeriod, names: list[str]) -> float:
        """From these classes, the most junior first. Those who have left by themselves need not be let go."""
        is_everyone = self._in_sums and len(names) == len(self._workers)
        known = list(plan.workers) if is_everyone else [name for name in names if name in plan.workers]
        decided = [self._level(self._classes[name], "fixed_fire") for name in names]
        if not known or any(each is not None for each in decided):
            return sum(
                self._remove([name], each or 0)[name] for name, each in zip(names, decided, strict=True)
            )
        count, planned = (
            sum(plan.fired[name] for name in known),
            sum(plan.workers[name].after for name in known),
        )
        headcount = sum(self._workers[name] for name in names)
        if (surplus := max(0.0, headcount - planned)) < count - _NOISE:
            cut = f"is cut to {number(surplus)}: it stops at the planned headcount, {number(planned)}"
            self._warn(f"layoff of {number(count)}" + ("" if is_everyone else f" among {names[-1]}"), cut)
            count = surplus
        limit = self._level(self._document.get("limits", {}), "fire")
        count = min(self._rounded(count, "layoff", limit), headcount)
        for name, fired in self._remove(names, count).items():
            if not is_everyone:
                self._fix(self._classes[name], "fixed_fire", fired)
        return float(count)

    def _remove(self, names: list[str], count: float) -> dict[str, float]:
        fired = {}
        for name in reversed(names):
            fired[name] = max(0.0, min(count, self._workers[name]))
            self._workers[name] -= fired[name]
            count = 0.0 if count - fired[name] < 1e-9 else count - fired[name]
        return fired

    def _rounded(self, count: float, what: str, *limits: float | None) -> float:
        """Under `whole_workers`, but never up past a limit that the plan kept."""
        if not has_whole_workers(self._document):
            return count
        rounded = whole(count)
        if any(limit is not None and count - _NOISE <= limit < rounded for limit in limits):
            rounded = math.floor(count + _NOISE)
        if abs(rounded - count) > _NOISE:
            self._warn(f"{what} of {number(count)}", f"is rounded to {number(rounded)} whole workers")
        return rounded

    def _level(self, holder: Document, field: str) -> float | None:
        return by_position(holder.get(field), self._labels)[self._at]

    def _fix(self, holder: Document, field: str, count: float) -> None:
        levels: list[Any] = list(by_position(holder.get(field), self._labels))
        levels[self._at] = count
        holder[field] = levels

    def _warn(self, what: str, happens: str) -> None:
        self.warnings.append(f"The frozen {what} in {self._labels[self._at]} {happens}.")

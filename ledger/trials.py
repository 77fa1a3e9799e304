"""The rules of the Method of Satisfactory Goals: what a trial solves, given the trials before it."""

from collections.abc import Callable, Collection, Mapping, Sequence
from copy import deepcopy
from dataclasses import dataclass
from typing import Any, TypeVar

from pydantic import AliasChoices, BaseModel, Field

from ledger.documents import Document, aimed_at, sign_in
from ledger.editing import blame_edits, edited, steps_of
from ledger.scaling import increased, reaches, scaled
from schemas.criteria import CRITERIA
from schemas.errors import BadInput, Fault, fault, pointer, suggestion
from schemas.linear import LinearProblem
from schemas.reading import AnyProblem, criteria_names, parse_problem
from schemas.studies import AlternativesRequest, TrialRequest

Goals = dict[str, float]
Reached = Sequence[Mapping[str, float] | None]
_Made = TypeVar("_Made")

# The criteria whose values in the cheapest plan become goals.
STUDY_CRITERIA = [
    "total_cost",
    "workforce_cost",
    "inventory_cost",
    "idle_workers",
    "overtime_cost",
    "subcontract_cost",
    "shortage_cost",
]


def study_criteria(known: Collection[str]) -> list[str]:
    """Of a scenario with these criteria. Profit takes the place of total cost."""
    overall = "profit" if "profit" in known else "total_cost"
    return [overall, *STUDY_CRITERIA[1:], *(["expected_shortage"] if "expected_shortage" in known else [])]


class Step(BaseModel):
    """One trial, as far as goals are concerned."""

    job: str
    criterion: str = Field(validation_alias=AliasChoices("criterion", "minimize"))  # format 1 has the second
    goals: dict[str, float | None] = {}  # those that the user set, or removed
    rebase: bool = False


@dataclass
class GoalsByOrigin:
    in_force: Goals
    chosen: Goals  # without those that came only from the first plan
    own: Goals  # without any that came from a plan
    derived: bool = False  # whether a plan has given its criteria as goals

    @classmethod
    def of(cls, goals: Goals) -> "GoalsByOrigin":
        return cls(dict(goals), dict(goals), dict(goals))

    def set(self, levels: Mapping[str, float | None]) -> None:
        for goals in (self.in_force, self.chosen, self.own):
            for name, level in levels.items():
                if level is None:
                    goals.pop(name, None)
                else:
                    goals[name] = level


class TrialInput(BaseModel):
    """What is stored for a trial. Its goals depend on its ancestors, which may still be running."""

    scenario: Document  # without goals
    first_goals: Goals  # the scenario's own
    lineage: list[Step]  # up to this trial; from trial 1, unless it is cut
    criteria: list[str] | None = None  # the scenario's; format 1 did not note them
    first_criterion: str | None = None  # trial 1's, once the lineage has been cut
    is_cut: bool = False  # whether it needs `inherited`, or its earlier steps, before it has goals
    inherited: GoalsByOrigin | None = None  # what the trials before the lineage have left

    def cut(self) -> "TrialInput":
        """With only its parent's step and its own, so that a long chain does not grow with the square."""
        if len(self.lineage) <= 2:
            return self
        first = self.first_criterion or self.lineage[0].criterion
        return self.model_copy(
            update={"lineage": self.lineage[-2:], "first_criterion": first, "is_cut": True}
        )

    def joined_to(self, earliest: "TrialInput") -> "TrialInput":
        """`earliest` is the trial of the lineage's first step."""
        lineage = earliest.lineage[:-1] + self.lineage
        return self.model_copy(update={"lineage": lineage, "is_cut": earliest.is_cut})

    def inheriting(self, goals: GoalsByOrigin) -> "TrialInput":
        return self.model_copy(update={"inherited": goals, "is_cut": False})

    def left_by_ancestors(self, reached: Reached) -> GoalsByOrigin:
        return self.model_copy(update={"lineage": self.lineage[:-1]}).goals_by_origin(reached)

    @property
    def is_linear(self) -> bool:
        return self.scenario.get("kind") == "linear"

    def goals(self, reached: Reached) -> Goals:
        """`reached` has the criteria of each earlier trial in the lineage, and perhaps of this one."""
        return self._that_apply(self.goals_by_origin(reached).in_force)

    def goals_by_origin(self, reached: Reached) -> GoalsByOrigin:
        if self.is_cut:
            raise ValueError("A trial that is cut has no goals yet.")
        goals = deepcopy(self.inherited) or GoalsByOrigin.of(self.first_goals)
        for position, step in enumerate(self.lineage):
            if step.rebase:
                goals = GoalsByOrigin.of(self.first_goals)
            goals.set(step.goals)
            if position < len(reached) and (criteria := reached[position]):
                names = [] if goals.derived else criteria if self.is_linear else study_criteria(criteria)
                goals.in_force |= {name: criteria[name] for name in (*names, step.criterion)}
                goals.chosen[step.criterion] = level = criteria[step.criterion]
                # A goal that was set aside, and then missed, no longer holds.
                sign = sign_in(self.scenario, step.criterion)
                if sign * level > sign * goals.own.get(step.criterion, level):
                    del goals.own[step.criterion]
                goals.derived = True
        return goals

    def own_goals(self, reached: Reached) -> Goals:
        """Those that the user gave, at the levels given, as against those taken from plans."""
        goals = self._that_apply(self.goals_by_origin(reached).own)
        return {name: level for name, level in goals.items() if name != self.lineage[-1].criterion}

    def _that_apply(self, goals: Goals) -> Goals:
        """An edit can take a criterion away, as removing the last price does."""
        known = self.scenario["criteria"] if self.is_linear else self.criteria or goals
        return {name: level for name, level in goals.items() if name in known}

    def to_solve(self, reached: Reached) -> Document:
        criterion = self.lineage[-1].criterion
        goals = {name: level for name, level in self.goals(reached).items() if name != criterion}
        return aimed_at(self.scenario, criterion) | {"goals": goals}

    def to_explore(self, reached: Reached, request: AlternativesRequest) -> Document:
        """For alternatives. Goals taken from a plan leave little else, so by default they are left out."""
        goals = self.goals(reached) if request.keep_goals else self.first_goals
        if request.method == "premiums":
            # What was gained stays gained. The premium takes the place of the study's goal for cost.
            goals = goals if request.keep_goals else self.goals_by_origin(reached).chosen
            overall = study_criteria(self.criteria or ())[0]
            goals = {name: level for name, level in goals.items() if name != overall}
            goals |= {name: level for name, level in self.first_goals.items() if name == overall}
        return self.scenario | {"goals": self._that_apply(goals)}


def first_trial(problem: AnyProblem, job: str) -> TrialInput:
    criterion = problem.minimize if isinstance(problem, LinearProblem) else problem.overall
    document = problem.to_document()
    goals = document.pop("goals", {})
    lineage = [Step(job=job, criterion=criterion)]
    return TrialInput(scenario=document, first_goals=goals, lineage=lineage, criteria=criteria_names(problem))


def next_trial(parent: TrialInput, request: TrialRequest, job: str) -> tuple[TrialInput, AnyProblem]:
    """Raises BadInput, with pointers into the request."""
    first = parent.first_criterion or parent.lineage[0].criterion
    inherited = first if request.rebase else parent.lineage[-1].criterion
    document = aimed_at(parent.scenario, inherited if parent.is_linear else None)
    document = _in_field("scale", scaled, document, request.scale)
    document = _in_field("add", increased, document, request.add)
    document = _in_field("set", edited, document, request.set)
    criteria = document["criteria"] if parent.is_linear else None
    if isinstance(criteria, dict) and request.minimize in criteria:
        document["minimize"] = request.minimize
    try:
        problem = parse_problem(document)
    except BadInput as error:
        raise BadInput(_blamed_once(error.faults, request)) from None
    goals = _in_field("set", _goal_edits, problem, request.set)
    step = Step(
        job=job, criterion=_criterion(problem, request, inherited), goals=goals, rebase=request.rebase
    )
    scenario = {key: value for key, value in problem.to_document().items() if key != "goals"}
    changes = {"scenario": scenario, "lineage": [*parent.lineage, step], "criteria": criteria_names(problem)}
    return parent.model_copy(update=changes), problem


def _in_field(field: str, make: Callable[..., _Made], *arguments: Any) -> _Made:
    try:
        return make(*arguments)
    except BadInput as error:
        raise error.within(field) from None


def _blamed_once(faults: list[Fault], request: TrialRequest) -> list[Fault]:
    """One factor can spoil thousands of values, and the first says enough."""
    blamed = [_blamed(each, request) for each in faults]
    firsts = {each.pointer: each for each in reversed(blamed)}
    return [each for each in blamed if each.pointer.startswith("/set") or firsts[each.pointer] is each]


def _blamed(found: Fault, request: TrialRequest) -> Fault:
    """A fault of the edited scenario, pointing to the last change that touched its place."""
    for field in ("set", "add", "scale") if request.scale or request.add else ():
        if path := next((each for each in getattr(request, field) if reaches(each, found.pointer)), None):
            return fault([field, path], f"{found.pointer}: {found.detail}")
    if request.set or not (request.scale or request.add):
        return BadInput(blame_edits([found], request.set)).within("set").faults[0]
    return fault(["scale" if request.scale else "add"], f"{found.pointer}: {found.detail}")


def changes_goals_by_level(request: TrialRequest) -> bool:
    """Whether the request scales a goal or adds to one, and so needs `with_goals_as_values`."""
    return any(map(_is_goal, (*request.scale, *request.add)))


def with_goals_as_values(request: TrialRequest, goals: Goals) -> TrialRequest:
    """`goals` are those that the trial starts with. Each that it changes moves to `set`."""
    # As a linear problem's, since any name may stand here.
    changed: Document = {"kind": "linear", "goals": goals}
    fields: dict[str, Any] = {}
    for field, change in (("scale", scaled), ("add", increased)):
        asked = getattr(request, field)
        changed = _in_field(field, change, changed, {path: asked[path] for path in filter(_is_goal, asked)})
        fields[field] = {path: each for path, each in asked.items() if not _is_goal(path)}
    levels = {pointer("goals", name): each for name, each in changed["goals"].items() if each != goals[name]}
    return request.model_copy(update=fields | {"set": levels | request.set})


def _is_goal(path: str) -> bool:
    return path == "/goals" or path.startswith("/goals/")


def _criterion(problem: AnyProblem, request: TrialRequest, inherited: str) -> str:
    """The one asked for, or else one that an edit names, or else the parent's while it exists."""
    if request.minimize is not None and request.maximize is not None:
        raise BadInput([fault(["maximize"], "expected either 'minimize' or 'maximize', not both")])
    for field, name in (("minimize", request.minimize), ("maximize", request.maximize)):
        if name is not None:
            if faults := _unknown(problem, [((field,), name)]):
                raise BadInput(faults)
            if field not in (aim := aimed_at({"kind": problem.kind}, name)):
                better, right = ("more", "maximize") if "maximize" in aim else ("less", "minimize")
                raise BadInput([fault([field], f"{better} {name} is better; expected it under {right!r}")])
            return name
    if isinstance(problem, LinearProblem):
        return problem.minimize
    is_named = bool({"minimize", "maximize"} & problem.model_fields_set)
    return problem.criterion if is_named or request.rebase or inherited not in problem.criteria else inherited


def _goal_edits(problem: AnyProblem, changes: Mapping[str, Any]) -> dict[str, float | None]:
    named = {path: steps_of(path)[1] for path in changes if path.startswith("/goals/")}
    # A goal may be removed in the same breath as its criterion.
    uses = [
        ((path,), name) for path, name in named.items() if problem.kind == "linear" or name not in CRITERIA
    ]
    if faults := _unknown(problem, uses):
        raise BadInput(faults)
    levels = {str(name): level for name, level in problem.goals.items()}
    return {
        name: levels.get(name)
        for name in (criteria_names(problem) if "/goals" in changes else named.values())
    }


def _unknown(problem: AnyProblem, uses: Sequence[tuple[Sequence[str | int], str]]) -> list[Fault]:
    known = criteria_names(problem)
    expected = f"expected the name of a criterion ({', '.join(known)})"
    return [
        fault(place, f"{expected}, got {name[:60]!r}{suggestion(name, known)}")
        for place, name in uses
        if name not in known
    ]


def with_default_criteria(request: AlternativesRequest, problem: AnyProblem) -> AlternativesRequest:
    """Raises BadInput if the request does not fit the problem."""
    uses: list[tuple[Sequence[str | int], str]] = [
        (("criteria", n), each) for n, each in enumerate(request.criteria or [])
    ]
    uses += [((field, name), name) for field in ("targets", "weights") for name in getattr(request, field)]
    faults = _unknown(problem, uses)
    every = (
        criteria_names(problem) if isinstance(problem, LinearProblem) else study_criteria(problem.criteria)
    )
    criteria = request.criteria or list(request.targets | request.weights) or every
    faults += [
        fault(place, "expected one of those in `criteria`") for place, name in uses if name not in criteria
    ]
    if len(set(criteria)) < len(criteria):
        faults.append(fault(["criteria"], "expected each criterion once"))
    if request.method == "curve" and len(criteria) != 2:
        faults.append(fault(["criteria"], "expected two criteria for a curve"))
    if request.method == "priorities" and not request.criteria:
        faults.append(fault(["criteria"], "expected the criteria, the most important first"))
    if request.method == "baselines" and isinstance(problem, LinearProblem):
        faults.append(fault(["method"], "a linear problem has no chase or level plan"))
    if request.method == "premiums" and isinstance(problem, LinearProblem):
        faults.append(fault(["method"], "a linear problem has no total cost to pay a premium on"))
    if faults:
        raise BadInput(faults)
    if request.method == "premiums" and every[0] not in criteria:
        criteria = [every[0], *criteria]
    return request.model_copy(update={"criteria": criteria})

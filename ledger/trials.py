"""The rules of the Method of Satisfactory Goals: what a trial solves, given the trials before it."""

import re
from collections.abc import Collection, Mapping, Sequence
from typing import Any

from pydantic import AliasChoices, BaseModel, Field

from ledger.comparing import differences, minus
from ledger.documents import Document, aimed_at, criterion_of, sign_in
from ledger.editing import blame_edits, edited, steps_of
from schemas import catalogue
from schemas.criteria import CRITERIA
from schemas.errors import BadInput, Fault, fault, pointer, suggestion
from schemas.linear import LinearProblem
from schemas.reading import AnyProblem, criteria_names, parse_problem
from schemas.studies import AlternativesRequest, Digest, TrialRequest

Goals = dict[str, float]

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
_LINEAR_BOUND = re.compile(r"/(?:constraints|variables)/[^/]*/(min|max)")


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


class TrialInput(BaseModel):
    """What is stored for a trial. Its goals depend on its ancestors, which may still be running."""

    scenario: Document  # without goals
    first_goals: Goals  # the scenario's own
    lineage: list[Step]  # from trial 1 to this trial
    criteria: list[str] | None = None  # the scenario's; format 1 did not note them

    @property
    def is_linear(self) -> bool:
        return self.scenario.get("kind") == "linear"

    def goals(self, reached: Sequence[Mapping[str, float] | None]) -> Goals:
        """`reached` has the criteria of each earlier trial in the lineage, and perhaps of this one."""
        goals, derived = dict(self.first_goals), False
        for position, step in enumerate(self.lineage):
            if step.rebase:
                goals, derived = dict(self.first_goals), False
            goals = {name: level for name, level in (goals | step.goals).items() if level is not None}
            if position < len(reached) and (criteria := reached[position]):
                names = [] if derived else criteria if self.is_linear else study_criteria(criteria)
                goals |= {name: criteria[name] for name in (*names, step.criterion)}
                derived = True
        return self._that_apply(goals)

    def _that_apply(self, goals: Goals) -> Goals:
        """An edit can take a criterion away, as removing the last price does."""
        known = self.scenario["criteria"] if self.is_linear else self.criteria or goals
        return {name: level for name, level in goals.items() if name in known}

    def to_solve(self, reached: Sequence[Mapping[str, float] | None]) -> Document:
        criterion = self.lineage[-1].criterion
        goals = {name: level for name, level in self.goals(reached).items() if name != criterion}
        return aimed_at(self.scenario, criterion) | {"goals": goals}

    def to_explore(self, reached: Sequence[Mapping[str, float] | None], *, keep_goals: bool) -> Document:
        """For alternatives. Goals taken from a plan leave little else, so by default they are left out."""
        return self.scenario | {
            "goals": self.goals(reached) if keep_goals else self._that_apply(self.first_goals)
        }


def first_trial(problem: AnyProblem, job: str) -> TrialInput:
    criterion = problem.minimize if isinstance(problem, LinearProblem) else problem.overall
    document = problem.to_document()
    goals = document.pop("goals", {})
    lineage = [Step(job=job, criterion=criterion)]
    return TrialInput(scenario=document, first_goals=goals, lineage=lineage, criteria=criteria_names(problem))


def next_trial(parent: TrialInput, request: TrialRequest, job: str) -> tuple[TrialInput, AnyProblem]:
    """Raises BadInput, with pointers into the request."""
    inherited = parent.lineage[0 if request.rebase else -1].criterion
    try:
        document = edited(aimed_at(parent.scenario, inherited if parent.is_linear else None), request.set)
        criteria = document["criteria"] if parent.is_linear else None
        if isinstance(criteria, dict) and request.minimize in criteria:
            document["minimize"] = request.minimize
        try:
            problem = parse_problem(document)
        except BadInput as error:
            raise BadInput(blame_edits(error.faults, request.set)) from None
        goals = _goal_edits(problem, request.set)
    except BadInput as error:
        raise error.within("set") from None
    step = Step(
        job=job, criterion=_criterion(problem, request, inherited), goals=goals, rebase=request.rebase
    )
    scenario = {key: value for key, value in problem.to_document().items() if key != "goals"}
    return TrialInput(
        scenario=scenario,
        first_goals=parent.first_goals,
        lineage=[*parent.lineage, step],
        criteria=criteria_names(problem),
    ), problem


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
    return [
        fault(place, f"expected the name of a criterion, got {name[:60]!r}{suggestion(name, known)}")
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
    if faults:
        raise BadInput(faults)
    return request.model_copy(update={"criteria": criteria})


def digest_of(
    solved: Document, result: Document, parent: tuple[Document, Document] | None, *, rebase: bool
) -> Digest:
    """`parent` is the parent's scenario as solved, and its result."""
    promised = actual = None
    name, criteria = criterion_of(solved), result["criteria"]
    if parent and name in (parent[1]["criteria"] or {}):
        sign, before = sign_in(solved, name), parent[1]["criteria"][name]
        actual = minus(sign * before, sign * criteria[name]) if criteria else None
        promised = None if rebase else _promise(parent[0], parent[1]["prices"], solved)
    goals = solved["goals"]
    return Digest(
        status=result["status"], criteria=criteria, goals=goals, promised_gain=promised, actual_gain=actual
    )


def _loosening(problem: Document, path: str) -> int:
    """1 if a higher value loosens this lever, -1 if a lower one does, and 0 if it has no price."""
    if path.startswith("/goals/"):
        return sign_in(problem, steps_of(path)[1])
    if bound := _LINEAR_BOUND.fullmatch(path):
        return -1 if bound[1] == "min" else 1
    lever = catalogue.lever_at(path)
    return lever.direction if lever else 0


def _promise(before: Document, prices: list[Document] | None, after: Document) -> float | None:
    """None unless every change loosens a lever at a steady rate. Of several, the largest gain counts."""
    if prices is None:
        return None
    by_path, promised = {price["path"]: price for price in prices}, 0.0
    for change in differences(before, after):
        if change.path in (pointer("name"), pointer("options", "prices"), pointer("options", "time_limit")):
            continue
        direction = _loosening(before, change.path)
        if not direction or not isinstance(change.a, int | float):
            return None
        distance = float("inf") if change.b is None else (change.b - change.a) * direction
        if distance < 0:
            return None
        if price := by_path.get(change.path):
            if price.get("marginal"):
                return None
            reach = distance if price["up_to"] is None else abs(price["up_to"] - price["value"])
            if reach < float("inf") and (distance >= reach or not price["whole_step"]):
                promised = max(promised, price["gain"] * min(distance, reach))
    return float(f"{promised:.11g}")

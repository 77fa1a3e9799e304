"""The one way in for scenarios and linear problems, from HTTP, files and the store alike."""

from typing import Any

from schemas.documents import read_json
from schemas.errors import BadInput, describe, fault
from schemas.inputs import validate
from schemas.linear import LinearProblem, unknown_names
from schemas.references import reference_faults
from schemas.relations import criterion_faults, horizon_of, relation_faults
from schemas.scenario import Scenario
from schemas.size import size_faults

AnyProblem = Scenario | LinearProblem


def read_problem(data: bytes) -> AnyProblem:
    return parse_problem(read_json(data))


def parse_problem(document: Any) -> AnyProblem:
    kind = document.get("kind") if isinstance(document, dict) else None
    if kind not in (None, "plan", "linear"):
        raise BadInput([fault(["kind"], f"expected 'plan' or 'linear', got {describe(kind)}")])
    return _parse_linear(document) if kind == "linear" else parse_scenario(document)


def parse_scenario(document: Any) -> Scenario:
    faults = [*relation_faults(document), *reference_faults(document)]
    scenario = validate(Scenario, document, context=horizon_of(document), also=faults)
    if faults := [*criterion_faults(scenario), *size_faults(scenario)]:
        raise BadInput(faults)
    return scenario


def criteria_names(problem: AnyProblem) -> list[str]:
    return list(problem.criteria)


def _parse_linear(document: Any) -> LinearProblem:
    problem = validate(LinearProblem, document)
    if not problem.minimize:
        problem = problem.model_copy(update={"minimize": next(iter(problem.criteria))})
    if faults := list(unknown_names(problem)):
        raise BadInput(faults)
    return problem

"""Any linear problem with several criteria."""

from collections.abc import Iterator
from typing import Annotated, Any, Literal

from pydantic import AfterValidator, Field

from schemas.errors import Fault, fault, suggestion
from schemas.inputs import Input
from schemas.scenario import SolveOptions
from schemas.values import (
    MAX_ENTRIES,
    NullsLeftOut,
    Number,
    Title,
    read_name,
    refuse_members,
)

MAX_CRITERIA = 20


def _named(entries: dict[str, Any]) -> dict[str, Any]:
    wrong = {}
    for name in entries:
        try:
            read_name(name)
        except ValueError as error:
            wrong[name] = str(error)
    if wrong:
        refuse_members(wrong)
    return entries


Terms = Annotated[dict[str, Number], NullsLeftOut]
Named = AfterValidator(_named)


class Bounded(Input):
    """Without a bound on one side, it is free on that side."""

    min: Number | None = None
    max: Number | None = None


class Variable(Bounded):
    whole: bool = Field(False, description="Whether it takes whole numbers only.")


class Constraint(Bounded):
    terms: Terms


class LinearProblem(Input):
    kind: Literal["linear"]
    name: Title = None
    variables: Annotated[dict[str, Variable], Named] = Field(min_length=1, max_length=MAX_ENTRIES)
    constraints: Annotated[dict[str, Constraint], NullsLeftOut, Named] = Field({}, max_length=MAX_ENTRIES)
    criteria: Annotated[dict[str, Terms], Named] = Field(min_length=1, max_length=MAX_CRITERIA)
    minimize: str = Field("", description="The first criterion if left out.")
    goals: Terms = Field({})
    options: SolveOptions = Field(default_factory=SolveOptions)

    @property
    def criterion(self) -> str:
        return self.minimize


def unknown_names(problem: LinearProblem) -> Iterator[Fault]:
    uses = [(("constraints", name, "terms"), each.terms) for name, each in problem.constraints.items()]
    uses += [(("criteria", name), terms) for name, terms in problem.criteria.items()]  # type: ignore[misc]
    unknown = [(path, name) for path, terms in uses for name in terms if name not in problem.variables]
    for rank, (path, name) in enumerate(unknown):
        hint = suggestion(name, problem.variables) if rank < 3 else ""
        yield fault((*path, name), f"expected the name of a variable{hint}")
    for place, name in [
        (("minimize",), problem.minimize),
        *((("goals", name), name) for name in problem.goals),
    ]:
        if name not in problem.criteria:
            yield fault(
                place,
                f"expected the name of a criterion, got {name[:60]!r}{suggestion(name, problem.criteria)}",
            )

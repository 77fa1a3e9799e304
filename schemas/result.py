"""The result format. Every list in a plan has one value for each period."""

from typing import Literal

from pydantic import BaseModel, ConfigDict, Field

from schemas.scenario import ModelKind, Option

Status = Literal["optimal", "feasible", "infeasible", "no_plan"]


class Output(BaseModel):
    model_config = ConfigDict(frozen=True, defer_build=True)


class ClassPlan(Output):
    name: str
    workers: list[float]
    fired: list[float]
    idle: list[float]
    overtime: list[float] = Field(description="In units of work.")


class ProductPlan(Output):
    name: str
    produced: list[float]
    subcontracted: list[float]
    inventory: list[float]
    backlog: list[float]
    lost: list[float]


class Costs(Output):
    """The kinds add up to total_cost. A tier's extra cost counts in its activity's kind."""

    payroll: list[float]
    hiring: list[float]
    firing: list[float]
    overtime: list[float]
    inventory: list[float]
    subcontract: list[float]
    backlog: list[float]
    lost_sales: list[float]
    production: list[float]


class Plan(Output):
    hired: list[float]
    classes: list[ClassPlan]
    products: list[ProductPlan]
    costs: Costs


class Duals(Output):
    """GLOP's own: the change in the minimized criterion per unit increase."""

    demand: dict[str, list[float]]
    labor: list[float] = Field(description="Per unit of work made available at no cost.")
    overtime_capacity: dict[str, list[float]]
    levers: dict[str, float] = Field(description="By JSON Pointer; zeros are left out.")


class SuggestedLimits(Output):
    """The first pattern's summed rises and falls, in workers of the last class. Never enforced."""

    hire: float
    fire: float


class Workload(Output):
    """How the opening workforce would cope, in units of work."""

    load: list[float] = Field(description="The work that falls due in each period.")
    capacity: list[float] = Field(description="The opening workforce's regular time.")
    regular: list[float] = Field(description="This and the next two: after work has moved to spare time.")
    overtime: list[float]
    subcontract: list[float] = Field(description="What overflows, whether or not it can be bought in.")
    options: list[list[Option]] = Field(description="What the elimination rules leave open.")
    suggested_limits: SuggestedLimits


class Model(Output):
    kind: ModelKind
    variables: int = Field(description="Those not held at zero in the last solve.")
    constraints: int = Field(description="Those that do not merely bound a closed option.")
    full_variables: int
    full_constraints: int
    reopened: int = Field(description="Variables that the rules closed and that were opened again.")


class Stats(Output):
    seconds: float
    iterations: int = Field(description="Simplex iterations in GLOP.")
    nodes: int = Field(description="Branches searched for the seniority rules or whole workers.")


class Result(Output):
    status: Status
    reason: str | None = Field(None, description="Why there is no plan, or why it is not proven the best.")
    gap: float | None = Field(None, description="(value - bound) / max(1, |value|); 0 when optimal.")
    minimize: str
    periods: list[str]
    criteria: dict[str, float] | None = None
    plan: Plan | None = None
    duals: Duals | None = None
    workload: Workload | None = None
    model: Model | None = None
    warnings: list[str] = []
    stats: Stats

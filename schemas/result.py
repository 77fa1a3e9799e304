"""The result format. Every list in a plan has one value for each period."""

from typing import Literal

from pydantic import BaseModel, ConfigDict, Field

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
    warnings: list[str] = []
    stats: Stats

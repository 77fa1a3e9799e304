"""The result format."""

from typing import Any, Literal

from pydantic import Field

from schemas.outputs import Output
from schemas.plan import Plan
from schemas.scenario import ModelKind, Option

Status = Literal["optimal", "feasible", "infeasible", "no_plan", "unbounded"]


class Duals(Output):
    """GLOP's own: the change in the result's criterion per unit increase."""

    demand: dict[str, list[float]]
    labor: list[float] = Field(
        description="Per unit of work made available at no cost, where it is scarcest."
    )
    labor_by_department: dict[str, list[float]] = Field({})
    overtime_capacity: dict[str, list[float]]
    levers: dict[str, float] = Field(description="By JSON Pointer; zeros are left out.")


class ConflictingLever(Output):
    path: str = Field(description="A JSON Pointer into the scenario.")
    label: str
    value: float
    sentence: str


class Price(ConflictingLever):
    """Loosen the lever from `value` towards `up_to`, and the criterion improves by `gain` per unit."""

    gain: float
    up_to: float | None = Field(description="Where the rate changes; null if it never does.")
    whole_step: bool = Field(description="With whole workers: the gain comes only on reaching `up_to`.")
    marginal: bool = Field(False, description="The rate changes all along, so `up_to` is `value` itself.")


class RepairStep(ConflictingLever):
    to: float | None = Field(description="null removes a service level.")


class Shortfall(Output):
    product: str
    period: str
    units: float


class Bottleneck(Output):
    """Levers that pay only when loosened together."""

    paths: list[str]
    label: str
    sentence: str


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
    nodes: int = Field(description="Branches searched for rules, setups and whole numbers.")


class Result(Output):
    status: Status
    reason: str | None = Field(None, description="Why there is no plan, or why it is not proven the best.")
    gap: float | None = Field(None, description="|value - bound| / max(1, |value|); 0 when optimal.")
    minimize: str | None = Field(description="The criterion, unless it is under `maximize`.")
    maximize: str | None = None
    periods: list[str]
    criteria: dict[str, float] | None = None
    plan: Plan | None = None
    values: dict[str, float] | None = Field(None, description="A linear problem's variables.")
    duals: Duals | None = None
    prices: list[Price] | None = None
    prices_complete: bool = Field(False, description="Whether every lever that pays is in `prices`.")
    bottlenecks: list[Bottleneck] | None = None
    shortfall: list[Shortfall] | None = Field(
        None,
        description="The least demand that must go unmet with every bound kept; null if none would help.",
    )
    conflict: list[ConflictingLever] | None = Field(None, description="Levers that cannot all hold.")
    repair: dict[str, float | None] | None = Field(None, description="The least change that gives a plan.")
    repair_steps: list[RepairStep] | None = None
    workload: Workload | None = None
    model: Model | None = None
    warnings: list[str] = Field([])
    stats: Stats

    @property
    def criterion(self) -> str:
        return self.maximize or self.minimize or ""


class Movement(Output):
    """The later plan minus the earlier, summed over classes or products, in the periods that they share."""

    periods: list[str]
    hired: list[float]
    fired: list[float]
    workers: list[float]
    idle: list[float]
    overtime: list[float]
    produced: list[float]
    subcontracted: list[float]
    inventory: list[float]
    backlog: list[float]
    lost: list[float]
    cost: list[float]


class Alternative(Output):
    label: str
    status: Status
    criteria: dict[str, float] | None = None
    trial: dict[str, Any] | None = Field(None, description="Post this as a trial to get the plan.")
    joined: bool | None = Field(None, description="On a curve: the straight line to the next point is exact.")
    plan: Plan | None = Field(None, description="Of a baseline.")
    note: str | None = None
    share: float | None = Field(None, description="Of a premium: how much more it was allowed to cost.")


class Alternatives(Output):
    method: str
    criteria: list[str]
    points: list[Alternative]
    complete: bool
    reason: str | None = Field(description="Why the set is partial, or why it has only one plan.")
    ideal: dict[str, float] | None = Field(None, description="Each criterion's own best.")
    worst: dict[str, float] | None = Field(None, description="Each criterion's worst in the payoff table.")
    stats: Stats

"""What `mcapp backtest --json` prints. docs/backtests.md describes it."""

from schemas.outputs import Output
from schemas.plan import Plan
from schemas.result import ConflictingLever, RepairStep


class Why(Output):
    """As in a result. A pointer's periods count from the first of the step that had no plan."""

    reason: str | None = None
    conflict: list[ConflictingLever] | None = None
    repair: dict[str, float | None] | None = None
    repair_steps: list[RepairStep] | None = None


class NoPlan(Why):
    period: str


class Realised(Why):
    """One that stopped has no totals, and its costs, hires and layoffs are those until then."""

    total_cost: float | None = None
    revenue: float | None = None
    profit: float | None = None
    fill_rate: float | None = None
    costs: dict[str, float]
    hired: float
    fired: float
    outside_limits: int
    stopped_at: str | None = None
    first_miss: NoPlan | None = None  # the first step that went on only by giving way
    plan: Plan | None = None


class BacktestReport(Output):
    periods: list[str]
    horizon: int
    forecaster: str
    unseen: bool
    plans: dict[str, Realised]
    warnings: list[str]

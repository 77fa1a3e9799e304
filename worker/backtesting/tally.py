"""How one way of planning fared."""

from collections.abc import Iterator
from dataclasses import dataclass

from schemas.backtests import NoPlan, Realised
from schemas.wording import listed, number
from worker.backtesting.record import Record
from worker.backtesting.steps import Planned
from worker.planning.costing import criteria_of
from worker.planning.reporting import plan_of
from worker.planning.tables import Floats


@dataclass
class Tally:
    record: Record
    outside_limits: int = 0
    unproven: int = 0
    level_set_at: int = 0
    stop: NoPlan | None = None
    first_miss: NoPlan | None = None

    def take_whole(self, found: Planned) -> None:
        self.record.take_whole(found.decisions)
        self.unproven += not found.proven

    def carry_out(self, found: Planned, expected: Floats) -> None:
        self.record.carry_out(found.decisions, expected)
        self.outside_limits += found.outside_limits
        self.unproven += not found.proven

    def realised(self) -> Realised:
        record, by_period, stockouts = self.record, self.record.costs, self.record.stockout_costs
        costs = {kind: float(amounts[: record.count].sum()) for kind, amounts in by_period.items()}
        so_far = Realised(
            costs=costs | ({"stockouts": stockouts} if stockouts else {}),
            hired=float(record.done.hired.sum()),
            fired=float(record.done.fired.sum()),
            outside_limits=self.outside_limits,
            first_miss=self.first_miss,
        )
        if self.stop:
            why = {name: value for name, value in self.stop if name != "period"}
            return so_far.model_copy(update={"stopped_at": self.stop.period, **why})
        criteria = criteria_of(record.factory, record.done, by_period)
        totals = {
            "total_cost": criteria["total_cost"] + stockouts,
            "revenue": criteria.get("revenue"),
            "profit": criteria["profit"] - stockouts if record.factory.sells else None,
            "fill_rate": record.fill_rate,
            "plan": plan_of(record.factory, record.done, by_period),
        }
        return so_far.model_copy(update=totals)

    def warnings(self) -> Iterator[str]:
        if self.unproven:
            yield f"{self.unproven} of its plans were not proven the best; see options.time_limit."
        if names := self.record.lost_for_nothing:
            yield (
                f"it lost sales of {listed([repr(each) for each in names])} at no cost. "
                "Give a backlog_cost, lost_sale_cost, stockout_cost or price."
            )
        if (owed := float(self.record.done.backlog[:, -1].sum())) > 1e-6:
            yield f"it ends with a backlog of {number(owed)}, and making that is not in its cost."

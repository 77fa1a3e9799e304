"""What a plan is judged by."""

from dataclasses import dataclass
from typing import Literal, get_args

from schemas.terms import Unit

Minimized = Literal[
    "total_cost",
    "workforce_cost",
    "inventory_cost",
    "idle_workers",
    "overtime_cost",
    "subcontract_cost",
    "shortage_cost",
    "production_cost",
    "workforce_change",
    "risk_cost",
    "expected_shortage",
]
Maximized = Literal["profit", "revenue"]
Criterion = Literal[Minimized, Maximized]
CRITERIA: tuple[Criterion, ...] = get_args(Criterion)
# Only a scenario with prices has the first two, and only one with forecast error the others.
OF_SELLING: tuple[Criterion, ...] = get_args(Maximized)
OF_RISK: tuple[Criterion, ...] = ("risk_cost", "expected_shortage")


def sign_of(criterion: str) -> int:
    """The factor that makes less of a scenario's criterion the better."""
    return -1 if criterion in OF_SELLING else 1


@dataclass(frozen=True)
class Measure:
    label: str
    unit: Unit
    help: str

    @property
    def noun(self) -> str:
        return self.label.lower()

    def amount(self, figure: str) -> str:
        """Such as: 257 in overtime cost."""
        joint = {"workers": "", "units": "units of "}.get(self.unit, "in ")
        return f"{figure} {joint}{self.noun}"


MEASURES: dict[str, Measure] = {
    "profit": Measure("Profit", "money", "revenue and the value of ending stock, less total cost"),
    "revenue": Measure("Revenue", "money", "the price of all that is sold"),
    "total_cost": Measure("Total cost", "money", "all costs together"),
    "workforce_cost": Measure("Workforce cost", "money", "wages, hiring, layoffs and moves"),
    "inventory_cost": Measure("Inventory cost", "money", "holding stock"),
    "overtime_cost": Measure("Overtime cost", "money", "pay for overtime"),
    "subcontract_cost": Measure("Subcontract cost", "money", "buying in"),
    "shortage_cost": Measure("Shortage cost", "money", "late and lost sales"),
    "production_cost": Measure("Production cost", "money", "materials, setups and extra capacity"),
    "risk_cost": Measure("Risk cost", "money", "what a wrong forecast is expected to cost"),
    "expected_shortage": Measure("Expected shortage", "units", "late, lost, or short by surprise"),
    "idle_workers": Measure("Idle workers", "workers", "workers, summed over periods"),
    "workforce_change": Measure("Hires and layoffs", "workers", "workers hired or let go"),
}
MONEY_CRITERIA = tuple(name for name in CRITERIA if name.endswith("_cost") and name != "total_cost")

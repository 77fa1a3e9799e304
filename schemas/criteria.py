"""What a plan is judged by."""

from dataclasses import dataclass
from typing import Literal, get_args

from schemas.terms import Unit

Criterion = Literal[
    "total_cost",
    "workforce_cost",
    "inventory_cost",
    "idle_workers",
    "overtime_cost",
    "subcontract_cost",
    "shortage_cost",
    "production_cost",
    "workforce_change",
]
CRITERIA: tuple[Criterion, ...] = get_args(Criterion)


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
        return f"{figure} {self.noun}" if self.unit == "workers" else f"{figure} in {self.noun}"


MEASURES: dict[str, Measure] = {
    "total_cost": Measure("Total cost", "money", "all costs together"),
    "workforce_cost": Measure("Workforce cost", "money", "wages, hiring and layoffs"),
    "inventory_cost": Measure("Inventory cost", "money", "holding stock"),
    "overtime_cost": Measure("Overtime cost", "money", "pay for overtime"),
    "subcontract_cost": Measure("Subcontract cost", "money", "buying in"),
    "shortage_cost": Measure("Shortage cost", "money", "late and lost sales"),
    "production_cost": Measure("Production cost", "money", "materials for what is made"),
    "idle_workers": Measure("Idle workers", "workers", "workers, summed over periods"),
    "workforce_change": Measure("Hires and layoffs", "workers", "workers hired or let go"),
}
MONEY_CRITERIA = tuple(name for name in CRITERIA if name.endswith("_cost") and name != "total_cost")

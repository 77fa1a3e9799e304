"""A small plant to type over."""

from datetime import date
from typing import Any

from schemas.errors import BadInput, describe, fault
from schemas.periods import EXAMPLES, first_day, label_of, moved
from service.files.scenarios.writing import scenario_workbook

_SEASON = (80, 85, 100, 105, 110, 120, 125, 120, 105, 95, 80, 75)


def month_after(day: date) -> str:
    return moved(label_of(day, "month"), "month", 1)


def template_workbook(start: str, periods: int) -> bytes:
    bucket = next((each for each in EXAMPLES if first_day(start, each)), None)
    if bucket is None:
        expected = ", ".join(EXAMPLES.values())
        raise BadInput([fault((), f"expected a start such as {expected}, got {describe(start)}")])
    season = [_SEASON[each % len(_SEASON)] for each in range(periods)]
    products: list[dict[str, Any]] = [
        {"name": name, "demand": [size * each for each in season], "labor_per_unit": work}
        | {"initial_inventory": 20 * size, "holding_cost": cost / 50, "unit_cost": cost}
        for name, size, work, cost in (("Example A", 10, 2, 100), ("Example B", 20, 0.5, 40))
    ]
    workers = {"name": "Workers", "initial": 18, "wage": 3000, "productivity": 160}
    workforce = {"classes": [workers], "hire_cost": 2000, "fire_cost": 3000, "overtime_fraction": 0.2}
    machine = {"name": "Example machine", "capacity": 900, "usage": {"Example A": 0.5, "Example B": 0.1}}
    plant = {"name": "My plant", "start": start, "bucket": bucket, "products": products}
    return scenario_workbook(
        plant | {"workforce": workforce, "resources": [machine], "rules": {"whole_workers": True}}
    )

"""What planners call a scenario's fields in workbooks of their own, besides the catalogue's labels."""

import re
from functools import cache

from schemas import catalogue
from schemas.catalogue import ScenarioField
from service.files.importing.table import Cell, unaccented
from service.files.scenarios.layout import kind_of

WORKING_DAYS = ("working day", "work day", "workday", "day worked", "production day", "day")
_PRODUCT, _CLASS, _RESOURCE = "/products/*/", "/workforce/classes/*/", "/resources/*/"
_SYNONYMS = {
    _PRODUCT + "name": "product, family, product family, product group, item, sku, article, part, model",
    _PRODUCT + "demand": "forecast, sale, sale forecast, order, volume, quantity, qty, requirement",
    _PRODUCT + "labor_per_unit": "labor, labor hour, man hour, hour, work content, standard hour, labor time",
    _PRODUCT
    + "initial_inventory": "stock, inventory, on hand, stock on hand, opening inventory, current stock",
    _PRODUCT + "initial_backlog": "backlog, backorder, back order, past due",
    _PRODUCT + "holding_cost": "carrying cost, storage cost, inventory cost, stock cost, holding",
    _PRODUCT + "unit_cost": "cost, material, material cost, variable cost, production cost, standard cost",
    _PRODUCT + "subcontract_cost": "subcontracting cost, outsourcing cost, buy in cost, purchase price",
    _PRODUCT + "backlog_cost": "backorder cost, late cost, late penalty",
    _PRODUCT + "inventory_min": "safety stock, min stock, min inventory, buffer stock, buffer",
    _PRODUCT + "inventory_max": "max stock, max inventory, storage limit",
    _PRODUCT + "ending_inventory_min": "closing stock, ending stock, ending inventory, target closing stock",
    _PRODUCT + "price": "selling price, sale price, unit price, list price",
    _CLASS + "name": "class, worker class, grade, crew, team, role, labor type, skill",
    _CLASS
    + "initial": "headcount, worker, employee, staff, people, fte, workforce, opening worker, operator",
    _CLASS + "wage": "salary, pay, monthly wage, monthly pay, cost per worker, labor cost, wage per worker",
    _CLASS + "productivity": "hour per worker, regular hour, working hour, output per worker",
    _CLASS + "attrition": "turnover, staff turnover, quit rate, attrition rate",
    _RESOURCE + "name": "resource, machine, line, work center, equipment, asset",
    _RESOURCE + "capacity": "available hour, hour available, hour, machine hour, machine capacity",
    "/workforce/hire_cost": "hiring cost, cost to hire, recruitment cost, hire cost",
    "/workforce/fire_cost": "firing cost, layoff cost, redundancy cost, severance, cost to fire",
    "/workforce/overtime_fraction": "max overtime, overtime limit, overtime cap",
    "/workforce/overtime_premium": "overtime rate, overtime multiplier, overtime factor",
    "/limits/hire": "max hire, hiring limit",
    "/limits/fire": "max layoff, layoff limit",
    "/limits/workforce_max": "max headcount, max worker, max workforce",
    "/limits/workforce_min": "min headcount, min worker, min workforce",
    "/name": "plant, site, plant name",
}
_SPELLINGS = {"labour": "labor", "centre": "center", "hr": "hour", "h": "hour", "families": "family"}
_SPELLINGS |= {
    "minimum": "min",
    "maximum": "max",
    "initial": "opening",
    "starting": "opening",
    "classe": "class",
}
_FILLERS = re.compile(
    r"\(.*?\)|\[.*?\]|(\bper\b|/) ?(unit|month|week|period|quarter|piece|pc)\b|\b(a|an|the|of|name)\b"
)


def words(cell: Cell) -> str:
    """In the singular and one spelling, without units and small words."""
    found = re.findall(r"[^\W_]+", _FILLERS.sub(" ", unaccented(cell)[:200]))
    singular = (
        each.removesuffix("s") if len(each) > 2 and not each.endswith("ss") else each for each in found
    )
    return " ".join(
        _SPELLINGS.get(whole) or _SPELLINGS.get(each, each)
        for whole, each in zip(found, singular, strict=True)
    )


@cache
def _fields_by_words() -> dict[str, list[ScenarioField]]:
    found: dict[str, list[ScenarioField]] = {}
    for field in catalogue.fields().values():
        kind = kind_of(field)
        spellings = [kind.noun] if field is kind.naming else [field.label, field.name]
        for each in dict.fromkeys(map(words, [*spellings, *_SYNONYMS.get(field.path, "").split(", ")])):
            if each and field.kind not in ("list", "section"):
                found.setdefault(each, []).append(field)
    return found


def fields_called(cell: Cell) -> list[ScenarioField]:
    """Only a whole heading counts: 'Demand last year' is no demand."""
    return _fields_by_words().get(words(cell), [])

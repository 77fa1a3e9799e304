"""A plan. Every list of numbers in it has one value for each period."""

from schemas.outputs import Output
from schemas.terms import term


class ClassPlan(Output):
    name: str
    workers: list[float] = term(..., "Workers", "workers", "Employed in the period", level=True)
    fired: list[float] = term(..., "Let go", "workers", "Laid off as the period begins")
    idle: list[float] = term(..., "Idle", "workers", "Employed, but without work")
    overtime: list[float] = term(..., "Overtime work", "units of work", "Done outside regular time")


class ProductPlan(Output):
    name: str
    produced: list[float] = term(..., "Made", "units", "Made in-house")
    subcontracted: list[float] = term(..., "Bought in", "units", "Bought from others")
    inventory: list[float] = term(..., "Stock", "units", "At the close of the period", level=True)
    backlog: list[float] = term(..., "Backlog", "units", "Still owed at the close of the period", level=True)
    lost: list[float] = term(..., "Lost sales", "units", "Demand that is never met")


class Costs(Output):
    """The kinds add up to total_cost. A tier's extra cost counts in its activity's kind."""

    payroll: list[float] = term(..., "Wages", "money", "Pay for regular time")
    hiring: list[float] = term(..., "Hiring", "money", "Taking people on")
    firing: list[float] = term(..., "Layoffs", "money", "Letting people go")
    overtime: list[float] = term(..., "Overtime", "money", "Pay for overtime")
    inventory: list[float] = term(..., "Holding stock", "money", "On closing stock")
    subcontract: list[float] = term(..., "Buying in", "money", "What is bought from others")
    backlog: list[float] = term(..., "Late delivery", "money", "On backlog")
    lost_sales: list[float] = term(..., "Lost sales", "money", "On demand that is never met")
    production: list[float] = term(..., "Materials", "money", "The unit cost of what is made")


class Plan(Output):
    hired: list[float] = term(..., "Hired", "workers", "Taken on as the period begins")
    classes: list[ClassPlan]
    products: list[ProductPlan]
    costs: Costs

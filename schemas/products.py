"""What a scenario says of the things that are made, and of the machines that make them."""

from typing import Annotated

from schemas.inputs import Input
from schemas.terms import Lever, term
from schemas.values import Amount, Demand, Name, NullsLeftOut, PerPeriod


class Product(Input):
    """A product family. Subcontracting, backlog and lost sales are open only where they have a cost."""

    name: Name = term(..., "Name", "", "A product family")
    demand: Demand = term(..., "Demand", "units", "A list, whose length is the horizon")
    labor_per_unit: Amount = term(
        1.0, "Work per unit", "units of work per unit", "Measured as productivity is; may be 0"
    )
    initial_inventory: Amount = term(0.0, "Opening stock", "units", "In stock before the first period")
    initial_backlog: Amount = term(
        0.0, "Opening backlog", "units", "Owed to customers before the first period", rare=True
    )
    holding_cost: PerPeriod = term(0.0, "Holding cost", "money per unit", "On each period's closing stock")
    unit_cost: PerPeriod = term(0.0, "Unit cost", "money per unit", "Materials for what is made in-house")
    subcontract_cost: PerPeriod | None = term(
        None, "Cost to buy in", "money per unit", "Buying in is open only in periods that have this cost"
    )
    backlog_cost: PerPeriod | None = term(
        None, "Cost of being late", "money per unit", "Demand may wait only in periods that have this cost"
    )
    lost_sale_cost: PerPeriod | None = term(
        None, "Cost of a lost sale", "money per unit", "Sales may be lost only in periods that have this cost"
    )
    subcontract_max: PerPeriod | None = term(
        None,
        "Most bought in",
        "units",
        "What suppliers can deliver",
        lever=Lever(1, "limit on buying in {}", "One more unit of {} bought in", "more units"),
        rare=True,
    )
    inventory_min: PerPeriod | None = term(
        None,
        "Least stock",
        "units",
        "Closing stock is at least this",
        lever=Lever(-1, "minimum stock of {}", "One unit less of {} required in stock", "fewer units"),
    )
    inventory_max: PerPeriod | None = term(
        None,
        "Most stock",
        "units",
        "Closing stock is at most this",
        lever=Lever(1, "stock limit for {}", "One more unit of {} allowed in stock", "more units"),
    )
    ending_inventory_min: Amount | None = term(
        None,
        "Least stock at the end",
        "units",
        "What must be left when the horizon ends",
        lever=Lever(
            -1, "minimum ending stock of {}", "One unit less of {} required at the end", "fewer units"
        ),
    )
    ending_inventory_max: Amount | None = term(
        None,
        "Most stock at the end",
        "units",
        "What may be left when the horizon ends",
        lever=Lever(1, "ending stock limit for {}", "One more unit of {} allowed at the end", "more units"),
        rare=True,
    )


class Resource(Input):
    """A machine or line."""

    name: Name = term(..., "Name", "", "A machine or line")
    capacity: PerPeriod = term(
        ...,
        "Capacity",
        "units",
        "In any measure, such as hours. A period without one is unlimited",
        lever=Lever(1, "capacity of {}", "One more unit of capacity on {}", "more units of capacity"),
    )
    usage: Annotated[dict[str, Amount], NullsLeftOut] = term(
        ..., "Use per unit made", "units per unit", "By product", names="product"
    )

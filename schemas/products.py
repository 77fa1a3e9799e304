"""What a scenario says of the things that are made, stocked and sold."""

from schemas.inputs import Input
from schemas.routes import MAX_ROUTES_OF_A_PRODUCT, Route
from schemas.terms import Lever, term
from schemas.values import (
    Amount,
    Confidence,
    Demand,
    Name,
    Numbers,
    Periods,
    PerPeriod,
    Work,
)


class Product(Input):
    """A product family. Subcontracting, backlog and lost sales are open only where they have a cost."""

    name: Name = term(..., "Name", "", "A product family")
    demand: Demand | None = term(
        None,
        "Demand",
        "units",
        "A list, whose length is the horizon. A component needs none",
        otherwise="zeros",
    )
    labor_per_unit: Work = term(
        1.0,
        "Work per unit",
        "units of work per unit",
        "Measured as productivity is; may be 0. With several departments, an object by department",
        names="department",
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
    ending_backlog_max: Amount | None = term(
        None,
        "Most backlog at the end",
        "units",
        "What may still be owed, if the last period has a cost of being late",
        lever=Lever(
            1, "ending backlog limit for {}", "One more unit of {} still owed at the end", "more units"
        ),
        otherwise="0",
        rare=True,
    )
    price: PerPeriod | None = term(
        None, "Price", "money per unit", "Earned on each unit of that period's demand that is not lost"
    )
    sales_min: PerPeriod | None = term(
        None,
        "Least sold",
        "units",
        "Makes demand the most that the market takes: only this much must be sold",
        lever=Lever(-1, "minimum sale of {}", "One unit less of {} required to be sold", "fewer units"),
        otherwise="all of demand",
        rare=True,
    )
    ending_value: Amount = term(
        0.0, "Value of ending stock", "money per unit", "What stock is worth when the horizon ends", rare=True
    )
    receipts: PerPeriod = term(
        0.0,
        "Receipts",
        "units",
        "Already ordered or under way: arrives in that period, at no cost",
        rare=True,
    )
    production_min: PerPeriod | None = term(
        None,
        "Least made",
        "units",
        "The same figure as the most made pins production",
        lever=Lever(-1, "minimum production of {}", "One unit less of {} required to be made", "fewer units"),
        rare=True,
    )
    production_max: PerPeriod | None = term(
        None,
        "Most made",
        "units",
        "With routes, what arrives by all of them",
        lever=Lever(1, "production limit for {}", "One more unit of {} allowed to be made", "more units"),
        rare=True,
    )
    inventory_cover: PerPeriod | None = term(
        None,
        "Stock cover",
        "periods",
        "Stock less backlog is at least this many periods of the demand that follows",
        lever=Lever(-1, "stock cover for {}", "A tenth of a period less cover for {}", "periods less", 0.1),
        rare=True,
    )
    demand_after: Numbers | None = term(
        None,
        "Demand after the horizon",
        "units",
        "A list, for stock cover. The last known demand repeats",
        rare=True,
    )
    shelf_life: Periods | None = term(
        None,
        "Shelf life",
        "periods",
        "Closing stock arrived within this many periods. Stock may be scrapped at no cost",
        rare=True,
    )
    forecast_error: PerPeriod | None = term(
        None,
        "Forecast error",
        "share",
        "The standard deviation of a period's demand, as a share of it",
        otherwise="the scenario's",
        rare=True,
    )
    demand_sd: PerPeriod | None = term(
        None, "Deviation of demand", "units", "The same in units; wins over a forecast error", rare=True
    )
    stockout_cost: PerPeriod | None = term(
        None,
        "Cost of a stockout",
        "money per unit",
        "For each unit short by surprise",
        otherwise="the cost of being late, or else of a lost sale and its margin",
        rare=True,
    )
    service_level: Confidence | None = term(
        None,
        "Service level",
        "share",
        "From 0.5 to below 1: the chance that stock covers a period's forecast error",
        lever=Lever(-1, "service level for {}", "One point less of service for {}", "less", 0.01),
        rare=True,
    )
    routes: list[Route] | None = term(
        None,
        "Routes",
        "",
        "The ways to get it, instead of its own work per unit, unit cost and use of resources",
        rare=True,
        max_length=MAX_ROUTES_OF_A_PRODUCT,
    )

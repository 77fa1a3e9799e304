"""What a scenario says of the ways to get a product, and of the resources that they use."""

from typing import Annotated

from schemas.inputs import Input
from schemas.terms import Lever, term
from schemas.values import (
    Amount,
    Divisor,
    Name,
    NullsLeftOut,
    Periods,
    PerPeriod,
    Work,
)

MAX_ROUTES_OF_A_PRODUCT = 500
Amounts = Annotated[dict[str, Amount], NullsLeftOut]
AmountsByPeriod = Annotated[dict[str, PerPeriod], NullsLeftOut]


class Route(Input):
    """One way to get a product. All that it costs and uses falls in the period in which a unit is started."""

    name: Name = term(..., "Name", "", "A line, a supplier, an assembly or a lane from another site")
    unit_cost: PerPeriod = term(0.0, "Unit cost", "money per unit", "For each unit started")
    labor: Work = term(
        0.0,
        "Work per unit",
        "units of work per unit",
        "With departments, an object by department",
        names="department",
    )
    usage: AmountsByPeriod = term({}, "Use per unit", "units per unit", "By resource", names="resource")
    inputs: Amounts = term(
        {},
        "Inputs",
        "units per unit",
        "Taken from stock, by product. A yield of 80% is an input of 1.25",
        names="product",
    )
    lead_time: Periods = term(
        0,
        "Lead time",
        "periods",
        "From start to arrival. Nothing is started that would arrive after the horizon",
    )
    min: PerPeriod | None = term(
        None,
        "Least started",
        "units",
        "Waived where nothing may start",
        lever=Lever(-1, "minimum on {}", "One unit less required on {}", "fewer units"),
        rare=True,
    )
    max: PerPeriod | None = term(
        None,
        "Most started",
        "units",
        "What the route can take",
        lever=Lever(1, "limit on {}", "One more unit allowed on {}", "more units"),
    )
    setup_cost: PerPeriod | None = term(
        None, "Cost of a setup", "money", "Paid in each period in which anything is started", rare=True
    )
    setup_usage: AmountsByPeriod = term(
        {},
        "Use per setup",
        "units",
        "By resource, in each period in which anything is started",
        names="resource",
        rare=True,
    )
    min_lot: PerPeriod | None = term(
        None,
        "Smallest lot",
        "units",
        "What is started is 0 or at least this",
        lever=Lever(-1, "smallest lot on {}", "A lot smaller by one unit on {}", "fewer units"),
        rare=True,
    )
    lot_multiple: Divisor | None = term(
        None,
        "Lot multiple",
        "units",
        "What is started is a whole multiple of this; 1 gives whole units",
        rare=True,
    )

    @property
    def has_setups(self) -> bool:
        return bool(self.setup_cost or self.setup_usage or self.min_lot)


class Resource(Input):
    """A machine, a line or a warehouse."""

    name: Name = term(..., "Name", "", "A machine, a line or a warehouse")
    capacity: PerPeriod = term(
        ...,
        "Capacity",
        "units",
        "In any measure, such as hours. A period without one is unlimited",
        lever=Lever(1, "capacity of {}", "One more unit of capacity on {}", "more units of capacity"),
    )
    usage: Amounts = term({}, "Use per unit made", "units per unit", "By product", names="product")
    stock_usage: Amounts = term(
        {},
        "Use per unit in stock",
        "units per unit",
        "By product, on closing stock",
        names="product",
        rare=True,
    )
    extra_cost: PerPeriod | None = term(
        None,
        "Cost of extra capacity",
        "money per unit",
        "Capacity may be passed only in periods that have this cost: a weekend shift, rented space",
        rare=True,
    )
    extra_capacity: PerPeriod | None = term(
        None,
        "Most extra capacity",
        "units",
        "How far capacity may be passed",
        lever=Lever(
            1, "extra capacity of {}", "One more unit of extra capacity on {}", "more units of capacity"
        ),
        otherwise="unlimited",
        rare=True,
    )

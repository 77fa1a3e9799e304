"""How large a scenario's model is. A small body can stand for one that no worker could hold."""

from collections.abc import Iterator

from schemas.errors import Fault, fault
from schemas.products import Product
from schemas.routes import Route
from schemas.scenario import Scenario

MAX_QUANTITIES = 7_000_000  # variables and constraints
MAX_LINKS = 20_000_000  # entries of the matrix that come from usages, inputs and shelf lives
MAX_SUMMED = 200_000  # tiers and squares without a product, times periods
# A curve is followed by about this many straight pieces.
_PIECES = 20
# Each of these adds a variable or a constraint to every period.
_OF_A_PRODUCT = {"subcontract_cost", "backlog_cost", "lost_sale_cost", "sales_min", "inventory_cover"}
_OF_A_PRODUCT |= {"shelf_life", "service_level"}


def quantities_by_section(scenario: Scenario) -> dict[str, int]:
    """About how many variables and constraints each section adds."""
    force, everywhere = scenario.workforce, bool(scenario.forecast_error)
    in_a_period = {
        "products": sum(_of_product(each, everywhere) for each in scenario.products),
        "workforce": 10 * len(force.classes) + len(force.moves) if force else 0,
        "resources": len(scenario.resources),
        "tiers": 2 * len(scenario.tiers),
        "squares": _PIECES * sum(1 + bool(each.target) for each in scenario.squares),
    }
    periods = len(scenario.periods)
    return {section: count * periods for section, count in in_a_period.items()}


def size_faults(scenario: Scenario) -> Iterator[Fault]:
    periods, sizes = len(scenario.periods), quantities_by_section(scenario)
    summed = {
        "tiers": sum(each.product is None for each in scenario.tiers),
        "squares": sum(each.product is None for each in scenario.squares),
    }
    links = sum(len(each.usage) + len(each.stock_usage) for each in scenario.resources)
    for product in scenario.products:
        links += 2 * min(product.shelf_life or 0, periods)
        links += sum(len(r.inputs) + len(r.usage) + len(r.setup_usage) for r in product.routes or ())
    for parts, what, factor, most in (
        (summed, "periods of tiers and squares without a product", periods, MAX_SUMMED),
        (sizes, "variables and constraints", 1, MAX_QUANTITIES),
        ({"products": links}, "periods of usages, inputs and shelf lives", periods, MAX_LINKS),
    ):
        if (count := factor * sum(parts.values())) > most:
            section = max(parts, key=parts.__getitem__)
            too_large = f"the model would be too large, with {count:,} {what}; expected at most {most:,}"
            yield fault([section], f"{too_large}. Use fewer {section} or fewer periods")
            return


def _of_product(product: Product, error_everywhere: bool) -> int:
    uncertain = product.demand and (error_everywhere or product.forecast_error or product.demand_sd)
    options = sum(getattr(product, name) is not None for name in product.model_fields_set & _OF_A_PRODUCT)
    return 4 + options + _PIECES * bool(uncertain) + sum(map(_of_route, product.routes or ()))


def _of_route(route: Route) -> int:
    return 1 + 5 * route.has_setups + 2 * bool(route.lot_multiple)

"""Which queue a job goes to."""

from schemas.linear import LinearProblem
from schemas.reading import AnyProblem
from schemas.scenario import Scenario
from store.connection import Lane

# In families and routes times periods, or in variables.
_LARGEST_QUICK_TRIAL = 10_000
_LARGEST_SMALL_JOB = 1_000


def searches(problem: AnyProblem) -> bool:
    """Whether some of its variables are whole numbers."""
    if isinstance(problem, LinearProblem):
        return any(each.whole for each in problem.variables.values())
    return problem.rules.whole_workers or has_lots(problem)


def has_lots(scenario: Scenario) -> bool:
    routes = (route for product in scenario.products for route in product.routes or ())
    return any(each.has_setups or each.lot_multiple for each in routes)


def lane_for(problem: AnyProblem, *, trial: bool = False) -> Lane:
    if isinstance(problem, LinearProblem):
        size = len(problem.variables)
    else:
        routes = [route for product in problem.products for route in product.routes or ()]
        size = (len(problem.products) + len(routes)) * len(problem.periods)
    if trial and size <= _LARGEST_QUICK_TRIAL:
        return "trials"
    return "small" if size <= _LARGEST_SMALL_JOB and not searches(problem) else "large"

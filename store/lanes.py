"""Which queue a job goes to."""

from schemas.linear import LinearProblem
from schemas.reading import AnyProblem
from store.connection import Lane

# In families and routes times periods, or in variables.
_LARGEST_QUICK_TRIAL = 10_000
_LARGEST_SMALL_JOB = 1_000


def lane_for(problem: AnyProblem, *, trial: bool = False) -> Lane:
    if isinstance(problem, LinearProblem):
        size, searches = len(problem.variables), any(each.whole for each in problem.variables.values())
    else:
        routes = [route for product in problem.products for route in product.routes or ()]
        size = (len(problem.products) + len(routes)) * len(problem.periods)
        searches = problem.rules.whole_workers or any(each.has_setups or each.lot_multiple for each in routes)
    if trial and size <= _LARGEST_QUICK_TRIAL:
        return "trials"
    return "small" if size <= _LARGEST_SMALL_JOB and not searches else "large"

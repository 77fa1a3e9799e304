"""Which queue a job goes to."""

from schemas.linear import LinearProblem
from schemas.reading import AnyProblem
from store.connection import Lane

# In families times periods, or in variables.
_LARGEST_QUICK_TRIAL = 10_000
_LARGEST_SMALL_JOB = 1_000


def lane_for(problem: AnyProblem, *, trial: bool = False) -> Lane:
    if isinstance(problem, LinearProblem):
        size, searches = len(problem.variables), False
    else:
        size = len(problem.products) * len(problem.products[0].demand)
        searches = problem.rules.whole_workers
    if trial and size <= _LARGEST_QUICK_TRIAL:
        return "trials"
    return "small" if size <= _LARGEST_SMALL_JOB and not searches else "large"

"""Which simplex suits a program."""

from worker.lp.program import Program
from worker.lp.simplex import Simplex, Starter

# Measured: with fewer local rows than this, GLOP is through the whole program as soon.
FEWEST_LOCAL_ROWS = 2_000


def is_large(program: Program) -> bool:
    return len(program.local) >= FEWEST_LOCAL_ROWS


def simplex_for(program: Program, starter: Starter | None = None) -> Simplex:
    if not is_large(program):
        return Simplex(program, starter)
    from worker.lp.reduced import ReducedSimplex  # SciPy takes longer to import than a small plant to solve

    return ReducedSimplex(program, starter)

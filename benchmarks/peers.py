"""One contestant in a process of its own: reads a plant's path on each line, and answers with a timing."""

import json
import math
import resource
import sys
import time
import warnings
from functools import partial
from pathlib import Path

import numpy as np

from benchmarks.ordinary import Pulp, Pyomo, write_model

_NO_PLAN = {"optimum": math.inf, "gap": math.inf}


def mcapp(path: Path, **options):
    from schemas.reading import parse_scenario
    from worker.solving import solve

    document = json.loads(path.read_text())
    scenario = parse_scenario(
        document | {"options": document.get("options", {}) | {"prices": False} | options}
    )

    def run():
        result = solve(scenario)
        if result.criteria is None:
            return _NO_PLAN
        gap = math.inf if result.gap is None else result.gap
        return {"optimum": result.criteria["total_cost"], "gap": gap, "model": dict(result.model)}

    return run


def with_defaults(path: Path):
    """Layoffs by seniority, and prices. Its optimum is therefore not the others'."""
    from schemas.reading import parse_scenario
    from worker.solving import solve

    scenario = parse_scenario(json.loads(path.read_text()) | {"rules": {}})

    def run():
        result = solve(scenario)
        done = result.status == "optimal" and not result.warnings
        return {"optimum": math.inf, "gap": math.inf, "done": done, "prices": len(result.prices or ())}

    return run


def with_pulp(path: Path, solver: str):
    import pulp

    plant = json.loads(path.read_text())
    if "routes" in plant["products"][0]:
        return partial(_solve_factory, plant)

    def run():
        library = Pulp()
        write_model(plant, library)
        library.problem.solve(pulp.getSolver(solver, msg=False))
        return {"optimum": library.problem.objective.value()}

    return run


def _solve_factory(plant: dict) -> dict:
    import pulp

    from benchmarks.ordinary_factory import Factory

    problem, limit = Factory(plant).problem, plant.get("options", {}).get("time_limit")
    problem.solve(pulp.HiGHS(msg=False, gapRel=0, timeLimit=limit))
    if problem.sol_status not in (pulp.LpSolutionOptimal, pulp.LpSolutionIntegerFeasible):
        return _NO_PLAN
    gap = problem.solverModel.getInfo().mip_gap if problem.isMIP() else 0
    return {"optimum": problem.objective.value(), "gap": gap}


def with_pyomo(path: Path):
    from pyomo.environ import SolverFactory

    plant = json.loads(path.read_text())

    def run():
        library = Pyomo()
        write_model(plant, library)
        SolverFactory("appsi_highs").solve(library.model)
        return {"optimum": library.model.cost()}

    return run


def bare_highs(path: Path):
    import highspy

    a = dict(np.load(path.with_suffix(".npz")))
    starts = np.searchsorted(a["rows"], np.arange(len(a["row_lower"]))).astype(np.int32)
    sizes = (len(a["costs"]), len(starts), len(a["weights"]), 2, 1, 0.0)  # 2: by row, 1: minimize
    bounds = [a[name] for name in ("costs", "lower", "upper", "row_lower", "row_upper")]
    matrix = (starts, a["columns"].astype(np.int32), a["weights"], a["whole"].astype(np.int32))

    def run():
        highs = highspy.Highs()
        highs.silent()
        highs.setOptionValue("mip_rel_gap", 0.0)
        highs.passModel(*sizes, *bounds, *matrix)
        highs.run()
        return {"optimum": highs.getObjectiveValue()}

    return run


def bare_glop(path: Path):
    from ortools.linear_solver.python import model_builder_helper as glop
    from scipy.sparse import csr_matrix

    a = dict(np.load(path.with_suffix(".npz")))
    matrix = csr_matrix((a["weights"], (a["rows"], a["columns"])))

    def run():
        model, solver = glop.ModelBuilderHelper(), glop.ModelSolverHelper("glop")
        model.fill_model_from_sparse_data(
            a["lower"], a["upper"], a["costs"], a["row_lower"], a["row_upper"], matrix
        )
        solver.set_solver_specific_parameters("use_dual_simplex: true, use_preprocessing: false")
        solver.solve(model)
        return {"optimum": solver.objective_value()}

    return run


def write_arrays(path: Path) -> None:
    """The ordinary model as the arrays that the bare solvers start from."""
    library = Pulp()
    write_model(json.loads(path.read_text()), library)
    variables, rows = library.problem.variables(), library.problem.constraints()
    position = {variable.name: index for index, variable in enumerate(variables)}
    terms = [(r, position[each.name], weight) for r, row in enumerate(rows) for each, weight in row.items()]
    bounds = {
        "lower": [each.lowBound for each in variables],
        "upper": [np.inf if each.upBound is None else each.upBound for each in variables],
        "row_lower": [-row.constant if row.sense >= 0 else -np.inf for row in rows],
        "row_upper": [-row.constant if row.sense <= 0 else np.inf for row in rows],
        "costs": [library.problem.objective.get(each, 0) for each in variables],
        "weights": [term[2] for term in terms],
    }
    np.savez(
        path.with_suffix(".npz"),
        rows=[term[0] for term in terms],
        columns=[term[1] for term in terms],
        whole=[each.cat == "Integer" for each in variables],
        **{name: np.array(values, float) for name, values in bounds.items()},
    )


PEERS = {
    "mcapp": mcapp,
    "fundamental": partial(mcapp, model="fundamental"),
    "PuLP + CBC": partial(with_pulp, solver="PULP_CBC_CMD"),
    "PuLP + HiGHS": partial(with_pulp, solver="HiGHS"),
    "Pyomo + HiGHS": with_pyomo,
    "bare HiGHS": bare_highs,
    "bare GLOP": bare_glop,
}


def peak_megabytes() -> float:
    """Linux carries ru_maxrss over from the parent at exec, so there the process's own status is read."""
    if sys.platform == "linux":
        status = dict(line.split(":", 1) for line in Path("/proc/self/status").read_text().splitlines())
        return int(status["VmHWM"].split()[0]) / 1024
    return resource.getrusage(resource.RUSAGE_SELF).ru_maxrss / 1024**2


def serve(name: str) -> None:
    warnings.simplefilter("ignore", DeprecationWarning)
    for line in sys.stdin:
        run = (PEERS | {"defaults": with_defaults})[name](Path(line.strip()))
        started = time.perf_counter()
        answer = run()
        answer |= {"seconds": time.perf_counter() - started, "megabytes": peak_megabytes()}
        print("answer", json.dumps(answer), flush=True)


if __name__ == "__main__":
    serve(sys.argv[1])

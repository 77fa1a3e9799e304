"""The only module that touches OR-Tools: arrays in, arrays out.

It fills MathOpt's protocol buffers and calls the semi-private core module, which takes half the time of
the public object layer. pyproject.toml bounds the version for that reason.
"""

import time
from contextlib import suppress
from dataclasses import dataclass
from enum import Enum, auto
from functools import cached_property
from typing import Any

import numpy as np
from numpy.typing import NDArray
from ortools.math_opt import (
    callback_pb2,
    model_parameters_pb2,
    model_pb2,
    model_update_pb2,
    parameters_pb2,
    result_pb2,
    rpc_pb2,
    solution_pb2,
)
from ortools.math_opt.core.python import solver as core
from ortools.util.python.pybind_solve_interrupter import PySolveInterrupter
from pybind11_abseil.status import StatusNotOk

from worker.lp.isolation import run_isolated
from worker.lp.program import Bounds, Floats, Ids, Program
from worker.lp.wire import put, values_of

Basis = NDArray[np.int8]
BASIC: int = solution_pb2.BASIS_STATUS_BASIC
AT_LOWER: int = solution_pb2.BASIS_STATUS_AT_LOWER_BOUND
AT_UPPER: int = solution_pb2.BASIS_STATUS_AT_UPPER_BOUND
FREE: int = solution_pb2.BASIS_STATUS_FREE

_INITIALIZER = parameters_pb2.SolverInitializerProto()
_NO_CALLBACKS = callback_pb2.CallbackRegistrationProto()
# Measured on lot sizing: cuts only at the root and little strong branching save a third of the time.
_CHEAP_NODES = {
    "int_params": {"separating/maxrounds": 0, "presolving/maxrestarts": 0},
    "real_params": {"branching/relpscost/maxreliable": 1, "branching/relpscost/sbiterquot": 0.1},
    "bool_params": {"conflict/enable": False},
}


class Interrupter(PySolveInterrupter):  # type: ignore[misc]
    pass


class Ending(Enum):
    OPTIMAL = auto()
    INFEASIBLE = auto()
    UNBOUNDED = auto()
    OUT_OF_TIME = auto()
    TROUBLE = auto()


_ENDINGS = {
    result_pb2.TERMINATION_REASON_OPTIMAL: Ending.OPTIMAL,
    result_pb2.TERMINATION_REASON_INFEASIBLE: Ending.INFEASIBLE,
    result_pb2.TERMINATION_REASON_UNBOUNDED: Ending.UNBOUNDED,
    result_pb2.TERMINATION_REASON_FEASIBLE: Ending.OUT_OF_TIME,
    result_pb2.TERMINATION_REASON_NO_SOLUTION_FOUND: Ending.OUT_OF_TIME,
}


@dataclass(frozen=True)
class Reply:
    """A solver's answer, in scaled units. Each vector is unpacked when it is first needed."""

    program: Program
    message: Any

    @property
    def ending(self) -> Ending:
        return _ENDINGS.get(self.message.termination.reason, Ending.TROUBLE)

    @property
    def iterations(self) -> int:
        return int(self.message.solve_stats.simplex_iterations)

    @property
    def seconds(self) -> float:
        return float(self.message.solve_stats.solve_time.ToNanoseconds() / 1e9)

    @property
    def nodes(self) -> int:
        return int(self.message.solve_stats.node_count)

    @property
    def bound(self) -> float:
        return float(self.message.termination.objective_bounds.dual_bound)

    @property
    def has_values(self) -> bool:
        solutions = self.message.solutions
        feasible = solution_pb2.SOLUTION_STATUS_FEASIBLE
        return bool(solutions) and bool(solutions[0].primal_solution.feasibility_status == feasible)

    @property
    def has_basis(self) -> bool:
        return bool(self.message.solutions) and bool(self.message.solutions[0].HasField("basis"))

    @cached_property
    def values(self) -> Floats:
        """Of the columns; rows are left at zero."""
        values, columns = np.zeros(self.program.size), self.program.columns
        values[columns] = values_of(self.message.solutions[0].primal_solution.variable_values, np.float64)[
            : len(columns)
        ]
        return values

    @cached_property
    def duals(self) -> Floats:
        solution = self.message.solutions[0].dual_solution
        return self._joined(solution.reduced_costs, solution.dual_values, np.float64)

    @cached_property
    def basis(self) -> Basis:
        basis = self.message.solutions[0].basis
        return self._joined(basis.variable_status, basis.constraint_status, np.int8)

    @cached_property
    def ray(self) -> Floats:
        """After an infeasible ending, the rows' weights in its proof; otherwise zeros."""
        weights = np.zeros(self.program.size)
        for ray in self.message.dual_rays[:1]:
            weights[self.program.rows] = values_of(ray.dual_values, np.float64)
        return weights

    def _joined(self, of_columns: Any, of_rows: Any, kind: type) -> NDArray[Any]:
        vector: NDArray[Any] = np.empty(self.program.size, kind)
        vector[self.program.columns] = values_of(of_columns, kind)
        vector[self.program.rows] = values_of(of_rows, kind)
        return vector


class Glop:
    """One GLOP instance. It is told only what changed, and goes on from its last basis."""

    def __init__(self, program: Program, costs: Floats, bounds: Bounds) -> None:
        self._program, self._costs, self._bounds = program, costs, bounds
        model = _model(program, costs, bounds)
        self._solver = core.new(parameters_pb2.SOLVER_TYPE_GLOP, model, _INITIALIZER)

    def change(self, costs: Floats, bounds: Bounds) -> None:
        update, program = model_update_pb2.ModelUpdateProto(), self._program
        if costs is not self._costs:
            ids = (costs != self._costs).nonzero()[0]
            _fill(update.objective_updates.linear_coefficients, ids, costs[ids])
        for side, new, old in (
            ("lower_bounds", bounds.lower, self._bounds.lower),
            ("upper_bounds", bounds.upper, self._bounds.upper),
        ):
            changed = (new != old).nonzero()[0]
            if not len(changed):
                continue
            in_rows = program.is_row[changed]
            for part, ids in (
                (update.variable_updates, changed[~in_rows]),
                (update.linear_constraint_updates, changed[in_rows]),
            ):
                if len(ids):
                    _fill(getattr(part, side), ids, new[ids] / program.unit[ids])
        self._costs, self._bounds = costs, bounds
        with suppress(StatusNotOk):  # the next solve reports it
            self._solver.update(update)

    def solve(
        self, settings: dict[str, Any], basis: Basis | None, seconds: float, interrupter: Interrupter
    ) -> Reply:
        parameters = parameters_pb2.SolveParametersProto(glop=settings)
        parameters.glop.max_time_in_seconds = seconds
        start = model_parameters_pb2.ModelSolveParametersProto()
        if basis is not None:
            columns, rows = self._program.columns, self._program.rows
            _fill(start.initial_basis.variable_status, columns, basis[columns])
            _fill(start.initial_basis.constraint_status, rows, basis[rows])
        try:
            message = self._solver.solve(parameters, start, None, _NO_CALLBACKS, None, interrupter)
        except StatusNotOk:
            # MathOpt raises on GLOP's "abnormal", and from then on refuses this instance.
            message = result_pb2.SolveResultProto()
        return Reply(self._program, message)


def solve_with_scip(
    program: Program,
    costs: Floats,
    hint: Floats | None,
    seconds: float,
    interrupter: Interrupter,
    *,
    lenient: bool = False,
    most_nodes: int | None = None,
    proving: bool = False,
) -> Reply:
    """Keeps the whole numbers and the choices. Whole columns must have a unit of one.

    `proving` suits a tight program with a good hint, where little is left but to go through the nodes.
    """
    model = _model(program, costs, program.bounds)
    _add_choices(model, program)
    parameters = parameters_pb2.SolveParametersProto(relative_gap_tolerance=0, absolute_gap_tolerance=0)
    parameters.time_limit.FromNanoseconds(int(seconds * 1e9))
    parameters.gscip.real_params["numerics/feastol"] = 1e-7 if lenient else 1e-9
    if proving:
        parameters.heuristics = parameters_pb2.EMPHASIS_LOW
        parameters.gscip.MergeFrom(type(parameters.gscip)(**_CHEAP_NODES))
    if most_nodes:
        parameters.node_limit = most_nodes
    if lenient:
        parameters.presolve = parameters_pb2.EMPHASIS_OFF
    start = model_parameters_pb2.ModelSolveParametersProto()
    if hint is not None:
        columns = program.columns
        _fill(start.solution_hints.add().variable_values, columns, hint[columns] / program.unit[columns])
    request = rpc_pb2.SolveRequest(
        solver_type=parameters_pb2.SOLVER_TYPE_GSCIP,
        model=model,
        parameters=parameters,
        model_parameters=start,
    )
    # SCIP can take seconds to notice an interrupter, and can overrun its own time limit.
    overdue = time.perf_counter() + 1.1 * seconds + 1
    answer = run_isolated(
        _solved, request.SerializeToString(), lambda: interrupter.interrupted or time.perf_counter() > overdue
    )
    return Reply(program, result_pb2.SolveResultProto.FromString(answer or b""))


def _solved(serialized: bytes) -> bytes:
    asked = rpc_pb2.SolveRequest.FromString(serialized)
    arguments = (asked.model, asked.solver_type, _INITIALIZER, asked.parameters, asked.model_parameters)
    return bytes(core.solve(*arguments, None, _NO_CALLBACKS, None, None).SerializeToString())


def _model(program: Program, costs: Floats, bounds: Bounds) -> Any:
    model, terms, unit = model_pb2.ModelProto(), program.terms, program.unit
    lower, upper = bounds.lower / unit, bounds.upper / unit
    for part, ids in ((model.variables, program.columns), (model.linear_constraints, program.rows)):
        put(part, "ids", ids)
        put(part, "lower_bounds", lower[ids])
        put(part, "upper_bounds", upper[ids])
    put(model.variables, "integers", np.zeros(len(program.columns), np.bool_))
    priced = costs.nonzero()[0]
    _fill(model.objective.linear_coefficients, priced, costs[priced])
    matrix = model.linear_constraint_matrix
    put(matrix, "row_ids", terms.rows)
    put(matrix, "column_ids", terms.columns)
    put(matrix, "coefficients", program.scaled_weights)
    return model


def _add_choices(model: Any, program: Program) -> None:
    """Indicator constraints need no big-M, so they hold however large the workforce grows."""
    variables = model.variables
    for position in np.searchsorted(program.columns, program.whole).tolist():
        variables.integers[position] = True
    choices = program.choices
    for column, flag in zip(choices.switched.tolist(), choices.flags.tolist(), strict=True):
        _add_indicator(model, program, flag, column, on_zero=True)
    rules = len(choices) - choices.switches
    for number, sides in enumerate(zip(choices.first[:rules], choices.second[:rules], strict=True)):
        switch = program.size + number
        variables.ids.append(switch)
        variables.lower_bounds.append(0)
        variables.upper_bounds.append(1)
        variables.integers.append(True)
        for on_zero, side in zip((True, False), sides, strict=True):
            for resting in np.unique(side).tolist():
                _add_indicator(model, program, switch, resting, on_zero=on_zero)


def _add_indicator(model: Any, program: Program, flag: int, resting: int, *, on_zero: bool) -> None:
    terms, unit = program.terms, program.unit
    rule = model.indicator_constraints[len(model.indicator_constraints)]
    rule.indicator_id, rule.activate_on_zero = flag, on_zero
    rest = program.rest[resting] / unit[resting]
    if program.is_row[resting]:
        span = slice(*np.searchsorted(terms.rows, [resting, resting + 1]))
        columns = terms.columns[span]
        _fill(rule.expression, columns, terms.weights[span] * unit[columns] / unit[resting])
        rule.lower_bound, rule.upper_bound = rest, np.inf
    else:
        _fill(rule.expression, np.array([resting]), np.ones(1))
        rule.lower_bound, rule.upper_bound = -np.inf, rest


def _fill(vector: Any, ids: Ids, values: NDArray[Any]) -> None:
    put(vector, "ids", ids)
    put(vector, "values", values)

"""A factory as a linear program: its columns and rows, its criteria, and its rules."""

from dataclasses import dataclass, replace

import numpy as np

from schemas.criteria import sign_of
from worker.lp.builder import Builder
from worker.lp.program import Ids, Program
from worker.planning import constraints, gauges
from worker.planning.factory import Factory
from worker.planning.layout import Axis, Layout, Placed
from worker.planning.lot_sizing import LotSizing
from worker.planning.objectives import add_criteria, add_surcharges
from worker.planning.tables import is_set, or_else
from worker.planning.variables import Variables, add_variables


@dataclass(frozen=True)
class Formulation:
    factory: Factory
    program: Program
    variables: Variables
    grids: dict[str, Ids]  # columns and rows, by kind
    axes: dict[str, Axis]
    levers: list[Placed]


def formulate(factory: Factory) -> Formulation:
    layout = Layout()
    variables = add_variables(layout, factory)
    add_surcharges(layout, factory, variables)
    for add_rows in constraints.ALL:
        add_rows(layout, factory, variables)
    add_criteria(layout, factory, variables)
    _add_goals(layout, factory)
    if factory.routes.names and factory.routes.sets_up.any():
        layout.tightener = LotSizing(factory, variables)
    return Formulation(factory, layout.build(), variables, layout.grids, layout.axes, layout.levers)


def _add_goals(layout: Layout, factory: Factory) -> None:
    """criterion <= goal, or for profit and revenue -criterion <= -goal   (6.16)"""
    for name, goal in factory.goals.items():
        level, reading = (goal, None) if sign_of(name) > 0 else (-goal, gauges.of_floor(goal))
        row = layout.named(f"goals/{name}", "other", layout.goal(name, level))
        layout.levers.append(Placed(f"/goals/{name}", row, np.array([level]), 1, reading))


def with_demand_cuts(formulation: Formulation) -> Formulation:
    """With columns, held at zero, that take units off the demand and the opening backlog."""
    builder, grids = Builder.extending(replace(formulation.program, tightener=None)), formulation.grids
    families, typical = formulation.factory.families, formulation.variables.sizes.families
    # Where a period's own demand can be lost, that does all that cutting it would.
    needed = (families.demand > 0) & ~(families.may_lose & is_set(families.most_lost))
    demand = builder.columns(needed, typical, upper=0)
    backlog = builder.columns(families.initial_backlog > 0, typical[:, 0], upper=0)
    for rows in (grids["stock"], grids["shortage"]):
        builder.terms(rows, demand)
        builder.terms(rows[:, 0], backlog)
    for name in formulation.factory.goals.keys() & {"profit", "revenue"}:
        builder.terms(grids[f"goals/{name}"], demand, or_else(families.price, 0))
    cuts = [
        Placed(f"/products/*/{name}", ids, np.zeros(ids.shape), 1, gauges.of_cuts(getattr(families, name)))
        for name, ids in (("demand", demand), ("initial_backlog", backlog))
    ]
    return replace(formulation, program=builder.build(), levers=formulation.levers + cuts)

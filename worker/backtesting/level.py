"""The level strategy across steps: one headcount in each department, or without a workforce one output."""

import numpy as np

from worker.backtesting.record import Record
from worker.lp.builder import Builder
from worker.lp.program import ABSENT, Program
from worker.planning.factory import Factory
from worker.planning.formulation import Formulation
from worker.planning.tables import summed_by


def level(formulation: Formulation, record: Record, held_for: int) -> tuple[Program, list[str]]:
    """`held_for` is the number of periods since the level was set; 0 sets it anew."""
    builder, v, staff = (
        Builder.extending(formulation.program),
        formulation.variables,
        formulation.factory.staff,
    )
    if not staff.names:
        _steady_output(builder, formulation, record, held_for)
        return builder.build(), []
    count = len(staff.departments)
    opening = summed_by(staff.department, staff.initial[:, None], count)
    bounds = (opening, opening) if held_for else (0, np.inf)
    rows = builder.rows((count, v.workers.shape[1]), 0, 0)
    builder.terms(rows[staff.department], v.workers)
    builder.terms(rows, builder.columns((count, 1), v.sizes.workers, *bounds), -1)
    return builder.build(), []


def _steady_output(builder: Builder, formulation: Formulation, record: Record, held_for: int) -> None:
    """Of what is sold, from the first period in which all its routes can have followed the level."""
    factory, v = formulation.factory, formulation.variables
    families, routes, count = factory.families, factory.routes, len(factory.periods)
    sold = families.demand.any(axis=1) | ~np.isin(np.arange(len(families.names)), routes.inputs.other)
    since = int(routes.lead[sold[routes.family]].max(initial=0)) - held_for
    under_way = record.under_way[sold, :count].sum(axis=0)
    rows = builder.rows(np.arange(count) >= since, -under_way, -under_way)
    builder.terms(rows, v.produced[sold & ~families.routed])
    builder.terms(rows, routes.on_arrival(v.started, ABSENT)[sold[routes.family]])
    bounds = (float(record.closing("produced")[sold].sum()),) * 2 if since < 0 else (0, np.inf)
    builder.terms(rows, builder.columns((1,), float(v.sizes.families.sum()), *bounds), -1)


def longest_lead(factory: Factory, most: int) -> int:
    """From ordering a material to the arrival of what is made from it. `most` ends a cycle."""
    routes, inputs = factory.routes, factory.routes.inputs
    by_family = np.zeros(len(factory.families.names), np.intp)
    while True:
        waiting, longer = np.zeros(len(routes.names), np.intp), by_family.copy()
        np.maximum.at(waiting, inputs.owner, by_family[inputs.other])
        np.maximum.at(longer, routes.family, np.minimum(waiting + routes.lead, most))
        if (longer == by_family).all():
            return int(longer.max())
        by_family = longer

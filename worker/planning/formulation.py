"""A factory as a linear program: its columns and rows, its criteria, and its rules."""

from dataclasses import dataclass, replace
from functools import cached_property

import numpy as np

from schemas.criteria import MONEY_CRITERIA
from worker.lp.builder import Builder
from worker.lp.program import Ids, Program
from worker.planning import constraints
from worker.planning.factory import Factory
from worker.planning.variables import Sizes, Variables, add_variables, sizes_of

# What settles a tie, in order, after the criterion that is minimized.
TIE_BREAKS = ("total_cost", "ending_stock", "unrest")
# The grids whose first axis is the family.
BY_FAMILY = {"produced", "subcontracted", "inventory", "backlog", "lost", "stock", "shortage"} | {
    "ending_inventory_min",
    "ending_inventory_max",
}


@dataclass(frozen=True)
class Formulation:
    factory: Factory
    program: Program
    variables: Variables
    blocks: dict[str, Ids]  # every other quantity, by kind

    @cached_property
    def grids(self) -> dict[str, Ids]:
        return {**vars(self.variables), **self.blocks}


def formulate(factory: Factory) -> Formulation:
    builder, sizes = Builder(), sizes_of(factory)
    variables = add_variables(builder, factory, sizes)
    blocks = _add_tiers(builder, factory, variables, sizes)
    for add_rows in constraints.ALL:
        blocks |= add_rows(builder, factory, variables)
    _add_criteria(builder, factory, variables)
    _add_rules(builder, factory, variables, blocks)
    return Formulation(factory, builder.build(), variables, blocks)


def with_demand_cuts(formulation: Formulation) -> Formulation:
    """With columns, held at zero, that take units off the demand and the opening backlog."""
    builder, blocks = Builder.extending(formulation.program), formulation.blocks
    families, typical = formulation.factory.families, sizes_of(formulation.factory).families
    cuts = {
        "cut demand": builder.columns(families.demand > 0, typical, upper=0),
        "cut initial_backlog": builder.columns(families.initial_backlog > 0, typical[:, 0], upper=0),
    }
    for rows in (blocks["stock"], blocks["shortage"]):
        builder.terms(rows, cuts["cut demand"])
        builder.terms(rows[:, 0], cuts["cut initial_backlog"])
    return replace(formulation, program=builder.build(), blocks=blocks | cuts)


def _add_criteria(builder: Builder, factory: Factory, v: Variables) -> None:
    staff, families = factory.staff, factory.families
    builder.cost("workforce_cost", v.workers, staff.wage)
    builder.cost("workforce_cost", v.hired, staff.hire_cost)
    builder.cost("workforce_cost", v.fired, staff.fire_cost)
    builder.cost("inventory_cost", v.inventory, families.holding_cost)
    builder.cost("overtime_cost", v.overtime, staff.overtime_cost)
    builder.cost("subcontract_cost", v.subcontracted, families.subcontract_cost)
    builder.cost("shortage_cost", v.backlog, families.backlog_cost)
    builder.cost("shortage_cost", v.lost, families.lost_sale_cost)
    builder.cost("production_cost", v.produced, families.unit_cost)
    builder.cost("idle_workers", v.idle)
    builder.cost("workforce_change", v.hired)
    builder.cost("workforce_change", v.fired)
    builder.cost("ending_stock", v.inventory[:, -1])
    builder.total("total_cost", MONEY_CRITERIA)
    builder.total("unrest", ("idle_workers", "workforce_change"))


def _add_tiers(builder: Builder, factory: Factory, v: Variables, sizes: Sizes) -> dict[str, Ids]:
    """activity[t] - excess[t] <= above[t], and each unit of excess costs extra[t]"""
    activities = {
        "hire": (v.hired, "workforce_cost", sizes.workers),
        "fire": (v.fired, "workforce_cost", sizes.workers),
        "overtime": (v.overtime, "overtime_cost", sizes.work),
        "inventory": (v.inventory, "inventory_cost", None),
        "subcontract": (v.subcontracted, "subcontract_cost", None),
    }
    blocks: dict[str, Ids] = {}
    for number, tier in enumerate(factory.tiers):
        columns, criterion, typical = activities[tier.on]
        which = slice(None) if tier.family is None else tier.family
        excess = builder.columns(tier.extra > 0, typical or float(sizes.families[which].max()))
        rows = builder.rows(tier.extra > 0, upper=tier.above)
        builder.terms(rows, columns[which])
        builder.terms(rows, excess, -1)
        builder.cost(criterion, excess, tier.extra)
        blocks |= {f"tiers/{number}/excess": excess, f"tiers/{number}/above": rows}
    return blocks


def _add_rules(builder: Builder, factory: Factory, v: Variables, rows: dict[str, Ids]) -> None:
    """Each rule is a choice at every line that divides the classes into seniors and juniors.

    Layoffs: no senior is fired, or no junior is left.
    Overtime: no junior works any, or all seniors are at their limit.
    Idle time: no senior has any, or all juniors are idle.
    """
    if factory.rules.whole_workers:
        # Headcounts first: once they are whole, the rest mostly follows.
        for columns in (v.workers.T, v.hired, v.fired):
            builder.whole(columns)
    count = len(factory.staff.names)
    if count == 1:
        return
    lines, members = np.arange(count - 1)[:, None], np.arange(count - 1)
    seniors, juniors = np.minimum(members, lines), np.maximum(members, lines) + 1
    rules = []
    if factory.rules.layoff_order == "seniority":
        rules.append((v.fired[seniors], v.workers[juniors]))
    if factory.rules.work_order == "seniority":
        rules.append((v.overtime[juniors], rows["overtime_capacity"][seniors]))
        rules.append((v.idle[seniors], rows["idle_capacity"][juniors]))
    if rules:
        # Earliest period first: the search takes them in this order.
        sides = (
            np.concatenate(side).transpose(2, 0, 1).reshape(-1, count - 1)
            for side in zip(*rules, strict=True)
        )
        builder.either(*sides)

"""A scenario's workforce as arrays, by class and period. Without a workforce there are no classes."""

from dataclasses import dataclass
from functools import cached_property

import numpy as np

from schemas.workforce import Workforce
from worker.planning.tables import Floats, Ids, Mask, given_in, is_set, or_else, positions, tables_of

_SHARED = ("hire_cost", "fire_cost", "overtime_fraction")


@dataclass(frozen=True)
class Moves:
    source: Ids
    to: Ids
    cost: Floats
    max: Floats
    fixed: Floats


@dataclass(frozen=True)
class Staff:
    names: list[str]
    given: frozenset[str]  # the fields that any class sets
    departments: list[str]  # a single one has the name ""
    department: Ids
    may_hire: Mask
    moves: Moves
    initial: Floats
    wage: Floats
    productivity: Floats
    attrition: Floats
    promotion: Floats
    hire_cost: Floats
    fire_cost: Floats
    overtime_per_worker: Floats  # the most overtime work that one worker can do
    overtime_cost: Floats  # per unit of work
    hire_max: Floats
    workers_min: Floats
    workers_max: Floats
    training_load: Floats
    fixed_hire: Floats
    fixed_fire: Floats

    @cached_property
    def ladders(self) -> list[Ids]:
        """The classes of each department, most senior first."""
        return [(self.department == each).nonzero()[0] for each in range(len(self.departments))]

    @cached_property
    def promotions(self) -> tuple[Ids, Ids]:
        """Each class that has one above it, and that one."""
        pairs = [
            pair for each in self.ladders for pair in zip(each[1:].tolist(), each.tolist(), strict=False)
        ]
        juniors, seniors = np.array(pairs, np.intp).reshape(-1, 2).T
        return juniors, seniors

    @cached_property
    def has_fractional_turnover(self) -> Mask:
        return np.asarray(((self.attrition % 1 > 0) | (self.promotion % 1 > 0)).any(axis=1))

    @property
    def is_one_ladder(self) -> bool:
        """As Shaikh has it: one department, which people join at the bottom and never move about in."""
        return len(self.departments) == 1 and not len(self.moves.to) and not self.may_hire[:-1].any()


def staff_of(workforce: Workforce | None, periods: list[str]) -> Staff:
    classes, moves = (workforce.classes, workforce.moves) if workforce else ([], [])
    own = tables_of(classes, "/workforce/classes/*", periods)
    shared = tables_of([workforce] if workforce else [], "/workforce", periods)
    of_class, given = [each.department or "" for each in classes], given_in(classes)
    departments, position = (
        positions(list(dict.fromkeys(of_class))),
        positions([each.name for each in classes]),
    )
    may_hire = np.zeros((len(classes), len(periods)), np.bool_)
    may_hire[list(positions(of_class).values())] = True
    if given & {"hire_cost", "hire_max", "fixed_hire"}:
        may_hire |= is_set(own["hire_cost"]) | is_set(own["hire_max"]) | is_set(own["fixed_hire"])
    own |= {name: or_else(own[name], shared[name]) for name in _SHARED}
    overtime_output = shared["overtime_efficiency"] * own["productivity"]
    derived_cost = (
        shared["overtime_premium"] * own["wage"] / np.where(overtime_output > 0, overtime_output, np.inf)
    )
    return Staff(
        names=list(position),
        given=frozenset(given),
        departments=list(departments),
        department=np.array([departments[name] for name in of_class], np.intp),
        may_hire=may_hire,
        moves=Moves(
            np.array([position[each.source] for each in moves], np.intp),
            np.array([position[each.to] for each in moves], np.intp),
            **tables_of(moves, "/workforce/moves/*", periods),
        ),
        overtime_per_worker=own.pop("overtime_fraction") * overtime_output,
        overtime_cost=or_else(shared["overtime_cost"], derived_cost),
        **own,
    )

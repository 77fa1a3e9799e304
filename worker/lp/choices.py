"""What a linear program cannot say: which either-or choices a solution breaks, and how to settle them."""

import numpy as np

from worker.lp.program import Bounds, Floats, Ids, Mask, Program

_AT_REST = 1e-7  # in scaled units
_WHOLE = 1e-9


def unrest(program: Program, values: Floats, side: Ids) -> Floats:
    """For each choice, how far this side of it is from rest, in scaled units."""
    distance = np.abs(values[side] - program.rest[side]) / program.unit[side]
    return np.asarray(distance.max(axis=1, initial=0))


def broken_choices(program: Program, values: Floats) -> Ids:
    if not len(program.choices):
        return np.empty(0, np.intp)
    first, second = (
        unrest(program, values, side) for side in (program.choices.first, program.choices.second)
    )
    return (np.minimum(first, second) > _AT_REST).nonzero()[0]


def worst_choice(program: Program, values: Floats) -> int:
    """The broken choice that is furthest from rest on both sides, so that both branches move the bound."""
    broken = broken_choices(program, values)
    first, second = (
        unrest(program, values, side[broken]) for side in (program.choices.first, program.choices.second)
    )
    return int(broken[(first * second).argmax()])


def fractional_columns(program: Program, values: Floats) -> Ids:
    amounts = values[program.whole]
    return program.whole[np.abs(amounts - np.rint(amounts)) > _WHOLE + 1e-14 * np.abs(amounts)]


def is_acceptable(program: Program, values: Floats) -> bool:
    return not len(broken_choices(program, values)) and not len(fractional_columns(program, values))


def at_rest(program: Program, bounds: Bounds, ids: Ids) -> Bounds:
    high = program.rests_high[ids]
    return bounds.holding(at_lower=ids[~high], at_upper=ids[high])


def between(bounds: Bounds, ids: Ids, least: Floats, most: Floats) -> Bounds:
    lower, upper = bounds.lower.copy(), bounds.upper.copy()
    lower[ids], upper[ids] = np.maximum(lower[ids], least), np.minimum(upper[ids], most)
    return Bounds(lower, upper)


def takes_first(program: Program, values: Floats) -> Mask:
    """Which side of each choice a solution takes, or is nearer to; the first where it takes both."""
    first, second = (
        unrest(program, values, side) for side in (program.choices.first, program.choices.second)
    )
    return np.asarray(first <= np.maximum(second, _AT_REST))


def share_choices(program: Program, one: Floats, other: Floats) -> bool:
    """Whether two solutions have the same whole numbers, and a side of every choice in common."""
    sides = (program.choices.first, program.choices.second)
    common = [
        np.maximum(unrest(program, one, side), unrest(program, other, side)) <= _AT_REST for side in sides
    ]
    return bool(
        (common[0] | common[1]).all() and np.allclose(one[program.whole], other[program.whole], 0, 0.1)
    )


def resting_sides(program: Program, first_taken: Mask) -> Ids:
    return np.where(first_taken[:, None], program.choices.first, program.choices.second).ravel()


def settled_as(program: Program, values: Floats) -> Bounds:
    """Bounds under which every solution makes the same choices and has the same whole numbers."""
    resting, whole = resting_sides(program, takes_first(program, values)), np.rint(values[program.whole])
    return between(at_rest(program, program.bounds, resting), program.whole, whole, whole)

"""Prices, bottlenecks, conflicts and repairs of any subject, as fields of a result."""

import math
from collections.abc import Iterator
from contextlib import suppress
from dataclasses import replace
from typing import Any

import numpy as np

from schemas import result
from schemas.wording import listed, number
from worker.deciding.subject import Subject
from worker.lp.bottlenecks import bottlenecks
from worker.lp.choices import settled_as
from worker.lp.clock import Clock
from worker.lp.conflicts import blamed, find_conflict
from worker.lp.digits import without_noise
from worker.lp.mathopt import Ending
from worker.lp.objective import Objective
from worker.lp.optimize import optimize
from worker.lp.outcome import Start
from worker.lp.prices import Price, Pricing
from worker.lp.program import TYPICAL, Mask
from worker.lp.refining import ACCURACY
from worker.lp.repair import find_repair
from worker.lp.simplex import Halted, Simplex
from worker.lp.ties import Candidate

_CUT_SHORT = {
    Ending.OUT_OF_TIME: "The time limit cut pricing short: the prices listed hold, but some may be missing.",
    Ending.TROUBLE: "The solver could not price every limit: those listed hold, but some may be missing.",
}


def price_fields(
    subject: Subject, simplex: Simplex, best: Candidate, eligible: Mask, clock: Clock
) -> dict[str, Any]:
    program, levers = simplex.program, subject.levers
    eligible = eligible & (levers.direction != 0) & (levers.level != levers.loosest) & subject.priceable()
    is_linear = not program.is_discrete and program.curves is None
    prices: list[Price] = []
    together: list[list[int]] = []
    warnings = []
    try:
        if eligible.any():
            pricing = _pricing(subject, simplex, best, eligible & ~levers.counted, clock)
            for price in pricing.prices(clock):
                prices.append(price)
            for members in bottlenecks(pricing, np.array([each.lever for each in prices], np.intp), clock):
                together.append(members)
            for price in _whole_steps(subject, simplex, best, eligible & levers.counted, clock):
                prices.append(price)
    except Halted as halt:
        warnings.append(_CUT_SHORT.get(halt.ending, _CUT_SHORT[Ending.TROUBLE]))
    return {
        "prices": _worded_prices(subject, sorted(prices, key=lambda price: price.lever)),
        "prices_complete": is_linear and not warnings,
        "bottlenecks": [_worded_bottleneck(subject, members) for members in together],
        "warnings": warnings,
    }


def _pricing(subject: Subject, simplex: Simplex, best: Candidate, eligible: Mask, clock: Clock) -> Pricing:
    """With the rules' choices fixed, so that whatever is promised can be had without breaking one."""
    simplex.open_everything()
    if simplex.program.curves:
        simplex = simplex.like(best.first.reply.program)
    program, vertex, bounds = simplex.program, best.first, simplex.program.bounds
    if program.is_discrete:
        bounds = settled_as(program, best.values)
        again = simplex.solve(vertex.objective, bounds, clock, basis=best.last.basis)
        if again is None:
            raise Halted(Ending.TROUBLE)
        vertex = again
    return Pricing(simplex, vertex, bounds, subject.levers, eligible)


def _whole_steps(
    subject: Subject, simplex: Simplex, best: Candidate, eligible: Mask, clock: Clock
) -> Iterator[Price]:
    levers, objective = subject.levers, replace(best.first.objective, program=simplex.program)
    binding = eligible & (np.abs(best.values[levers.ids] - levers.level) < 1 - 1e-6)
    for lever in binding.nonzero()[0]:
        one_more = np.array([levers.level[lever] + levers.direction[lever]])
        one_more = np.maximum(one_more, levers.loosest[lever]) if levers.direction[lever] < 0 else one_more
        loosened = simplex.within(levers.moved(simplex.program.bounds, np.array([lever]), one_more))
        outcome = optimize(loosened, [objective], clock, start=Start(best.last.basis, best.values))
        if outcome.ending != Ending.OPTIMAL or outcome.best is None:
            raise Halted(outcome.ending)
        gain = best.first.value - outcome.best.first.value
        noise = objective.margin(best.first.value) + ACCURACY * abs(best.first.value) * bool(
            simplex.program.curves
        )
        if gain > 10 * noise:
            yield Price(int(lever), gain / abs(one_more[0] - levers.level[lever]), one_more[0])


def _worded_prices(subject: Subject, prices: list[Price]) -> list[result.Price]:
    if not prices:
        return []
    levers, which = subject.levers, [each.lever for each in prices]
    ends = np.array([each.up_to for each in prices])
    typical = subject.program.unit[levers.ids[which]] * TYPICAL
    ends = np.where(np.isfinite(ends), without_noise(np.where(np.isfinite(ends), ends, 0), typical), np.inf)
    return [
        _worded_price(subject, replace(price, up_to=end), level)
        for price, level, end in zip(prices, levers.level[which].tolist(), ends.tolist(), strict=True)
    ]


def _worded_price(subject: Subject, price: Price, level: float) -> result.Price:
    words, whole = subject.words(price.lever), bool(subject.levers.counted[price.lever])
    gauge, end = words.gauge, price.up_to
    marginal = not whole and (subject.program.curves is not None or not gauge.steady_for)
    if abs(end - level) > gauge.steady_for:
        end = level + math.copysign(gauge.steady_for, end - level)
    gain = float(f"{price.gain * abs(gauge.slope):.12g}")
    up_to = gauge.value if marginal else None if math.isinf(end) else gauge.value_at(end)
    verb = "saves" if subject.sign(subject.criterion) > 0 else "gains"
    amount = subject.amount_of(subject.criterion, number(gain * words.step))
    if marginal:
        reach = " at first; the rate falls as it goes on"
    elif up_to is None:
        reach = ", without end"
    else:
        reach = "" if whole else f", for up to {number(abs(up_to - gauge.value))} {words.steps}"
    return result.Price(
        path=words.path,
        label=words.label,
        value=gauge.value,
        gain=gain,
        up_to=up_to,
        whole_step=whole,
        marginal=marginal,
        sentence=f"{words.one_step} {verb} {amount}{reach}.",
    )


def _worded_bottleneck(subject: Subject, members: list[int]) -> result.Bottleneck:
    words = [subject.words(lever) for lever in members]
    label = listed([each.name for each in words])
    sentence = f"These pay only when loosened together: {label}."
    return result.Bottleneck(paths=[each.path for each in words], label=label, sentence=sentence)


def infeasibility_fields(subject: Subject, simplex: Simplex, clock: Clock) -> dict[str, Any]:
    """The conflict comes last: when time is short, it is the least useful."""
    simplex = simplex.whole()
    simplex.open_everything()
    clock.progress.stage, warnings, shortfall = "explaining", [], None
    basis = simplex.nearest_basis(_any_objective(subject), clock)
    try:
        shortfall = subject.shortfall(basis, clock.within(0.3 * clock.remaining))
    except Halted:
        warnings.append("The time limit ran out before the least shortfall was found.")
    with suppress(Halted):
        nothing = np.zeros(len(subject.levers), np.bool_)
        beyond_levers = blamed(simplex, _any_objective(subject), subject.levers, nothing, clock) is not None
        if beyond_levers and (wider := subject.with_demand_as_levers()):
            subject, simplex = wider, wider.simplex().whole()
            basis = simplex.nearest_basis(_any_objective(subject), clock)
    levers = subject.levers
    repair = find_repair(
        subject.program, levers, subject.steadier, basis, clock.within(0.6 * clock.remaining)
    )
    conflict = find_conflict(simplex, _any_objective(subject), levers, clock)
    if not conflict.minimal:
        warnings.append("The time limit ran out: the conflict may list more than it needs to.")
    if repair is None or not repair.least:
        warnings.append(f"The time limit ran out before {'the least' if repair else 'a'} repair was found.")
    steps = (
        [_worded_step(subject, *each) for each in zip(repair.levers, repair.levels, strict=True)]
        if repair
        else []
    )
    return {
        "shortfall": shortfall,
        "conflict": [_worded_conflict(subject, lever) for lever in conflict.levers],
        "repair": {step.path: step.to for step in steps} if repair else None,
        "repair_steps": steps if repair else None,
        "warnings": warnings,
    }


def _any_objective(subject: Subject) -> Objective:
    return Objective.of(subject.program, subject.steadier or {subject.criterion: 0})


def _worded_conflict(subject: Subject, lever: int) -> result.ConflictingLever:
    words = subject.words(lever)
    value = words.gauge.value
    sentence = f"The {words.name} is {words.amount(value)}."
    return result.ConflictingLever(path=words.path, label=words.label, value=value, sentence=sentence)


def _worded_step(subject: Subject, lever: int, level: float) -> result.RepairStep:
    words = subject.words(lever)
    value, to = words.gauge.value, words.gauge.value_at(float(level))
    if to is None:
        sentence = f"Drop the {words.name}."
    else:
        verb = "Raise" if to > value else "Lower"
        sentence = f"{verb} the {words.name} from {number(value)} to {words.amount(to)}."
    return result.RepairStep(path=words.path, label=words.label, value=value, to=to, sentence=sentence)

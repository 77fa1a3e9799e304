"""Shortages, full machines, and stock far above cover: one alert for each product or resource and kind."""

from collections.abc import Iterator, Sequence
from typing import get_args

from schemas.alerts import Alert, AlertKind
from service.files.exporting.contents import shortfall_series
from service.files.reporting.figures import NOISE, Family, Figures, Load, Series
from service.files.reporting.words import amount, counted, spans

FULL = 0.995
_PERIODS_IN_A_QUARTER = {"month": 3, "week": 13, "quarter": 1}
_TIMES_WHAT_IS_ASKED = 2


def alerts(figures: Figures) -> list[Alert]:
    found = list(_shortfalls(figures))
    bucket = figures.scenario.get("bucket") or "month"
    routes = (route for each in figures.families for route in each.given.get("routes") or ())
    inputs = {name for route in routes for name in route.get("inputs") or ()}
    for family in figures.families:
        found += [*_shortages(family), *_excess_stock(family, bucket, is_input=family.name in inputs)]
    for load in figures.loads:
        found += _full(load, figures.periods)
    order = get_args(AlertKind)
    return sorted(found, key=lambda each: (order.index(each.kind), -each.amount, -len(each.periods)))


def _where(values: Series, periods: Sequence[str]) -> list[str]:
    return [label for label, each in zip(periods, values, strict=True) if each > NOISE]


def _shortfalls(figures: Figures) -> Iterator[Alert]:
    for name, units in shortfall_series(figures.result).items():
        if periods := _where(units, figures.periods):
            when = spans(periods, figures.periods)
            text = f"{name}: {counted(sum(units), 'unit')} of demand cannot be met, in {when}."
            yield Alert(kind="shortfall", name=name, periods=periods, amount=sum(units), sentence=text)


def _shortages(family: Family) -> Iterator[Alert]:
    name, backlog = family.name, family.of_plan("backlog")
    lost = family.owed_but_lost if any(family.of_plan("lost")) else family.of_plan("lost")
    if periods := _where(lost, family.periods):
        text = f"{name}: sales of {counted(sum(lost), 'unit')} are lost, in {spans(periods, family.periods)}."
        yield Alert(kind="lost_sales", name=name, periods=periods, amount=sum(lost), sentence=text)
    if periods := _where(backlog, family.periods):
        when = spans(periods, family.periods)
        text = f"{name}: customers wait for up to {counted(max(backlog), 'unit')}, in {when}."
        yield Alert(kind="late", name=name, periods=periods, amount=max(backlog), sentence=text)


def _full(load: Load, horizon: Sequence[str]) -> Iterator[Alert]:
    parts = zip(horizon, load.shares, load.extra, strict=True)
    if periods := [label for label, share, extra in parts if (share or 0) >= FULL or extra > NOISE]:
        extra = sum(load.extra)
        beyond = f", and needs {amount(extra)} of extra capacity" if extra > NOISE else ""
        text = f"{load.name} is full in {spans(periods, horizon)}{beyond}."
        yield Alert(kind="full_resource", name=load.name, periods=periods, amount=extra, sentence=text)


def _excess_stock(family: Family, bucket: str, *, is_input: bool) -> Iterator[Alert]:
    """More than the next three months use, and more than twice what its own bounds ask for."""
    stock, reach = family.of_plan("inventory"), _PERIODS_IN_A_QUARTER[bucket]
    use = _taken_from_stock(family) if is_input else family.demand
    known, usual = [*use, *(family.given.get("demand_after") or ())], sum(use) / len(use)

    def use_after(at: int, periods: float) -> float:
        ahead = known[at + 1 : at + 1 + int(periods)]
        following = known[at + 1 + int(periods)] if at + 1 + int(periods) < len(known) else usual
        return sum(ahead) + usual * (int(periods) - len(ahead)) + following * (periods % 1)

    least, cover = list(family.of_scenario("inventory_min")), family.of_scenario("inventory_cover")
    least[-1] = max(least[-1], family.given.get("ending_inventory_min") or 0)
    excess = {
        label: held
        for at, (label, held) in enumerate(zip(family.periods, stock, strict=True))
        if held > NOISE
        and held > use_after(at, reach) + NOISE
        and held > _TIMES_WHAT_IS_ASKED * max(least[at], use_after(at, cover[at]))
    }
    if excess:
        most, when = max(excess.values()), spans(list(excess), family.periods)
        far = f"more than the use of the next {counted(reach, bucket)}"
        text = f"{family.name}: stock of up to {counted(most, 'unit')} is {far}, in {when}."
        yield Alert(kind="excess_stock", name=family.name, periods=list(excess), amount=most, sentence=text)


def _taken_from_stock(family: Family) -> Series:
    stock = [family.given.get("initial_inventory") or 0.0, *family.of_plan("inventory")]
    arrivals = (family.of_plan("produced"), family.of_plan("subcontracted"), family.of_scenario("receipts"))
    parts = zip(stock, stock[1:], family.of_plan("scrapped"), *arrivals, strict=False)
    return [max(0.0, before + sum(arrived) - after - scrapped) for before, after, scrapped, *arrived in parts]

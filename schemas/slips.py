"""Figures that a scenario may have, but that are almost surely not what was meant."""

from collections.abc import Iterator
from itertools import islice

from schemas.scenario import Scenario
from schemas.values import ByPeriod, by_position, given
from schemas.wording import number

_MOST_LISTED = 20
# A figure this many times any other in its list has lost its decimal mark, or has two cells run together.
_FAR_OUT = 300


def slips(scenario: Scenario) -> list[str]:
    return list(islice((*_percentages(scenario), *_outliers(scenario), *_unused(scenario)), _MOST_LISTED))


def _percentages(scenario: Scenario) -> Iterator[str]:
    yield from _share("/forecast_error", scenario.forecast_error, 2, "demand")
    for p, product in enumerate(scenario.products):
        if product.forecast_error:
            yield from _share(f"/products/{p}/forecast_error", product.forecast_error, 2, "demand")
    if (force := scenario.workforce) is None:
        return
    yield from _share("/workforce/overtime_fraction", force.overtime_fraction, 1, "regular time")
    yield from _share("/workforce/overtime_efficiency", force.overtime_efficiency, 3, "regular output")
    for j, each in enumerate(force.classes):
        yield from _share(
            f"/workforce/classes/{j}/overtime_fraction", each.overtime_fraction, 1, "regular time"
        )
    if force.overtime_cost is None:
        yield from _share("/workforce/overtime_premium", force.overtime_premium, 9, "regular pay")
        if (premium := min(filter(None, given(force.overtime_premium)), default=1)) < 1:
            yield (
                f"/workforce/overtime_premium is {premium:g}, so overtime pays less than regular time. "
                f"For {100 * premium:g}% on top, write {1 + premium:g}."
            )


def _share(path: str, value: ByPeriod | None, most: float, whole: str) -> Iterator[str]:
    if value and (share := max(given(value), default=0)) > most:
        yield f"{path} is {share:g}, which is {share:g} times {whole}. For {share:g}%, write {share / 100:g}."


def _outliers(scenario: Scenario) -> Iterator[str]:
    lists: list[tuple[str, object]] = [
        (f"/products/{p}/demand", each.demand) for p, each in enumerate(scenario.products)
    ]
    for j, each in enumerate(scenario.workforce.classes if scenario.workforce else ()):
        lists += [
            (f"/workforce/classes/{j}/{name}", getattr(each, name)) for name in ("wage", "productivity")
        ]
    for path, values in lists:
        if isinstance(values, list) and len(values) > 3:
            fourth, _, second, top = sorted(values)[-4:]
            if fourth and top > _FAR_OUT * second:
                far = f"is {number(top)}, though no other period has more than {number(second)}"
                yield f"{path}/{values.index(top)} {far}. Check its decimal mark."


def _unused(scenario: Scenario) -> Iterator[str]:
    for r, resource in enumerate(scenario.resources):
        if resource.extra_capacity and resource.extra_cost is None:
            yield f"/resources/{r}/extra_capacity is never used without an extra_cost, which may be 0."
    for p, each in enumerate(scenario.products):
        if each.ending_backlog_max and by_position(each.backlog_cost, scenario.periods)[-1] is None:
            yield f"/products/{p}/ending_backlog_max is never used: the last period has no backlog_cost."
        if each.service_level and not (each.demand_sd or each.forecast_error or scenario.forecast_error):
            yield f"/products/{p}/service_level asks for no stock without a forecast_error or a demand_sd."
    if scenario.workforce is None and (limits := scenario.limits.model_fields_set):
        yield f"/limits/{min(limits)} is ignored, since the scenario has no workforce."

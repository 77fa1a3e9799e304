"""A result as tables that a planner can read."""

from collections.abc import Iterator, Mapping, Sequence

from cli.text import money, numbers, printable, table
from schemas.result import Plan, Result
from schemas.scenario import Scenario

Columns = Mapping[str, Sequence[float]]
# A level has no meaningful sum over periods.
_LEVELS = {"Workers", "Stock", "Backlog"}
_MOST_FAMILIES_IN_FULL = 12


def render(title: str, scenario: Scenario, result: Result) -> str:
    parts = [_headline(title, result)]
    if result.plan and result.criteria:
        parts += _workforce(result.periods, result.plan)
        parts += _production(result.periods, scenario, result.plan)
        parts += [_costs(result.periods, result.plan), _criteria(scenario, result.criteria)]
    return "\n\n".join(parts)


def _headline(title: str, result: Result) -> str:
    line = f"{title}: {result.status.replace('_', ' ')}"
    if result.criteria:
        line += f", {result.minimize.replace('_', ' ')} {money(result.criteria[result.minimize])}"
    if result.gap:
        line += f", at most {100 * result.gap:.2g}% above the best"
    return "\n".join(map(printable, [line, *filter(None, [result.reason]), *result.warnings]))


def _by_period(title: str, periods: list[str], columns: Columns, optional: Columns) -> str:
    """Optional columns appear only when they hold something."""
    shown = {**columns, **{name: values for name, values in optional.items() if any(values)}}
    cells = [
        [*numbers(values), ""] if name in _LEVELS else numbers([*values, round(sum(values), 9)])
        for name, values in shown.items()
    ]
    rows = list(zip([*periods, "Total"], *cells, strict=True))
    return table(title, ["Period", *shown], rows if any(rows[-1][1:]) else rows[:-1])


def _summed(lists: Sequence[Sequence[float]]) -> list[float]:
    return [round(sum(values), 9) for values in zip(*lists, strict=True)]


def _workforce(periods: list[str], plan: Plan) -> Iterator[str]:
    fields = {
        "Workers": "workers",
        "Hired": "",
        "Let go": "fired",
        "Idle": "idle",
        "Overtime work": "overtime",
    }
    totals = {
        heading: _summed([getattr(each, field) for each in plan.classes]) if field else plan.hired
        for heading, field in fields.items()
    }
    yield _by_period("Workforce", periods, totals, {})
    for each in plan.classes if len(plan.classes) > 1 else []:
        optional = {"Hired": plan.hired if each is plan.classes[-1] else [], "Let go": each.fired}
        optional |= {"Idle": each.idle, "Overtime work": each.overtime}
        yield _by_period(f"Class: {each.name}", periods, {"Workers": each.workers}, optional)


def _production(periods: list[str], scenario: Scenario, plan: Plan) -> Iterator[str]:
    families = [
        (
            each.name,
            {"Demand": product.demand, "Made": each.produced, "Stock": each.inventory},
            {"Bought in": each.subcontracted, "Backlog": each.backlog, "Lost sales": each.lost},
        )
        for product, each in zip(scenario.products, plan.products, strict=True)
    ]
    if len(families) <= _MOST_FAMILIES_IN_FULL:
        for name, columns, optional in families:
            yield _by_period(f"Product: {name}", periods, columns, optional)
        return
    _, *groups = zip(*families, strict=True)
    columns, optional = (
        {name: _summed([each[name] for each in group]) for name in group[0]} for group in groups
    )
    yield _by_period(
        f"All {len(families):,} products together (--json has each one)", periods, columns, optional
    )


def _costs(periods: list[str], plan: Plan) -> str:
    kinds = {name.replace("_", " ").capitalize(): values for name, values in plan.costs if any(values)}
    kinds["All"] = [sum(values) for values in zip(*dict(plan.costs).values(), strict=True)]
    cells = [[money(value) for value in (*values, sum(values))] for values in kinds.values()]
    return table("Costs", ["Period", *kinds], zip([*periods, "Total"], *cells, strict=True))


def _criteria(scenario: Scenario, criteria: dict[str, float]) -> str:
    goals = {str(name): money(level) for name, level in scenario.goals.items()}
    rows = [
        [name, money(value), *([goals.get(name, "")] if goals else [])] for name, value in criteria.items()
    ]
    return table("Criteria", ["Criterion", "Value", *(["Goal"] if goals else [])], rows)

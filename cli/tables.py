"""A result as tables that a planner can read."""

from collections.abc import Iterator, Mapping, Sequence

from cli.text import money, numbers, printable, table
from schemas.reading import AnyProblem
from schemas.result import Alternatives, Plan, Result
from schemas.scenario import Scenario
from schemas.wording import number

Columns = Mapping[str, Sequence[float]]
# A level has no meaningful sum over periods.
_LEVELS = {"Workers", "Stock", "Backlog"}
_MOST_FAMILIES_IN_FULL = 12
_MOST_SENTENCES = 30


def render(title: str, problem: AnyProblem, result: Result) -> str:
    details: list[str] = []
    if result.plan and isinstance(problem, Scenario):
        details += _workforce(result.periods, result.plan)
        details += _production(result.periods, problem, result.plan)
        details.append(_costs(result.periods, result.plan))
    if result.values:
        rows = zip(result.values, map(number, result.values.values()), strict=True)
        details.append(table("Values", ["Variable", "Value"], rows))
    return advice(title, {str(name): level for name, level in problem.goals.items()}, result, details)


def advice(title: str, goals: Mapping[str, float], result: Result, details: Sequence[str] = ()) -> str:
    parts = [_headline(title, result), *details]
    if result.criteria:
        parts.append(_criteria(goals, result.criteria))
    if result.prices == [] and not result.bottlenecks and result.prices_complete:
        parts.append("No goal, limit or capacity is costing anything.")
    sections = {
        "Prices"
        if result.prices_complete
        else "Prices (the true gain is at least this; some may be missing)": result.prices,
        "Bottlenecks": result.bottlenecks,
        "These cannot all hold": result.conflict,
        "The least change that gives a plan": result.repair_steps,
    }
    parts += [
        _sentences(heading, [each.sentence for each in items]) for heading, items in sections.items() if items
    ]
    return "\n\n".join(parts)


def _sentences(heading: str, sentences: list[str]) -> str:
    lines = [
        f"{position:3}. {printable(each)}" for position, each in enumerate(sentences[:_MOST_SENTENCES], 1)
    ]
    more = (
        [f"     and {len(sentences) - len(lines):,} more (--json has them all)"]
        if len(sentences) > len(lines)
        else []
    )
    return "\n".join([heading, *lines, *more])


def alternatives_table(found: Alternatives) -> str:
    rows = [
        [
            f"{position}. {each.label}",
            *(money(each.criteria[name]) if each.criteria else "" for name in found.criteria),
        ]
        for position, each in enumerate(found.points, 1)
    ]
    rows += [["Ideal", *(money(found.ideal[name]) for name in found.criteria)]] if found.ideal else []
    notes = [f"{each.label}: {each.note}" for each in found.points if each.note]
    title = found.method.capitalize() + ("" if found.complete else " (partial)")
    return "\n".join([table(title, ["Plan", *found.criteria], rows), *notes, *filter(None, [found.reason])])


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


def _criteria(levels: Mapping[str, float], criteria: dict[str, float]) -> str:
    goals = {name: money(level) for name, level in levels.items()}
    rows = [
        [name, money(value), *([goals.get(name, "")] if goals else [])] for name, value in criteria.items()
    ]
    return table("Criteria", ["Criterion", "Value", *(["Goal"] if goals else [])], rows)

"""A result as tables that a planner can read."""

from collections.abc import Iterator, Mapping, Sequence

from cli.text import money, numbers, printable, table
from schemas import catalogue
from schemas.reading import AnyProblem
from schemas.result import Alternatives, Result
from schemas.scenario import Scenario
from schemas.wording import number
from service.files.exporting.contents import Series, added, cost_series, criterion_label, plan_series

# Any other quantity appears only when it holds something.
_ALWAYS_SHOWN = {
    "/classes/*/workers",
    "/products/*/demand",
    "/products/*/produced",
    "/products/*/inventory",
}
_OF_WORKFORCE = {"/classes/*/fired", "/classes/*/idle", "/classes/*/overtime"}
_MOST_IN_FULL = 12
_MOST_SENTENCES = 30


def render(title: str, problem: AnyProblem, result: Result) -> str:
    details: list[str] = []
    if result.plan and isinstance(problem, Scenario):
        document = result.model_dump(include={"plan"}, by_alias=True)
        details += _plan(result.periods, [*_demand(problem), *plan_series(document)])
        details.append(_costs(result.periods, cost_series(document)))
    if result.values:
        rows = zip(result.values, map(number, result.values.values()), strict=True)
        details.append(table("Values", ["Variable", "Value"], rows))
    return advice(title, {str(name): level for name, level in problem.goals.items()}, result, details)


def advice(title: str, goals: Mapping[str, float], result: Result, details: Sequence[str] = ()) -> str:
    parts = [_headline(title, result), *details]
    if result.criteria:
        parts.append(_criteria(goals, result.criteria, labelled=result.plan is not None))
    if result.prices == [] and not result.bottlenecks and result.prices_complete:
        parts.append("No goal, limit or capacity is costing anything.")
    if result.shortfall:
        total = number(sum(each.units for each in result.shortfall))
        short = [
            f"{number(each.units)} of {each.product} in period {each.period}" for each in result.shortfall
        ]
        parts.append(_sentences(f"At least {total} units of demand cannot be met", short))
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
    return "\n".join(
        [
            table(title, ["Plan", *map(criterion_label, found.criteria)], rows),
            *notes,
            *filter(None, [found.reason]),
        ]
    )


def _headline(title: str, result: Result) -> str:
    line = f"{title}: {result.status.replace('_', ' ')}"
    if result.criteria:
        aim = result.criterion
        noun = criterion_label(aim).lower() if result.plan else aim.replace("_", " ")
        line += f", {noun} {money(result.criteria[aim])}"
    if result.gap:
        line += f", at most {100 * result.gap:.2g}% {'above' if result.minimize else 'below'} the best"
    return "\n".join(map(printable, [line, *filter(None, [result.reason]), *result.warnings]))


def _demand(scenario: Scenario) -> list[Series]:
    field = catalogue.fields()["/products/*/demand"]
    quantity = catalogue.Quantity(**field.model_dump(include=set(catalogue.Entry.model_fields)), level=False)
    return [Series("product", each.name, quantity, each.demand) for each in scenario.products if each.demand]


def _plan(periods: list[str], plan: list[Series]) -> Iterator[str]:
    sections: dict[str, dict[str, list[Series]]] = {"workforce": {}}
    for each in plan:
        sections.setdefault(each.section, {}).setdefault(each.name, []).append(each)
    yield from _workforce(periods, sections.pop("workforce"))
    for section, members in sections.items():
        if len(members) <= _MOST_IN_FULL:
            for name, columns in members.items():
                if shown := _worth_showing(columns):
                    yield _by_period(f"{section.capitalize()}: {name}", periods, shown)
        elif section == "product":
            title = f"All {len(members):,} products together (--json has each one)"
            together = _together([each for each in plan if each.section == section])
            yield _by_period(title, periods, _worth_showing(together))
        else:
            yield _totals(section, members)


def _workforce(periods: list[str], members: dict[str, list[Series]]) -> Iterator[str]:
    whole = members.pop("")
    if not members:
        return
    summed = {each.quantity.name for each in whole}
    headcount, *others = _together([each for columns in members.values() for each in columns])
    rest = [each for each in others if each.quantity.name not in summed]
    yield _by_period("Workforce", periods, [headcount, *whole, *_worth_showing(rest, _OF_WORKFORCE)])
    for name, columns in members.items() if len(members) > 1 else ():
        yield _by_period(f"Class: {name}", periods, _worth_showing(columns))


def _worth_showing(columns: list[Series], always: set[str] = _ALWAYS_SHOWN) -> list[Series]:
    return [each for each in columns if each.quantity.path in always or any(each.values)]


def _together(columns: list[Series]) -> list[Series]:
    by_path: dict[str, list[Series]] = {}
    for each in columns:
        by_path.setdefault(each.quantity.path, []).append(each)
    return [alike[0]._replace(values=added(each.values for each in alike)) for alike in by_path.values()]


def _by_period(title: str, periods: list[str], columns: list[Series]) -> str:
    cells = [
        [*numbers(each.values), ""] if each.total is None else numbers([*each.values, round(each.total, 9)])
        for each in columns
    ]
    rows = list(zip([*periods, "Total"], *cells, strict=True))
    header = ["Period", *(each.quantity.label for each in columns)]
    return table(title, header, rows if any(rows[-1][1:]) else rows[:-1])


def _totals(section: str, members: dict[str, list[Series]]) -> str:
    """A line for each of too many to show by period."""
    rows = [
        [name, each.quantity.label, number(each.total)]
        for name, columns in members.items()
        for each in columns
        if each.total
    ]
    title = f"Each {section} over all periods (--json has each period)"
    return table(title, [section.capitalize(), "Measure", "Total"], rows, text_columns=2)


def _costs(periods: list[str], costs: list[Series]) -> str:
    kinds = {each.quantity.label: each.values for each in costs if any(each.values)}
    kinds["All"] = added(each.values for each in costs)
    cells = [[money(value) for value in (*values, sum(values))] for values in kinds.values()]
    return table("Costs", ["Period", *kinds], zip([*periods, "Total"], *cells, strict=True))


def _criteria(levels: Mapping[str, float], criteria: dict[str, float], *, labelled: bool) -> str:
    """A label has its name beside it, since commands and goals take the name."""
    goals = {name: money(level) for name, level in levels.items()}
    rows = [
        [
            *([criterion_label(name)] if labelled else []),
            name,
            money(value),
            *([goals.get(name, "")] if goals else []),
        ]
        for name, value in criteria.items()
    ]
    names = ["Criterion", "Name"] if labelled else ["Criterion"]
    return table("Criteria", [*names, "Value", *(["Goal"] if goals else [])], rows, text_columns=len(names))

"""The parts of a report on a plan."""

import math
from collections.abc import Iterator
from xml.etree.ElementTree import Element

from schemas import catalogue
from service.files.exporting.contents import cost_series
from service.files.reporting.alerts import FULL
from service.files.reporting.charts import BLUE, GREY, INK, ORANGE, RED, SKY, Trace, bar, columns_chart
from service.files.reporting.figures import NOISE, Family, Figures, Load, is_used
from service.files.reporting.markup import Child, tag
from service.files.reporting.tables import Group, Line, line_of, period_tables, plain_table
from service.files.reporting.words import amount, figure, money, percent, period, symbol

_PRODUCTS, _CLASSES = "/products/*", "/classes/*"
_NEARLY_FULL = 0.9
_MOST_FAMILIES_BY_PERIOD = 30


def section(title: str, *content: Child) -> Element:
    return tag("section", tag("h2", title), content)


def _quantities(holder: str) -> list[catalogue.Quantity]:
    return [each for each in catalogue.quantities().values() if each.path.rpartition("/")[0] == holder]


def _label(path: str) -> str:
    return (catalogue.quantities().get(path) or catalogue.fields()[path]).label


def headlines(figures: Figures) -> Element:
    tiles = [
        tag("div", tag("dt", label), tag("dd", tag("b", value), note))
        for label, value, note in _headlines(figures)
    ]
    return tag("dl.headlines", tiles)


def _headlines(figures: Figures) -> Iterator[tuple[str, str, str]]:
    criteria, demand = figures.result["criteria"], sum(figures.demand)
    for name in ("profit", "revenue", "total_cost"):
        if name in criteria:
            yield catalogue.criteria()[name].label, money(criteria[name], figures.currency), ""
    if demand:
        short = criteria.get("expected_shortage", sum(figures.goods("backlog")) + sum(figures.goods("lost")))
        filled = math.floor(1000 * max(0, 1 - short / demand) + NOISE) / 1000
        yield "Fill rate", percent(filled), f"of {amount(demand)} units"
    if figures.plan["classes"]:
        hired, fired = (amount(sum(figures.people(each))) for each in ("hired", "fired"))
        change = f"{amount(figures.opening_workers)} to {amount(figures.people('workers')[-1])}"
        yield "Workers", change, f"{hired} hired, {fired} let go"
        yield _label(f"{_CLASSES}/overtime"), amount(sum(figures.people("overtime"))), "units of work"
    stock = figures.goods("inventory")
    yield "Stock at the end", amount(stock[-1]), f"units; {amount(max(stock))} at most"
    shares = [(share, x.name, at) for x in figures.loads for at, share in enumerate(x.shares) if share]
    if shares:
        share, name, at = max(shares, key=lambda each: round(each[0], 6))
        yield "Highest load", percent(round(share, 6)), f"{name}, {period(figures.periods[at])}"


def demand_and_supply(figures: Figures) -> Element:
    receipts = figures.summed(each.of_scenario("receipts") for each in figures.sold)
    supply = [
        Trace(_label(f"{_PRODUCTS}/produced"), figures.goods("produced"), SKY),
        Trace(_label(f"{_PRODUCTS}/subcontracted"), figures.goods("subcontracted"), ORANGE),
        Trace(_label(f"{_PRODUCTS}/receipts"), receipts, GREY),
    ]
    lines = [
        Trace("Demand", figures.demand, INK),
        Trace(_label(f"{_PRODUCTS}/inventory"), figures.goods("inventory"), BLUE, is_dashed=True),
        Trace(_label(f"{_PRODUCTS}/backlog"), figures.goods("backlog"), RED, is_dashed=True),
    ]
    count = len(figures.sold)
    title = (
        "Units"
        if len(figures.families) == 1
        else f"Units, over {count:,} {'family' if count == 1 else 'families'}"
    )
    title += " with demand" * (count < len(figures.families))
    chart = columns_chart(
        title, figures.periods, *([x for x in each if is_used(x.values)] for each in (supply, lines))
    )
    rows = [
        line_of("Demand", figures.demand, look="lead"),
        *[line_of(supply[2].label, receipts)] * is_used(receipts),
    ]
    for each in _quantities(_PRODUCTS):
        if is_used(values := figures.goods(each.name)) or each.name in ("produced", "inventory"):
            rows.append(line_of(each.label, values, is_level=each.level))
    return section("Demand against supply", chart, period_tables(figures.periods, [("", rows)]))


def people(figures: Figures) -> Element | None:
    if not (classes := figures.plan["classes"]):
        return None
    workers, idle = figures.people("workers"), figures.people("idle")
    stacked = [Trace("At work", [each - without for each, without in zip(workers, idle, strict=True)], SKY)]
    stacked += [Trace(_label(f"{_CLASSES}/idle"), idle, GREY)] * is_used(idle)
    opening = Trace("At the start", [figures.opening_workers] * len(workers), INK, is_dashed=True)
    rows = [line_of(_label(f"{_CLASSES}/workers"), workers, is_level=True, look="lead")]
    rows += [
        line_of(x["name"], x["workers"], is_level=True, look="part") for x in classes if len(classes) > 1
    ]
    for each in sorted(_quantities(_CLASSES), key=lambda each: each.name != "hired"):
        values = figures.people(each.name)
        if each.name != "workers" and (is_used(values) or each.name in ("hired", "fired", "overtime")):
            rows.append(line_of(each.label, values))
    moves = [each for each in figures.plan.get("moves") or () if is_used(each["workers"])]
    rows += [line_of(f"Moved from {each['from']} to {each['to']}", each["workers"]) for each in moves]
    chart = columns_chart("Workers", figures.periods, stacked, [opening])
    return section("People", chart, period_tables(figures.periods, [("", rows)]))


def machine_load(figures: Figures) -> Element | None:
    if not figures.loads:
        return None
    note = f"The share of capacity that is used. Shaded: {percent(_NEARLY_FULL)} or more. Bold: full."
    tables = period_tables(figures.periods, [("", [_load_line(each)]) for each in figures.loads])
    return section("Machine load", tag("p.note", note), tables)


def _load_line(load: Load) -> Line:
    cells, tones = [], []
    for share, most, extra in zip(load.shares, load.capacity, load.extra, strict=True):
        without_share = "no limit" if most is None else "extra" if extra > NOISE else "closed"
        cells.append(without_share if share is None else f"{figure(100 * share)}%")
        is_full = extra > NOISE or (share or 0) >= FULL
        tones.append("full" if is_full else "high" if (share or 0) >= _NEARLY_FULL else "")
    limited = [(used, most) for used, most in zip(load.used, load.capacity, strict=True) if most is not None]
    used, most = sum(each for each, _ in limited), sum(each for _, each in limited)
    return Line(load.name, cells, f"{figure(100 * used / most)}%" if most else "", tones=tones)


def money_section(figures: Figures) -> Element:
    costs = [each for each in cost_series(figures.result) if is_used(each.values)]
    together, total = figures.summed(each.values for each in costs), figures.result["criteria"]["total_cost"]
    by_size = sorted(((sum(each.values), each.quantity.label) for each in costs), reverse=True)
    rows: list[list[Child]] = [
        [
            label,
            money(cost, figures.currency, total),
            percent(cost / (total or 1)),
            bar(cost / (by_size[0][0] or 1)),
        ]
        for cost, label in by_size
    ]
    rows.append(["Total cost", money(total, figures.currency), "", ""])
    series = [*((each.quantity.label, each.values, "") for each in costs), ("Total cost", together, "sum")]
    note = None
    if "profit" in figures.result["criteria"]:
        margin = [earned - spent for earned, spent in zip(figures.revenue, together, strict=True)]
        series += [("Revenue", figures.revenue, ""), ("Revenue less cost", margin, "sum")]
        left = figures.result["criteria"]["profit"] - sum(margin)
        if abs(left) > max(0.005, NOISE * abs(total)):
            note = tag(
                "p.note", f"Profit also counts {money(left, figures.currency)} for the stock at the end."
            )
    largest = max(abs(each) for _, values, _ in series for each in values)
    scale, unit = (1000, "thousands") if largest >= (1e5 if len(figures.periods) > 6 else 1e7) else (1, "")
    lines = [
        line_of(x, [each / scale for each in values], look=look, decimals=0 if largest >= 100 else 2)
        for x, values, look in series
    ]
    by_period = period_tables(figures.periods, [("", lines)], f"{symbol(figures.currency)} {unit}".strip())
    return section(
        "Money", plain_table(["Cost", "In all", "Share", ""], rows, look="summed"), by_period, note
    )


def families(figures: Figures) -> Element | None:
    if len(figures.families) == 1:
        return None
    if len(figures.families) <= _MOST_FAMILIES_BY_PERIOD:
        return section(
            "Each family", period_tables(figures.periods, [*map(_family, figures.families)], "Units")
        )
    shown = [
        x for x in _quantities(_PRODUCTS) if any(is_used(each.of_plan(x.name)) for each in figures.families)
    ]
    headings = [f"Most {each.label.lower()}" if each.level else each.label for each in shown]
    rows = [
        [
            each.name,
            amount(sum(each.demand)),
            *(amount((max if x.level else sum)(each.of_plan(x.name))) for x in shown),
        ]
        for each in figures.families
    ]
    note = tag("p.note", "Units over the whole horizon. The plan's workbook has each family by period.")
    return section("Each family", note, plain_table(["Family", "Demand", *headings], rows, look="dense"))


def _family(family: Family) -> Group:
    lines = [line_of("Demand", family.demand, look="part")] * is_used(family.demand)
    for each in _quantities(_PRODUCTS):
        if is_used(values := family.of_plan(each.name)) or each.name in ("produced", "inventory"):
            lines.append(line_of(each.label, values, is_level=each.level, look="part"))
    return family.name, lines

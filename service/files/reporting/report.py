"""A result as one page of HTML that needs nothing else, to print and take to a meeting."""

import base64
import hashlib
from collections.abc import Iterator, Sequence
from datetime import UTC, datetime
from itertools import groupby
from pathlib import Path
from xml.etree.ElementTree import Element, tostring

from schemas import catalogue
from schemas.studies import Acceptance
from service.files.exporting.contents import criterion_label, shortfall_series
from service.files.reporting import sections
from service.files.reporting.alerts import alerts
from service.files.reporting.figures import Figures
from service.files.reporting.markup import Child, tag
from service.files.reporting.sections import section
from service.files.reporting.tables import Group, line_of, period_tables, plain_table
from service.files.reporting.words import VERDICTS, amount, counted, money, percent, reworded, spans

_STYLE = Path(__file__).with_name("report.css").read_text()
# For a content security policy: the report has this one style sheet, and no script.
STYLE_SOURCE = f"'sha256-{base64.b64encode(hashlib.sha256(_STYLE.encode()).digest()).decode()}'"
_MOST_SENTENCES, _MOST_SHORT = 8, 300
_KINDS_OF_ALERT = {
    "lost_sales": "with lost sales",
    "late": "with late deliveries",
    "full_resource": "that are full",
    "excess_stock": "with stock far above cover",
}


def result_report(
    figures: Figures,
    title: str | None,
    planned_at: datetime | None,
    accepted: Acceptance | None = None,
    *,
    is_trial: bool = False,
) -> bytes:
    title = title or "Production plan"
    body = tag(
        "main",
        tag("h1", title),
        tag("p.about", " · ".join(_about(figures, planned_at))),
        _verdict(figures),
        _acceptance(accepted, is_trial=is_trial),
        _plan(figures) if figures.plan else _without_a_plan(figures),
    )
    viewport = tag("meta", name="viewport", content="width=device-width")
    head = tag("head", tag("meta", charset="utf-8"), viewport, tag("title", title), tag("style", _STYLE))
    page = tostring(tag("html", head, tag("body", body), lang="en"), "unicode", method="html")
    return f"<!doctype html>\n{page}\n".encode(errors="replace")


def _moment(at: datetime) -> str:
    at = at.astimezone(UTC)
    return f"{at.day} {at:%b %Y, %H:%M} UTC"


def _about(figures: Figures, planned_at: datetime | None) -> Iterator[str]:
    result = figures.result
    if figures.periods:
        yield spans(figures.periods, figures.periods).replace("period", "Period", 1)
    if aim := result.get("maximize") or result.get("minimize"):
        yield f"Aim: {'most' if result.get('maximize') else 'least'} {criterion_label(aim).lower()}"
    if planned_at:
        yield f"Planned on {_moment(planned_at)}"


def _verdict(figures: Figures) -> Element | None:
    result, status = figures.result, figures.result["status"]
    if status == "optimal":
        return None
    said = [reworded(result["reason"])] if result.get("reason") else []
    if result.get("gap"):
        said.append(f"The best plan is at most {percent(max(result['gap'], 0.001))} better.")
    if unmet := sum(each["units"] for each in result.get("shortfall") or ()):
        when = spans([each["period"] for each in result["shortfall"]], figures.periods)
        lead = f"At least {counted(unmet, 'unit')} of demand cannot be met, in {when}."
        return tag("div.notice.bad", tag("p", tag("b", lead)), tag("p", f"{VERDICTS[status]}."))
    tone = "bad" if status == "infeasible" else "warn"
    return tag(f"div.notice.{tone}", tag("p", tag("b", VERDICTS[status])), tag("p", " ".join(said)))


def _acceptance(accepted: Acceptance | None, *, is_trial: bool) -> Element | None:
    if accepted is None:
        return tag("p.about", "This trial has not been accepted.") if is_trial else None
    who, when = (
        f" by {accepted.by}" if accepted.by else "",
        f" on {_moment(accepted.at)}" if accepted.at else "",
    )
    why = tag("p.why", accepted.note) if accepted.note else None
    return tag("div.notice", tag("p", tag("b", f"Accepted{who}{when}"), f" (trial {accepted.trial})"), why)


def _sentences(texts: Sequence[str], rest: str = "more", most: int = _MOST_SENTENCES) -> list[Element]:
    shown = texts if len(texts) <= most + 1 else [*texts[:most], f"And {len(texts) - most:,} {rest}."]
    return [tag("li", each) for each in shown]


def _warnings(figures: Figures) -> Element | None:
    texts = [reworded(each) for each in figures.result.get("warnings") or ()]
    return section("Warnings", tag("ul", _sentences(texts, most=50))) if texts else None


def _plan(figures: Figures) -> list[Child]:
    items = [
        _sentences([each.sentence for each in group], f"more {_KINDS_OF_ALERT.get(kind, '')}")
        for kind, group in groupby(alerts(figures), lambda each: each.kind)
    ]
    calm = tag("p", "No shortage, no full machine, and no stock far above cover.")
    return [
        sections.headlines(figures),
        _goals(figures),
        section("Alerts", tag("ul", items) if items else calm),
        _warnings(figures),
        sections.demand_and_supply(figures),
        sections.people(figures),
        sections.machine_load(figures),
        sections.money_section(figures),
        sections.families(figures),
    ]


def _goals(figures: Figures) -> Element | None:
    goals = []
    for name, level in (figures.scenario.get("goals") or {}).items():
        known = catalogue.criteria()[name]
        size = money(level, figures.currency) if known.unit == "money" else amount(level)
        goals.append(f"{known.label.lower()} at {'least' if known.more_is_better else 'most'} {size}")
    return tag("p.about", f"Goals that it keeps: {'; '.join(goals)}.") if goals else None


def _without_a_plan(figures: Figures) -> Iterator[Child]:
    result = figures.result
    if short := shortfall_series(result):
        yield _shortfall(figures, short)
    for key, title in (
        ("conflict", "Why it is impossible"),
        ("repair_steps", "The smallest change that gives a plan"),
    ):
        if result.get(key):
            yield section(
                title, tag("ul", _sentences([reworded(x["sentence"]) for x in result[key]], most=30))
            )
    for key, title in (("criteria", "Criteria"), ("values", "Variables")):
        if result.get(key):
            rows = [[name, amount(value)] for name, value in result[key].items()]
            yield section(title, plain_table(["Name", "Value"], rows))
    yield _warnings(figures)


def _shortfall(figures: Figures, short: dict[str, list[float]]) -> Element:
    names = sorted(short, key=lambda name: -sum(short[name]))
    groups: list[Group] = [("", [line_of(name, short[name])]) for name in names[:_MOST_SHORT]]
    if rest := names[_MOST_SHORT:]:
        groups.append(("", [line_of(f"{len(rest):,} more", figures.summed(short[name] for name in rest))]))
    if len(names) > 1:
        groups.append(("", [line_of("All families", figures.summed(short.values()), look="sum")]))
    note = tag(
        "p.note", "The least that must go unmet if every limit is kept. It may be shared out otherwise."
    )
    return section("Demand that cannot be met", note, period_tables(figures.periods, groups, "Units"))

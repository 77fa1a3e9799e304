import json
import re
from datetime import UTC, datetime
from html import unescape

import pytest

from schemas.studies import Acceptance
from service.files.reporting.alerts import alerts
from service.files.reporting.figures import Figures
from service.files.reporting.report import result_report
from service.files.reporting.words import money, percent
from tests.support.scenarios import case, random_scenario, seeds, solved


def figures_of(document):
    return Figures(json.loads(solved(document).model_dump_json()), document)


def plant(product, **more):
    return {"start": "2027-01", "products": [{"name": "a", "holding_cost": 1, **product}], **more}


def said(document, accepted=None):
    page = result_report(figures_of(document), document.get("name"), None, accepted).decode()
    return unescape(" ".join(re.sub(r"<[^>]+>", " ", page.partition("<body>")[2]).split()))


def sentences(document):
    return [each.sentence for each in alerts(figures_of(document))]


def test_shortages_come_before_full_machines():
    press = {"name": "press", "capacity": [10, 10, 20, 30], "usage": {"a": 1}}
    product = {
        "demand": [14, 13, 13, 40],
        "backlog_cost": [2, 2, 2, None],
        "lost_sale_cost": [None] * 3 + [9],
    }
    assert sentences(plant(product, resources=[press])) == [
        "a: sales of 10 units are lost, in Apr 2027.",
        "a: customers wait for up to 7 units, in Jan to Feb 2027.",
        "press is full in Jan to Apr 2027.",
    ]


def test_demand_that_need_not_be_sold_is_no_shortage():
    assert sentences(plant({"demand": [10], "price": 1, "unit_cost": 2, "sales_min": 0})) == []


@pytest.mark.parametrize(
    ("product", "periods"),
    [
        ({"initial_inventory": 60}, [["2027-01", "2027-02"]]),
        ({"initial_inventory": 40}, []),
        ({"inventory_min": 100}, []),
        ({"inventory_cover": 5}, []),
    ],
)
def test_stock_is_in_excess_only_far_above_both_use_and_bounds(product, periods):
    assert [each.periods for each in alerts(figures_of(plant({"demand": [10] * 6, **product})))] == periods


def test_a_material_is_measured_by_its_use_and_left_out_of_supply():
    frames = {
        "name": "frames",
        "demand": [10] * 4,
        "holding_cost": 9,
        "routes": [{"name": "r", "inputs": {"steel": 2}}],
    }
    figures = figures_of(
        {"products": [frames, {"name": "steel", "initial_inventory": 60, "holding_cost": 1}]}
    )
    assert (alerts(figures), figures.goods("produced")) == ([], [10] * 4)


def test_an_impossible_plan_says_its_shortfall_first():
    text = said(plant({"demand": [5, 30], "production_max": 10}, name="Mill"))
    assert text.index("At least 15 units of demand cannot be met") < text.index("No plan can meet")


def test_a_plan_that_sells_leads_with_profit_and_its_money_adds_up():
    text = said(
        plant(
            {
                "demand": [10, 20],
                "price": [5, 6],
                "unit_cost": 2,
                "ending_value": 1,
                "ending_inventory_min": 4,
            },
            currency="EUR",
        )
    )
    assert "Profit €102.00 Revenue €170.00 Total cost €72.00" in text
    assert "Revenue less cost 30 68 98 Profit also counts €4.00" in text


def test_who_accepted_it_when_and_why_stays_text():
    hostile = "</title><script>alert(1)</script>"
    accepted = Acceptance(trial=2, by=hostile, note=hostile, at=datetime(2027, 1, 5, 9, 30, tzinfo=UTC))
    document = {"name": hostile, "products": [{"name": each, "demand": [1]} for each in (hostile, "b")]}
    assert b"<script" not in result_report(figures_of(document), hostile, None, accepted)
    assert f"Accepted by {hostile} on 5 Jan 2027, 09:30 UTC (trial 2) {hostile}" in said(document, accepted)


def test_a_long_horizon_shows_every_period_and_one_total():
    text = said(plant({"demand": list(range(101, 137))}))
    assert all(f" {each} " in text for each in range(101, 137))
    assert "Nov Dec of 36 Total Demand 125 " in text


def test_the_fill_rate_counts_forecast_error():
    assert "Fill rate 99.5% of 1,000" in said(
        plant({"demand": [1000], "stockout_cost": 9}, forecast_error=0.1)
    )


def test_a_linear_problem_has_its_variables():
    assert "Variables" in said(case("redundancy"))


@pytest.mark.parametrize("seed", seeds(12))
def test_any_result_has_a_report(seed):
    figures = figures_of(random_scenario(seed, linear=True))
    page = result_report(figures, None, None).decode()
    assert not re.search(r"\b(nan|inf|None)\b|(src|href)=", page)
    criteria = figures.result["criteria"] or {}
    assert not criteria or money(criteria["total_cost"], figures.currency) in page
    assert sum(figures.revenue) == pytest.approx(criteria.get("revenue", 0))


def test_words():
    assert [money(1234567.89, "GBP"), money(-12.5, "CHF"), money(-0.001, None)] == [
        "£1,234,568",
        "\u2212CHF\u00a012.50",
        "0.00",
    ]
    assert [percent(0.99999), percent(1), percent(0.256)] == ["99.9%", "100%", "25.6%"]

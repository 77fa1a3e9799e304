import pytest

from service.files.reporting.figures import Figures
from service.files.reporting.report import result_report

A4_LESS_MARGINS = 703  # pixels; Letter is wider


def made_up(families, periods, size):
    labels = [f"{2027 + at // 12}-{at % 12 + 1:02}" for at in range(periods)]
    row = [size * 0.888] * periods
    names = ["W" * 200, *(f"Family {number}" for number in range(1, families))]
    goods = dict.fromkeys(
        ("produced", "subcontracted", "inventory", "backlog", "lost", "scrapped", "at_risk"), row
    )
    plan = {
        "hired": row,
        "classes": [{"name": name, "workers": row, "idle": row} for name in names[:2]],
        "products": [{"name": name, **goods} for name in names],
        "resources": [{"name": name, "used": row, "extra": row} for name in names[:2]],
        "costs": {"payroll": row},
    }
    scenario = {
        "products": [{"name": name, "demand": row} for name in names],
        "workforce": {"classes": [{"initial": 1}]},
        "resources": [{"name": names[0], "capacity": size}],
    }
    result = {"status": "optimal", "periods": labels, "plan": plan, "criteria": {"total_cost": sum(row)}}
    return Figures(result, scenario)


@pytest.mark.parametrize("shape", [(2, 12, 1e4), (2, 13, 1e5), (200, 36, 1e6), (3, 160, 1e12)], ids=str)
def test_nothing_is_wider_than_the_paper(page, shape):
    page.set_viewport_size({"width": A4_LESS_MARGINS, "height": 1000})
    page.emulate_media(media="print")
    page.set_content(result_report(made_up(*shape), "W" * 200, None).decode())
    assert page.evaluate("document.documentElement.scrollWidth") == A4_LESS_MARGINS
    assert (
        page.locator("section", has_text="Each family").locator("tbody tr:has-text('Family')").count()
        >= shape[0] - 1
    )


def test_the_report_keeps_its_style_under_its_own_policy(page, api):
    job = api.ended(api.submit({"products": [{"name": "a", "demand": [1, 2]}]}))
    page.goto(f"{api.url}/v1/jobs/{job['id']}/result?format=html")
    assert page.evaluate("getComputedStyle(document.querySelector('h1')).fontSize") == "22px"

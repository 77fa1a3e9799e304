"""A manager's moves on the web page."""

import json

from axe_playwright_python.sync_playwright import Axe
from playwright.sync_api import expect


def click(page, name, role="button"):
    page.get_by_role(role, name=name, exact=True).click()


def field(page, label):
    return page.get_by_label(label, exact=True)


def card(page, title):
    return page.get_by_role("region", name=title, exact=True)


def tile(page, label):
    return page.locator(".tile", has=page.get_by_text(label, exact=True)).locator("b")


def cells(within, heading):
    return within.locator(f"tr:has(> th:text-is({json.dumps(heading)})) > td")


def at_trial(page, number):
    expect(page.get_by_role("heading", level=1)).to_contain_text(f"trial {number}")


def paste(page, label, text):
    page.context.grant_permissions(["clipboard-read", "clipboard-write"])
    field(page, label).focus()
    page.evaluate("text => navigator.clipboard.writeText(text)", text)
    page.keyboard.press("ControlOrMeta+V")


def upload(page, label, name, data):
    field(page, label).set_input_files({"name": name, "mimeType": "application/octet-stream", "buffer": data})


def drawn(chart):
    """The chart's series by name, once it is on the screen."""
    expect(chart.locator(".trace").first).to_be_attached()
    traces = chart.locator(".js-plotly-plot").evaluate("plot => plot.data.map(each => [each.name, each.y])")
    return dict(traces)


def assert_accessible(page):
    """Fails on whatever axe-core rates serious or critical in the view as it stands."""
    findings = [
        f"{each['id']}: {each['help']}: {node['html'][:200]}"
        for each in Axe().run(page).response["violations"]
        for node in each["nodes"]
        if node["impact"] in ("serious", "critical")
    ]
    assert not findings, "\n".join(findings[:20])

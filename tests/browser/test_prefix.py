from urllib.parse import urlsplit

from playwright.sync_api import expect

from tests.support.browsing import card, drawn
from tests.support.scenarios import case


def test_the_page_and_the_reference_stay_under_a_prefix(page, api):
    job, asked = api.submit(case("holt")), []
    page.set_extra_http_headers({"X-Forwarded-Prefix": "/tools/plan"})
    page.on("request", lambda request: asked.append(urlsplit(request.url)))
    page.goto(f"/tools/plan#/jobs/{job}")
    assert drawn(card(page, "Production against demand"))["Demand"]
    page.get_by_role("link", name="API reference").click()
    expect(page.locator(".servers")).to_contain_text("/tools/plan")
    paths = {each.path for each in asked if each.scheme == "http"}
    assert f"/tools/plan/v1/jobs/{job}" in paths
    assert [path for path in paths if not path.startswith("/tools/plan")] == []

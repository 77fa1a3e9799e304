import re

from tests.support.scenarios import ROOT


def test_the_page_runs_under_a_strict_policy(api):
    page = api.get("/")
    policy = page.headers["Content-Security-Policy"]
    assert "default-src 'none'" in policy
    assert "unsafe" not in policy
    links = re.findall(r'(?:src|href)="([^"#]+)"', page.text)
    assert len(links) > 3
    assert all(api.get(f"/{link}").ok for link in links)


def test_the_chart_library_is_sent_only_once(api):
    first = api.get("/charts/plotly.min.js")
    assert "plotly.js" in first.text[:100]
    assert (
        api.get("/charts/plotly.min.js", headers={"If-None-Match": first.headers["ETag"]}).status_code == 304
    )


def test_no_script_builds_elements_from_markup():
    scripts = list((ROOT / "service" / "static").rglob("*.js"))
    markup = re.compile("innerHTML|outerHTML|insertAdjacentHTML|DOMParser|document.write")
    assert scripts
    assert [path.name for path in scripts if markup.search(path.read_text())] == []

import os
import re
import shutil

import pytest
from playwright.sync_api import expect, sync_playwright

NAMES = ("chromium", "chromium-browser", "google-chrome")
CHROMIUM = next(filter(None, map(shutil.which, NAMES)), None)
QUIET = ["--disable-gpu", "--disable-quic", "--disable-background-networking", "--disable-component-update"]
REFUSED = re.compile(r"Failed to load resource: the server responded with a status of (\d+)")


@pytest.fixture(scope="package")
def browser():
    if not CHROMIUM:
        reason = "the browser tests need Chromium on PATH"
        if os.environ.get("CI"):
            pytest.fail(reason)
        pytest.skip(reason)
    expect.set_options(timeout=30_000)
    with sync_playwright() as playwright:
        yield playwright.chromium.launch(executable_path=CHROMIUM, args=QUIET)


@pytest.fixture
def refusals():
    """The statuses that a test means to provoke. Chromium logs each one as a console error."""
    return set()


@pytest.fixture
def page(browser, service, refusals):
    """Fails its test on any other console error, which includes a breach of the content security policy."""
    errors = []

    def note(message):
        refused = REFUSED.match(message.text)
        if message.type == "error" and not (refused and int(refused[1]) in refusals):
            errors.append(message.text)

    size = {"width": 1366, "height": 800}
    with browser.new_context(base_url=service.url, viewport=size, locale="en-US") as context:
        page = context.new_page()
        page.on("console", note)
        page.on("pageerror", lambda error: errors.append(str(error)))
        yield page
    assert errors == []

import pytest
from playwright.sync_api import expect

from tests.support.browsing import assert_accessible


def test_the_start_is_accessible_until_a_button_loses_its_name(page):
    page.goto("/")
    expect(page.get_by_role("link", name="Fill in the form")).to_be_visible()
    assert_accessible(page)
    page.evaluate("document.querySelector('main').append(document.createElement('button'))")
    with pytest.raises(AssertionError, match="button-name"):
        assert_accessible(page)

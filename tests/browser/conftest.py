"""A cold explorer on a free loopback port, and Chromium to drive it."""

import shutil

import pytest

pytest.importorskip("playwright")

from tests.browser.driver import chromium, explorer, new_page


def pytest_collection_modifyitems(items):
    for item in items:
        if item.path.parent.name == "browser":
            item.add_marker(pytest.mark.browser)


@pytest.fixture(scope="session")
def browser():
    if not shutil.which("chromium"):
        pytest.skip("chromium is not on the PATH")
    with chromium() as started:
        yield started


@pytest.fixture
def server(browser):
    """The address of a server that has not had a visitor yet."""
    with explorer() as address:
        yield address


@pytest.fixture
def page(browser):
    opened = new_page(browser)
    yield opened
    opened.context.close()

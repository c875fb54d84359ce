"""An explorer of its own for each test, on a loopback port, and Chromium to drive it."""

import shutil
import socket
from pathlib import Path
from urllib.parse import urlsplit

import pytest

pytest.importorskip("playwright")

from tests.browser.driver import lasting_profile
from tests.server.quick_server import quick_explorer


def pytest_collection_modifyitems(items):
    for item in items:
        if Path(__file__).parent in item.path.parents:
            item.add_marker(pytest.mark.browser)


@pytest.fixture(scope="session")
def profile():
    if not shutil.which("chromium"):
        pytest.skip("chromium is not on the PATH")
    with lasting_profile() as started:
        yield started


@pytest.fixture(scope="session")
def browser(profile):
    return profile.browser


@pytest.fixture(scope="session")
def port():
    """One port for all of a worker's tests, since Chromium caches compiled scripts by address."""
    with socket.socket() as reserved:
        reserved.setsockopt(socket.SOL_SOCKET, socket.SO_REUSEADDR, 1)
        reserved.bind(("127.0.0.1", 0))
        yield reserved.getsockname()[1]


@pytest.fixture
def server(browser, port):
    """The address of a server that has not had a visitor yet."""
    with quick_explorer(port) as address:
        yield address


@pytest.fixture
def page(profile):
    """A tab of a browser that has stored nothing, except for Streamlit's own files."""
    blank, hosts = profile.pages[0], set()

    def note_hosts(tab):
        tab.on("framenavigated", lambda frame: hosts.add(urlsplit(frame.url).netloc))

    profile.on("page", note_hosts)
    yield profile.new_page()
    profile.remove_listener("page", note_hosts)
    for tab in profile.pages[1:]:
        tab.close()
    profile.clear_permissions()
    profile.clear_cookies()
    tools = profile.new_cdp_session(blank)
    for origin in (f"http://{host}" for host in hosts if host):
        tools.send("Storage.overrideQuotaForOrigin", {"origin": origin})  # lifts any
        tools.send("Storage.clearDataForOrigin", {"origin": origin, "storageTypes": "all"})
    tools.detach()

import os

# Set before numpy is imported. The workers have a core each, and BLAS's idle threads spin.
os.environ.setdefault("OPENBLAS_NUM_THREADS", "1")

import pytest

from tests.warming import load_the_search, warm_this_process

LONGEST_FIRST = ["test_random_walk.py", "test_keeping.py", "browser", "solver", "ui", "osm"]


@pytest.hookimpl(tryfirst=True)
def pytest_sessionstart(session):
    """Compile the search once, before the workers start and each would."""
    if session.config.pluginmanager.has_plugin("dsession"):
        load_the_search()


def pytest_collection_modifyitems(items):
    """Leave the short files for last, so that the workers end together."""

    def rank(item):
        parts = item.nodeid.partition("::")[0].split("/")
        return next(
            (n for n, name in enumerate(LONGEST_FIRST) if name in parts), len(LONGEST_FIRST)
        )

    items.sort(key=rank)


@pytest.fixture(scope="session", autouse=True)
def compiled_search():
    """Tests see a warm solver. Those of a cold one make it cold themselves."""
    warm_this_process()

import pytest

from semiloc.solver import compiler
from semiloc.solver.service.warming import warm_up


@pytest.fixture(scope="session", autouse=True)
def compiled_search():
    """Tests see a warm solver. Those of a cold one make it cold themselves."""
    warm_up()
    compiler.wait()

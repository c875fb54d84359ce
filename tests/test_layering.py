import ast
from functools import cache

import pytest

from tests.support import ROOT

# A part may import only those before it.
FLOW = [
    *(
        "arrays",
        "cache",
        "errors",
        "paths",
        "curves",
        "scenario",
        "goals",
        "study",
        "network",
        "problem",
    ),
    *("plan", "plan_record", "display.text", "display.facilities"),
    *("files", "osm", "tradeoffs", "front", "choice", "link"),
    *("solver.model", "solver.compiler", "solver.search", "solver.proof", "solver.diagnosis"),
    *(
        "solver.editing",
        "solver.service",
        "solver",
        "analysis",
        "display",
        "work",
        "report",
        "printing",
        "ui",
        "cli",
    ),
]


@cache
def imports():
    """Pairs of a module and a name that it imports, at its top or in a function."""
    pairs = set()
    for file in (ROOT / "semiloc").rglob("*.py"):
        module = ".".join(file.relative_to(ROOT).with_suffix("").parts)
        for node in ast.walk(ast.parse(file.read_text("utf-8"))):
            if isinstance(node, ast.Import | ast.ImportFrom):
                source = f"{node.module}." if isinstance(node, ast.ImportFrom) else ""
                pairs |= {(module, source + alias.name) for alias in node.names}
    return pairs


def within(name, package):
    return f"{name}.".startswith(f"{package}.")


def importers_of(package):
    return {module for module, name in imports() if within(name, package)}


def place(name):
    return next(n for n, part in enumerate(FLOW) if within(name, f"semiloc.{part}"))


def test_imports_follow_the_flow():
    own = [pair for pair in imports() if within(pair[1], "semiloc")]
    inner = [pair for pair in own if not pair[0].startswith("semiloc.__")]
    assert not [(module, name) for module, name in inner if place(name) > place(module)]


def test_analysis_needs_no_solver():
    assert not [name for name in importers_of("semiloc.solver") if within(name, "semiloc.analysis")]


@pytest.mark.parametrize(
    ("library", "module"), [("pulp", "solver.model.milp"), ("numba", "solver.compiler")]
)
def test_one_module_imports(library, module):
    assert importers_of(library) == {f"semiloc.{module}"}


def test_only_the_ui_draws_with_streamlit():
    outside = {name for name in importers_of("streamlit") if not within(name, "semiloc.ui")}
    assert outside == {"semiloc.cli.commands"}  # which only starts the server

import re

from tests.support import ROOT


def importers_of(library):
    pattern = re.compile(rf"^(import|from) {library}\b", re.MULTILINE)
    files = (ROOT / "semiloc").rglob("*.py")
    return {f.relative_to(ROOT).as_posix() for f in files if pattern.search(f.read_text("utf-8"))}


def test_one_module_imports_pulp():
    assert importers_of("pulp") == {"semiloc/solver/milp.py"}


def test_only_the_ui_imports_streamlit():
    assert all(name.startswith("semiloc/ui/") for name in importers_of("streamlit"))

"""Only semiloc/ui/browser/ relies on what a release of Streamlit may change without notice."""

import re

import pytest

from semiloc.ui.browser.loader import COMPONENTS
from tests.support import ROOT

FOLDER = ROOT / "semiloc/ui/browser"
INSIDES = re.compile(
    r"data-test|__react|memoizedState|_stcore|st-emotion|\.st[A-Z]|<style|<script"
    r"|\bst\.(_|components|runtime)|\bstreamlit\.(?!typing\b|errors\b)\w|from streamlit import"
)


def test_nothing_outside_the_folder_names_the_insides_of_streamlit():
    files = [ROOT / "app.py", *(ROOT / "pages").glob("*.py"), *(ROOT / "semiloc").rglob("*.py")]
    found = {
        f"{file.name}: {line.strip()}"
        for file in files
        if file.parent != FOLDER
        for line in file.read_text("utf-8").splitlines()
        if INSIDES.search(line) and "streamlit.web.cli" not in line  # the `streamlit` command
    }
    assert not found


@pytest.mark.parametrize("suffix", ["js", "css"])
def test_the_folder_holds_all_scripts_and_style_sheets(suffix):
    assert {file.parent for file in (ROOT / "semiloc/ui").rglob(f"*.{suffix}")} == {FOLDER}


def test_every_script_is_loaded():
    loaded = {name for scripts in COMPONENTS.values() for files in scripts for name in files}
    assert {file.stem for file in FOLDER.glob("*.js")} == loaded | {"run_scripts"}

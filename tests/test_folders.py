"""The layout stays easy to search. pyproject.toml has the rules on imports."""

from collections import Counter

from tests.support import ROOT


def test_no_folder_holds_more_than_twenty_python_files():
    tops = ("semiloc", "pages", "tests", "benchmarks", "scripts")
    files = Counter(file.parent for top in tops for file in (ROOT / top).rglob("*.py"))
    assert len(files) > len(tops)
    assert {folder: count for folder, count in files.items() if count > 20} == {}

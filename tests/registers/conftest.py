import re
import shlex
from pathlib import Path

import pytest

from semiloc import load_study
from semiloc.cli import commands

CASES = Path(__file__).parent / "cases"


@pytest.fixture
def case(monkeypatch, tmp_path, capsys):
    """Run the command in a case's EXPECTED.txt. Returns the study, or the error's text."""

    def run(name, *flags, without=""):
        monkeypatch.chdir(CASES / name)
        line = re.search(r"semiloc (import-osm .*) --out", Path("EXPECTED.txt").read_text("utf-8"))
        words = shlex.split(line[1].replace(without, ""))
        if commands.main([*words, *flags, "--out", str(tmp_path / name)]):
            return capsys.readouterr().err
        return load_study(tmp_path / name)

    return run

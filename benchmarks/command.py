"""Runs `semiloc` as a user does: each time in a fresh process, with no solve in its caches."""

import json
import os
import subprocess
import sys
import tempfile
import time
from pathlib import Path
from typing import Any, NamedTuple

import numpy as np

from semiloc.core.arrays import Floats

ROOT = Path(__file__).resolve().parent.parent
SHARED = ROOT.parent / "shared" / "data"
REPEATS = 3


class Ran(NamedTuple):
    output: bytes
    seconds: float  # from start to exit
    megabytes: float  # at the peak


def run(*words: str | Path) -> Ran:
    began = time.monotonic()
    with tempfile.TemporaryFile() as output:
        command = [sys.executable, "-m", "semiloc", *map(str, words)]
        child = subprocess.Popen(command, cwd=ROOT, stdout=output, stderr=subprocess.DEVNULL)
        _, status, usage = os.wait4(child.pid, 0)
        child.returncode = os.waitstatus_to_exitcode(status)
        if child.returncode:
            raise subprocess.CalledProcessError(child.returncode, command)
        output.seek(0)
        return Ran(output.read(), time.monotonic() - began, usage.ru_maxrss * 1024 / 1e6)


def solve(study: str | Path, *options: str) -> Any:
    ran = run("solve", study, "--json", *options)
    return json.loads(ran.output) | {"megabytes": ran.megabytes}


def typical(study: str | Path, *options: str) -> Any:
    """The run with the median time."""
    runs = sorted((solve(study, *options) for _ in range(REPEATS)), key=lambda r: r["seconds"])
    return runs[REPEATS // 2]


def points(result: Any) -> Floats:
    return np.array([(plan["cost"], plan["dissatisfaction"]) for plan in result["plans"]])


def has_shared(part: str) -> bool:
    if not SHARED.is_dir():
        print(f"{part}: skipped, because the third-party files in ../shared are absent")
    return SHARED.is_dir()

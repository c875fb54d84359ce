"""Real towns with today's containers, groundworks and running costs."""

import random
import tempfile
from dataclasses import replace
from pathlib import Path

import numpy as np

from benchmarks.command import SHARED, points, solve, typical
from benchmarks.towns import miss
from semiloc import Study, load_study, save_study

TOWNS = ["krems-kerbs", "schaan-kerbs", "monaco-kerbs"]


def with_the_real_bill() -> None:
    print("| town | preview | its miss | miss after 10 s | gap after 60 s | memory |")
    print("|---|---|---|---|---|---|")
    for name in TOWNS:
        _row(name, _billed(SHARED / "towns" / name))


def _billed(folder: Path) -> Study:
    """Today is seven in ten sites of a fairly cheap plan. The figures are invented."""
    study, plans, rng = load_study(folder), solve(folder, "--preview")["plans"], random.Random(0)
    standing = plans[len(plans) // 5]["facilities"]
    return replace(
        study,
        today={site: mix for site, mix in standing.items() if rng.random() < 0.7},
        sites=tuple(replace(site, site_cost=rng.choice([0, 400, 1500])) for site in study.sites),
        arrangements=tuple(replace(a, yearly_cost=round(a.cost / 20)) for a in study.arrangements),
        scenario=study.scenario.updated({"reuse_today": True, "years": 10}),
    )


def _row(name: str, study: Study) -> None:
    with tempfile.TemporaryDirectory() as folder:
        save_study(study, folder)
        preview = typical(folder, "--preview")
        short, long = (solve(folder, "--time-limit", seconds) for seconds in ("10", "60"))
    known = np.vstack([points(short), points(long)])
    print(
        f"| `{name}` | {preview['seconds']:.1f} s "
        f"| {miss(known, preview, 0.05, 0.75):.2f} % | {miss(known, short):.2f} % "
        f"| {long.get('gap', 0):.2f} % | {long['megabytes']:.0f} MB |",
        flush=True,
    )

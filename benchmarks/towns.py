"""Real towns with a candidate at every kerb, against the best plans known."""

import tempfile
from collections.abc import Iterable
from itertools import product
from pathlib import Path
from typing import Any

import numpy as np

from benchmarks.command import ROOT, SHARED, points, run, solve, typical
from semiloc.core.arrays import Floats

TOWNS = ["krems-kerbs", "schaan-kerbs", "monaco-kerbs", "krems-tight"]
IMPORTS = {
    "Krems": ["krems.osm.gz"],
    "Monaco, with heights": ["monaco-2023.osm.pbf", "--dem", str(SHARED / "osm/monaco_srtm3.tif")],
    "Liechtenstein, in part": ["liechtenstein.osm.pbf", "--bbox", "9.48,47.09,9.54,47.18"],
}


def against_the_best_known() -> None:
    print("| town | preview | its miss | miss after 10 s | gap | miss after 60 s | gap | plans |")
    print("|---|---|---|---|---|---|---|---|")
    for name in TOWNS:
        study = SHARED / "towns" / name
        known = np.loadtxt(study / "best-known.csv", delimiter=",", skiprows=1)
        preview = typical(study, "--preview")
        cells = [f"{preview['seconds']:.1f} s", f"{miss(known, preview, 0.05, 0.75):.2f} %"]
        for seconds in ("10", "60"):
            result = solve(study, "--time-limit", seconds)
            cells += [f"{miss(known, result):.2f} %", f"{result.get('gap', 0):.2f} %"]
        print(f"| `{name}` | {' | '.join(cells)} | {len(result['plans'])} |", flush=True)


def miss(known: Floats, result: Any, lowest: float = 0, highest: float = 1) -> float:
    """Percent by which the best plan shown lies above the best known, at the worst weight."""
    weights = np.linspace(lowest, highest, 2001)
    shown, best = ((plans @ (weights, 1 - weights)).min(0) for plans in (points(result), known))
    return float(100 * (shown / best - 1).max())


def from_the_map(*flags: str, areas: Iterable[str] = IMPORTS) -> None:
    print("| area | sectors × sites | import | preview | gap after 60 s | peak memory |")
    print("|---|---|---|---|---|---|")
    for name in areas:
        extract, *options = *IMPORTS[name], *flags
        with tempfile.TemporaryDirectory() as folder:
            study, file = Path(folder, "town"), SHARED / "osm" / extract
            imported = run("import-osm", file, *options, "--site-source", "kerbs", "--out", study)
            preview, limited = typical(study, "--preview"), solve(study, "--time-limit", "60")
            sectors, sites = (
                len((study / table).read_bytes().splitlines()) - 1
                for table in ("sectors.csv", "sites.csv")
            )
        print(
            f"| {name} | {sectors:,} × {sites:,} | {imported.seconds:.1f} s "
            f"| {preview['seconds']:.1f} s | {limited['gap']:.1f} % "
            f"| {max(imported.megabytes, limited['megabytes']):.0f} MB |",
            flush=True,
        )


def with_the_nearest() -> None:
    """The same towns, and Liechtenstein's valley, where everybody uses the nearest site."""
    print("| town | preview | its miss | miss after 10 s | miss after 60 s | gap | peak memory |")
    print("|---|---|---|---|---|---|---|")
    with tempfile.TemporaryDirectory() as folder:
        (file := Path(folder, "scenario.toml")).write_text('residents_go = "nearest"')
        rule = ("--scenario", str(file))
        for name in TOWNS[:3]:
            study, listed = SHARED / "towns" / name, SHARED / "nearest" / f"{name}-best-known.csv"
            known = np.loadtxt(listed, delimiter=",", skiprows=1)
            preview = typical(study, *rule, "--preview")
            short, long = (solve(study, *rule, "--time-limit", limit) for limit in ("10", "60"))
            print(
                f"| `{name}` | {preview['seconds']:.1f} s "
                f"| {miss(known, preview, 0.05, 0.75):.2f} % "
                f"| {miss(known, short):.2f} % | {miss(known, long):.2f} % "
                f"| {long['gap']:.1f} % | {long['megabytes']:.0f} MB |",
                flush=True,
            )
    from_the_map("--residents-go", "nearest", areas=list(IMPORTS)[-1:])
    for name in ("nearest-small", "nearest-paper-size"):
        proof = typical(ROOT / "tests" / "studies" / name)
        print(f"`{name}`: {len(proof['plans'])} plans, {proof['status']}, {proof['seconds']:.1f} s")


def under_other_goals() -> None:
    """No best plans are known for these, so the runs are held against a long one and each other."""
    print("| town | goal | people use | miss after 10 s, three runs |\n|---|---|---|---|")
    for name, goal in product(TOWNS[:3], ("walk", "target")):
        known: list[Floats] = []  # a plan for the nearest is also one for the paper's model
        for rule in ("nearest", "assigned"):
            with tempfile.TemporaryDirectory() as folder:
                file = Path(folder, "scenario.toml")
                file.write_text(f'goal = "{goal}"\nresidents_go = "{rule}"')
                options = (SHARED / "towns" / name, "--scenario", str(file), "--time-limit")
                runs = [solve(*options, seconds) for seconds in ("10", "10", "10", "60")]
            known += map(points, runs)
            misses = ", ".join(f"{miss(np.vstack(known), each):.2f}" for each in runs[:3])
            print(f"| `{name}` | `{goal}` | `{rule}` | {misses} % |", flush=True)

"""Previews and proofs of the synthetic studies."""

import statistics
import time
from pathlib import Path
from typing import Any

import numpy as np

from benchmarks.baseline import printed_front
from benchmarks.command import ROOT, points, solve, typical
from semiloc import load_study
from semiloc.model.problem import build_problem

STUDIES = ROOT / "tests" / "studies"
PAPER_SIZED = [*(str(STUDIES / name) for name in ("town-a", "town-b", "town-wide")), "alta"]
SMALL = [str(STUDIES / name) for name in ("small-mixed-waste", "small-rules")]


def paper_sized(baseline_seconds: float) -> None:
    print("| study | plans | preview | preview is within | proof | model as printed | speed-up |")
    print("|---|---|---|---|---|---|---|")
    ratios, all_finished = [], True
    for study in PAPER_SIZED:
        row, proof = _preview_and_proof(study)
        exact = points(proof)
        began = time.monotonic()
        printed, finished = printed_front(build_problem(load_study(study)), baseline_seconds)
        seconds = time.monotonic() - began
        if finished and not (len(printed) == len(exact) and np.allclose(printed, exact, atol=0.01)):
            raise SystemExit(f"{study}: the printed model gives another front")
        ratios.append(seconds / proof["seconds"])
        all_finished &= finished
        over, reached = ("", "") if finished else ("over ", f" ({len(printed)} plans by then)")
        print(f"{row} {over}{seconds:.0f} s{reached} | {over}{ratios[-1]:.0f}× |", flush=True)
    for study in SMALL:
        print(f"{_preview_and_proof(study)[0]} | |")
    mean = statistics.geometric_mean(ratios)
    print(f"\nGeometric mean of the speed-ups: {'' if all_finished else 'over '}{mean:.0f}×")


def _preview_and_proof(study: str) -> tuple[str, Any]:
    preview, proof = typical(study, "--preview"), typical(study)
    miss = 100 * ((points(preview)[:, None] / points(proof)).max(axis=2).min(axis=0).max() - 1)
    return (
        f"| `{Path(study).name}` | {len(proof['plans'])} {proof['status']} "
        f"| {preview['seconds']:.2f} s | {miss:.2f} % | {proof['seconds']:.1f} s |"
    ), proof


def ten_times_the_size() -> None:
    study = str(STUDIES / "town-x10")
    preview, limited = typical(study, "--preview"), solve(study, "--time-limit", "60")
    print(f"town-x10 preview: {preview['seconds']:.1f} s, {len(preview['plans'])} plans")
    print(
        f"town-x10 with --time-limit 60: {limited['seconds']:.1f} s, "
        f"{len(limited['plans'])} plans, proven gap {limited.get('gap', 0):.2f} %"
    )

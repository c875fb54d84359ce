"""Previews and proofs of the synthetic studies."""

import statistics
import time
from pathlib import Path

import numpy as np

from benchmarks.baseline import printed_front
from benchmarks.command import ROOT, points, solve, typical
from semiloc import load_study
from semiloc.problem import build_problem

STUDIES = ROOT / "tests" / "studies"
PAPER_SIZED = [*(str(STUDIES / name) for name in ("town-a", "town-b", "town-wide")), "alta"]
SMALL = [str(STUDIES / name) for name in ("small-mixed-waste", "small-rules")]


def paper_sized(baseline_seconds: float) -> None:
    print("| study | plans | preview | preview is within | proof | model as printed | speed-up |")
    print("|---|---|---|---|---|---|---|")
    ratios, all_finished = [], True
    for study in PAPER_SIZED + SMALL:
        preview, proof = typical(study, "--preview"), typical(study)
        exact = points(proof)
        miss = 100 * ((points(preview)[:, None] / exact).max(axis=2).min(axis=0).max() - 1)
        began = time.monotonic()
        printed, finished = printed_front(build_problem(load_study(study)), baseline_seconds)
        seconds = time.monotonic() - began
        if finished and not (len(printed) == len(exact) and np.allclose(printed, exact, atol=0.01)):
            raise SystemExit(f"{study}: the printed model gives another front")
        ratios.append(seconds / proof["seconds"])
        all_finished &= finished
        over, reached = ("", "") if finished else ("over ", f" ({len(printed)} plans by then)")
        print(
            f"| `{Path(study).name}` | {len(exact)} {proof['status']} | {preview['seconds']:.2f} s "
            f"| {miss:.2f} % | {proof['seconds']:.1f} s | {over}{seconds:.0f} s{reached} "
            f"| {over}{ratios[-1]:.0f}× |",
            flush=True,
        )
    mean = statistics.geometric_mean(ratios)
    print(f"\nGeometric mean of the speed-ups: {'' if all_finished else 'over '}{mean:.0f}×")


def ten_times_the_size() -> None:
    study = str(STUDIES / "town-x10")
    preview, limited = typical(study, "--preview"), solve(study, "--time-limit", "60")
    print(f"town-x10 preview: {preview['seconds']:.1f} s, {len(preview['plans'])} plans")
    print(
        f"town-x10 with --time-limit 60: {limited['seconds']:.1f} s, "
        f"{len(limited['plans'])} plans, proven gap {limited.get('gap', 0):.2f} %"
    )

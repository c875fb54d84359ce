"""Published single-source siting instances, against their best known values."""

import csv
import statistics
import tempfile
from pathlib import Path

from benchmarks.command import SHARED, points, solve
from semiloc import save_study
from tests.solver.published import read_instance

INSTANCES = SHARED / "siting-benchmarks"


def published_instances() -> None:
    print("| instance | sectors × sites | above the best known | proven gap |")
    print("|---|---|---|---|")
    misses = []
    for row in csv.DictReader((INSTANCES / "best-known.csv").read_text().splitlines()):
        study = read_instance(INSTANCES / row["instance"])
        with tempfile.TemporaryDirectory() as folder:
            save_study(study, Path(folder, "study"))
            result = solve(Path(folder, "study"), "--weight", "0.5", "--time-limit", "20")
        misses.append(100 * (points(result).sum() / float(row["value"]) - 1))
        print(
            f"| `{study.name}` | {len(study.sectors):,} × {len(study.sites)} "
            f"| {misses[-1]:.2f} % | {result.get('gap', 0):.2f} % |",
            flush=True,
        )
    print(f"\nMean: {statistics.mean(misses):.2f} %")

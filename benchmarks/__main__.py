"""Measures the figures in docs/performance.md: `python -m benchmarks [PART ...]`."""

import argparse
import statistics

from benchmarks import browser, crowd, fronts

PARTS = ["fronts", "large", "browser", "crowd"]


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("parts", nargs="*", metavar="PART", help=f"any of {', '.join(PARTS)}")
    parser.add_argument(
        "--baseline-limit",
        type=float,
        default=200,
        metavar="S",
        help="seconds per study for the model as printed; beyond them its time is a lower bound",
    )
    args = parser.parse_args()
    if unknown := set(args.parts) - set(PARTS):
        parser.error(f"unknown part: {', '.join(sorted(unknown))}")
    parts = args.parts or PARTS
    if "fronts" in parts:
        fronts.paper_sized(args.baseline_limit)
    if "large" in parts:
        fronts.ten_times_the_size()
    if "browser" in parts:
        for action, times in browser.measure().items():
            print(f"{action}: median {statistics.median(times):.2f} s, longest {max(times):.2f} s")
    if "crowd" in parts:
        crowd.ten_visitors()


if __name__ == "__main__":
    main()

"""Measures the figures in docs/performance.md: `python -m benchmarks [PART ...]`."""

import argparse
import statistics

from benchmarks import (
    addresses,
    browser,
    costs,
    crowd,
    fronts,
    joins,
    keeping,
    papers,
    siting,
    tight,
    towns,
)
from benchmarks.command import has_shared, solve

PARTS = ["fronts", "large", "towns", "costs", "imports", "siting", "browser", "monaco", "crowd"]
PARTS += ["moves", "tight", "nearest", "goals", "addresses", "register", "joins", "papers"]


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
    solve("alta", "--preview")  # compiles the search, if this is its first use
    if "fronts" in parts:
        fronts.paper_sized(args.baseline_limit)
    if "tight" in parts:
        tight.cheapest_plans()
    if "large" in parts:
        fronts.ten_times_the_size()
    if "towns" in parts and has_shared("towns"):
        towns.against_the_best_known()
    if "nearest" in parts and has_shared("nearest"):
        towns.with_the_nearest()
    if "goals" in parts and has_shared("goals"):
        towns.under_other_goals()
    if "costs" in parts and has_shared("costs"):
        costs.with_the_real_bill()
    if "imports" in parts and has_shared("imports"):
        towns.from_the_map()
    if "addresses" in parts and has_shared("addresses"):
        addresses.warmenhuizen()
    if "register" in parts:
        addresses.large_register()
    if "joins" in parts and has_shared("joins"):
        joins.wrongly_joined()
    if "papers" in parts and has_shared("papers"):
        papers.whole_sets()
    if "siting" in parts and has_shared("siting"):
        siting.published_instances()
    if "browser" in parts:
        for action, times in browser.measure().items():
            print(f"{action}: median {statistics.median(times):.2f} s, longest {max(times):.2f} s")
    if "monaco" in parts and has_shared("monaco"):
        browser.whole_town()
        keeping.sizes()
    if "moves" in parts and has_shared("moves"):
        browser.moves()
    if "crowd" in parts:
        crowd.ten_visitors()


if __name__ == "__main__":
    main()

"""The cheapest plan of previews of small tight studies, against PuLP's."""

import time

import numpy as np

from benchmarks.tight_studies import tight_study
from semiloc import NoFeasiblePlan, solve
from semiloc.model.problem import build_problem
from semiloc.solver.formulation.equations import SitingModel
from semiloc.solver.formulation.milp import NO_LIMITS
from semiloc.solver.formulation.space import SearchSpace

SEEDS = range(20_000, 20_200)
PROOF_SECONDS = 5


def cheapest_plans(seeds: range = SEEDS) -> None:
    """Print how often the preview's cheapest plan misses by over 1 %, and how long it takes."""
    solve(tight_study(2), preview=True)  # loads the compiled search
    misses, seconds, undecided = [], [], 0
    for seed in seeds:
        space = SearchSpace.of(build_problem(study := tight_study(seed)))
        began = time.process_time()
        try:
            plans = solve(study, preview=True, time_limit=PROOF_SECONDS).plans
        except NoFeasiblePlan:
            continue
        if not plans:  # nor has PuLP found one
            continue
        seconds.append(time.process_time() - began)
        # Only a plan that is over 1 % cheaper is asked for, which is far quicker to rule out.
        answer = SitingModel(space, 1, 0).solve(
            NO_LIMITS.within(PROOF_SECONDS), plans[0].cost / 1.01, searching=True
        )
        if answer.plan and 1.01 * answer.plan.cost < plans[0].cost:
            misses.append(100 * (plans[0].cost / answer.plan.cost - 1))
            print(f"seed {seed}: {misses[-1]:.1f} % above the cheapest plan", flush=True)
        else:
            undecided += not answer.finished
    times = " | ".join(f"{each:.2f} s" for each in np.percentile(seconds, [50, 99, 100]))
    print("| studies | misses | worst | undecided | median | 99th percentile | longest |")
    print("|---|---|---|---|---|---|---|")
    worst = f"{max(misses):.1f} %" if misses else "under 1 %"
    print(f"| {len(seconds)} | {len(misses)} | {worst} | {undecided} | {times} |")

"""Combines runs of the search to make a preview, improve a weight's plan or fill in the front.

Effort is counted in steps, not in seconds, so that equal problems get equal previews.
"""

import math
from collections.abc import Sequence
from concurrent.futures import ThreadPoolExecutor
from functools import partial
from itertools import chain

import numpy as np

from semiloc.core.arrays import Bools, Ints
from semiloc.model.plan import Plan, score_plan
from semiloc.solver import compiler
from semiloc.solver.formulation.milp import NO_LIMITS, Limits
from semiloc.solver.formulation.space import SearchSpace
from semiloc.solver.search.anneal import (
    FRESH,
    GENTLE,
    LOOSE,
    ROVING,
    STRICT,
    TIGHT,
    WARM,
    AnnealParams,
)
from semiloc.solver.search.archive import Archive, UncheckedPlan
from semiloc.solver.search.cheapest import find_cheapest
from semiloc.solver.search.packing import pack
from semiloc.solver.search.searcher import Searcher, Start

RATE_FACTORS = 2.0 ** np.array([-12, *np.arange(-5, 5.5, 0.65), 8])  # times the typical rate
STEPS_PER_SECTOR = 10  # at each rate of a preview
COST_ONLY_FACTOR = 16  # times the highest rate, where dissatisfaction can still outweigh a facility
PACKING_FACTOR = 64  # times the typical rate: sites are filled, but walks still count
MANY_FACILITIES = 16
TARGET_STEPS = 4  # times the usual: most moves leave the people beyond the target as they are
GENTLE_FACTORS = np.array([40, 14])  # times the typical rate: a facility outweighs many walks


def rate_for(space: SearchSpace, weight: float) -> float:
    """Return the rate for a weight on cost. At 0 and 1, the other objective still breaks ties."""
    ends = RATE_FACTORS[[0, -1]] * space.typical_rate
    return weight / (1 - weight) if 0 < weight < 1 else float(ends[round(weight)])


def cost_emphasis(space: SearchSpace, weight: float) -> float:
    """Return 1 for a weight that leaves sites half empty, and up to 8 for one that fills them."""
    return float(np.clip(rate_for(space, weight) / space.typical_rate / 4, 1, 8))


def greedy_plans(archive: Archive, seeds: Sequence[Plan] = ()) -> None:
    """Add plans that need no search: greedy ones, and those of another scenario made to fit."""
    space, searcher = archive.space, Searcher(archive, 0, NO_LIMITS)
    for plan in seeds:
        archive.add(score_plan(space.problem, plan.units, plan.site_of))
    few = seeds[:: 1 + len(seeds) * len(space.load) // 4000]
    for plan in few:
        searcher.run(Start.of(plan, space), space.typical_rate, 1, STRICT)
    for rate in RATE_FACTORS[:: 1 - len(RATE_FACTORS) if few else -6] * space.typical_rate:
        if not searcher.run(Start.empty(space, paid=False), rate, 1, STRICT):
            searcher.run(Start.empty(space, paid=True), rate, 1, STRICT)
    archive.add_unchecked(searcher.drafts())


def preview(archive: Archive, limits: Limits, *, is_small: bool) -> None:
    """Fill the archive. It may stay empty, which does not mean that there is no plan."""
    space, sectors = archive.space, len(archive.space.load)
    steps = int(np.clip(STEPS_PER_SECTOR * sectors * (1 if is_small else 4), 400, 20_000))
    steps = min(steps, compiler.scaled(20_000))

    def sweep_rates(half: int) -> list[UncheckedPlan]:
        searcher, start = Searcher(archive, half, limits), Start.empty(space, paid=True)
        for attempt, rate in enumerate(RATE_FACTORS[half::2] * space.typical_rate):
            if not limits.reached():
                start = _run_with_classes(searcher, start, rate, steps, FRESH, attempt) or start
        return searcher.drafts()

    with ThreadPoolExecutor(2) as pool:
        archive.add_unchecked(chain(*pool.map(sweep_rates, (0, 1))))
        if is_small:
            between = partial(_between, archive, steps // 3, limits)
            archive.add_unchecked(chain(*pool.map(between, (0, 1))))
    if is_small and space.problem.stock.any():  # kept units tempt a run to stay a site too wide
        most_steps = compiler.scaled(10 * STEPS_PER_SECTOR * sectors)
        improve(archive, 1.0, None, 1, limits, most_steps)
    if space.problem.scenario.goal == "target":
        _add_shortest_walks(archive)
    can_pack = compiler.is_fast() and not space.problem.uses_nearest
    if can_pack and (layout := find_cheapest(archive, limits)) is not None:
        try_packing(archive, layout)  # so far its sectors only fit, however far they walk
        searcher = Searcher(archive, 0, limits)
        for plan in archive.plans[:1]:
            searcher.run(Start.of(plan, space), rate_for(space, 1), steps, STRICT)
        archive.add_unchecked(searcher.drafts())


def fill_front(archive: Archive, attempt: int, limits: Limits) -> None:
    """Look between the plans in hand, where no weight leads."""
    steps = STEPS_PER_SECTOR * len(archive.space.load)
    archive.add_unchecked(_between(archive, steps, limits, attempt))


def improve(
    archive: Archive,
    weight: float,
    core: Bools | None,
    attempt: int,
    limits: Limits,
    most_steps: int = 1_000_000,
) -> None:
    """Search for a weight, longer at each `attempt` and mostly among the `core` sites."""
    space, searcher = archive.space, Searcher(archive, hash((weight, attempt)) % 2**32, limits)
    rate, start = rate_for(space, weight), Start.empty(space, paid=True)
    if plans := archive.plans:
        best = min(plans, key=lambda plan: plan.dissatisfaction + rate * plan.cost)
        start = Start.of(best, space)
        core = None if core is None else core | best.is_open
    # Where money counts most, sites are full, and one long run gains more than many short ones.
    emphasis = cost_emphasis(space, weight)
    steps = int(5 * STEPS_PER_SECTOR * len(space.load) * (1 + attempt * emphasis))
    if space.problem.scenario.goal == "target" and emphasis == 1:
        steps *= TARGET_STEPS
    params = TIGHT if emphasis > 1 and attempt % 4 < 3 else LOOSE if attempt % 2 else FRESH
    params = FRESH if space.problem.uses_nearest else params
    run_rate = _rate_for_cheapest(space, attempt) if weight == 1 else rate
    steps = min(steps, most_steps)
    found = _run_with_classes(searcher, start, run_rate, steps, params, attempt, core)
    for gentle in GENTLE_FACTORS * space.typical_rate:  # a run for cost has ignored the walks
        if found and gentle < run_rate / 2:
            draft = searcher.run(found, gentle, 1 + steps // 7, GENTLE)
            found = found._replace(site_of=draft.site_of) if draft else found
    drafts = searcher.drafts()
    archive.add_unchecked(drafts)
    if drafts and not space.problem.uses_nearest:
        try_layout(archive, np.array(drafts[0].layout), rate, 50 * min(1 + attempt, 6), limits)


def try_layout(archive: Archive, layout: Ints, rate: float, sweeps: int, limits: Limits) -> None:
    """Pack the sectors into a layout, mend what overflows, and buy only what is then needed."""
    space, searcher = archive.space, Searcher(archive, sweeps, limits)
    if space.problem.uses_nearest:
        site_of: Ints | None = space.problem.nearest(layout > 0)[0]
    else:
        site_of = pack(space, layout, sweeps, len(archive.plans), limits)
    if site_of is not None:
        paid = space.classes_of(layout)
        searcher.run(Start(site_of, paid), rate, 1 + sweeps * len(site_of) // 20, WARM)
        archive.add_unchecked(searcher.drafts())


def try_sites(archive: Archive, layout: Ints, attempt: int, limits: Limits) -> None:
    """Search for the cheapest plan on a layout's sites, whatever they then buy."""
    space, searcher = archive.space, Searcher(archive, attempt, limits)
    start = Start.empty(space, paid=space.classes_of(layout))
    steps = 12 * STEPS_PER_SECTOR * len(space.load)
    searcher.run(start, COST_ONLY_FACTOR * rate_for(space, 1), steps, TIGHT, sites=layout > 0)
    archive.add_unchecked(searcher.drafts())


def try_packing(archive: Archive, layout: Ints) -> int:
    """Pack the sectors into a layout that stays as it is. Return how many attempts it got."""
    space = archive.space
    attempts = 1 + (130 // max(len(space.load), 30)) ** 2  # few sectors fit by luck
    for attempt in range(attempts):
        if (site_of := pack(space, layout, 30, len(archive.plans) + attempt)) is not None:
            archive.add(space.plan(layout, site_of))
    return attempts


def grow_from(archive: Archive, sites: Bools, limits: Limits) -> None:
    """Search for the cheapest plan, starting from few sites that reach everybody."""
    space, searcher = archive.space, Searcher(archive, 0, limits)
    steps = 3 * STEPS_PER_SECTOR * len(space.load)
    for paid in (False, True) if space.problem.site_limit else (False,):
        start, params = Start.empty(space, paid=paid), STRICT if paid else WARM
        if found := searcher.run(start, rate_for(space, 1), steps // 10, params, sites=sites):
            searcher.run(start._replace(site_of=found.site_of), rate_for(space, 1), steps)
            break
    archive.add_unchecked(searcher.drafts())


def _rate_for_cheapest(space: SearchSpace, attempt: int) -> float:
    """Return the rate of a run for the cheapest plan.

    With many facilities, a run that still heeds the walks packs them as well as one that does not,
    and its plans are far better. Later runs take turns with those for cost alone.
    """
    is_large = space.least_cost > MANY_FACILITIES * space.typical_price
    if is_large and attempt % 4 == 1 and not space.problem.uses_nearest:
        return PACKING_FACTOR * space.typical_rate
    return COST_ONLY_FACTOR * rate_for(space, 1)


def _add_shortest_walks(archive: Archive) -> None:
    """Add the plan for which money is no object, if its walks are clearly shorter.

    Under the goal "target", walks only break ties, and count too little for any other rate.
    """
    searcher, start = Searcher(archive, 0, NO_LIMITS), Start.empty(archive.space, paid=True)
    found = searcher.run(start, rate_for(archive.space, 0) / 1e6, 1, STRICT)
    if found and archive.plans and found.score < 0.997 * archive.plans[-1].dissatisfaction:
        archive.add_unchecked([found])


def _run_with_classes(
    searcher: Searcher,
    start: Start,
    rate: float,
    steps: int,
    params: AnnealParams,
    attempt: int,
    sites: Bools | None = None,
) -> Start | None:
    """Do a run, then short ones with a class more or less wherever that could pay."""
    space, prices = searcher.space, searcher.space.problem.class_prices
    # Where money counts for little, sites have few sectors and the search settles quickly.
    felt_rate = max(rate, space.site_worth / space.typical_price)
    steps = int(steps * np.clip(felt_rate / space.typical_rate / 3, 0.2, 1))

    def value(draft: UncheckedPlan | None) -> float:
        return draft.score + rate * draft.cost if draft else math.inf

    def resumed(draft: UncheckedPlan) -> Start:
        return Start(draft.site_of, space.classes_of(draft.layout))

    best = searcher.run(start, rate, steps, params, sites=sites)
    best = best or searcher.run(start._replace(paid=prices >= 0), rate, steps, WARM)
    for toggled in np.roll(np.flatnonzero(space.classes.any(axis=(0, 1))), -3 * attempt)[:3]:
        if best is not None:
            other = resumed(best)
            other.paid[toggled] ^= True
            if space.score_range[0] + rate * (space.least_cost + prices @ other.paid) < value(best):
                best = min(best, searcher.run(other, rate, 1 + steps // 5, WARM), key=value)
    return resumed(best) if best else None


def _between(archive: Archive, steps: int, limits: Limits, attempt: int) -> list[UncheckedPlan]:
    """Return the plans of short runs under budgets, mostly in the widest holes of the front."""
    space, plans, searcher = archive.space, archive.plans, Searcher(archive, attempt, limits)
    if len(plans) < 2:
        return []
    points, rng = np.array([(p.cost, p.dissatisfaction) for p in plans]), searcher.rng
    holes = np.sqrt((np.abs(np.diff(points, axis=0)) / np.ptp(points, axis=0)).min(axis=1))
    for n in np.searchsorted(holes.cumsum(), (np.arange(15) + rng.random()) / 15 * holes.sum()):
        money, score = points[min(n + 3, len(plans) - 1)] - points[max(n - 2, 0)]
        budget = points[n + 1, 0] - rng.random() ** 2 * (points[n + 1, 0] - points[n, 0])
        start = Start.of(plans[n + rng.integers(2)], space)
        if not limits.reached():
            searcher.run(start, -score / money / 2, steps, ROVING, budget - space.cost_step / 2)
    return searcher.drafts()

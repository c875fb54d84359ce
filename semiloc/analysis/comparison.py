"""What changes from one plan to another, at the sites and for the people."""

from dataclasses import dataclass

import numpy as np

from semiloc.analysis.residents import resident_scores
from semiloc.arrays import Floats
from semiloc.errors import InputError
from semiloc.plan import SCORE_DECIMALS, Plan
from semiloc.problem import MONEY_DECIMALS, Problem


@dataclass(frozen=True, eq=False)
class Comparison:
    """Changes are after minus before, so a fall is a gain."""

    cost_change: float
    opened: tuple[str, ...]
    closed: tuple[str, ...]
    refitted: tuple[str, ...]  # open in both, with other containers
    score_change: Floats  # [sector] for one resident
    better_off: int  # people
    worse_off: int
    unaffected: int


def compare_plans(ruler: Problem, before: Plan, after: Plan) -> Comparison:
    """Compare two plans of one study, whichever scenarios they come from.

    Each keeps its own cost. Both are scored by the curves of `ruler`, so that nobody counts as
    better off merely because a curve was redrawn.
    """
    if not before.ids == after.ids == ruler.ids:
        raise InputError("plans can be compared only within one study")
    change = np.round(
        resident_scores(ruler, after) - resident_scores(ruler, before), SCORE_DECIMALS
    )
    sites, people = np.array(ruler.ids.sites), ruler.inhabitants
    differs = (before.units != after.units).any(axis=1)
    return Comparison(
        cost_change=round(after.cost - before.cost, MONEY_DECIMALS),
        opened=tuple(sites[after.is_open & ~before.is_open].tolist()),
        closed=tuple(sites[before.is_open & ~after.is_open].tolist()),
        refitted=tuple(sites[before.is_open & after.is_open & differs].tolist()),
        score_change=change,
        better_off=int(people[change < 0].sum()),
        worse_off=int(people[change > 0].sum()),
        unaffected=int(people[change == 0].sum()),
    )


def score_alike(first: Problem, second: Problem, *plans: Plan) -> bool:
    """Whether two scenarios of a study score the plans of either, and these plans, the same."""
    longest = max(first.scenario.max_walk, second.scenario.max_walk)
    nearby = {problem.ways.key: problem.within(longest) for problem in (first, second)}
    for near in nearby.values():
        one, other = (p.score_at(*p.ways.between(near.sector, near.site)) for p in (first, second))
        if not np.allclose(one, other):
            return False
    return np.allclose(first.site_nuisance, second.site_nuisance) and all(
        np.allclose(first.trip_scores(plan.site_of), second.trip_scores(plan.site_of))
        for plan in plans
    )

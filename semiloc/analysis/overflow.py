"""Finds what overflows if people use the nearest site, and what a fix would cost."""

from collections.abc import Iterator, Mapping
from dataclasses import dataclass
from itertools import combinations, islice
from typing import Protocol

import numpy as np

from semiloc.analysis.walks import Overflow, arriving_litres, overflows, walk_to_nearest
from semiloc.core.arrays import Bools, Floats, Ints
from semiloc.model.plan import Plan, score_plan
from semiloc.model.problem import MONEY_DECIMALS, Problem

MAX_CLASS_SETS = 32  # every combination of up to five classes


class CheapestMix(Protocol):
    """Returns the units of the cheapest mix that holds `litres` at a site; `None` if none does."""

    def __call__(
        self, problem: Problem, site: int, litres: Floats, /, *, paid_classes: Bools
    ) -> Ints | None: ...


@dataclass(frozen=True, eq=False)
class NearestUse:
    """A plan's containers with everybody walking to the nearest."""

    plan: Plan
    people_moved: int  # those whose nearest site is not the one that the plan gives them
    overflows: tuple[Overflow, ...]

    @property
    def is_as_planned(self) -> bool:
        """Return whether nothing changes. A sector without people can still bring waste."""
        return not (self.people_moved or self.overflows)

    @property
    def overflowing_sites(self) -> tuple[str, ...]:
        return tuple(dict.fromkeys(overflow.site for overflow in self.overflows))


@dataclass(frozen=True, eq=False)
class RefittedUse(NearestUse):
    """The same, with the larger containers that would stop the overflow."""

    refits: Mapping[str, Mapping[str, int]]  # site -> the mix that would hold its waste
    no_room: tuple[str, ...]  # overflowing sites at which no allowed mix is large enough
    extra_cost: float  # of all refits, class costs paid once; other sites stay as they are


def nearest_use(problem: Problem, plan: Plan) -> NearestUse:
    nearest = walk_to_nearest(problem, plan.units, habit=plan)
    moved = int(problem.inhabitants[nearest.site_of != plan.site_of].sum())
    return NearestUse(nearest, moved, overflows(problem, nearest))


def assess_nearest_use(problem: Problem, plan: Plan, cheapest_mix: CheapestMix) -> RefittedUse:
    use = nearest_use(problem, plan)
    nearest, overflowing = use.plan, list(map(problem.ids.sites.index, use.overflowing_sites))
    enlarged, refitted = _cheapest_refit(problem, nearest, overflowing, cheapest_mix)
    sites, facilities = problem.ids.sites, enlarged.facilities
    return RefittedUse(
        *(nearest, use.people_moved, use.overflows),
        refits={sites[site]: facilities[sites[site]] for site in refitted},
        no_room=tuple(sites[site] for site in overflowing if site not in refitted),
        extra_cost=round(enlarged.cost - nearest.cost, MONEY_DECIMALS),
    )


def _cheapest_refit(
    problem: Problem, plan: Plan, sites: list[int], cheapest_mix: CheapestMix
) -> tuple[Plan, list[int]]:
    """Return the plan with these sites enlarged, and those of them that could be."""
    loads = arriving_litres(problem, plan)

    def refit(chosen: list[int], paid: Bools) -> dict[int, Ints]:
        mixes = {s: cheapest_mix(problem, s, loads[s], paid_classes=paid) for s in chosen}
        return {site: mix for site, mix in mixes.items() if mix is not None}

    def enlarged(mixes: dict[int, Ints]) -> Plan:
        units = plan.units
        for site, mix in mixes.items():
            units[site] = mix
        return score_plan(problem, units, plan.site_of)

    ignoring_classes = refit(sites, np.ones(len(problem.ids.classes), dtype=bool))
    refitted = list(ignoring_classes)
    kept = np.delete(plan.units, refitted, axis=0)
    already_paid = problem.classes_of(kept) | (problem.class_prices == 0)
    best = enlarged(ignoring_classes)
    if (problem.classes_of(best.units) & ~already_paid).any():
        # A class too dear for one site can pay off over several, so try each set as already paid.
        others = (enlarged(refit(refitted, paid)) for paid in _supersets(already_paid))
        best = min(best, *others, key=lambda other: other.cost)
    return best, refitted


def _supersets(already_paid: Bools) -> Iterator[Bools]:
    others = np.flatnonzero(~already_paid).tolist()
    sets = (extra for size in range(len(others)) for extra in combinations(others, size))
    for extra in islice(sets, MAX_CLASS_SETS):
        paid = already_paid.copy()
        paid[list(extra)] = True
        yield paid

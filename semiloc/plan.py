"""A plan, and how it is scored and checked without any solver."""

from dataclasses import dataclass, field

import numpy as np
from numpy.typing import NDArray

from semiloc.arrays import Bools, Floats, Ints
from semiloc.errors import some
from semiloc.problem import LITRE_TOLERANCE, MONEY_DECIMALS, Ids, Problem

SCORE_DECIMALS = 6


@dataclass(frozen=True, eq=False)
class Plan:
    """What stands where, and who goes there. `proven` means proven efficient."""

    cost: float
    dissatisfaction: float
    ids: Ids = field(repr=False)
    site_of: NDArray[np.int32] = field(repr=False)  # [sector] position of its site
    purchases: NDArray[np.int32] = field(repr=False)  # rows of site, arrangement, units
    proven: bool = False

    @property
    def units(self) -> Ints:
        """[site, arrangement] y_jm."""
        units = np.zeros((len(self.ids.sites), len(self.ids.arrangements)), dtype=np.int64)
        sites, arrangements, counts = self.purchases.T
        units[sites, arrangements] = counts
        return units

    @property
    def is_open(self) -> Bools:
        """[site] y'_j."""
        return np.bincount(self.purchases[:, 0], minlength=len(self.ids.sites)) > 0

    @property
    def facilities(self) -> dict[str, dict[str, int]]:
        """Site id -> arrangement id -> units, for the open sites."""
        result: dict[str, dict[str, int]] = {}
        for site, arrangement, count in self.purchases.tolist():
            result.setdefault(self.ids.sites[site], {})[self.ids.arrangements[arrangement]] = count
        return result

    @property
    def assignment(self) -> dict[str, str]:
        """Sector id -> site id."""
        sites = (self.ids.sites[site] for site in self.site_of.tolist())
        return dict(zip(self.ids.sectors, sites, strict=True))


def cost_of(problem: Problem, units: Ints) -> float:
    """Eq. (5): the facilities, plus each class in use once."""
    bought = units.sum(axis=0)
    classes = problem.in_class[bought > 0].any(axis=0)
    total = bought @ problem.prices + problem.class_prices[classes].sum()
    return round(float(total), MONEY_DECIMALS)


def score_plan(problem: Problem, units: Ints, site_of: NDArray[np.integer]) -> Plan:
    """Score any layout by Eq. (5)-(6), whether or not it keeps the rules."""
    assigned = problem.inhabitants @ problem.score[np.arange(len(site_of)), site_of]
    total = assigned + problem.site_nuisance[units.any(axis=1)].sum()
    sites, arrangements = np.nonzero(units)
    purchases = np.column_stack([sites, arrangements, units[sites, arrangements]])
    return Plan(
        cost=cost_of(problem, units),
        dissatisfaction=round(float(total), SCORE_DECIMALS) + 0.0,
        ids=problem.ids,
        site_of=site_of.astype(np.int32),
        purchases=purchases.astype(np.int32),
    )


def site_loads(problem: Problem, site_of: NDArray[np.integer]) -> Floats:
    """[site, waste type] litres that arrive."""
    loads = np.zeros((len(problem.ids.sites), problem.waste.shape[1]))
    np.add.at(loads, site_of, problem.waste)
    return loads


def broken_rules(problem: Problem, plan: Plan) -> list[str]:
    """Check Eq. (7)-(14) and the scenario's wishes. Empty for a feasible plan."""
    units, is_open = plan.units, plan.is_open
    overflow = site_loads(problem, plan.site_of) - units @ problem.capacity
    too_far = ~problem.reach[np.arange(len(plan.site_of)), plan.site_of]
    sectors, sites = problem.ids.sectors, problem.ids.sites
    checks = [
        ("sectors beyond the longest walk", sectors, too_far),
        ("sectors sent to an empty site", sectors, ~is_open[plan.site_of]),
        ("sites with too many facilities", sites, units.sum(axis=1) > problem.max_facilities),
        ("sites with a forbidden arrangement", sites, ((units > 0) & ~problem.allowed).any(axis=1)),
        ("sites that overflow", sites, (overflow > LITRE_TOLERANCE).any(axis=1)),
        ("sites that must be open", sites, problem.must_open & ~is_open),
    ]
    return [
        f"{rule}: {some(names[index] for index in np.flatnonzero(broken))}"
        for rule, names, broken in checks
        if broken.any()
    ]

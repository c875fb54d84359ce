"""A plan: how it is scored and checked without a solver, and how it is recorded by ids."""

from collections.abc import Sequence
from dataclasses import dataclass, field, replace
from typing import Annotated

import numpy as np
from msgspec import Meta
from numpy.typing import NDArray

from semiloc.core.arrays import Bools, Floats, Ints
from semiloc.core.messages import Message, sector_ids, site_ids
from semiloc.model.problem import LITRE_TOLERANCE, MONEY_DECIMALS, Ids, Problem

SCORE_DECIMALS = 6
MAX_UNITS = 1_000_000
Mix = Annotated[dict[str, Annotated[int, Meta(ge=1, le=MAX_UNITS)]], Meta(min_length=1)]


@dataclass(frozen=True, eq=False)
class Plan:
    """The containers at each site, and each sector's site. `proven` means proven efficient."""

    cost: float
    dissatisfaction: float
    ids: Ids = field(repr=False)
    site_of: NDArray[np.int32] = field(repr=False)  # [sector] position of its site
    purchases: NDArray[np.int32] = field(repr=False)  # rows of site, arrangement, units
    proven: bool = False

    @property
    def units(self) -> Ints:
        """Return the units by site and arrangement, y_jm."""
        units = np.zeros((len(self.ids.sites), len(self.ids.arrangements)), dtype=np.int64)
        sites, arrangements, counts = self.purchases.T
        units[sites, arrangements] = counts
        return units

    @property
    def is_open(self) -> Bools:
        """Return whether each site is open, y'_j."""
        return np.bincount(self.purchases[:, 0], minlength=len(self.ids.sites)) > 0

    @property
    def facilities(self) -> dict[str, dict[str, int]]:
        """Return the units by site id and arrangement id, for the open sites."""
        result: dict[str, dict[str, int]] = {}
        for site, arrangement, count in self.purchases.tolist():
            result.setdefault(self.ids.sites[site], {})[self.ids.arrangements[arrangement]] = count
        return result

    @property
    def assignment(self) -> dict[str, str]:
        """Return the site id for each sector id."""
        sites = (self.ids.sites[site] for site in self.site_of.tolist())
        return dict(zip(self.ids.sectors, sites, strict=True))

    def has_layout_of(self, other: "Plan") -> bool:
        """Return whether both have the same containers at the same sites, for the same sectors."""
        same_sites = np.array_equal(self.purchases, other.purchases)
        return same_sites and np.array_equal(self.site_of, other.site_of)


def carry_over_plans(plans: Sequence[Plan], ids: Ids) -> tuple[Plan, ...]:
    """Return a front's plans that fit a study with more or fewer sites at its end, not rescored."""
    if not plans:
        return ()
    old, count = plans[0].ids, min(len(plans[0].ids.sites), len(ids.sites))
    if replace(old, sites=old.sites[:count]) != replace(ids, sites=ids.sites[:count]):
        return ()
    return tuple(replace(plan, ids=ids) for plan in plans if not plan.is_open[count:].any())


def new_facilities(problem: Problem, plan: Plan) -> int:
    """Return how many facilities the plan buys, rather than keeps."""
    sites, arrangements, counts = plan.purchases.T
    return int(np.maximum(counts - problem.stock[sites, arrangements], 0).sum())


def _cost_of(problem: Problem, sites: Ints, arrangements: Ints, counts: Ints) -> float:
    """Return the cost by Eq. (5), with stock, upkeep and groundworks, and each class paid once."""
    bought = np.maximum(counts - problem.stock[sites, arrangements], 0)
    total = bought @ problem.purchase[arrangements] + counts @ problem.upkeep[arrangements]
    total += problem.groundworks[np.unique(sites)].sum()
    total += problem.class_prices[problem.in_class[arrangements].any(axis=0)].sum()
    return round(float(total), MONEY_DECIMALS)


def score_plan(problem: Problem, units: Ints, site_of: NDArray[np.integer]) -> Plan:
    """Score any layout by Eq. (5)-(6), whether or not it keeps the rules."""
    if site_of.min() < 0 or site_of.max() >= len(problem.ids.sites):
        raise IndexError("every sector needs the position of a site")
    sites, arrangements = np.divmod(np.flatnonzero(units != 0), units.shape[1])
    counts = units[sites, arrangements]
    total = problem.inhabitants @ problem.trip_scores(site_of)
    if problem.scenario.nuisance == "all":
        total += problem.site_nuisance[np.unique(sites)].sum()
    return Plan(
        cost=_cost_of(problem, sites, arrangements, counts),
        dissatisfaction=round(float(total), SCORE_DECIMALS) + 0.0,
        ids=problem.ids,
        site_of=site_of.astype(np.int32),
        purchases=np.column_stack([sites, arrangements, counts]).astype(np.int32),
    )


def site_loads(problem: Problem, site_of: NDArray[np.integer]) -> Floats:
    """Return the litres that are assigned, by site and waste type."""
    return litres_by_site(problem, site_of, problem.waste).T


def litres_by_site(problem: Problem, sites: NDArray[np.integer], litres: Floats) -> Floats:
    """Add up rows of litres, each of which belongs to a site, by waste type and site."""
    sums = np.empty((litres.shape[1], len(problem.ids.sites)))
    for kind, amounts in enumerate(litres.T):
        sums[kind] = np.bincount(sites, amounts, len(problem.ids.sites))
    return sums


def broken_rules(problem: Problem, plan: Plan) -> list[Message]:
    """Return the rules of Eq. (7)-(14) and the scenario that a plan breaks; none if feasible."""
    sectors, sites = problem.ids.sectors, problem.ids.sites
    site_of = plan.site_of.astype(np.int64)
    at, arrangements, counts = plan.purchases.T.astype(np.int64)
    room = litres_by_site(problem, at, counts[:, None] * problem.capacity[arrangements])
    overflow = (litres_by_site(problem, site_of, problem.waste) - room).max(axis=0, initial=0)
    pairs, fill = problem.pairs, problem.scenario.max_fill
    rows = pairs.find(np.arange(len(site_of)), site_of)
    faults = []
    if far := sector_ids(_where(sectors, rows < 0)):
        faults.append(Message("The walk from {ids} is longer than allowed.", ids=far))
    if unserved := sector_ids(_where(sectors, ~plan.is_open[site_of])):
        faults.append(Message("Nothing stands at the site for {ids}.", ids=unserved))
    if problem.uses_nearest and not far:
        passing = pairs.walk_m[rows] > pairs.nearest(plan.is_open)[1]
        if sent := sector_ids(_where(sectors, passing)):
            faults.append(Message("People from {ids} are sent past a nearer site.", ids=sent))
    if ids := site_ids(_where(sites, overflow > LITRE_TOLERANCE)):
        too_full = Message("Containers are over {fill:g}% full at {ids}.", fill=fill, ids=ids)
        faults.append(too_full if fill < 100 else Message("Containers overflow at {ids}.", ids=ids))
    return faults + broken_site_rules(problem, plan)


def broken_site_rules(problem: Problem, plan: Plan) -> list[Message]:
    """Return the broken rules on what may or must stand at a site, whoever uses it."""
    sites, closed = problem.ids.sites, problem.scenario.closed
    at, arrangements, counts = plan.purchases.T.astype(np.int64)
    standing = np.bincount(at, counts, len(sites))
    forbidden = np.bincount(at[~problem.allowed[at, arrangements]], minlength=len(sites)) > 0
    too_many = _where(sites, standing > problem.max_facilities)
    faults = []
    if ids := site_ids(site for site in too_many if site in closed):
        faults.append(Message("Containers stand at {ids}, where the scenario bans them.", ids=ids))
    if ids := site_ids(_where(sites, problem.must_open & (standing == 0))):
        faults.append(Message("Nothing stands at {ids}, where the scenario wants some.", ids=ids))
    if ids := site_ids(site for site in too_many if site not in closed):
        faults.append(Message("More stands at {ids} than the study has room for.", ids=ids))
    if ids := site_ids(_where(sites, forbidden)):
        faults.append(Message("A type that is not allowed stands at {ids}.", ids=ids))
    if (used := np.count_nonzero(standing)) > (most := problem.scenario.max_sites or used):
        faults.append(
            Message("{used} sites are in use, and the limit is {most}.", used=used, most=most)
        )
    return faults


def _where(ids: Sequence[str], chosen: Bools) -> list[str]:
    return [ids[position] for position in np.flatnonzero(chosen).tolist()]


@dataclass(frozen=True)
class PlanRecord:
    """A plan by ids, with the cost and dissatisfaction that it had when it was recorded."""

    cost: float
    dissatisfaction: float
    facilities: Annotated[dict[str, Mix], Meta(min_length=1)]
    assignment: dict[str, str]

    @staticmethod
    def of(plan: Plan) -> "PlanRecord":
        return PlanRecord(plan.cost, plan.dissatisfaction, plan.facilities, plan.assignment)


@dataclass(frozen=True)
class Rechecked:
    plan: Plan | None  # never proven; `None` if the study lacks one of its sites or types
    faults: tuple[Message, ...]  # why it no longer fits
    newcomers: tuple[str, ...] = ()  # sectors that it did not know, sent to the nearest site


def recheck(record: PlanRecord, problem: Problem) -> Rechecked:
    """Score and check the plan afresh. Sectors that the study has lost are left out."""
    ids, assignment = problem.ids, record.assignment
    sites = {name: position for position, name in enumerate(ids.sites)}
    used = {*record.facilities, *(assignment[s] for s in ids.sectors if s in assignment)}
    types = {name for mix in record.facilities.values() for name in mix}
    faults = []
    if lacking := sorted(used - sites.keys()):
        faults.append(Message("The study has no site {ids}.", ids=lacking))
    if lacking := sorted(types - set(ids.arrangements)):
        faults.append(Message("The study has no type {ids}.", ids=lacking))
    if faults:
        return Rechecked(None, tuple(faults))
    units = ids.units(record.facilities)
    site_of = np.array([sites[assignment[s]] if s in assignment else -1 for s in ids.sectors])
    if newcomers := tuple(sector for sector in ids.sectors if sector not in assignment):
        site_of = np.where(site_of < 0, problem.nearest(units.sum(axis=1) > 0)[0], site_of)
    plan = score_plan(problem, units, site_of)
    return Rechecked(plan, tuple(broken_rules(problem, plan)), newcomers)

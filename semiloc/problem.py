"""A study and a scenario, boiled down to the numbers of the model."""

from dataclasses import dataclass
from functools import cached_property

import numpy as np
from numpy.typing import NDArray

from semiloc.arrays import Bools, Floats, Ints, digest
from semiloc.cache import BoundedCache
from semiloc.errors import InputError
from semiloc.network.ways import Ways, ways_of
from semiloc.scenario import Scenario
from semiloc.study import Distances, Study

MONEY_DECIMALS = 4
LITRE_TOLERANCE = 1e-6  # forgives floating-point noise in a container filled to the brim


@dataclass(frozen=True)
class Ids:
    """The ids behind array positions, in the study's order."""

    sectors: tuple[str, ...]
    sites: tuple[str, ...]
    arrangements: tuple[str, ...]
    classes: tuple[str, ...]
    waste_types: tuple[str, ...]


@dataclass(frozen=True, eq=False, repr=False)
class Pairs(Distances):
    """The pairs that may be assigned, Eq. (14). Problems share them, so never write to them."""

    score: Floats  # one resident's dissatisfaction that depends on the assignment
    starts: Ints  # [sector + 1] a sector's pairs are the rows from its start to the next

    @cached_property
    def score_key(self) -> str:
        return digest(self.starts, self.site, _without_noise(self.score))


_pairs: BoundedCache[Pairs] = BoundedCache(1_000_000, lambda pairs: 2000 + len(pairs.site))  # 50 MB


@dataclass(frozen=True, eq=False, kw_only=True)
class Problem:
    """The model's parameters, with the paper's symbols beside them."""

    scenario: Scenario
    ids: Ids
    ways: Ways  # d_ij
    inhabitants: Ints  # [sector] δ_i
    waste: Floats  # [sector, waste type] w_ik
    capacity: Floats  # [arrangement, waste type] g_mk
    prices: Floats  # [arrangement] c_m
    class_prices: Floats  # [class] c'_t
    in_class: Bools  # [arrangement, class] v'_mt
    allowed: Bools  # [site, arrangement] M_j
    max_facilities: Ints  # [site] α_j; 0 at a closed site
    space_for: Ints  # [site] α_j were it not closed
    must_open: Bools  # [site]

    @cached_property
    def pairs(self) -> Pairs:
        scenario, usable = self.scenario, self.max_facilities > 0

        def select() -> Pairs:
            near = self.within(scenario.max_walk)
            near = near.where(usable[near.site])
            score = self.score_at(near.street_m, near.walk_m)
            starts = near.sector.searchsorted(np.arange(near.shape[0] + 1))
            columns = near.sector, near.site, near.street_m, near.walk_m
            return Pairs(near.shape, *columns, score, starts)

        rules = (scenario.max_walk, scenario.attraction, scenario.repulse, scenario.nuisance)
        return _pairs.fetch(digest(self.ways.key, rules, usable), select)

    def within(self, metres: float) -> Distances:
        """The pairs that have a walk of at most this length, closed sites included."""
        return self.ways.within(metres)

    def nearest(self, among: Bools) -> tuple[Ints, Floats]:
        """[sector] the nearest of these sites, the first on a tie, and the walk, however far.

        A sector with no way to any gets the first of them and an infinite walk.
        """
        return self.ways.nearest(among)

    def trips(self, site_of: NDArray[np.integer]) -> tuple[Floats, Floats]:
        """[sector] the street distance and the walk to its site, however far."""
        sectors = np.arange(len(site_of))
        rows = self.pairs.find(sectors, site_of)
        if rows.min() >= 0:
            return self.pairs.street_m[rows], self.pairs.walk_m[rows]
        return self.ways.between(sectors, site_of.astype(np.int64))

    def trip_scores(self, site_of: NDArray[np.integer]) -> Floats:
        """[sector] `score_at` its site, however far."""
        rows = self.pairs.find(np.arange(len(site_of)), site_of)
        return self.pairs.score[rows] if rows.min() >= 0 else self.score_at(*self.trips(site_of))

    def repulsion_at(self, street_m: Floats) -> Floats:
        """What a facility this far away adds to one resident's dissatisfaction."""
        return np.where(np.isfinite(street_m), -self.scenario.repulse(street_m), 0.0)

    def score_at(self, street_m: Floats, walk_m: Floats) -> Floats:
        """One resident's dissatisfaction that depends on the assignment."""
        attraction = self.scenario.attraction
        walking = attraction.highest - attraction(walk_m)
        if self.scenario.nuisance == "all":
            return walking
        return walking + self.repulsion_at(street_m)

    @cached_property
    def site_nuisance(self) -> Floats:
        """[site] dissatisfaction caused just by being open; zero unless nuisance is "all"."""
        if self.scenario.nuisance == "assigned":
            return np.zeros(len(self.ids.sites))
        return 0.0 - self.ways.sum_by_site(self.scenario.repulse, self.inhabitants)

    def sector_nuisance(self, is_open: Bools) -> Floats:
        """[sector] one resident's part in the `site_nuisance` of the open sites."""
        if self.scenario.nuisance == "assigned":
            return np.zeros(len(self.ids.sectors))
        return 0.0 - self.ways.sum_by_sector(self.scenario.repulse, is_open)

    @cached_property
    def key(self) -> str:
        """Equal for problems that have the same plans. Last-digit noise does not count."""
        return digest(
            *(self.ids, self.pairs.score_key),
            *(_without_noise(self.site_nuisance), _without_noise(self.waste)),
            *(self.inhabitants, self.capacity, self.prices, self.class_prices),
            *(self.in_class, self.allowed, self.max_facilities, self.must_open),
        )

    @cached_property
    def job_key(self) -> str:
        """Equal where the advice on having no plan is the same too."""
        scenario = self.scenario
        limits = (scenario.max_walk, scenario.waste_scale, scenario.closed)
        return digest(self.key, self.ways.key, self.space_for, limits)


def _without_noise(amounts: Floats) -> Floats:
    return np.round(amounts, 9) + 0.0


def build_problem(study: Study, scenario: Scenario | None = None) -> Problem:
    scenario = scenario or study.scenario
    if faults := study.scenario_faults(scenario):
        raise InputError(faults)
    rates, catalogue = study.waste_rates, study.arrangements
    waste = [[s.waste.get(k, rates[k] * s.inhabitants) for k in rates] for s in study.sectors]
    prices = [scenario.costs.get(item.id, item.cost) for item in catalogue]
    class_prices = [scenario.class_costs.get(name, cost) for name, cost in study.classes.items()]
    lists = {site.arrangements for site in study.sites}
    allowed = {ids: np.array([not ids or item.id in ids for item in catalogue]) for ids in lists}
    closed, forced = set(scenario.closed), set(scenario.open)
    problem = Problem(
        scenario=scenario,
        ids=Ids(
            sectors=tuple(sector.id for sector in study.sectors),
            sites=tuple(site.id for site in study.sites),
            arrangements=tuple(item.id for item in catalogue),
            classes=tuple(study.classes),
            waste_types=tuple(rates),
        ),
        ways=ways_of(study, scenario),
        inhabitants=np.array([sector.inhabitants for sector in study.sectors], dtype=np.int64),
        waste=np.array(waste, dtype=float) * scenario.waste_scale,
        capacity=np.array([[item.capacity[k] for k in rates] for item in catalogue], dtype=float),
        prices=np.round(np.array(prices, dtype=float), MONEY_DECIMALS),
        class_prices=np.round(np.array(class_prices, dtype=float), MONEY_DECIMALS),
        in_class=np.array(
            [[item.cost_class == name for name in study.classes] for item in catalogue], dtype=bool
        ),
        allowed=np.array([allowed[site.arrangements] for site in study.sites]),
        max_facilities=np.array(
            [0 if s.id in closed else s.max_facilities for s in study.sites],
            dtype=np.int64,
        ),
        space_for=np.array([site.max_facilities for site in study.sites], dtype=np.int64),
        must_open=np.array([site.id in forced for site in study.sites]),
    )
    _ = problem.pairs  # too many of them are bad input, which is reported here
    return problem

"""A study and a scenario, boiled down to the numbers of the model."""

from dataclasses import dataclass
from functools import cached_property

import numpy as np

from semiloc.arrays import Bools, Floats, Ints, digest
from semiloc.errors import InputError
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


@dataclass(frozen=True, eq=False, kw_only=True)
class Problem:
    """The model's parameters, with the paper's symbols beside them."""

    scenario: Scenario
    ids: Ids
    street_m: Floats  # [sector, site]
    walk_m: Floats  # [sector, site] d_ij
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
    def reach(self) -> Bools:
        """[sector, site] pairs that may be assigned, Eq. (14)."""
        return (self.walk_m <= self.scenario.max_walk) & (self.max_facilities > 0)

    @cached_property
    def repulsion(self) -> Floats:
        """[sector, site] what a facility at the site adds to one resident's dissatisfaction."""
        return np.where(np.isfinite(self.street_m), -self.scenario.repulse(self.street_m), 0.0)

    @cached_property
    def score(self) -> Floats:
        """[sector, site] one resident's dissatisfaction that depends on the assignment."""
        attraction = self.scenario.attraction
        walking = attraction.highest - attraction(self.walk_m)
        return walking + self.repulsion if self.scenario.nuisance == "assigned" else walking

    @cached_property
    def site_nuisance(self) -> Floats:
        """[site] dissatisfaction caused just by being open; zero unless nuisance is "all"."""
        if self.scenario.nuisance == "assigned":
            return np.zeros(len(self.ids.sites))
        return np.asarray((self.inhabitants[:, None] * self.repulsion).sum(axis=0))

    @cached_property
    def key(self) -> str:
        """Equal for problems that have the same plans. Last-digit noise does not count."""
        amounts = (np.where(self.reach, self.score, 0), self.site_nuisance, self.waste)
        return digest(
            self.ids,
            *(np.round(amount, 9) + 0.0 for amount in amounts),
            *(self.reach, self.inhabitants, self.capacity, self.prices, self.class_prices),
            *(self.in_class, self.allowed, self.max_facilities, self.must_open),
        )

    @cached_property
    def job_key(self) -> str:
        """Equal where the advice on having no plan is the same too."""
        scenario = self.scenario
        limits = (scenario.max_walk, scenario.waste_scale, scenario.closed)
        return digest(self.key, self.walk_m, self.space_for, limits)


def distances_of(study: Study, scenario: Scenario | None = None) -> Distances:
    """The study's distance table, or the distances over its streets."""
    if study.distance_table is not None:
        return study.distance_table
    from semiloc.network.distances import street_distances  # slow to import

    return street_distances(study, scenario or study.scenario)


def build_problem(study: Study, scenario: Scenario | None = None) -> Problem:
    scenario = scenario or study.scenario
    if faults := study.scenario_faults(scenario):
        raise InputError(faults)
    distances = distances_of(study, scenario)
    rates, catalogue = study.waste_rates, study.arrangements
    waste = [[s.waste.get(k, rates[k] * s.inhabitants) for k in rates] for s in study.sectors]
    prices = [scenario.costs.get(item.id, item.cost) for item in catalogue]
    class_prices = [scenario.class_costs.get(name, cost) for name, cost in study.classes.items()]
    return Problem(
        scenario=scenario,
        ids=Ids(
            sectors=tuple(sector.id for sector in study.sectors),
            sites=tuple(site.id for site in study.sites),
            arrangements=tuple(item.id for item in catalogue),
            classes=tuple(study.classes),
            waste_types=tuple(rates),
        ),
        street_m=distances.street_m,
        walk_m=distances.walk_m,
        inhabitants=np.array([sector.inhabitants for sector in study.sectors], dtype=np.int64),
        waste=np.array(waste, dtype=float) * scenario.waste_scale,
        capacity=np.array([[item.capacity[k] for k in rates] for item in catalogue], dtype=float),
        prices=np.round(np.array(prices, dtype=float), MONEY_DECIMALS),
        class_prices=np.round(np.array(class_prices, dtype=float), MONEY_DECIMALS),
        in_class=np.array(
            [[item.cost_class == name for name in study.classes] for item in catalogue], dtype=bool
        ),
        allowed=np.array(
            [[not s.arrangements or a.id in s.arrangements for a in catalogue] for s in study.sites]
        ),
        max_facilities=np.array(
            [0 if s.id in scenario.closed else s.max_facilities for s in study.sites],
            dtype=np.int64,
        ),
        space_for=np.array([site.max_facilities for site in study.sites], dtype=np.int64),
        must_open=np.array([site.id in scenario.open for site in study.sites]),
    )

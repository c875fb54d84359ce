"""A short entry for each site in use: where it is, whom it serves and what stands there."""

from collections import Counter
from dataclasses import dataclass

import numpy as np

from semiloc.analysis.homes import homes_of
from semiloc.analysis.nearest import site_fills, sector_walks
from semiloc.display.facilities import describe_mix
from semiloc.display.places import places_of
from semiloc.plan import Plan
from semiloc.problem import Problem
from semiloc.study import Site, Study


@dataclass(frozen=True)
class SiteEntry:
    position: int
    site: Site
    place: str  # its name by street and address, or empty
    contents: str
    fill: float  # the share in use of the fullest container
    people: int
    buildings: int
    mean_walk: float
    longest_walk: float


def site_entries(study: Study, problem: Problem, plan: Plan) -> list[SiteEntry]:
    walk, people, fill = sector_walks(problem, plan), problem.inhabitants, site_fills(problem, plan)
    buildings = Counter(int(plan.site_of[h.sector]) for h in homes_of(study) if h.building)
    places, facilities, entries = places_of(study).whereabouts, plan.facilities, []
    for at in np.flatnonzero(plan.is_open).tolist():
        own, site = (plan.site_of == at) & (people > 0), study.sites[at]
        served = int(people[own].sum())
        entries.append(
            SiteEntry(
                *(
                    at,
                    site,
                    places.get(site.id, ""),
                    describe_mix(study, facilities[site.id]),
                    float(fill[at]),
                ),
                people=served,
                buildings=buildings[at],
                mean_walk=float(people[own] @ walk[own] / max(served, 1)),
                longest_walk=float(walk[own].max(initial=0)),
            )
        )
    return entries

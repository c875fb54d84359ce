"""A short entry for each site in use: where it is, whom it serves and what stands there."""

from collections import Counter
from dataclasses import dataclass

import numpy as np
from scipy.spatial import KDTree

from semiloc.analysis.homes import homes_of
from semiloc.analysis.nearest import fills, walks
from semiloc.cache import BoundedCache
from semiloc.display.facilities import contents
from semiloc.network.plane import LocalPlane
from semiloc.plan import Plan
from semiloc.problem import Problem
from semiloc.study import Site, Study

NEAR_M = 60  # from a site to a corner of the building that it is named after

_nearest: BoundedCache[list[str]] = BoundedCache(4)


@dataclass(frozen=True)
class SiteEntry:
    position: int
    site: Site
    near: str  # an address, or empty
    contents: str
    fill: float  # the share in use of the fullest container
    people: int
    buildings: int
    mean_walk: float
    longest_walk: float


def site_entries(study: Study, problem: Problem, plan: Plan) -> list[SiteEntry]:
    walk, people, fill = walks(problem, plan), problem.inhabitants, fills(problem, plan)
    buildings = Counter(int(plan.site_of[h.sector]) for h in homes_of(study) if h.building)
    near, facilities, entries = nearest_addresses(study), plan.facilities, []
    for at in np.flatnonzero(plan.is_open).tolist():
        own, site = (plan.site_of == at) & (people > 0), study.sites[at]
        served = int(people[own].sum())
        entries.append(
            SiteEntry(
                *(at, site, near[at], contents(study, facilities[site.id]), float(fill[at])),
                people=served,
                buildings=buildings[at],
                mean_walk=float(people[own] @ walk[own] / max(served, 1)),
                longest_walk=float(walk[own].max(initial=0)),
            )
        )
    return entries


def nearest_addresses(study: Study) -> list[str]:
    """[site] empty where no building with an address is near."""

    def find() -> list[str]:
        corners = [(p[:2], b.address) for b in study.buildings if b.address for p in b.rings[0]]
        if not (corners and study.has_map):
            return [""] * len(study.sites)
        plane, places = LocalPlane(*corners[0][0]), [(s.lon, s.lat) for s in study.sites]
        tree = KDTree(plane.to_metres([corner for corner, _ in corners]))
        gaps, rows = tree.query(plane.to_metres(np.array(places, dtype=float)))
        return [corners[row][1] * bool(gap <= NEAR_M) for gap, row in zip(gaps, rows, strict=True)]

    return _nearest.fetch(study.key, find)

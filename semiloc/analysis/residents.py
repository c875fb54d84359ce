"""Measures a plan as its residents see it: their walks, their nuisance and who is served worst."""

import math
from collections.abc import Mapping
from dataclasses import dataclass
from itertools import pairwise
from typing import Literal

import numpy as np

from semiloc.analysis.walks import arriving_litres, door_walks, mean_walk, sector_walks
from semiloc.core.arrays import Floats
from semiloc.core.scenario import Scenario
from semiloc.model.plan import SCORE_DECIMALS, Plan
from semiloc.model.problem import LITRE_TOLERANCE, Problem

MAX_BANDS = 12
Obstacle = Literal["nuisance", "full", "no gain", "none"]


@dataclass(frozen=True)
class WalkSummary:
    """Walks in equivalent metres, counted by people."""

    mean: float
    ninetieth: float  # the shortest walk that at least 90 % of the people do not exceed
    longest: float


@dataclass(frozen=True)
class NearerSite:
    """An open site nearer than a sector's own, and what keeps the plan from using it."""

    site: str
    walk_m: float
    obstacle: Obstacle


@dataclass(frozen=True)
class ScoreBreakdown:
    """Why one resident of a sector scores what they do."""

    sector: str
    inhabitants: int
    site: str
    walk_m: float
    street_m: float
    walking: float  # points for the walk
    nuisance: Mapping[str, float]  # points by site, of those that count
    uncounted: Mapping[str, float]  # points that other open sites would add with nuisance "all"
    nearer: NearerSite | None

    @property
    def score(self) -> float:
        return self.walking + sum(self.nuisance.values())


def resident_scores(problem: Problem, plan: Plan) -> Floats:
    """Return a resident's dissatisfaction by sector. Weighted by people, it sums to the plan's."""
    scores = problem.trip_scores(plan.site_of)
    if problem.scenario.nuisance == "all":
        scores = scores - problem.ways.sum_by_sector(problem.repulse, plan.is_open)
    return np.asarray(np.round(scores, SCORE_DECIMALS) + 0.0)


def summarise_walks(problem: Problem, plan: Plan) -> WalkSummary | None:
    """Summarise the walks of everybody who has a way to their site; `None` if nobody has."""
    walk, people = door_walks(problem, plan), problem.doors.people
    counted = (people > 0) & np.isfinite(walk)
    if not counted.any():
        return None
    order = np.argsort(walk[counted])
    walk, people = walk[counted][order], people[counted][order]
    ninetieth = walk[np.argmax(10 * np.cumsum(people) >= 9 * people.sum())]
    return WalkSummary(mean_walk(problem, plan), float(ninetieth), float(walk[-1]))


def people_by_walk(problem: Problem, plan: Plan) -> list[tuple[int, int, int]]:
    """Return rows of from, below and people, in bands of a round number of metres."""
    walk, counts = door_walks(problem, plan), problem.doors.people
    counted = (counts > 0) & np.isfinite(walk)
    longest = walk[counted].max(initial=0)
    widths = (step * 10**power for power in range(13) for step in (10, 25, 50))
    width = next(width for width in widths if longest < width * MAX_BANDS)
    bands = np.bincount((walk[counted] // width).astype(int), counts[counted])
    return [(i * width, (i + 1) * width, int(people)) for i, people in enumerate(bands)]


def nuisance_distance(scenario: Scenario) -> float:
    """Return the street distance from which a container bothers nobody, which may be infinite."""
    points = scenario.repulse.points
    if points[-1][1] < 0:
        return math.inf
    for (far, calm), (near, bothered) in pairwise(reversed(points)):
        if bothered < 0:
            return near + (far - near) * bothered / (bothered - calm)
    return 0.0


def people_bothered(problem: Problem, plan: Plan) -> int:
    """Return how many people live within the nuisance distance of any open site."""
    street_m = problem.ways.street_to_nearest(plan.is_open)
    return int(problem.doors.people[street_m < nuisance_distance(problem.scenario)].sum())


def worst_served(problem: Problem, plan: Plan, count: int = 5) -> list[ScoreBreakdown]:
    """Return the inhabited sectors with the highest score per resident, then the longest walk."""
    order = np.lexsort((-sector_walks(problem, plan), -resident_scores(problem, plan)))
    inhabited = order[problem.inhabitants[order] > 0]
    return [explain_score(problem, plan, sector) for sector in inhabited[:count].tolist()]


def explain_score(problem: Problem, plan: Plan, sector: int) -> ScoreBreakdown:
    """Split the score of the sector at this position into its parts."""
    own, names = int(plan.site_of[sector]), problem.ids.sites
    sites = np.union1d(np.flatnonzero(plan.is_open), own)
    street_m, walk_m = np.full((2, len(names)), np.inf)  # only these sites are measured
    street_m[sites], walk_m[sites] = problem.ways.between(np.full(len(sites), sector), sites)
    walk, repulsion = float(walk_m[own]), problem.repulsion_at(street_m)
    felt = {names[s]: float(repulsion[s]) for s in np.flatnonzero(plan.is_open & (repulsion != 0))}
    counts_all = problem.scenario.nuisance == "all"
    counted = {site: points for site, points in felt.items() if counts_all or site == names[own]}
    return ScoreBreakdown(
        sector=problem.ids.sectors[sector],
        inhabitants=int(problem.inhabitants[sector]),
        site=names[own],
        walk_m=walk,
        street_m=float(street_m[own]),
        walking=problem.attraction.highest - float(problem.attraction(walk)),
        nuisance=counted,
        uncounted={site: points for site, points in felt.items() if site not in counted},
        nearer=_nearer_site(problem, plan, sector, street_m, walk_m),
    )


def _nearer_site(
    problem: Problem, plan: Plan, sector: int, street_m: Floats, walk_m: Floats
) -> NearerSite | None:
    own, walk = plan.site_of[sector], np.where(plan.is_open, walk_m, np.inf)
    site = int(walk.argmin())
    if walk[site] >= walk[own]:
        return None
    repulsion, score = problem.repulsion_at(street_m), problem.score_at(street_m, walk_m)
    loss = round(score[site] - score[own], SCORE_DECIMALS)
    room = plan.units[site] @ problem.capacity - arriving_litres(problem, plan)[site]
    obstacle: Obstacle = "none"
    if loss > 0 and problem.scenario.nuisance == "assigned" and repulsion[site] > repulsion[own]:
        obstacle = "nuisance"
    elif (problem.waste[sector] > room + LITRE_TOLERANCE).any():
        obstacle = "full"
    elif loss >= 0:
        obstacle = "no gain"
    return NearerSite(problem.ids.sites[site], float(walk[site]), obstacle)

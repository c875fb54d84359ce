"""The walks in a plan, who is within the target, and the loads if all use the nearest site."""

from dataclasses import dataclass

import numpy as np

from semiloc.core.arrays import Bools, Floats, Ints
from semiloc.model.plan import Plan, litres_by_site, score_plan
from semiloc.model.problem import LITRE_TOLERANCE, Problem


@dataclass(frozen=True)
class Overflow:
    """One waste type at one site that gets more than its containers hold."""

    site: str
    waste_type: str
    litres: float
    capacity: float


def sector_walks(problem: Problem, plan: Plan) -> Floats:
    """Return each sector's walk to its site, from its farthest door; infinite without a way."""
    return problem.trips(plan.site_of)[1]


def door_walks(problem: Problem, plan: Plan) -> Floats:
    """Return the walk from each row of `problem.doors`, by which people are counted."""
    return problem.door_walks(plan.site_of)


def people_over(problem: Problem, walks: Floats, metres: float) -> int:
    """Return how many people these walks by door take beyond a distance."""
    return int(problem.doors.people[walks > metres].sum())


def mean_walk_from(problem: Problem, plan: Plan, sectors: Bools) -> float:
    """Return `mean_walk` for the people of some sectors."""
    doors = problem.doors
    return mean_by_people(door_walks(problem, plan), doors.people * sectors[doors.sector])


def mean_walk(problem: Problem, plan: Plan) -> float:
    """Return the mean walk of the people who have a way to their site, or 0 if nobody has."""
    return mean_by_people(door_walks(problem, plan), problem.doors.people)


def mean_by_people(walk: Floats, people: Ints) -> float:
    """Return the mean of the finite walks, weighted by people, or 0 if nobody has one."""
    people = people * np.isfinite(walk)
    return float(people @ np.where(people, walk, 0) / max(people.sum(), 1))


def walk_to_nearest(problem: Problem, units: Ints, habit: Plan | None = None) -> Plan:
    """Send each sector to its nearest open site. On a tie it stays with its site in `habit`."""
    site_of, shortest = problem.nearest(units.sum(axis=1) > 0)
    if habit is not None:
        site_of = np.where(sector_walks(problem, habit) <= shortest, habit.site_of, site_of)
    return score_plan(problem, units, site_of)


def people_by_site(problem: Problem, plan: Plan) -> Floats:
    """Return how many people the plan sends to each site."""
    return np.bincount(plan.site_of, problem.inhabitants, len(problem.ids.sites)).astype(float)


def arriving_litres(problem: Problem, plan: Plan) -> Floats:
    """Return the litres that arrive, by site and waste type. A sector with no way brings none."""
    arrives = np.isfinite(sector_walks(problem, plan))
    return litres_by_site(problem, plan.site_of[arrives], problem.waste[arrives]).T


def fill_shares(problem: Problem, plan: Plan) -> Floats:
    """Return the share in use by site and waste type; infinite where waste finds no container."""
    loads, room = arriving_litres(problem, plan), plan.units @ problem.volume
    without_room = np.where(loads > LITRE_TOLERANCE, np.inf, 0.0)
    return np.asarray(np.divide(loads, room, out=without_room, where=room > 0))


def site_fills(problem: Problem, plan: Plan) -> Floats:
    """Return the share in use of each site's fullest container; above 1 where it overflows."""
    return np.asarray(fill_shares(problem, plan).max(axis=1, initial=0))


def spare_waste(problem: Problem, plan: Plan) -> float:
    """Return by how many percent all waste can grow before the first site overflows."""
    fullest = float(site_fills(problem, plan).max())
    return max(100 / fullest - 100, 0.0) if fullest else np.inf


def overflows(problem: Problem, plan: Plan) -> tuple[Overflow, ...]:
    loads, room = arriving_litres(problem, plan), plan.units @ problem.volume
    sites, kinds = problem.ids.sites, problem.ids.waste_types
    return tuple(
        Overflow(sites[site], kinds[kind], float(loads[site, kind]), float(room[site, kind]))
        for site, kind in np.argwhere(loads - room > LITRE_TOLERANCE).tolist()
    )


def people_beyond(problem: Problem, plan: Plan) -> int:
    return people_over(problem, door_walks(problem, plan), problem.scenario.target_walk)


def people_excepted(problem: Problem, plan: Plan) -> int:
    """Return how many people walk beyond the longest walk because the study excepts them."""
    if not (is_excepted := problem.exception_walk > problem.scenario.max_walk).any():
        return 0
    walks = np.where(is_excepted[problem.doors.sector], door_walks(problem, plan), 0)
    return people_over(problem, walks, problem.scenario.max_walk)


def share_within(problem: Problem, plan: Plan) -> float:
    """Return the percentage of residents within the target walk; 100 where there are none."""
    people = int(problem.inhabitants.sum())
    return 100 * (people - people_beyond(problem, plan)) / people if people else 100.0

"""The walks in a plan, who is within the target, and the loads if all use the nearest site."""

from dataclasses import dataclass

import numpy as np

from semiloc.core.arrays import Floats, Ints
from semiloc.model.front import Front
from semiloc.model.plan import Plan, score_plan
from semiloc.model.problem import LITRE_TOLERANCE, Problem


@dataclass(frozen=True)
class Overflow:
    """One waste type at one site that gets more than its containers hold."""

    site: str
    waste_type: str
    litres: float
    capacity: float


def sector_walks(problem: Problem, plan: Plan) -> Floats:
    """[sector] the walk to its site; infinite where there is no way."""
    return problem.trips(plan.site_of)[1]


def mean_walk(problem: Problem, plan: Plan) -> float:
    """Over the people who have a way to their site; 0 if nobody has."""
    walk = sector_walks(problem, plan)
    people = problem.inhabitants * np.isfinite(walk)
    return float(people @ np.where(people, walk, 0) / max(people.sum(), 1))


def walk_to_nearest(problem: Problem, units: Ints, habit: Plan | None = None) -> Plan:
    """Send each sector to its nearest open site. On a tie it stays with its site in `habit`."""
    site_of, shortest = problem.nearest(units.sum(axis=1) > 0)
    if habit is not None:
        site_of = np.where(sector_walks(problem, habit) <= shortest, habit.site_of, site_of)
    return score_plan(problem, units, site_of)


def arriving_litres(problem: Problem, plan: Plan) -> Floats:
    """[site, waste type] litres that arrive. A sector with no way to its site brings none."""
    arrives = np.isfinite(sector_walks(problem, plan))
    loads = np.zeros((len(problem.ids.sites), len(problem.ids.waste_types)))
    np.add.at(loads, plan.site_of[arrives], problem.waste[arrives])
    return loads


def site_fills(problem: Problem, plan: Plan) -> Floats:
    """[site] the share in use of the fullest container; above 1 where it overflows."""
    loads, room = arriving_litres(problem, plan), plan.units @ problem.capacity
    shares = np.divide(loads, room, out=np.where(loads > 0, np.inf, 0.0), where=room > 0)
    return np.asarray(shares.max(axis=1, initial=0))


def overflows(problem: Problem, plan: Plan) -> tuple[Overflow, ...]:
    loads, room = arriving_litres(problem, plan), plan.units @ problem.capacity
    return tuple(
        Overflow(
            problem.ids.sites[site],
            problem.ids.waste_types[kind],
            float(loads[site, kind]),
            float(room[site, kind]),
        )
        for site, kind in np.argwhere(loads - room > LITRE_TOLERANCE).tolist()
    )


def people_beyond(problem: Problem, plan: Plan) -> int:
    return int(
        problem.inhabitants[sector_walks(problem, plan) > problem.scenario.target_walk].sum()
    )


def people_out_of_target(problem: Problem) -> int:
    """Those who are beyond it in every plan."""
    shortest = problem.nearest(problem.max_facilities > 0)[1]
    return int(problem.inhabitants[shortest > problem.scenario.target_walk].sum())


def share_within(problem: Problem, plan: Plan) -> float:
    """In percent of the residents; 100 where there are none."""
    people = int(problem.inhabitants.sum())
    return 100 * (people - people_beyond(problem, plan)) / people if people else 100.0


def cheapest_meeting(problem: Problem, front: Front, share: float) -> Plan | None:
    """No plan at all is cheaper if the front is proven, and was found for the goal "target"."""
    return next((plan for plan in front.plans if share_within(problem, plan) >= share), None)

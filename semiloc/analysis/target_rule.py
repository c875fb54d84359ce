"""The town's rule that a share of the residents lives within the target walk."""

from collections.abc import Iterable, Sequence
from dataclasses import dataclass

import numpy as np

from semiloc.analysis.walks import people_over, share_within
from semiloc.core.arrays import Bools, Floats
from semiloc.model.front import Front
from semiloc.model.plan import Plan, score_plan
from semiloc.model.problem import Problem

SHARE_TOLERANCE = 1e-9


@dataclass(frozen=True)
class TargetReach:
    """How many people could be within the target walk if every usable site were open."""

    without_candidate: int  # people with no candidate site that near
    behind_bans: int  # people whose only such sites are banned
    highest_share: float  # percent; no plan has more


def breaks_rule(problem: Problem, plan: Plan) -> bool:
    """Return whether the scenario asks for a share within the target, and the plan has less."""
    share = problem.scenario.target_share
    return share is not None and share_within(problem, plan) < share - SHARE_TOLERANCE


def plans_meeting_rule(problem: Problem, plans: Iterable[Plan]) -> tuple[Plan, ...]:
    return tuple(plan for plan in plans if not breaks_rule(problem, plan))


def needs_search_for_rule(problem: Problem, plans: Sequence[Plan]) -> bool:
    """Return whether all plans break the rule, so that the goal "target" may find a better one."""
    is_met = any(not breaks_rule(problem, plan) for plan in reversed(plans))
    return bool(plans) and problem.scenario.goal != "target" and not is_met


def preferred_plans(problem: Problem, front: Front, for_rule: Front | None) -> tuple[Plan, ...]:
    """Return the front's plans that meet the rule, or else the cheapest one found for the rule."""
    if (meeting := plans_meeting_rule(problem, front.plans)) or for_rule is None:
        return meeting
    found = plans_meeting_rule(problem, for_rule.plans)
    return tuple(score_plan(problem, plan.units, plan.site_of) for plan in found[:1])


def target_reach(problem: Problem) -> TargetReach:
    def people_beyond(sites: Bools) -> int:
        return people_over(problem, _shortest_walks(problem, sites), problem.scenario.target_walk)

    always, now = people_beyond(problem.space_for > 0), people_beyond(problem.max_facilities > 0)
    people = int(problem.inhabitants.sum())
    return TargetReach(always, now - always, 100 * (people - now) / people if people else 100.0)


def nearest_candidate_walks(problem: Problem) -> Floats:
    """Return for each sector how far its worst placed door is from any usable site."""
    walks, doors = _shortest_walks(problem, problem.max_facilities > 0), problem.doors
    return np.maximum.reduceat(np.where(doors.people > 0, walks, 0), doors.starts)


def _shortest_walks(problem: Problem, among: Bools) -> Floats:
    """Return each door's shortest walk to one of these sites that its sector could use."""
    site, shortest = problem.nearest(among)
    if not (problem.doors.has_doors and among.any()):
        return shortest[problem.doors.sector]
    near, shortest = problem.within(problem.scenario.max_walk), problem.door_walks(site)
    near = near.where(among[near.site])
    walks = problem.ways.door_walks(near.sector, near.site)
    np.minimum.at(shortest, problem.doors.rows_of(near.sector), walks)
    return shortest


def is_out_of_reach(problem: Problem) -> bool:
    """Return whether too few people live near any usable site for a plan to meet the rule."""
    required = problem.scenario.target_share or 0
    return target_reach(problem).highest_share < required - SHARE_TOLERANCE

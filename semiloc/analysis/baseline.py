"""Today's containers, scored like any plan even if they break the rules."""

from dataclasses import dataclass

import numpy as np

from semiloc.analysis.nearest import Overflow, overflows, walk_to_nearest, sector_walks
from semiloc.front import Front
from semiloc.messages import Message, plural, site_ids
from semiloc.plan import Plan
from semiloc.problem import Problem


@dataclass(frozen=True, eq=False)
class TodayScore:
    """Today as a plan, priced like any other: as if bought anew, unless they are reused."""

    plan: Plan
    spills: tuple[Overflow, ...]
    people_too_far: int  # beyond the longest walk, the stranded included
    people_stranded: int  # no way to any container; they score as the longest walk does
    faults: tuple[Message, ...]  # the rules that today breaks


def score_today(problem: Problem) -> TodayScore | None:
    """Score today's containers with everybody walking to the nearest; `None` if there are none."""
    if not problem.today.any():
        return None
    plan = walk_to_nearest(problem, problem.today)
    walk, counts, longest = (
        sector_walks(problem, plan),
        problem.inhabitants,
        problem.scenario.max_walk,
    )
    too_far, stranded = int(counts[walk > longest].sum()), int(counts[np.isinf(walk)].sum())
    spilled = overflows(problem, plan)
    faults = []
    if spilled:
        sites = site_ids(dict.fromkeys(spill.site for spill in spilled))
        faults.append(Message("Containers overflow at {ids}.", ids=sites))
    if too_far > stranded:
        faults.append(
            plural(
                "The walk is over {walk:,.0f} m for {count} person.",
                "The walk is over {walk:,.0f} m for {count:,} people.",
                too_far - stranded,
                walk=longest,
            )
        )
    if stranded and problem.is_step_free:
        faults.append(
            plural(
                "There is no step-free way to any container for {count} person.",
                "There is no step-free way to any container for {count:,} people.",
                stranded,
            )
        )
    elif stranded:
        faults.append(
            plural(
                "There is no way to any container for {count} person.",
                "There is no way to any container for {count:,} people.",
                stranded,
            )
        )
    return TodayScore(plan, spilled, too_far, stranded, (*faults, *_site_faults(problem, plan)))


def plans_better_than(front: Front, today: Plan) -> tuple[Plan, ...]:
    """The plans that beat today on one objective and are no worse on the other."""
    return tuple(
        plan
        for plan in front.plans
        if plan.cost <= today.cost
        and plan.dissatisfaction <= today.dissatisfaction
        and (plan.cost, plan.dissatisfaction) != (today.cost, today.dissatisfaction)
    )


def _site_faults(problem: Problem, plan: Plan) -> list[Message]:
    units, sites = plan.units, np.array(problem.ids.sites)
    banned = np.isin(sites, problem.scenario.closed)
    crowded = (units.sum(axis=1) > problem.max_facilities) & ~banned
    checks = [
        ("Containers stand at {ids}, where the scenario bans them.", banned & plan.is_open),
        (
            "Nothing stands at {ids}, where the scenario wants some.",
            problem.must_open & ~plan.is_open,
        ),
        ("More stands at {ids} than the study has room for.", crowded),
        (
            "A type that is not allowed stands at {ids}.",
            ((units > 0) & ~problem.allowed).any(axis=1),
        ),
    ]
    return [Message(rule, ids=site_ids(sites[broken])) for rule, broken in checks if broken.any()]

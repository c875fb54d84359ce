"""Today's containers, scored like any plan even if they break the rules."""

from dataclasses import dataclass

import numpy as np

from semiloc.analysis.nearest import Spill, spills, walk_to_nearest, walks
from semiloc.display.text import people
from semiloc.errors import some
from semiloc.front import Front
from semiloc.plan import Plan
from semiloc.problem import Problem


@dataclass(frozen=True, eq=False)
class Baseline:
    """Today as a plan, priced like any other: as if bought anew, unless they are reused."""

    plan: Plan
    spills: tuple[Spill, ...]
    people_too_far: int  # beyond the longest walk, the stranded included
    people_stranded: int  # no way to any container; they score as the longest walk does
    faults: tuple[str, ...]  # the rules that today breaks, as sentences


def score_today(problem: Problem) -> Baseline | None:
    """Score today's containers with everybody walking to the nearest; `None` if there are none."""
    if not problem.today.any():
        return None
    plan = walk_to_nearest(problem, problem.today)
    walk, counts, longest = walks(problem, plan), problem.inhabitants, problem.scenario.max_walk
    too_far, stranded = int(counts[walk > longest].sum()), int(counts[np.isinf(walk)].sum())
    spilled = spills(problem, plan)
    faults = []
    if spilled:
        faults.append(f"Containers overflow at {some(dict.fromkeys(s.site for s in spilled))}.")
    if too_far > stranded:
        faults.append(f"The walk is over {longest:,.0f} m for {people(too_far - stranded)}.")
    if stranded:
        way = "step-free way" if problem.is_step_free else "way"
        faults.append(f"There is no {way} to any container for {people(stranded)}.")
    return Baseline(plan, spilled, too_far, stranded, (*faults, *_site_faults(problem, plan)))


def improvements(front: Front, today: Plan) -> tuple[Plan, ...]:
    """The plans that beat today on one objective and are no worse on the other."""
    return tuple(
        plan
        for plan in front.plans
        if plan.cost <= today.cost
        and plan.dissatisfaction <= today.dissatisfaction
        and (plan.cost, plan.dissatisfaction) != (today.cost, today.dissatisfaction)
    )


def _site_faults(problem: Problem, plan: Plan) -> list[str]:
    units, sites = plan.units, np.array(problem.ids.sites)
    banned = np.isin(sites, problem.scenario.closed)
    crowded = (units.sum(axis=1) > problem.max_facilities) & ~banned
    checks = [
        ("Containers stand at {}, where the scenario bans them.", banned & plan.is_open),
        ("Nothing stands at {}, where the scenario wants some.", problem.must_open & ~plan.is_open),
        ("More stands at {} than the study has room for.", crowded),
        ("A type that is not allowed stands at {}.", ((units > 0) & ~problem.allowed).any(axis=1)),
    ]
    return [rule.format(some(sites[broken].tolist())) for rule, broken in checks if broken.any()]

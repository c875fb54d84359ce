"""Makes the link to a piece of work, and applies a link to one."""

from dataclasses import replace

from semiloc.core.cache import BoundedCache
from semiloc.core.errors import shortened
from semiloc.core.messages import Joined, Message
from semiloc.model.plan import recheck
from semiloc.model.problem import Problem
from semiloc.work.link_token import Link, LinkedPlan, fingerprint
from semiloc.work.state import Work

_fingerprints: BoundedCache[str] = BoundedCache(200)


def study_name(work: Work) -> str:
    """Return the name by which a link refers to the study: its example or its fingerprint."""
    return work.example or _fingerprints.fetch(work.base.key, lambda: fingerprint(work.base))


def link_to(work: Work) -> Link:
    return Link(
        example=work.example,
        fingerprint=None if work.example else study_name(work),
        scenario=work.scenario,
        choice=work.choice,
        today=None if work.example and work.today == work.study.today else work.today,
        plan=LinkedPlan.of(work.plan, work.study) if work.plan else None,
        added=work.added,
    )


def apply_link(link: Link, work: Work) -> Work:
    """Return the work as the link shows it. Raise InputError on ids that its study lacks."""
    work = work.with_added(link.added)
    study = work.study
    today = study.today if link.today is None else link.today
    replace(study, scenario=link.scenario, today=today)  # checks the ids
    plan = link.plan.in_study(study) if link.plan else None
    return replace(work, scenario=link.scenario, today=today, choice=link.choice, plan=plan)


def plan_warning(work: Work, problem: Problem) -> Message | None:
    """Return a warning if the plan from a link or a file no longer fits or scores as it did.

    It names sites and sectors by their ids, which `Places.render` shows as places.
    """
    if (saved := work.plan) is None:
        return None
    checked = recheck(saved, problem)
    if checked.plan is None or checked.faults:
        return Message(
            "The saved plan does not fit this copy of the study, so you see another. {causes}",
            causes=shortened(Joined(checked.faults)),
        )
    then, now = (_figures(plan.cost, plan.dissatisfaction) for plan in (saved, checked.plan))
    if then == now:
        return None
    return Message(
        "The plan was chosen with {old_cost:,.15g} {currency} and dissatisfaction "
        "{old_score:,.15g}. This copy of the study differs, and gives it {cost:,.15g} {currency} "
        "and dissatisfaction {score:,.15g}.",
        old_cost=then[0],
        old_score=then[1],
        cost=now[0],
        score=now[1],
        currency=work.study.currency,
    )


def _figures(cost: float, score: float) -> tuple[float, float]:
    """Round a plan's cost and dissatisfaction as a page does."""
    return round(cost, 2), round(score, 0 if abs(score) >= 100 else 1) + 0.0

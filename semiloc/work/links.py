"""Makes the link to a piece of work, and applies a link to one."""

from dataclasses import replace

from semiloc.core.cache import BoundedCache
from semiloc.core.messages import Message
from semiloc.display.places import places_of
from semiloc.model.plan import recheck
from semiloc.model.problem import Problem
from semiloc.text.formatting import money, number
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
    """Return a warning if the plan from a link or a file no longer fits or scores as it did."""
    if (saved := work.plan) is None:
        return None
    checked = recheck(saved, problem)
    if checked.plan is None or checked.faults:
        return Message(
            "The saved plan does not fit this copy of the study, so you see another. {causes}",
            causes=places_of(work.study).render(*checked.faults),
        )
    then, now = (
        Message(
            "{cost} and dissatisfaction {score}",
            cost=money(plan.cost, work.study.currency),
            score=number(plan.dissatisfaction),
        )
        for plan in (saved, checked.plan)
    )
    if then == now:
        return None
    return Message(
        "The plan was chosen with {then}. This copy of the study differs, and gives it {now}.",
        then=then,
        now=now,
    )

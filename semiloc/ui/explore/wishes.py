"""Lets the visitor force a site open or ban it, and says what that costs."""

from functools import partial

import streamlit as st

from semiloc.core.study import Study
from semiloc.display.changes import score_change, walk_change
from semiloc.display.places import places_of
from semiloc.model.front import Front
from semiloc.model.plan import Plan
from semiloc.model.problem import Problem
from semiloc.solver.service.pool import shared_service
from semiloc.text.formatting import money
from semiloc.ui.state.session import bind_widget
from semiloc.ui.widgets.hand_edits import set_site_wish
from semiloc.ui.widgets.solving import watch
from semiloc.work.visit import Visit

CHANNEL = "without-wishes"


def wish_lists(visit: Visit) -> None:
    st.caption("You can also click a site on the map.")
    sites, name = [site.id for site in visit.study.sites], places_of(visit.study).site
    for wish, label in (("open", "Must get a container"), ("closed", "Must not get one")):
        listed = list(getattr(visit.scenario, wish))
        apply = partial(set_site_wish, visit, wish, instead_of=set(listed))
        bound = bind_widget(f"wish_{wish}", listed, apply)
        st.multiselect(label, sites, listed, format_func=name, **bound)


def front_without_wishes(visit: Visit) -> Front | None:
    """Return the front with no site forced or banned. `None` without wishes or a plan so far."""
    if not (visit.scenario.open or visit.scenario.closed):
        shared_service().release(visit.id, CHANNEL)
        return None
    problem = visit.problem_under(visit.scenario.updated({"open": (), "closed": ()}))
    front = watch(problem, CHANNEL).front
    return front if front.plans else None


def price_of_wishes(study: Study, problem: Problem, plan: Plan, front: Front, free: Front) -> str:
    """Say in plain text how a plan compares with the best for its money on the `free` front."""
    scenario, currency, places = problem.scenario, study.currency, places_of(study)
    wishes = [f"banning {places.few_sites(scenario.closed, 3)}"] if scenario.closed else []
    wishes += [f"forcing {places.few_sites(scenario.open, 3)} open"] if scenario.open else []
    is_sure = front.status == free.status == "proven"
    start = f"{'At' if is_sure else 'Provisionally, at'} this budget, {' and '.join(wishes)}"
    rival = free.best_within(plan.cost)
    if rival is None or rival.dissatisfaction >= plan.dissatisfaction:
        if rival and rival.cost < plan.cost and rival.dissatisfaction == plan.dissatisfaction:
            return f"{start} costs {money(plan.cost - rival.cost, currency)} more."
        return f"{start} costs nothing."
    equal = next((p for p in front.plans if p.dissatisfaction <= rival.dissatisfaction), None)
    remedy = (
        f"making up for that takes {money(equal.cost - plan.cost, currency)} more"
        if equal
        else "no budget makes up for that"
    )
    walk = f" ({walk_change(problem, rival, plan)})" * (scenario.goal != "walk")
    return f"{start} means {score_change(problem, rival, plan)}{walk}; {remedy}."

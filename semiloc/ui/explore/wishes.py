""" "Not there!": forcing a site open or banning it, and what that costs."""

from collections.abc import Set

import streamlit as st

from semiloc.display.text import escape, money, number, percent
from semiloc.display.yardstick import Yardstick
from semiloc.errors import some
from semiloc.front import Front
from semiloc.plan import Plan
from semiloc.problem import Problem
from semiloc.solver.service.pool import shared_service
from semiloc.ui.result import watch
from semiloc.ui.session import mirror
from semiloc.ui.visit import Visit

CHANNEL = "without-wishes"
SITE = "clicked_site"
WISHES = {"free": "Free", "open": "Force open", "closed": "Ban"}


def wish_lists(visit: Visit) -> None:
    st.caption("You can also click a site on the map.")
    _wish_list(visit, "open", "Must get a container")
    _wish_list(visit, "closed", "Must not get one")


def wish_bar(visit: Visit, site: str) -> None:
    """The three choices for the site that was clicked."""
    scenario = visit.scenario
    wish = "open" if site in scenario.open else "closed" if site in scenario.closed else "free"
    with st.container(horizontal=True, vertical_alignment="center", gap="xsmall"):
        st.markdown(f"**Site {escape(site)}**", width="stretch")
        st.segmented_control(
            "Wish for this site",
            list(WISHES),
            format_func=WISHES.__getitem__,
            required=True,
            default=wish,
            label_visibility="collapsed",
            **mirror("wish", wish, lambda chosen: _grant(visit, chosen, {site})),
        )
        st.button(
            "Done",
            key="wish_done",
            type="tertiary",
            on_click=visit.notebook.settings.pop,
            args=(SITE, None),
        )


def front_without_wishes(visit: Visit) -> Front | None:
    """`None` if there are no wishes, or no plan to compare with yet."""
    if not (visit.scenario.open or visit.scenario.closed):
        shared_service().release(visit.id, CHANNEL)
        return None
    problem = visit.problem_under(visit.scenario.updated({"open": (), "closed": ()}))
    front = watch(problem, CHANNEL).front
    return front if front.plans else None


def price_of_wishes(problem: Problem, plan: Plan, front: Front, free: Front, currency: str) -> str:
    """Compare a plan with the best that its money buys on the `free` front. Plain text."""
    scenario, yardstick = problem.scenario, Yardstick.of(problem)
    wishes = [f"banning {some(scenario.closed, 3)}"] if scenario.closed else []
    wishes += [f"forcing {some(scenario.open, 3)} open"] if scenario.open else []
    subject = " and ".join(wishes)
    is_sure = front.status == free.status == "proven"
    start = f"{'At' if is_sure else 'Provisionally, at'} this budget, {subject}"
    rival = free.best_within(plan.cost)
    if rival is None or rival.dissatisfaction >= plan.dissatisfaction:
        if rival and rival.cost < plan.cost and rival.dissatisfaction == plan.dissatisfaction:
            return f"{start} costs {money(plan.cost - rival.cost, currency)} more."
        return f"{start} costs nothing."
    loss = plan.dissatisfaction - rival.dissatisfaction
    share = f" ({percent(100 * loss / rival.dissatisfaction)})" if rival.dissatisfaction > 0 else ""
    equal = next((p for p in front.plans if p.dissatisfaction <= rival.dissatisfaction), None)
    remedy = (
        f"making up for that takes {money(equal.cost - plan.cost, currency)} more"
        if equal
        else "no budget makes up for that"
    )
    if not yardstick.in_points:
        change = yardstick.change(rival.dissatisfaction, plan.dissatisfaction)
        return f"{start} means {change}; {remedy}."
    return f"{start} adds {number(loss)} points of dissatisfaction{share}; {remedy}."


def _wish_list(visit: Visit, wish: str, label: str) -> None:
    listed = list(getattr(visit.scenario, wish))

    def apply(chosen: list[str]) -> None:
        _grant(visit, wish, set(chosen), instead_of=set(listed))

    sites = [site.id for site in visit.study.sites]
    st.multiselect(label, sites, listed, **mirror(f"wish_{wish}", listed, apply))


def _grant(visit: Visit, wish: str, sites: Set[str], instead_of: Set[str] = frozenset()) -> None:
    lists = {
        name: set(getattr(visit.scenario, name)) - sites - instead_of for name in ("open", "closed")
    }
    if wish in lists:
        lists[wish] |= sites
    visit.change(lists)

"""What do the next three containers buy us?"""

import streamlit as st

from semiloc.analysis.bill import best_next_plan
from semiloc.analysis.nearest import mean_walk
from semiloc.analysis.target import share_within
from semiloc.display.text import count_with_noun, escape, metres, money, points, share
from semiloc.plan import Plan, new_facilities
from semiloc.ui.session import current_visit
from semiloc.ui.shown import Result
from semiloc.ui.workshop.noted import notebook, persistent_widget, persistent_select
from semiloc.ui.workshop.sides import CHOSEN, TODAY


def next_containers(result: Result) -> None:
    problem = result.problem
    today = result.today if problem.scenario.reuse_today else None
    starts = [TODAY, CHOSEN] if today else [CHOSEN]
    st.markdown("**What do the next containers buy us?**")
    usual = TODAY if today and not today.faults else CHOSEN
    with (row := st.container(horizontal=True, vertical_alignment="bottom")):
        st.number_input("How many more", 1, 9999, width=110, **persistent_widget("next_count", 3))
        is_today = persistent_select("On top of", "next_start", starts, usual) == TODAY
    more = notebook().settings.get("next_count", 3)
    start = today.plan if today and is_today else result.plan
    plan = best_next_plan(problem, result.front, None if is_today else start, more)
    found = "" if result.front.status == "proven" else " found so far"
    if plan is None:
        st.markdown(f"No plan{found} serves people better than the chosen one.")
        return
    added = new_facilities(problem, plan) - new_facilities(problem, start)
    extra = count_with_noun(max(added, 0), "more facility", "more facilities")
    if added <= more:
        st.markdown(f"The best such plan{found} buys **{extra}**.")
    else:
        lacks = "keeps the rules" if is_today else "does better"
        st.markdown(f"No plan{found} {lacks} with so few. The nearest buys **{extra}**.")
    st.table(_next_plan_rows(result, start, plan), border="horizontal", alt="Before and after")
    row.button(
        "It is chosen" if plan is result.plan else "Choose it",
        key="choose_next",
        icon=":material/check:",
        on_click=current_visit().select,
        args=(plan,),
        disabled=plan is result.plan,
    )


def _next_plan_rows(result: Result, *plans: Plan) -> list[dict[str, str]]:
    problem = result.problem
    figures = {
        "Cost": [escape(money(plan.cost, result.study.currency)) for plan in plans],
        "Average walk": [metres(mean_walk(problem, plan)) for plan in plans],
        f"Within {problem.scenario.target_walk:g} m": [
            share(share_within(problem, plan)) for plan in plans
        ],
    }
    if result.yardstick.in_points:
        figures["Points per resident"] = [
            points(result.yardstick.read(p.dissatisfaction)) for p in plans
        ]
    return [{" ": name, "From": was, "To": now} for name, (was, now) in figures.items()]

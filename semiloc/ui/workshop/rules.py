"""Sets the town's rules: a target walk, a number of sites, streams and step-free walks."""

from contextlib import suppress
from dataclasses import replace
from functools import partial
from typing import Any

import pandas as pd
import streamlit as st

from semiloc.analysis.homes import Home, homes_of
from semiloc.analysis.target_rule import breaks_rule, plans_meeting_rule
from semiloc.analysis.walks import (
    mean_walk,
    people_beyond,
    sector_walks,
    share_within,
)
from semiloc.core.arrays import Bools
from semiloc.core.errors import InputError
from semiloc.core.study import Study
from semiloc.core.waste import waste_name
from semiloc.display.checks import rule_verdict, why_rule_is_unmet
from semiloc.display.palette import MUTED, PLAN, WORSE
from semiloc.display.places import places_of
from semiloc.model.plan import PlanRecord
from semiloc.model.problem import Problem
from semiloc.text.addresses import address_line
from semiloc.text.facilities import PERIOD
from semiloc.text.formatting import digits, escape, join_with_and, metres, money, share
from semiloc.text.translation import _, ngettext, translate
from semiloc.ui.charts.legend import LegendKey, legend
from semiloc.ui.map.layers import SectorMark
from semiloc.ui.map.marks import plan_marks, stairs_keys
from semiloc.ui.map.view import draw_map
from semiloc.ui.state.result import Result
from semiloc.ui.state.session import bind_widget, current_visit, window
from semiloc.ui.widgets.controls import scenario_number, scenario_toggle
from semiloc.ui.widgets.rule_controls import max_sites_control, target_share_control
from semiloc.ui.widgets.solving import watch
from semiloc.ui.workshop.page import choose_button
from semiloc.work.state import Pin
from semiloc.work.visit import Visit

CHANNEL = "target"


def target_controls(visit: Visit) -> None:
    with st.container(horizontal=True):
        scenario_number(visit, "target_walk", _("Target walk (m)"), step=5, least=1)
        scenario_number(
            visit, "max_walk", _("In exceptions (m)"), step=5, help=_("The longest walk, D.")
        )
        target_share_control(visit)


def target_answers(result: Result) -> None:
    problem, target = result.problem, result.problem.scenario.target_walk
    today = result.today
    plans = (
        (_("The chosen plan: within {walk:g} m", walk=target), result.plan),
        (_("Today: within {walk:g} m", walk=target), today and today.plan),
    )
    with st.container(horizontal=True):
        for label, plan in plans:
            if plan:
                beyond = ngettext(
                    "{count:,} person beyond",
                    "{count:,} people beyond",
                    people_beyond(problem, plan),
                )
                st.metric(label, share(share_within(problem, plan)), delta_description=beyond)
    if (required := problem.scenario.target_share) is None:
        st.caption(
            _("Enter a share to make it a rule, and to see the cheapest plan that meets it.")
        )
    else:
        _cheapest(result, required)


def target_map(result: Result) -> None:
    target = result.problem.scenario.target_walk
    beyond = sector_walks(result.problem, result.plan) > target
    _marked_homes_map(result, beyond, _("Beyond {walk:g} m", walk=target))


def _cheapest(result: Result, required: float) -> None:
    """Offer the cheapest plan that meets the rule, or else the one that comes closest.

    Only the front for the goal "target" is sure to hold it.
    """
    visit, problem, front = current_visit(), result.problem, result.front
    if problem.scenario.goal != "target":
        problem = problem.with_rules(goal="target")
        front = watch(problem, CHANNEL).front
    if not front.plans:
        st.caption(_("Looking for the cheapest plan that meets the rule…"))
        return
    is_proven, meeting = front.status == "proven", plans_meeting_rule(problem, front.plans)
    plan = meeting[0] if meeting else max(front.plans, key=partial(share_within, problem))
    values = {
        "cost": escape(money(plan.cost, result.study.currency)),
        "required": required,
        "walk": problem.scenario.target_walk,
    }
    if not meeting:
        first, *causes = map(escape, why_rule_is_unmet(problem, front.plans, is_proven=is_proven))
        st.markdown(f":orange[{first}] {' '.join(causes)}")
        opening = _("The plan that comes closest costs **{cost}**.", cost=values["cost"])
    elif is_proven:
        opening = _(
            "The cheapest plan with {required:g}% within {walk:g} m costs **{cost}**.", **values
        )
    else:
        opening = _(
            "The cheapest plan found so far with {required:g}% within {walk:g} m costs **{cost}**.",
            **values,
        )
    reaches = ngettext(
        "It reaches {share} with {count:,} site.",
        "It reaches {share} with {count:,} sites.",
        len(plan.facilities),
        share=share(share_within(problem, plan)),
    )
    st.markdown(f"{opening} {reaches}")
    is_chosen = problem is result.problem and plan is result.plan
    pin = Pin(problem.scenario, PlanRecord.of(plan))
    choose_button("choose_meeting", visit.open_pin, pin, is_chosen)
    if problem is not result.problem:
        st.caption(_("That also sets the goal to the target walk, which counts no nuisance."))


def count_controls(visit: Visit) -> None:
    with st.container(horizontal=True):
        max_sites_control(visit)
        scenario_number(visit, "max_walk", _("Longest walk (m)"), step=5)


def count_answers(result: Result) -> None:
    problem, today = result.problem, result.today
    with st.container(horizontal=True):
        for name, plan in ((_("The chosen plan"), result.plan), (_("Today"), today and today.plan)):
            if plan:
                sites = ngettext("{count:,} site", "{count:,} sites", len(plan.facilities))
                walk = _("average walk {walk}", walk=metres(mean_walk(problem, plan)))
                st.metric(name, sites, delta_description=walk)
    if (most := problem.scenario.max_sites) is None:
        st.caption(_("Enter a number, such as today's, to get the best plan with at most so many."))
        return
    best = result.front.plans[-1]
    values = {
        "cost": escape(money(best.cost, result.study.currency)),
        "walk": metres(mean_walk(problem, best)),
    }
    if best.proven and result.front.weights_proven:
        answer = ngettext(
            "The best plan with at most {count:,} site costs **{cost}**. "
            "Its average walk is {walk}.",
            "The best plan with at most {count:,} sites costs **{cost}**. "
            "Its average walk is {walk}.",
            most,
            **values,
        )
    else:
        answer = ngettext(
            "The best plan found with at most {count:,} site costs **{cost}**. "
            "Its average walk is {walk}.",
            "The best plan found with at most {count:,} sites costs **{cost}**. "
            "Its average walk is {walk}.",
            most,
            **values,
        )
    st.markdown(answer)
    if breaks_rule(problem, best):
        st.markdown(f":red[{escape(rule_verdict(problem, best))}]")
    choose_button("choose_best", current_visit().select, best, best is result.plan)
    st.caption(
        _("Best means the best for the goal, whatever it costs. The main page has cheaper ones.")
    )


def stream_controls(visit: Visit) -> None:
    chosen = list(visit.scenario.streams)
    with st.container(horizontal=True):
        st.multiselect(
            _("Plan only for"),
            list(visit.study.waste_rates),
            chosen,
            format_func=lambda kind: translate(waste_name(kind)),
            placeholder=_("All types of waste"),
            **bind_widget("streams", chosen, lambda kinds: visit.change({"streams": kinds})),
        )
        scenario_number(visit, "max_walk", _("Its longest walk (m)"), step=5, width=150)


def stream_answers(result: Result) -> None:
    problem, plan, streams = result.problem, result.plan, result.problem.scenario.streams
    litres = f"{digits(problem.waste.sum(), ',.0f')} L"
    st.metric(_("Waste to hold"), litres, help=translate(PERIOD))
    used = {name for mix in plan.facilities.values() for name in mix}
    others = [
        kind
        for kind in result.study.waste_rates
        if kind not in streams
        and any(item.capacity[kind] for item in result.study.arrangements if item.id in used)
    ]
    if streams and others:
        warning = _(
            "This plan buys sets that also hold {others}, at their full price. For the real bill, "
            "choose containers for {streams} alone in the guided start.",
            others=escape(join_with_and(map(waste_name, others))),
            streams=escape(join_with_and(map(waste_name, streams))),
        )
        st.warning(warning, icon=":material/sell:")
    st.caption(
        _(
            "Each stream is planned on its own, so two may choose the same site. Pin a stream's "
            "plan under **Better than today?** before you turn to the next."
        )
    )


def walk_map(result: Result) -> None:
    marks = plan_marks(result, "walk")
    draw_map(result.study, marks.sectors, marks.sites, **_rule_view())
    legend(marks.keys if result.study.has_map else ())


def step_free_controls(visit: Visit) -> None:
    """Draw the controls and who is cut off, which matters most where there is no plan."""
    study = visit.study
    if study.distance_table is not None:
        st.info(_("This study brings its own distances, which say nothing of stairs or slopes."))
        return
    has_heights = any(len(street.points[0]) > 2 for street in study.streets)
    with st.container(horizontal=True, vertical_alignment="bottom"):
        scenario_toggle(visit, "step_free", _("No stairs or steep slopes"), width="stretch")
        label = _("Steepest slope (%)")
        scenario_number(visit, "max_grade", label, step=1, width=150, disabled=not has_heights)
    st.caption(
        _(
            "For wheelchairs, prams and walking frames. Kerbs and surfaces are not known. "
            "Slopes are only as good as the heights."
        )
        if has_heights
        else _(
            "For wheelchairs, prams and walking frames. Kerbs and surfaces are not known. "
            "Nor are slopes here."
        )
    )
    with suppress(InputError):  # the page reports assumptions that cannot be used
        if visit.scenario.step_free:
            _cut_off(study, visit.problem)


def step_free_map(result: Result) -> None:
    _marked_homes_map(result, result.problem.cut_off, _("Cut off"))


def _cut_off(study: Study, problem: Problem) -> None:
    cut_off, limit = problem.cut_off, problem.scenario.max_walk
    if not (people := int(problem.inhabitants[cut_off].sum())):
        st.success(
            _("**Nobody is cut off.** All have a step-free walk of up to {walk:g} m.", walk=limit)
        )
        return
    st.markdown(
        ngettext(
            "**{count:,} person is cut off**, of {total:,}: no candidate site is within a "
            "step-free walk of {walk:g} m. The plans still serve them, by their ordinary walks.",
            "**{count:,} people are cut off**, of {total:,}: no candidate site is within a "
            "step-free walk of {walk:g} m. The plans still serve them, by their ordinary walks.",
            people,
            total=problem.inhabitants.sum(),
            walk=limit,
        )
    )
    places = places_of(study)
    rows = [
        (_home_name(home), places.sector(study.sectors[home.sector].id), home.inhabitants)
        for home in sorted(homes_of(study), key=lambda home: -home.inhabitants)
        if cut_off[home.sector] and home.inhabitants
    ]
    columns = {
        "Home": st.column_config.TextColumn(_("Home")),
        "Where": st.column_config.TextColumn(_("Where")),
        "People": st.column_config.NumberColumn(_("People"), format="localized"),
    }
    st.dataframe(
        pd.DataFrame(rows, columns=list(columns)),
        hide_index=True,
        row_height=28,
        height=min(225, 40 + 28 * len(rows)),
        column_config=columns,
    )


def _home_name(home: Home) -> str:
    if home.address:
        return address_line(home.address)
    return _("Building {name}", name=home.building) if home.building else ""


def _rule_view() -> dict[str, Any]:
    """Return the arguments of `draw_map` that all maps of this page share."""
    return {"key": "rule_map", "width": 680, "height": window().height_left(22)}


def _marked_homes_map(result: Result, marked: Bools, label: str) -> None:
    """Draw the chosen plan, with some sectors standing out."""
    study, marks = result.study, plan_marks(result, "walk")
    homes = [
        SectorMark(WORSE, mark.tip) if is_marked else SectorMark(MUTED, mark.tip, 0.35)
        for mark, is_marked in zip(marks.sectors, marked.tolist(), strict=True)
    ]
    sites = [replace(mark, label="", fill=bool(mark.fill)) for mark in marks.sites]
    keys = [LegendKey(label, WORSE)] if marked.any() else []
    keys += [LegendKey(_("Open site"), PLAN, "dot"), *stairs_keys(study)]
    draw_map(study, homes, sites, keys=keys, **_rule_view())

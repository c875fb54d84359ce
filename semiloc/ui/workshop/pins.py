"""Pins a plan with its scenario, and goes back to it."""

import re
from collections.abc import Mapping

import streamlit as st

from semiloc.analysis.walks import mean_walk
from semiloc.core.errors import InputError
from semiloc.core.names import free_id
from semiloc.core.study import Study
from semiloc.display.changes import scenario_differences
from semiloc.display.goal_metric import GoalMetric
from semiloc.display.places import places_of
from semiloc.model.plan import Plan, PlanRecord, Rechecked, recheck
from semiloc.text.formatting import escape, metres, money, plan_name
from semiloc.text.languages import ENGLISH, in_language
from semiloc.text.translation import _, ngettext
from semiloc.ui.state.result import Result
from semiloc.ui.state.session import current_visit
from semiloc.work.state import MAX_PINS, Pin
from semiloc.work.visit import Visit


def misfit_badge() -> str:
    return f":orange-badge[:material/warning: {_('No longer fits')}]"


def pin_titles(pins: Mapping[str, Pin], currency: str) -> dict[str, str]:
    """Return a different title for each pin's name. Only a name that nobody typed is translated."""
    titles: dict[str, str] = {}
    for name, pin in pins.items():
        found = re.fullmatch(re.escape(_saved_name(pin, currency)) + r"( \(\d+\))?", name)
        title = _plan_title(pin, currency) + (found[1] or "") if found else name
        titles[name] = name if title in pins else title
    return titles


def _plan_title(pin: Pin, currency: str) -> str:
    if pin.is_own:
        return _("Our plan for {cost}", cost=money(pin.plan.cost, currency))
    return plan_name(pin.plan.cost, currency)


def _saved_name(pin: Pin, currency: str) -> str:
    """Return the name for a pin that was given none. It is saved, and so it is in English."""
    with in_language(ENGLISH):
        return _plan_title(pin, currency)


def check_pin(pin: Pin, visit: Visit) -> Rechecked:
    """Check the pinned plan in the study as it is now, under the pin's own assumptions."""
    try:
        return recheck(pin.plan, visit.problem_under(pin.scenario_in(visit.study)))
    except InputError as error:
        return Rechecked(None, tuple(fault.message for fault in error.faults))


def pin_remarks(pin: Pin, checked: Rechecked, study: Study) -> str:
    """Return Markdown on what edits of the study have done to a pin, if anything."""
    faults = places_of(study).render(*checked.faults)
    remarks = [f"{misfit_badge()} {escape(faults)}"] * bool(checked.faults)
    if checked.newcomers:
        note = ngettext(
            "{count:,} new sector goes to the nearest site.",
            "{count:,} new sectors go to the nearest site.",
            len(checked.newcomers),
        )
        remarks.append(note)
    then = _figures(pin.plan, pin, study)
    if checked.plan and _figures(checked.plan, pin, study) != then:
        remarks.append(_("Before the study changed: {figures}.", figures=escape(then)))
    return " ".join(remarks)


def pin_form(result: Result) -> None:
    """Draw the form that pins the chosen plan under the name typed, or under its own."""
    notebook, currency = current_visit().notebook, result.study.currency

    def pin() -> None:
        if len(notebook.pins) >= MAX_PINS:
            return
        new = Pin(result.problem.scenario, PlanRecord.of(result.plan), result.is_own)
        typed = " ".join(st.session_state.get("pin_name", "").split())
        name = free_id(typed or _saved_name(new, currency), notebook.pins)
        notebook.pins[name] = new
        st.session_state["pin_name"] = ""
        title = escape(pin_titles(notebook.pins, currency)[name])
        st.toast(_("Pinned as {name}", name=title), icon=":material/keep:")

    is_full = len(notebook.pins) >= MAX_PINS
    with st.form("pin", border=False), st.container(horizontal=True, vertical_alignment="bottom"):
        st.text_input(
            _("Keep the chosen plan and its assumptions"),
            key="pin_name",
            max_chars=40,
            placeholder=_("Remove a pin first") if is_full else _("Name this plan, if you like"),
            label_visibility="collapsed",
        )
        st.form_submit_button(
            _("Pin"), key="pin_plan", icon=":material/keep:", on_click=pin, disabled=is_full
        )


def pin_list(result: Result) -> None:
    visit, study = current_visit(), result.study
    notebook = visit.notebook

    def remove(name: str) -> None:
        notebook.pins.pop(name, None)

    if not notebook.pins:
        st.caption(
            _(
                "Nothing is pinned yet. Pin a plan, change the assumptions, and come back "
                "to compare the two."
            )
        )
    titles = pin_titles(notebook.pins, study.currency)
    by_hand = f" :orange-badge[{_('Changed by hand')}]"
    for name, pin in list(notebook.pins.items()):
        checked = check_pin(pin, visit)
        figures = _figures(checked.plan or pin.plan, pin, study)
        if checked.plan and pin.scenario.goal != "walk":
            walk = mean_walk(visit.problem_under(pin.scenario_in(study)), checked.plan)
            figures += ", " + _("average walk {walk}", walk=metres(walk))
        assumptions = scenario_differences(study, pin.scenario)
        lines = [
            f"**{escape(titles[name])}**" + by_hand * pin.is_own,
            escape(_("{figures}, with {assumptions}", figures=figures, assumptions=assumptions)),
            pin_remarks(pin, checked, study),
        ]
        with st.container(horizontal=True, vertical_alignment="center", border=True):
            st.markdown("  \n".join(filter(None, lines)), width="stretch")
            st.button(
                _("Go back to it"),
                key=f"restore_{name}",
                icon=":material/history:",
                help=_("Makes these the current assumptions and plan"),
                disabled=bool(checked.faults),
                on_click=visit.open_pin,
                args=(pin,),
            )
            icon = ":material/delete:"
            st.button(_("Remove"), f"unpin_{name}", on_click=remove, args=(name,), icon=icon)


def _figures(plan: Plan | PlanRecord, pin: Pin, study: Study) -> str:
    people = sum(sector.inhabitants for sector in study.sectors)
    metric = GoalMetric(pin.scenario.goal, pin.scenario.target_walk, people)
    return f"{money(plan.cost, study.currency)}, {metric.describe_score(plan.dissatisfaction)}"

"""Draws all that depends on the chosen plan: its controls, the front, the weights and the map."""

import math
from typing import Any

import pandas as pd
import streamlit as st

from semiloc.analysis.walks import site_fills
from semiloc.display import palette
from semiloc.display.changes import bothered_note, distance_from_best, price_of_wishes
from semiloc.display.checks import why_rule_is_unmet
from semiloc.display.goal_metric import explain_weight, weight_in_money
from semiloc.model.front import Choice, Front
from semiloc.text.facilities import describe_mix
from semiloc.text.formatting import escape, percent_sign
from semiloc.text.translation import _, translate
from semiloc.ui.charts.front import front_chart, weight_chart
from semiloc.ui.charts.legend import LegendKey, legend
from semiloc.ui.explore.cards import card
from semiloc.ui.explore.check_line import check_line
from semiloc.ui.explore.headline import figures
from semiloc.ui.explore.plan_map import HEIGHT, options_of, plan_map
from semiloc.ui.state.result import Result, result_of
from semiloc.ui.state.session import bind_widget
from semiloc.ui.state.storage import store_work
from semiloc.ui.widgets.controls import undo_is_stale
from semiloc.ui.widgets.hand_edits import Focus, focus_of
from semiloc.ui.widgets.picker import BEATEN, offer_button, shortcuts, stepper
from semiloc.work.visit import Visit


def choosing_row(visit: Visit, result: Result) -> None:
    # These sliders move only with the plan, which a touch holds. The proof must not move them or
    # their ends, which would take a slider away in mid-drag. A long search does once, when it ends.
    now = result.snapshot
    state, key = st.session_state, (result.problem.key, now.running and not now.is_provable)
    if state.get("budget_problem") != key:
        state["budget_problem"], state["budget_span"] = key, budget_span(result.front)
    low, high, step = state["budget_span"]
    if state.get("sliders_for") != (key, visit.choice, result.plan.cost):
        rule, value = visit.choice.rule, float(visit.choice.value)
        state["sliders_for"] = (key, visit.choice, result.plan.cost)
        state["sliders_at"] = (
            value if rule == "weight" else round(result.typical_weight, 1),
            min(max(value if rule == "budget" else result.plan.cost, low), high),
        )
    weight, budget = state["sliders_at"]

    def choose_weight(percent: float) -> None:
        visit.choose(Choice("weight", percent))

    def choose_budget(amount: float) -> None:
        ends = {low: Choice("cheapest"), high: Choice("satisfying")}
        if visit.scenario.target_share is not None:  # those two would keep to the rule
            ends = {}
        visit.choose(ends.get(amount, Choice("budget", amount)))

    with st.container(horizontal=True, vertical_alignment="center", gap="medium", key="choosing"):
        shortcuts()
        stepper(result)
        st.slider(
            _("Weight on cost (%)"),
            0.0,
            100.0,
            weight,
            step=0.5,
            format="localized",
            **bind_widget("weight", weight, choose_weight),
            help=_(
                "At 0% only residents count, at 100% only money. The paper's weighting method "
                "adds raw money to points, so 50% is no middle way."
            )
            + " "
            + escape(explain_weight(result.problem, weight, result.study.currency)),
        )
        currency = escape(result.study.currency)
        st.slider(
            _("Budget ({currency})", currency=currency) if currency else _("Budget"),
            low,
            high,
            budget,
            step=step,
            format="localized",
            **bind_widget("budget", budget, choose_budget),
            help=_("Picks the most satisfying plan that this buys, or else the cheapest."),
        )


def budget_span(front: Front) -> tuple[float, float, float]:
    """Return round ends that enclose the front, and a step between them."""
    low, high = front.plans[0].cost, front.plans[-1].cost
    step = 10.0 ** max(math.floor(math.log10((high - low) or high or 1)) - 2, -2)
    first = math.floor(low / step)
    return round(first * step, 2), round(max(math.ceil(high / step), first + 1) * step, 2), step


def three_views(visit: Visit, result: Result, without_wishes: Front | None) -> None:
    """Draw the front, the weights and the map.

    The card of a chosen home or site replaces the weights. A large map leaves only that card.
    """
    focus = focus_of(visit) if result.study.has_map else Focus()
    options = options_of(visit, result, focus)
    with st.container(key="views"):
        widths = [25, 25, 50] if focus.is_open else [35, 15, 50]
        front, middle, where = st.columns(widths, gap="xsmall", border=True)
    with where.container(gap="xsmall", key="large_map" if focus.is_large else None):
        if result.study.has_map:
            plan_map(visit, result, focus, options)
        else:
            _site_list(result)
    with middle.container(gap="xsmall"):
        if focus.is_open:
            card(visit, result, focus, options)
        elif not focus.is_large:
            _weights(result)
    if not focus.is_large:
        with front.container(gap="xsmall"):
            _front(result, without_wishes, is_narrow=focus.is_open)


def _front(result: Result, without_wishes: Front | None, *, is_narrow: bool) -> None:
    _title(
        _("The trade-off"),
        _(
            "The *Pareto front*: each dot is a plan that no other beats on both counts. Large "
            "dots are *supported*: each is best for some weight. Small ones lie in between."
        ),
    )
    keys = front_chart(result, behind=without_wishes, height=HEIGHT, is_narrow=is_narrow)
    legend(
        [*keys, LegendKey(_("Without wishes"), palette.MUTED, "dot")] if without_wishes else keys
    )


def _weights(result: Result) -> None:
    problem, currency = result.problem, result.study.currency
    weight = float(st.session_state["sliders_at"][0])  # as the slider shows it
    _title(
        _("Weights") if result.front.weights_proven else _("Weights :orange[so far]"),
        _(
            "The *weight ranges*: which plan wins as the weight on cost goes from 0% to 100%. A "
            "plan with a tall band suits people who disagree about the weight. 50% is no middle "
            "way."
        )
        + " "
        + escape(explain_weight(problem, 50, currency)),
    )
    weight_chart(result, height=HEIGHT)
    with st.container(key="worth"):
        worth = weight_in_money(problem, weight, currency)
        st.caption(escape(_("{weight:g}% pays {worth}", weight=weight, worth=worth)))


def _title(text: str, help: str | None = None) -> None:
    with st.container(height=32, border=False, vertical_alignment="center"):
        st.markdown(f"**{text}**", help=help, width="content")


def _site_list(result: Result) -> None:
    problem, plan = result.problem, result.plan
    _title(_("The sites"))
    table = pd.DataFrame(
        {
            "Site": list(plan.facilities),
            "Facilities": [describe_mix(result.study, mix) for mix in plan.facilities.values()],
            "Full": 100 * site_fills(problem, plan)[plan.is_open],
        }
    )
    whole_percent = "%.0f" + percent_sign("").replace("%", "%%")
    full = st.column_config.ProgressColumn(
        _("Full"), format=whole_percent, min_value=0, max_value=100
    )
    columns: dict[str, Any] = {"Site": _("Site"), "Facilities": _("Facilities"), "Full": full}
    st.dataframe(table, hide_index=True, height=HEIGHT, column_config=columns)
    st.caption(_("This study gives no coordinates, so it has no map."))


@st.fragment
def plan_panel(visit: Visit, result: Result, without_wishes: Front | None) -> None:
    """Draw the chosen plan in a fragment, so that choosing another redraws nothing else."""
    is_current = visit.scenario is result.problem.scenario and visit.study is result.study
    if not is_current or undo_is_stale(visit, stay_on=focus_of(visit).is_open):
        st.rerun()  # the sidebar must follow what was done on the map
    # A plan from a link may have been the only one so far.
    result = result_of(result.study, result.problem, result.snapshot, result.for_rule) or st.rerun()
    store_work("plan")
    with st.container(gap="xsmall"):
        with st.container(horizontal=True, vertical_alignment="center", key="opening"):
            st.markdown(_opening_line(visit, result, without_wishes), width="stretch")
            offer_button(result)
        figures(result)
        choosing_row(visit, result)
        check_line(visit, result)
        three_views(visit, result, without_wishes)


def _opening_line(visit: Visit, result: Result, without_wishes: Front | None) -> str:
    study, problem, front = result.study, result.problem, result.front
    price = without_wishes and price_of_wishes(
        study, problem, result.on_front, front, without_wishes
    )
    if result.is_own:
        is_repair = focus_of(visit).repair is visit.work
        what = _("Smallest repair found") if is_repair else _("Our own plan")
        verdict = distance_from_best(problem, front, result.plan, study.currency)
        verdict = price if price and not result.is_beaten else verdict
        return f":material/edit_location_alt: **{what}.** {escape(verdict)}"
    if result.breaks_rule and not result.plans_meeting_rule:
        searched = result.for_rule.front if result.for_rule else front
        is_proven, plans = searched.status == "proven", (*front.plans, *searched.plans)
        first, *causes = map(escape, why_rule_is_unmet(problem, plans, is_proven=is_proven))
        return f":material/rule: **{first}** {' '.join(causes)}"
    if result.is_kept_for_rule:
        return ":material/rule: " + _(
            "**This plan is chosen to meet the town's rule.** The one that scores best for this "
            "money breaks it."
        )
    if result.is_beaten:
        return f"{translate(BEATEN)} {escape(price or _('You still see the earlier one.'))}"
    if price:
        return f":material/sell: **{escape(price)}**"
    is_dearest = result.plan is front.plans[-1] or result.choice.rule == "satisfying"
    if is_dearest and (why := bothered_note(problem, front)):
        return escape(why)
    if study.has_map:
        hint = _(
            "Where should the containers go? Click a dot to see its plan, a home to see its walk, "
            "or a container to move it."
        )
    else:
        hint = _("Where should the containers go? Click a dot to see its plan.")
    return f":gray[{hint}]"

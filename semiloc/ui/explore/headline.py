"""The top of the main page: the study, the way in, and the chosen plan in a few figures."""

from contextlib import AbstractContextManager

import streamlit as st

from semiloc.analysis.residents import people_bothered, summarise_walks
from semiloc.analysis.walks import people_beyond, share_within
from semiloc.core.origins import is_cost_assumed
from semiloc.core.scenario import Scenario
from semiloc.model.plan import new_facilities
from semiloc.model.tradeoffs import tradeoff_of
from semiloc.text.formatting import (
    digits,
    escape,
    metres,
    money,
    number,
    percent,
    points,
    share,
)
from semiloc.text.saved_text import translate_saved
from semiloc.text.translation import _, ngettext
from semiloc.ui.state.result import Result
from semiloc.ui.widgets.controls import assumed_mark
from semiloc.ui.widgets.frame import guide_link, rule_badges, study_badge
from semiloc.ui.widgets.origins import origins_menu
from semiloc.work.visit import Visit


def heading(visit: Visit) -> AbstractContextManager[None]:
    """Draw the study's name and notes, and return the place for the proof's progress."""
    with st.container(horizontal=True, vertical_alignment="center", key="heading"):
        st.title(escape(translate_saved(visit.study.name)), anchor=False, width="content")
        if badges := f"{study_badge(visit)} {rule_badges(visit)}".strip():
            st.markdown(badges, width="content")
        origins_menu(visit)
        st.space("stretch")
        status = st.container(width=410, key="status", horizontal_alignment="right")
        label, kind = (
            (_("Plan for your town"), "primary") if visit.example else (_("New town"), "secondary")
        )
        guide_link(label, "start_guide", 0, type=kind, icon=":material/signpost:")
        return status


def figures(result: Result) -> None:
    problem, plan = result.problem, result.plan
    above = tradeoff_of((plan.cost, plan.dissatisfaction), result.front.tradeoffs.ideal)
    walks, sites = summarise_walks(problem, plan), len(problem.ids.sites)
    residents = int(problem.inhabitants.sum())
    with st.container(horizontal=True, border=True, key="figures"):
        st.metric(
            _("Cost"),
            escape(money(plan.cost, result.study.currency)),
            delta_description=_above_cheapest(above.cost_above_ideal),
            help=_cost_help(problem.scenario),
            **assumed_mark(is_cost_assumed(result.study, problem.scenario)),
        )
        st.metric(
            _("Average walk"),
            metres(walks.mean) if walks else _("n/a"),
            delta_description=_("longest {walk}", walk=metres(walks.longest))
            if walks
            else _("nobody lives here"),
            help=_(
                "Per resident and one way, in equivalent metres: slopes and stairs count extra."
            ),
        )
        st.metric(
            _("People bothered"),
            digits(people_bothered(problem, plan)),
            delta_description=ngettext(
                "of {count:,} resident", "of {count:,} residents", residents
            ),
            help=_(
                "Those who live within the nuisance distance of any container, their own or not. "
                "Short walks take more containers, so they bother more people."
            ),
        )
        st.metric(
            _("Sites in use"),
            _("{used:,} of {sites:,}", used=int(plan.is_open.sum()), sites=sites),
            delta_description=_facilities(result),
            help=_("A facility is a container, or a set of them for several types of waste."),
        )
        if (metric := result.goal_metric).in_points:
            best = metric.read(result.front.tradeoffs.ideal[1])
            st.metric(
                _("Dissatisfaction"),
                metric.text(metric.read(plan.dissatisfaction)),
                delta_description=_("per resident; best {points}", points=points(best)),
                help=_(
                    "Points for a long walk and for a container at the door. 0 is a short walk "
                    "and no nuisance, and *best* is the most satisfying plan. Over all residents "
                    "it adds up to {total}, which is objective (6).",
                    total=number(plan.dissatisfaction),
                ),
            )
        else:
            beyond = people_beyond(problem, plan)
            st.metric(
                _("Within {walk}", walk=metres(problem.scenario.target_walk)),
                share(share_within(problem, plan)),
                delta_description=ngettext(
                    "{count:,} person beyond", "{count:,} people beyond", beyond
                ),
                help=_("The share of the residents whose walk is at most the target."),
            )


def _facilities(result: Result) -> str:
    count = int(result.plan.units.sum())
    facilities = ngettext("{count:,} facility", "{count:,} facilities", count)
    if not result.problem.scenario.reuse_today:
        return facilities
    new = new_facilities(result.problem, result.plan)
    return f"{facilities}, {ngettext('{count:,} new', '{count:,} new', new)}"


def _cost_help(scenario: Scenario) -> str:
    if not scenario.years:
        return _(
            "Objective (5): the facilities to buy, any groundworks and each class's extra cost "
            "once. **What do we pay?** has the bill."
        )
    return ngettext(
        "Objective (5): the facilities to buy, any groundworks, each class's extra cost once and "
        "{count:g} year of running costs. **What do we pay?** has the bill.",
        "Objective (5): the facilities to buy, any groundworks, each class's extra cost once and "
        "{count:g} years of running costs. **What do we pay?** has the bill.",
        scenario.years,
    )


def _above_cheapest(excess: float | None) -> str:
    if excess is None:
        return _("the cheapest is 0")
    return _("{share} above the cheapest", share=percent(excess)) if excess else _("the cheapest")
